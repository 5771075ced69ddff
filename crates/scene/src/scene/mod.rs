//! A source of shapes at a time, through a camera, onto a canvas.

mod density;
mod draw;
mod look;
mod pick;
mod snapshot;
mod source;
mod timeline;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use density::Density;
use draw::Drawing;
use ellipse_raster::{Batch, Canvas, Finish, MAX_SHAPES, Options, Renderer, Shape};
pub use look::Look;
pub use pick::Picked;
use snapshot::{Request, Snapshot};
pub use source::Moment;
use source::{Showing, Source};
pub use timeline::Timeline;

use crate::camera::Bounds;
use crate::data::Dataset;
use crate::read::{self, Counted};
use crate::{Backdrop, Builtin, Camera, Error, Framing, Legend, Notice, Problem, Settings, Size};

/// The share of the canvas's shorter side left free on each side of a table that is shown whole.
const MARGIN: f64 = 0.03;

/// Ellipses over time, with the options to draw them by.
pub struct Scene {
    name: String,
    path: Option<PathBuf>,
    source: Source,
    settings: Settings,
    look: Look,
    /// What the last update made, and its time.
    snapshot: Snapshot,
    time: f64,
    is_updated: bool,
    density: Mutex<Density>,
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

    /// Reads a table, an SVG file or DS9 regions, packed with gzip or not, whatever its name ends in.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`read`](Self::read).
    pub fn open(path: impl AsRef<Path>, settings: Settings) -> Result<Self, Error> {
        Self::open_with_progress(path, settings, |_| {})
    }

    /// Like [`open`](Self::open), and calls `progress` now and then with the bytes read so far.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        settings: Settings,
        progress: impl FnMut(u64),
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Problem::Io(error).in_file(&name))?;
        let mut scene = Self::read(&name, Counted::new(file, progress), settings)?;
        scene.path = Some(path.to_owned());
        Ok(scene)
    }

    /// Reads the same from a stream, to its end. `name` stands for it in messages.
    ///
    /// # Errors
    ///
    /// If reading fails, the content is not understood, a value is bad, or it is past a limit.
    pub fn read(name: &str, mut input: impl Read, settings: Settings) -> Result<Self, Error> {
        let dataset = read::dataset(&mut input, &settings).map_err(|fault| fault.in_file(name))?;
        Ok(Self::of_dataset(name, dataset, settings))
    }

    pub(crate) fn of_dataset(name: &str, dataset: Dataset, settings: Settings) -> Self {
        Self::new(name, Source::File(Box::new(dataset)), settings)
    }

    fn new(name: &str, source: Source, settings: Settings) -> Self {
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
        self.dataset().is_none_or(|dataset| !dataset.frames.is_empty())
    }

    /// What reading its file turned up.
    pub fn notices(&self) -> &[Notice] {
        self.dataset().map_or(&self.notices, |dataset| &dataset.notices)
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
            Source::Builtin(builtin) => builtin.options(self.settings.variant()),
            Source::File(dataset) => dataset.options,
            Source::Custom(_) => Options::new(),
        })
    }

    /// The number of shapes that a frame has, which is at most [`MAX_SHAPES`] unless your own
    /// animation decides it.
    pub fn count(&self) -> usize {
        let count = |own: usize| self.settings.count.unwrap_or(own).min(MAX_SHAPES);
        match &self.source {
            Source::Builtin(builtin) => count(builtin.default_count()),
            Source::File(_) => match self.showing().map_or(0, |showing| showing.rows().len()) {
                0 => 0,
                rows => count(rows),
            },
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
        let Some(dataset) = self.dataset() else { return Camera::default() };
        let (bounds, margin) = match (framing, self.page().map(Bounds::of_page), dataset.bounds) {
            (Framing::Pixels, ..) | (_, None, None) => return Camera::default(),
            (Framing::Whole, Some(page), Some(shapes)) if dataset.page.is_none() => {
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
        snapshot.take(self.request(Moment { time, size }, camera));
        self.snapshot = snapshot;
    }

    /// The shapes from the last [`update`](Self::update), in pixels.
    pub fn shapes(&self) -> &[Shape] {
        self.batch().shapes()
    }

    /// The same with their gradients and dashes.
    pub fn batch(&self) -> Batch<'_> {
        self.snapshot.batch(self.dataset())
    }

    /// Checks [`shapes`](Self::shapes) against the renderer's limits, as [`draw`](Self::draw) does.
    ///
    /// # Errors
    ///
    /// Names the first shape that is past them, by its line if it came from a file, or says that
    /// there was no memory for the shapes.
    pub fn validate(&self) -> Result<(), Error> {
        self.drawing(&self.snapshot)?.validate()
    }

    /// Draws the background, the backdrop and the shapes from the last [`update`](Self::update).
    /// Before the first, it draws time 0 as [`Framing::Page`] puts it on this canvas.
    ///
    /// A canvas of labels or density gets the shapes alone. A table's labels are the numbers of its
    /// rows, from 1, with those that were skipped counted too.
    ///
    /// # Errors
    ///
    /// If there was no memory for them, the renderer refuses them, or a stack's page is unreadable.
    pub fn draw(&self, renderer: &mut Renderer, canvas: Canvas<'_>) -> Result<(), Error> {
        if self.is_updated {
            return self.drawing(&self.snapshot)?.draw(renderer, canvas);
        }
        let (size, mut first) = (Size::new(canvas.width(), canvas.height()), Snapshot::default());
        first.take(self.request(Moment { time: 0.0, size }, self.camera(Framing::Page, size)));
        self.drawing(&first)?.draw(renderer, canvas)
    }

    /// Returns the topmost ellipse around a point of the canvas, as of the last [`update`](Self::update).
    pub fn pick(&self, point: [f64; 2]) -> Option<Picked> {
        let index = pick::topmost(self.batch(), point, self.settings.single_thread)?;
        Some(match self.showing() {
            Some(showing) => Picked::of_row(index, showing),
            None => Picked::of_projected(index, self.shapes()[index], self.snapshot.camera),
        })
    }

    /// Returns where a [played](Settings::play) table is among its frames, or `None` for any other scene.
    pub fn timeline(&self) -> Option<Timeline> {
        let showing = self.showing()?;
        let ((number, frame), frames) = (showing.frame()?, showing.dataset.frames.len());
        let (fps, value) = (self.settings.frame_rate(), frame.value.to_string());
        Some(Timeline { frames, fps, frame: number, value })
    }

    /// Returns what the colours stand for, if the scene is [coloured by a column](Settings::color_by)
    /// or has been drawn as [density](Settings::density).
    pub fn legend(&self) -> Option<Legend> {
        if self.settings.density {
            let density = self.density.lock().unwrap_or_else(PoisonError::into_inner);
            return density.legend(self.settings.colormap);
        }
        self.dataset()?.legend.clone()
    }

    fn request(&self, moment: Moment, camera: Camera) -> Request<'_> {
        let Self { source, settings, look, .. } = self;
        Request { source, settings, look: *look, moment, camera, count: self.count() }
    }

    fn drawing<'a>(&'a self, snapshot: &'a Snapshot) -> Result<Drawing<'a>, Error> {
        if let Some(count) = snapshot.unallocated {
            return Err(Problem::OutOfMemory(count).in_file(&self.name));
        }
        Ok(Drawing {
            name: &self.name,
            batch: snapshot.batch(self.dataset()),
            camera: snapshot.camera,
            options: self.options(),
            settings: &self.settings,
            showing: self.showing(),
            density: &self.density,
        })
    }

    fn dataset(&self) -> Option<&Dataset> {
        self.source.dataset()
    }

    fn showing(&self) -> Option<Showing<'_>> {
        self.source.showing(self.time, self.settings.frame_rate())
    }

    fn page(&self) -> Option<[f64; 2]> {
        let backdrop = self.settings.backdrop.as_ref().map(|backdrop| backdrop.size());
        backdrop.map(|size| [size.width.into(), size.height.into()]).or(self.dataset()?.page)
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
