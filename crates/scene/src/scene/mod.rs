//! A source of shapes at a time, through a camera, onto a canvas.

mod density;
mod draw;
mod explore;
mod framing;
mod look;
mod making;
mod nearby;
mod pick;
mod shapes;
mod snapshot;
mod source;
#[cfg(test)]
mod tests;
mod timeline;
mod trail;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use draw::{Drawing, Memory};
use ellipse_raster::{Batch, Canvas, MAX_SHAPES, Options, PixelFormat, Renderer, Shape};
pub use look::Look;
use nearby::Nearby;
pub use pick::Picked;
use shapes::Shapes;
use snapshot::{LARGE, Request, Snapshot};
pub use source::Moment;
use source::{Showing, Source};
pub use timeline::Timeline;

use crate::data::Dataset;
use crate::mapping::Origin;
use crate::{
    Backdrop, Builtin, Camera, Error, Framing, Legend, Notice, Problem, Settings, Size, Survey,
};

/// Ellipses that may change over time, with the options to draw them by. They come from a file, a
/// built-in animation or your own function.
///
/// A clone shares the ellipses and copies none, so it is a cheap way to draw a frame on another
/// thread. Clones of your own animation call the same function.
pub struct Scene {
    name: String,
    path: Option<PathBuf>,
    source: Source,
    origin: Option<Origin>,
    /// The frames of a feed before this one, with the oldest first.
    earlier: Vec<Arc<Dataset>>,
    settings: Settings,
    look: Look,
    /// The shapes of the last update.
    snapshot: Snapshot,
    time: f64,
    is_updated: bool,
    /// The scale of the density that was last drawn.
    density: Mutex<density::Scale>,
    nearby: Arc<Nearby>,
    memory: Arc<Mutex<Memory>>,
    /// The notices about the backdrop, for a scene that is not a file.
    notices: Vec<Notice>,
}

impl Scene {
    /// Returns a sample of the rows that another thread has read so far, if it has left a new one
    /// in this scene's [`Settings::preview`]. The result has this scene's name and settings.
    pub fn preview(&self) -> Option<Self> {
        let sample = self.settings.preview.as_ref()?.replace(None)?;
        Some(Self::of_dataset(&self.name, sample, self.settings.clone()))
    }

    /// Returns the name of the animation or the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the path of the file, if the scene was [opened](Self::open) from one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Returns which built-in animation the scene shows, if any.
    pub fn as_builtin(&self) -> Option<Builtin> {
        if let Source::Builtin(builtin) = self.source { Some(builtin) } else { None }
    }

    /// Returns whether the scene changes with time.
    pub fn is_animated(&self) -> bool {
        self.dataset().is_none_or(|dataset| !dataset.frames.is_empty())
    }

    /// Returns what the user should hear about the scene's file and backdrop.
    pub fn notices(&self) -> &[Notice] {
        self.dataset().map_or(&self.notices, |dataset| &dataset.notices)
    }

    /// Returns the settings that the scene was made with, including any changes since.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Returns the settings for changing. Changes take effect with the next
    /// [`update`](Self::update). Those that say how to read a file have no effect any more: its
    /// paint, stroke width, radius scale, columns, units, decimal mark and strictness, whether its
    /// cells are kept, and the columns that are played, coloured and filtered by. To change those,
    /// see [`restyled`](Self::restyled).
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Restyles every shape from the next [`update`](Self::update) on.
    pub fn set_look(&mut self, look: Look) {
        self.look = look;
    }

    /// Returns the options that the scene is drawn with.
    pub fn options(&self) -> Options {
        self.settings.over(match &self.source {
            Source::Builtin(builtin) => builtin.options(self.settings.variant()),
            Source::File(dataset) => dataset.options,
            Source::Custom(_) => Options::new(),
        })
    }

    /// Returns the number of shapes in a frame. It is at most [`MAX_SHAPES`], unless your own
    /// animation decides it.
    pub fn count(&self) -> usize {
        let count = |own: usize| self.settings.count.unwrap_or(own).min(MAX_SHAPES);
        match &self.source {
            Source::Builtin(builtin) => count(builtin.default_count()),
            Source::File(_) => match self.showing().map_or(0, |showing| showing.rows().len()) {
                0 => 0,
                rows => count(rows),
            },
            Source::Custom(_) => self.snapshot.len,
        }
    }

    /// Returns the canvas size that suits the scene: that of its backdrop or its SVG page, or else
    /// 1280x720.
    pub fn natural_size(&self) -> Size {
        framing::natural_size(self.page(), self.settings.backdrop.is_some())
    }

    /// Returns the camera that frames the scene on a canvas. An animation fills any canvas by
    /// itself, and gets the default camera, unless the settings have a [region](Settings::region).
    pub fn camera(&self, framing: Framing, size: Size) -> Camera {
        if let Some(region) = self.settings.region.filter(|_| framing != Framing::Whole) {
            return framing::of_region(region, self.dataset(), size);
        }
        let frame = |dataset: &Dataset| {
            framing::camera(dataset, dataset.framed.or(dataset.bounds), self.page(), framing, size)
        };
        self.dataset().map(frame).unwrap_or_default()
    }

    /// Returns the camera that shows the whole of this very scene. It differs from
    /// [`Framing::Whole`] only for a frame of a [feed](crate::Feed), which otherwise keeps the
    /// camera of the first.
    pub fn refitted_camera(&self, size: Size) -> Camera {
        let frame = |dataset: &Dataset| {
            framing::camera(
                dataset,
                dataset.bounds.or(dataset.framed),
                self.page(),
                Framing::Whole,
                size,
            )
        };
        self.dataset().map(frame).unwrap_or_default()
    }

    /// Returns the [region](Settings::region) that a camera shows on a canvas, to a thousandth of a
    /// pixel.
    pub fn region(&self, camera: Camera, size: Size) -> [f64; 4] {
        framing::region(camera, self.dataset(), size)
    }

    /// Moves the scene to `time` seconds, in the caller's rayon pool. A large built-in animation
    /// leaves the work to [`draw`](Self::draw), which then keeps the shapes in the cache.
    pub fn update(&mut self, time: f64, size: Size, camera: Camera) {
        (self.time, self.is_updated) = (time, true);
        let mut snapshot = std::mem::take(&mut self.snapshot);
        snapshot.take(self.request(Moment { time, size }, camera));
        self.snapshot = snapshot;
    }

    /// Changes the camera of the last [`update`](Self::update), without asking an animation for its
    /// shapes again.
    pub fn set_camera(&mut self, camera: Camera) {
        self.snapshot.move_camera(camera);
    }

    /// Returns the shapes from the last [`update`](Self::update), in pixels of the canvas.
    ///
    /// A scene is drawn without such a list, so asking for it may copy every shape. The
    /// list is empty if there is no memory for that. [`count`](Self::count) and
    /// [`shape`](Self::shape) copy nothing.
    pub fn shapes(&self) -> &[Shape] {
        self.batch().shapes()
    }

    /// Returns the shapes from the last [`update`](Self::update), together with their gradients and
    /// dashes.
    pub fn batch(&self) -> Batch<'_> {
        self.frame().in_pixels()
    }

    /// Returns one of [`shapes`](Self::shapes), without copying the others.
    pub fn shape(&self, index: usize) -> Option<Shape> {
        (index < self.frame().len()).then(|| self.frame().get(index))
    }

    /// Returns the largest radius plus stroke width in the scene's own units, which limits how far
    /// a camera may zoom in. For an animation it is that of the last [`update`](Self::update),
    /// and of a large one it takes a sample.
    pub fn largest_reach(&self) -> f64 {
        self.dataset().map(|dataset| dataset.largest.into()).unwrap_or_else(|| {
            let reach = |shape: &Shape| {
                let has_width = self.settings.strokes().scale(shape);
                shape.rx.max(shape.ry) + if has_width { shape.stroke_width } else { 0.0 }
            };
            let mut largest = 0.0;
            self.frame()
                .sample(1 << 18, |run| largest = run.iter().map(reach).fold(largest, f32::max));
            f64::from(largest) / self.snapshot.camera.scale()
        })
    }

    /// Checks [`shapes`](Self::shapes) against the renderer's limits, as [`draw`](Self::draw) does.
    ///
    /// # Errors
    ///
    /// Fails on the first shape that is past the limits, and names its line if it came from a file.
    /// Also fails if there was no memory for the shapes.
    pub fn validate(&self) -> Result<(), Error> {
        self.drawing(&self.snapshot)?.validate()
    }

    /// Draws the background, the backdrop and the shapes from the last [`update`](Self::update).
    /// Before the first update, it draws time 0 as [`Framing::Page`] puts it on this canvas.
    ///
    /// From its second draw on, a large table builds a spatial index on a thread of its own. Once
    /// that is ready, a close-up takes time only for the rows near it. The pixels are the same
    /// either way.
    ///
    /// A canvas of labels or density gets the shapes alone. A table's labels are the numbers of its
    /// rows, from 1, with those that were skipped counted too.
    ///
    /// # Errors
    ///
    /// Fails if there was no memory for the shapes, if the renderer refuses them, or if a page of
    /// the backdrop cannot be read.
    pub fn draw(&self, renderer: &mut Renderer, canvas: Canvas<'_>) -> Result<(), Error> {
        if self.is_updated {
            let nearby = self.nearby();
            return Drawing { nearby, ..self.drawing(&self.snapshot)? }.draw(renderer, canvas);
        }
        let (size, mut first) = (Size::new(canvas.width(), canvas.height()), Snapshot::default());
        first.take(self.request(Moment { time: 0.0, size }, self.camera(Framing::Page, size)));
        self.drawing(&first)?.draw(renderer, canvas)
    }

    /// Returns the topmost ellipse around a point of the canvas, as of the last
    /// [`update`](Self::update).
    #[doc(alias = "hit_test", alias = "hover")]
    pub fn pick(&self, point: [f64; 2]) -> Option<Picked> {
        let index = pick::topmost(self.frame(), self.nearby(), point, self.settings.single_thread)?;
        self.describe(index)
    }

    /// Returns one of [`shapes`](Self::shapes) in the scene's own units, with its row.
    pub fn describe(&self, index: usize) -> Option<Picked> {
        let shape = self.shape(index)?;
        Some(match self.showing() {
            Some(showing) => Picked::of_row(index, showing),
            None => Picked::of_projected(index, shape, self.snapshot.camera),
        })
    }

    /// Returns the backdrop as it shows now, which for a stack is the page that goes with the
    /// frame. Returns `None` if there is none, or if that page cannot be read.
    pub fn shown_backdrop(&self) -> Option<Backdrop> {
        let backdrop = self.settings.backdrop.as_ref()?;
        let page = self.showing().and_then(Showing::page_of_stack);
        page.map_or_else(|| Some(backdrop.clone()), |page| backdrop.page(page).ok())
    }

    /// Returns the value of the [played](Settings::play) column in the current frame of a table or
    /// a feed.
    pub fn frame_value(&self) -> Option<String> {
        self.timeline().map(|timeline| timeline.value).or_else(|| self.dataset()?.value.clone())
    }

    /// Returns the median of the shapes' mean radii in pixels as of the last
    /// [`update`](Self::update), or zero if there are none. Of over a million shapes it takes a
    /// sample.
    pub fn median_radius(&self) -> f32 {
        self.frame().median_radius()
    }

    /// Returns where a [played](Settings::play) table is among its frames, or `None` for any other
    /// scene.
    pub fn timeline(&self) -> Option<Timeline> {
        let showing = self.showing()?;
        let ((number, frame), frames) = (showing.frame()?, showing.dataset.frames.len());
        let (fps, value) = (self.settings.frame_rate(), frame.value.to_string());
        Some(Timeline { frames, fps, frame: number, value })
    }

    /// Returns what the colours stand for, if the scene is [coloured by a
    /// column](Settings::color_by) or has been drawn as [density](Settings::density).
    pub fn legend(&self) -> Option<Legend> {
        let own = self.dataset().and_then(|dataset| dataset.scale.as_ref()?.legend());
        if !self.settings.density {
            return own;
        }
        self.density
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .legend(self.settings.colormap, own)
    }

    /// Looks for shapes of the last [`update`](Self::update) that a canvas would not show well.
    pub fn survey(&self, size: Size, format: PixelFormat) -> Survey {
        let format =
            if self.settings.density && format.is_color() { PixelFormat::Density } else { format };
        let mut survey = Survey::new(size, format, self.options());
        // An SVG file has chosen its own look.
        survey.may_suggest =
            format.is_color() && self.dataset().is_some_and(|dataset| dataset.page.is_none());
        if format != PixelFormat::Density {
            self.frame().survey(&mut survey);
        }
        survey
    }

    fn request(&self, moment: Moment, camera: Camera) -> Request<'_> {
        let Self { source, settings, look, .. } = self;
        Request { source, settings, look: *look, moment, camera, count: self.count() }
    }

    fn drawing<'a>(&'a self, snapshot: &'a Snapshot) -> Result<Drawing<'a>, Error> {
        if snapshot.is_unallocated {
            return Err(Problem::OutOfMemory(self.count()).in_file(&self.name));
        }
        Ok(Drawing {
            name: &self.name,
            shapes: Shapes { snapshot, dataset: self.dataset() },
            options: self.options(),
            settings: &self.settings,
            showing: self.showing(),
            nearby: None,
            earlier: &self.earlier,
            memory: &self.memory,
            scale: &self.density,
        })
    }

    fn frame(&self) -> Shapes<'_> {
        Shapes { snapshot: &self.snapshot, dataset: self.dataset() }
    }

    /// Returns the spatial index for one use, if the scene is a large still table.
    fn nearby(&self) -> Option<&Nearby> {
        let Source::File(dataset) = &self.source else { return None };
        let is_large = dataset.frames.is_empty() && self.frame().rows()?.1.len() >= LARGE;
        (is_large && self.snapshot.camera.scale() > 0.0 && !self.settings.single_thread).then(
            || {
                self.nearby.note_use(dataset);
                &*self.nearby
            },
        )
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

impl Clone for Scene {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            path: self.path.clone(),
            source: self.source.clone(),
            origin: self.origin.clone(),
            earlier: self.earlier.clone(),
            settings: self.settings.clone(),
            snapshot: self.snapshot.shared(),
            density: Mutex::new(*self.density.lock().unwrap_or_else(PoisonError::into_inner)),
            nearby: Arc::clone(&self.nearby),
            memory: Arc::clone(&self.memory),
            notices: self.notices.clone(),
            ..*self
        }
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
