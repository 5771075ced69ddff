//! A scene's shapes at one moment. A snapshot says where they come from, and is cheap to clone.

use std::ops::Range;
use std::sync::{Arc, OnceLock, PoisonError};

use ellipse_raster::{Color, Finish, Shape};

use super::look::Look;
use super::source::{Moment, Showing, Source};
use crate::builtin::Generator;
use crate::camera::Strokes;
use crate::parallel::for_each_chunk;
use crate::{Camera, Settings};

/// From this many shapes on, a built-in animation makes them while they are drawn, and a table gets
/// a spatial index.
pub(super) const LARGE: usize = if cfg!(test) { 100 } else { 1 << 16 };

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

#[derive(Clone, Default)]
pub(super) struct Snapshot {
    pub(super) camera: Camera,
    pub(super) look: Look,
    /// The least radius in pixels.
    pub(super) min_radius: f32,
    pub(super) strokes: Strokes,
    pub(super) single_thread: bool,
    pub(super) len: usize,
    pub(super) origin: Origin,
    pub(super) lists: Arc<Lists>,
    /// The lists of the frame before. A clone may hold on to one frame, and steady frames still
    /// allocate no lists.
    spare: Option<Arc<Lists>>,
    /// The shapes in pixels, once someone has asked for them.
    pub(super) copy: Arc<OnceLock<Vec<Shape>>>,
    /// Whether there was no memory for the lists.
    pub(super) is_unallocated: bool,
}

/// Where the shapes are, in the scene's own units.
#[derive(Clone, Default)]
pub(super) enum Origin {
    #[default]
    Listed,
    /// These rows of the file, which repeat if the count asks for more.
    File(Range<usize>),
    Generated(Animation),
}

#[derive(Default)]
pub(super) struct Lists {
    pub(super) shapes: Vec<Shape>,
    pub(super) finishes: Vec<Finish>,
    pub(super) alphas: Vec<[f32; 2]>,
}

/// One frame of a built-in animation, with the user's paint, stroke width and radius scale.
#[derive(Clone, Copy)]
pub(super) struct Animation {
    generator: Generator,
    paint: Option<(Color, Color)>,
    stroke_width: Option<f32>,
    radius_scale: Option<f64>,
}

impl Animation {
    pub(super) fn fill(&self, first: usize, shapes: &mut [Shape]) {
        self.generator.fill(first, shapes);
        if let Some(paint) = self.paint {
            shapes.iter_mut().for_each(|shape| (shape.fill, shape.stroke) = paint);
        }
        if let Some(width) = self.stroke_width {
            shapes.iter_mut().for_each(|shape| shape.stroke_width = width);
        }
        scale_radii(shapes, self.radius_scale);
    }
}

fn scale_radii(shapes: &mut [Shape], scale: Option<f64>) {
    if let Some(scale) = scale.map(|scale| scale as f32) {
        for shape in shapes {
            (shape.rx, shape.ry) = (shape.rx * scale, shape.ry * scale);
        }
    }
}

impl Snapshot {
    pub(super) fn take(&mut self, request: Request<'_>) {
        let Request { source, settings, look, moment, camera, count } = request;
        let mut lists = self.reclaim();
        let (single_thread, mut origin, mut has_room) =
            (settings.single_thread, Origin::Listed, true);
        lists.finishes.clear();
        lists.alphas.clear();
        match source {
            Source::File(dataset) => {
                let rows =
                    source.showing(moment.time, settings.frame_rate()).map_or(0..0, Showing::rows);
                if count > rows.len() && !dataset.finishes.is_empty() {
                    has_room = lists.finishes.try_reserve_exact(count).is_ok();
                    let repeated = dataset.finishes[rows.clone()].iter().cycle();
                    lists.finishes.extend(repeated.take(if has_room { count } else { 0 }).cloned());
                }
                origin = Origin::File(rows);
            }
            Source::Builtin(builtin) => {
                let animation = Animation {
                    generator: builtin.generator(
                        moment.time,
                        moment.size,
                        count,
                        settings.variant(),
                    ),
                    paint: settings.paint(),
                    stroke_width: settings.stroke_width,
                    radius_scale: settings.radius_scale,
                };
                if count >= LARGE {
                    origin = Origin::Generated(animation);
                } else {
                    has_room = resize(&mut lists.shapes, count);
                    let fill = |first, shapes: &mut [Shape]| animation.fill(first, shapes);
                    for_each_chunk(&mut lists.shapes, single_thread, fill);
                }
            }
            Source::Custom(animate) => {
                let Lists { shapes, finishes, alphas } = &mut lists;
                shapes.clear();
                animate.lock().unwrap_or_else(PoisonError::into_inner)(
                    moment, shapes, finishes, alphas,
                );
                scale_radii(shapes, settings.radius_scale);
            }
        }
        *self = Self {
            camera,
            look,
            min_radius: settings.min_radius.unwrap_or(0.0),
            strokes: source.dataset().map_or(settings.strokes(), |dataset| dataset.strokes),
            single_thread,
            len: if let Origin::Listed = origin { lists.shapes.len() } else { count },
            origin,
            lists: Arc::new(lists),
            spare: self.spare.take(),
            copy: Arc::default(),
            is_unallocated: !has_room,
        };
    }

    /// Returns the memory of an earlier frame that no clone is using.
    fn reclaim(&mut self) -> Lists {
        Arc::try_unwrap(std::mem::take(&mut self.lists)).unwrap_or_else(|in_use| {
            self.spare.replace(in_use).and_then(Arc::into_inner).unwrap_or_default()
        })
    }

    /// Returns a clone that does not keep the spare lists in use.
    pub(super) fn shared(&self) -> Self {
        Self { spare: None, ..self.clone() }
    }

    pub(super) fn move_camera(&mut self, camera: Camera) {
        (self.camera, self.copy) = (camera, Arc::default());
    }

    /// Returns whether the source's shapes are drawn just as they are.
    pub(super) fn is_plain(&self) -> bool {
        self.camera == Camera::default() && self.look == Look::Own && self.min_radius == 0.0
    }

    pub(super) fn dash_scale(&self) -> f64 {
        Some(self.camera.scale().abs()).filter(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    #[inline]
    pub(super) fn view(&self) -> ellipse_raster::View {
        self.camera.view(self.strokes).with_min_radius(self.min_radius)
    }

    /// Takes one of the source's shapes to pixels.
    #[inline]
    pub(super) fn project(&self, shape: Shape, residual: [f32; 2]) -> Shape {
        self.look.apply(self.view().project(shape, residual))
    }
}

/// Resizes the list of shapes, and returns whether there was memory for it. If not, the list is
/// empty.
pub(super) fn resize(shapes: &mut Vec<Shape>, count: usize) -> bool {
    let has_room = shapes.try_reserve_exact(count.saturating_sub(shapes.len())).is_ok();
    shapes.resize(if has_room { count } else { 0 }, Shape::circle(0.0, 0.0, 0.0));
    has_room
}
