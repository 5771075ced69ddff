use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ellipse_raster::{Canvas, Color, MAX_SHAPES, Options, Renderer, Shape};
use rayon::prelude::*;

use crate::camera::{Bounds, Strokes};
use crate::still::Still;
use crate::{Backdrop, Builtin, Camera, Error, Framing, Notice, Problem, Settings, Size};

/// Shapes that one task moves. Smaller scenes stay on the calling thread.
pub(crate) const SHAPES_PER_TASK: usize = 4096;
/// The share of the canvas's shorter side left free on each side of a table that is shown whole.
const MARGIN: f64 = 0.03;

/// What an animation is asked to show.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// Seconds since the start.
    pub time: f64,
    /// The size of the canvas.
    pub size: Size,
}

/// Shows a scene's shapes with their own paint, or all in one way.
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

type Animation = Box<dyn FnMut(Moment, &mut Vec<Shape>) + Send>;

pub(crate) enum Source {
    Builtin(Builtin),
    File(Box<Still>),
    Custom(Animation),
}

/// Ellipses over time, with the options to draw them by.
pub struct Scene {
    name: String,
    pub(crate) path: Option<PathBuf>,
    pub(crate) source: Source,
    pub(crate) settings: Settings,
    look: Look,
    pub(crate) camera: Camera,
    frame: Vec<Shape>,
    /// Set if the frame is just these of a file's shapes, which then need no copy.
    unchanged: Option<Range<usize>>,
    /// The time of the last update.
    pub(crate) time: f64,
    /// The count for which the last update found no memory.
    unallocated: Option<usize>,
    /// What a scene that is not a file has to say about its backdrop.
    notices: Vec<Notice>,
}

impl Scene {
    /// One of the built-in animations.
    pub fn builtin(builtin: Builtin, settings: Settings) -> Self {
        Self::new(builtin.name(), Source::Builtin(builtin), settings)
    }

    /// Your own animation. For each frame, `animate` gets an empty list to push shapes onto.
    pub fn animated(
        name: &str,
        settings: Settings,
        animate: impl FnMut(Moment, &mut Vec<Shape>) + Send + 'static,
    ) -> Self {
        Self::new(name, Source::Custom(Box::new(animate)), settings)
    }

    pub(crate) fn new(name: &str, source: Source, settings: Settings) -> Self {
        let (name, look, camera) = (name.to_owned(), Look::Own, Camera::default());
        Self {
            name,
            path: None,
            source,
            notices: settings.backdrop.iter().flat_map(Backdrop::notices).collect(),
            settings,
            look,
            camera,
            frame: Vec::new(),
            unchanged: None,
            time: 0.0,
            unallocated: None,
        }
    }

    /// The name of the built-in scene or the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that it was [opened](Self::open) from.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Which built-in scene it is, if any.
    pub fn as_builtin(&self) -> Option<Builtin> {
        if let Source::Builtin(builtin) = self.source { Some(builtin) } else { None }
    }

    /// Whether it changes with time.
    pub fn is_animated(&self) -> bool {
        self.still().is_none_or(|still| !still.frames.is_empty())
    }

    /// What reading its file turned up.
    pub fn notices(&self) -> &[Notice] {
        self.still().map_or(&self.notices, |still| &still.notices)
    }

    /// The choices that it was made with, and any changes since.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes take effect with the next [`update`](Self::update), except for those that tell how
    /// to read a file: its paint, radius scale, columns, units, decimal mark, strictness, and the
    /// column that is played.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Restyles every shape from the next [`update`](Self::update) on.
    pub fn set_look(&mut self, look: Look) {
        self.look = look;
    }

    /// The options that it is drawn with.
    pub fn options(&self) -> Options {
        self.settings.over(match &self.source {
            Source::Builtin(builtin) => builtin.options(&self.settings),
            Source::File(still) => still.options,
            Source::Custom(_) => Options::new(),
        })
    }

    /// The number of shapes that a frame has, which is at most [`MAX_SHAPES`] unless your own
    /// animation decides it.
    pub fn count(&self) -> usize {
        let count = |own: usize| self.settings.count.unwrap_or(own).min(MAX_SHAPES);
        match &self.source {
            Source::Builtin(builtin) => count(builtin.default_count()),
            Source::File(_) if self.rows().is_empty() => 0,
            Source::File(_) => count(self.rows().len()),
            Source::Custom(_) => self.frame.len(),
        }
    }

    /// The canvas that suits it: its backdrop's size, its SVG page's, or 1280x720.
    pub fn natural_size(&self) -> Size {
        let size =
            |[width, height]: [f64; 2]| Size::new(width.round() as u32, height.round() as u32);
        let is_usable = |size: &Size| {
            size.width.min(size.height) > 0
                && size.width.max(size.height) >= 8
                && Canvas::byte_len(size.width, size.height).is_ok()
        };
        match &self.settings.backdrop {
            Some(backdrop) => backdrop.size(),
            None => self.page().map(size).filter(is_usable).unwrap_or(Size::DEFAULT),
        }
    }

    /// The camera that frames it on a canvas. Animations fill any canvas by themselves.
    pub fn camera(&self, framing: Framing, size: Size) -> Camera {
        let Some(still) = self.still() else { return Camera::default() };
        let (bounds, margin) = match (framing, self.page().map(Bounds::of_page), still.bounds) {
            (Framing::Pixels, ..) | (_, None, None) => return Camera::default(),
            (Framing::Whole, Some(page), Some(shapes)) if still.page.is_none() => {
                (page.union(shapes), 0.0)
            }
            (_, Some(page), _) => (page, 0.0),
            (_, None, Some(shapes)) => (shapes, MARGIN),
        };
        Camera::fitting(bounds, size, margin)
    }

    /// Computes the shapes at `time` seconds, in the caller's rayon pool.
    pub fn update(&mut self, time: f64, size: Size, camera: Camera) {
        (self.time, self.camera, self.unchanged, self.unallocated) = (time, camera, None, None);
        let (count, rows, look, moment) =
            (self.count(), self.rows(), self.look, Moment { time, size });
        let is_plain = camera == Camera::default() && look == Look::Own;
        match &mut self.source {
            Source::File(_) if is_plain && count <= rows.len() => {
                self.unchanged = Some(rows.start..rows.start + count)
            }
            Source::File(_) | Source::Builtin(_) if !resize(&mut self.frame, count) => {
                self.unallocated = Some(count)
            }
            Source::File(still) => {
                in_tasks(&mut self.frame, |first, shapes| {
                    for (shape, index) in shapes.iter_mut().zip(first..) {
                        let index = rows.start + index % rows.len();
                        *shape = look.apply(camera.project(
                            still.shapes[index],
                            still.centre(index),
                            still.strokes,
                        ));
                    }
                });
            }
            Source::Builtin(builtin) => {
                let (paint, scale) = (self.settings.paint(), self.settings.radius_scale);
                let generator = builtin.generator(moment, count, &self.settings);
                in_tasks(&mut self.frame, |first, shapes| {
                    generator.fill(first, shapes);
                    if paint.is_some() || scale.is_some() {
                        shapes
                            .iter_mut()
                            .for_each(|shape| adjust(shape, paint, scale.unwrap_or(1.0)));
                    }
                    if !is_plain {
                        project_all(shapes, camera, look);
                    }
                });
            }
            Source::Custom(animate) => {
                self.frame.clear();
                animate(moment, &mut self.frame);
                if !is_plain {
                    in_tasks(&mut self.frame, |_, shapes| project_all(shapes, camera, look));
                }
            }
        }
    }

    /// The shapes from the last [`update`](Self::update), in pixels.
    pub fn shapes(&self) -> &[Shape] {
        match (self.still(), self.unchanged.clone()) {
            (Some(still), Some(rows)) => &still.shapes[rows],
            _ => &self.frame,
        }
    }

    /// Checks [`shapes`](Self::shapes) against the renderer's limits, as [`draw`](Self::draw) does.
    ///
    /// # Errors
    ///
    /// Names the first shape that is past them, by its line if it came from a file, or says that
    /// there was no memory for the shapes.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_memory()?;
        let check = |(index, shape): (usize, &Shape)| {
            shape
                .validate()
                .map_err(|cause| self.locate(ellipse_raster::Error::InvalidShape { index, cause }))
        };
        self.shapes().iter().enumerate().try_for_each(check)
    }

    /// Draws the background, the backdrop and the shapes from the last [`update`](Self::update).
    ///
    /// # Errors
    ///
    /// If there was no memory for them, the renderer refuses them, or a stack's page is unreadable.
    pub fn draw(&self, renderer: &mut Renderer, mut canvas: Canvas<'_>) -> Result<(), Error> {
        self.check_memory()?;
        let mut options = self.options();
        if let Some(backdrop) = &self.settings.backdrop {
            let backdrop =
                self.page_of_stack().map_or(Ok(backdrop.clone()), |page| backdrop.page(page))?;
            backdrop.paint(&mut canvas, self.camera, options.background.take().unwrap_or_default());
        }
        renderer.draw(self.shapes(), canvas, options).map_err(|error| self.locate(error))
    }

    fn check_memory(&self) -> Result<(), Error> {
        self.unallocated
            .map_or(Ok(()), |count| Err(Problem::OutOfMemory(count).in_file(&self.name)))
    }

    fn locate(&self, error: ellipse_raster::Error) -> Error {
        match (error, self.still()) {
            (ellipse_raster::Error::InvalidShape { index, cause }, Some(still)) => {
                Problem::Shape(cause).at(still.line(self.row(index))).in_file(&self.name)
            }
            _ => Problem::Draw(error).in_file(&self.name),
        }
    }

    pub(crate) fn still(&self) -> Option<&Still> {
        if let Source::File(still) = &self.source { Some(still) } else { None }
    }

    fn page(&self) -> Option<[f64; 2]> {
        let backdrop = self.settings.backdrop.as_ref().map(|backdrop| backdrop.size());
        backdrop.map(|size| [size.width.into(), size.height.into()]).or(self.still()?.page)
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scene")
            .field("name", &self.name)
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

/// Returns whether there was memory for it. If not, the frame is empty.
fn resize(frame: &mut Vec<Shape>, count: usize) -> bool {
    let has_room = frame.try_reserve_exact(count.saturating_sub(frame.len())).is_ok();
    frame.resize(if has_room { count } else { 0 }, Shape::circle(0.0, 0.0, 0.0));
    has_room
}

fn in_tasks(shapes: &mut [Shape], work: impl Fn(usize, &mut [Shape]) + Sync) {
    if shapes.len() <= SHAPES_PER_TASK {
        return work(0, shapes);
    }
    let tasks = shapes.par_chunks_mut(SHAPES_PER_TASK).enumerate();
    tasks.for_each(|(task, shapes)| work(task * SHAPES_PER_TASK, shapes));
}

fn adjust(shape: &mut Shape, paint: Option<(Color, Color)>, radius_scale: f64) {
    (shape.fill, shape.stroke) = paint.unwrap_or((shape.fill, shape.stroke));
    (shape.rx, shape.ry) = (shape.rx * radius_scale as f32, shape.ry * radius_scale as f32);
}

fn project_all(shapes: &mut [Shape], camera: Camera, look: Look) {
    for shape in shapes {
        *shape = look.apply(camera.project(
            *shape,
            [shape.x.into(), shape.y.into()],
            Strokes::KeepHairlines,
        ));
    }
}
