use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ellipse_raster::{Batch, Canvas, Finish, MAX_SHAPES, Options, Shape};

use crate::camera::Bounds;
use crate::density::Density;
use crate::snapshot::Snapshot;
use crate::still::Still;
use crate::{Backdrop, Builtin, Camera, Framing, Look, Notice, Settings, Size};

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

type Animation = Box<dyn FnMut(Moment, &mut Vec<Shape>, &mut Vec<Finish>) + Send>;

pub(crate) enum Source {
    Builtin(Builtin),
    File(Box<Still>),
    Custom(Mutex<Animation>),
}

/// Ellipses over time, with the options to draw them by.
pub struct Scene {
    name: String,
    pub(crate) path: Option<PathBuf>,
    pub(crate) source: Source,
    pub(crate) settings: Settings,
    pub(crate) look: Look,
    /// What the last update made, and its time.
    pub(crate) snapshot: Snapshot,
    pub(crate) time: f64,
    pub(crate) is_updated: bool,
    pub(crate) density: Mutex<Density>,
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
        mut animate: impl FnMut(Moment, &mut Vec<Shape>) + Send + 'static,
    ) -> Self {
        Self::animated_with_finishes(name, settings, move |moment, shapes, _| {
            animate(moment, shapes)
        })
    }

    /// The same with gradients and dashes, for which `animate` gets a second empty list. See
    /// [`Batch::with_finishes`].
    pub fn animated_with_finishes(
        name: &str,
        settings: Settings,
        animate: impl FnMut(Moment, &mut Vec<Shape>, &mut Vec<Finish>) + Send + 'static,
    ) -> Self {
        Self::new(name, Source::Custom(Mutex::new(Box::new(animate))), settings)
    }

    pub(crate) fn new(name: &str, source: Source, settings: Settings) -> Self {
        Self {
            name: name.to_owned(),
            path: None,
            source,
            notices: settings.backdrop.iter().flat_map(Backdrop::notices).collect(),
            settings,
            look: Look::Own,
            snapshot: Snapshot::default(),
            time: 0.0,
            is_updated: false,
            density: Mutex::default(),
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
    /// columns that are played and coloured by.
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
            Source::Custom(_) => self.shapes().len(),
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
        (self.time, self.is_updated) = (time, true);
        let mut snapshot = std::mem::take(&mut self.snapshot);
        snapshot.take(self, Moment { time, size }, camera);
        self.snapshot = snapshot;
    }

    /// The shapes from the last [`update`](Self::update), in pixels.
    pub fn shapes(&self) -> &[Shape] {
        self.batch().shapes()
    }

    /// The same with their gradients and dashes.
    pub fn batch(&self) -> Batch<'_> {
        self.snapshot.batch(self)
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
