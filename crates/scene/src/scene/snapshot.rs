//! A scene's shapes at one moment, on the canvas.

use std::ops::Range;
use std::sync::PoisonError;

use ellipse_raster::{Batch, Color, Finish, Shape};

use super::look::Look;
use super::source::{Moment, Showing, Source};
use crate::camera::Strokes;
use crate::data::Dataset;
use crate::parallel::for_each_chunk;
use crate::{Camera, Settings};

/// All that decides the shapes of one frame.
pub(super) struct Request<'a> {
    pub(super) source: &'a Source,
    pub(super) settings: &'a Settings,
    pub(super) look: Look,
    pub(super) moment: Moment,
    pub(super) camera: Camera,
    /// The number of shapes, unless the source is a custom animation.
    pub(super) count: usize,
}

/// The shapes of one frame. Its vectors are kept from frame to frame, so that they are not allocated again.
#[derive(Default)]
pub(super) struct Snapshot {
    pub(super) camera: Camera,
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    /// If the shapes or the finishes are a range of the file's own, they need no copy, and these
    /// hold that range.
    shapes_of_file: Option<Range<usize>>,
    finishes_of_file: Option<Range<usize>>,
    /// The number of shapes that were asked for, if there was no memory for them.
    pub(super) unallocated: Option<usize>,
}

impl Snapshot {
    pub(super) fn take(&mut self, request: Request<'_>) {
        let Request { source, settings, look, moment, camera, count } = request;
        (self.camera, self.shapes_of_file, self.finishes_of_file, self.unallocated) =
            (camera, None, None, None);
        self.finishes.clear();
        let rows = source.showing(moment.time, settings.frame_rate()).map_or(0..0, Showing::rows);
        let (is_plain, scale) =
            (camera == Camera::default() && look == Look::Own, settings.radius_scale);
        let in_chunks = |shapes: &mut [Shape], work: &(dyn Fn(usize, &mut [Shape]) + Sync)| {
            for_each_chunk(shapes, settings.single_thread, work);
        };
        let project = |shapes: &mut [Shape], paint: Option<(Color, Color)>| {
            if paint.is_some() || scale.is_some() {
                shapes.iter_mut().for_each(|shape| adjust(shape, paint, scale.unwrap_or(1.0)));
            }
            for shape in shapes.iter_mut().filter(|_| !is_plain) {
                *shape = look.apply(camera.project(
                    *shape,
                    [shape.x.into(), shape.y.into()],
                    Strokes::KeepHairlines,
                ));
            }
        };
        match source {
            Source::File(_) if is_plain && count <= rows.len() => {
                self.shapes_of_file = Some(rows.start..rows.start + count)
            }
            Source::File(_) | Source::Builtin(_) if !resize(&mut self.shapes, count) => {
                self.unallocated = Some(count)
            }
            Source::File(dataset) => in_chunks(&mut self.shapes, &|first, shapes| {
                for (shape, index) in shapes.iter_mut().zip(first..) {
                    let index = rows.start + index % rows.len();
                    *shape = look.apply(camera.project(
                        dataset.shapes[index],
                        dataset.centre(index),
                        dataset.strokes,
                    ));
                }
            }),
            Source::Builtin(builtin) => {
                let generator =
                    builtin.generator(moment.time, moment.size, count, settings.variant());
                in_chunks(&mut self.shapes, &|first, shapes| {
                    generator.fill(first, shapes);
                    project(shapes, settings.paint());
                });
            }
            Source::Custom(animate) => {
                self.shapes.clear();
                animate.lock().unwrap_or_else(PoisonError::into_inner)(
                    moment,
                    &mut self.shapes,
                    &mut self.finishes,
                );
                if !is_plain || scale.is_some() {
                    in_chunks(&mut self.shapes, &|_, shapes| project(shapes, None));
                }
            }
        }
        match source.dataset().filter(|dataset| !dataset.finishes.is_empty()) {
            _ if look != Look::Own => self.finishes.clear(),
            None => {}
            Some(_) if count <= rows.len() => self.finishes_of_file = Some(rows),
            Some(_) if self.finishes.try_reserve_exact(count).is_err() => {
                self.unallocated = Some(count)
            }
            Some(dataset) => {
                self.finishes.extend(dataset.finishes[rows].iter().cycle().take(count).cloned())
            }
        }
    }

    pub(super) fn batch<'a>(&'a self, dataset: Option<&'a Dataset>) -> Batch<'a> {
        let of_file = |rows: &Option<Range<usize>>| dataset.zip(rows.clone());
        let shapes = of_file(&self.shapes_of_file)
            .map_or(&self.shapes[..], |(dataset, rows)| &dataset.shapes[rows]);
        let finishes = of_file(&self.finishes_of_file)
            .map_or(&self.finishes[..], |(dataset, rows)| &dataset.finishes[rows]);
        let scale = Some(self.camera.scale().abs()).filter(|scale| scale.is_normal());
        Batch::new(shapes).with_finishes(finishes).with_dash_scale(scale.unwrap_or(1.0))
    }
}

/// Resizes the list of shapes, and returns whether there was memory for it. If not, the list is
/// empty.
fn resize(shapes: &mut Vec<Shape>, count: usize) -> bool {
    let has_room = shapes.try_reserve_exact(count.saturating_sub(shapes.len())).is_ok();
    shapes.resize(if has_room { count } else { 0 }, Shape::circle(0.0, 0.0, 0.0));
    has_room
}

fn adjust(shape: &mut Shape, paint: Option<(Color, Color)>, radius_scale: f64) {
    (shape.fill, shape.stroke) = paint.unwrap_or((shape.fill, shape.stroke));
    (shape.rx, shape.ry) = (shape.rx * radius_scale as f32, shape.ry * radius_scale as f32);
}
