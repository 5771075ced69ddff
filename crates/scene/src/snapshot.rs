//! A scene's shapes at one moment, on the canvas.

use std::ops::Range;
use std::sync::PoisonError;

use ellipse_raster::{Batch, Color, Finish, Shape};
use rayon::prelude::*;

use crate::camera::Strokes;
use crate::scene::Source;
use crate::{Camera, Moment, Scene};

/// Shapes that one task moves. Smaller scenes stay on the calling thread.
pub(crate) const SHAPES_PER_TASK: usize = 4096;

/// Shows a scene's shapes with their own paint, or all in one way and in flat colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Look {
    /// As the scene has them.
    #[default]
    Own,
    /// As outlines.
    Outline,
    /// As fills.
    Fill,
}

impl Look {
    #[inline]
    fn apply(self, shape: Shape) -> Shape {
        let (none, color) =
            (Color::TRANSPARENT, if shape.fill.a > 0 { shape.fill } else { shape.stroke });
        match self {
            Self::Own => shape,
            Self::Outline => shape.with_fill(none).with_stroke(color, 1.0),
            Self::Fill => shape.with_fill(color).with_stroke(none, 1.0),
        }
    }
}

#[derive(Default)]
pub(crate) struct Snapshot {
    pub(crate) camera: Camera,
    shapes: Vec<Shape>,
    finishes: Vec<Finish>,
    /// Set if the shapes, and the finishes, are just these of a file's, which then need no copy.
    shapes_of_file: Option<Range<usize>>,
    finishes_of_file: Option<Range<usize>>,
    /// The count for which there was no memory.
    pub(crate) unallocated: Option<usize>,
}

impl Snapshot {
    pub(crate) fn take(&mut self, scene: &Scene, moment: Moment, camera: Camera) {
        (self.camera, self.shapes_of_file, self.finishes_of_file, self.unallocated) =
            (camera, None, None, None);
        self.finishes.clear();
        let (count, rows, look, settings) =
            (scene.count(), scene.rows(), scene.look, &scene.settings);
        let (is_plain, scale) =
            (camera == Camera::default() && look == Look::Own, settings.radius_scale);
        let in_tasks = |shapes: &mut [Shape], work: &(dyn Fn(usize, &mut [Shape]) + Sync)| {
            if settings.single_thread || shapes.len() <= SHAPES_PER_TASK {
                (0..)
                    .step_by(SHAPES_PER_TASK)
                    .zip(shapes.chunks_mut(SHAPES_PER_TASK))
                    .for_each(|(first, task)| work(first, task));
            } else {
                let tasks = shapes.par_chunks_mut(SHAPES_PER_TASK).enumerate();
                tasks.for_each(|(task, shapes)| work(task * SHAPES_PER_TASK, shapes));
            }
        };
        let finish = |shapes: &mut [Shape], paint: Option<(Color, Color)>| {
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
        match &scene.source {
            Source::File(_) if is_plain && count <= rows.len() => {
                self.shapes_of_file = Some(rows.start..rows.start + count)
            }
            Source::File(_) | Source::Builtin(_) if !resize(&mut self.shapes, count) => {
                self.unallocated = Some(count)
            }
            Source::File(still) => in_tasks(&mut self.shapes, &|first, shapes| {
                for (shape, index) in shapes.iter_mut().zip(first..) {
                    let index = rows.start + index % rows.len();
                    *shape = look.apply(camera.project(
                        still.shapes[index],
                        still.centre(index),
                        still.strokes,
                    ));
                }
            }),
            Source::Builtin(builtin) => {
                let generator = builtin.generator(moment, count, settings);
                in_tasks(&mut self.shapes, &|first, shapes| {
                    generator.fill(first, shapes);
                    finish(shapes, settings.paint());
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
                    in_tasks(&mut self.shapes, &|_, shapes| finish(shapes, None));
                }
            }
        }
        match scene.still().filter(|still| !still.finishes.is_empty()) {
            _ if look != Look::Own => self.finishes.clear(),
            None => {}
            Some(_) if count <= rows.len() => self.finishes_of_file = Some(rows),
            Some(_) if self.finishes.try_reserve_exact(count).is_err() => {
                self.unallocated = Some(count)
            }
            Some(still) => {
                self.finishes.extend(still.finishes[rows].iter().cycle().take(count).cloned())
            }
        }
    }

    pub(crate) fn batch<'a>(&'a self, scene: &'a Scene) -> Batch<'a> {
        let of_file = |rows: &Option<Range<usize>>| scene.still().zip(rows.clone());
        let shapes = of_file(&self.shapes_of_file)
            .map_or(&self.shapes[..], |(still, rows)| &still.shapes[rows]);
        let finishes = of_file(&self.finishes_of_file)
            .map_or(&self.finishes[..], |(still, rows)| &still.finishes[rows]);
        let scale = Some(self.camera.scale().abs()).filter(|scale| scale.is_normal());
        Batch::new(shapes).with_finishes(finishes).with_dash_scale(scale.unwrap_or(1.0))
    }
}

/// Returns whether there was memory for it. If not, there are no shapes.
fn resize(shapes: &mut Vec<Shape>, count: usize) -> bool {
    let has_room = shapes.try_reserve_exact(count.saturating_sub(shapes.len())).is_ok();
    shapes.resize(if has_room { count } else { 0 }, Shape::circle(0.0, 0.0, 0.0));
    has_room
}

fn adjust(shape: &mut Shape, paint: Option<(Color, Color)>, radius_scale: f64) {
    (shape.fill, shape.stroke) = paint.unwrap_or((shape.fill, shape.stroke));
    (shape.rx, shape.ry) = (shape.rx * radius_scale as f32, shape.ry * radius_scale as f32);
}
