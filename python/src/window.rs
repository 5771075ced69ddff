//! The live window, and the scene of some arrays.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ellipse_raster::Batch;
use ellipse_scene::{Backdrop, Framing, Scene, Settings, Size};
use ellipse_viewer::Viewer;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::advice::KEYWORDS;
use crate::draw::Method;
use crate::error::Error;
use crate::recipe::{HIDDEN, Shapes};
use crate::scale;
use crate::table::Frame;

/// The largest number that a still scene takes. Its camera brings that within the renderer's
/// limits.
const MAX_VALUE: f32 = 1e30;

#[derive(FromPyObject)]
enum Image<'py> {
    Rgba(PyReadonlyArray3<'py, u8>),
    Values(PyReadonlyArray2<'py, f32>),
    File(PathBuf),
}

impl Image<'_> {
    fn backdrop(&self) -> PyResult<Backdrop> {
        let size = |shape: &[usize]| Size::new(shape[1] as u32, shape[0] as u32);
        let backdrop = match self {
            Self::Rgba(bytes) => Backdrop::from_rgba(bytes.as_slice()?, size(bytes.shape())),
            Self::Values(values) => Backdrop::from_values(values.as_slice()?, size(values.shape())),
            Self::File(path) => {
                return Ok(Backdrop::open(path)
                    .and_then(|picture| picture.in_file_order())
                    .map_err(Error::from)?);
            }
        };
        Ok(backdrop.map_err(Error::from)?)
    }
}

/// The settings of a window, a widget or a recording.
#[derive(FromPyObject)]
pub(crate) struct Window {
    pub(crate) title: String,
    /// The height and the width.
    size: Option<[u32; 2]>,
    image: Option<Py<PyAny>>,
    method: Method,
    /// Whether the shapes are in the window's pixels, and are not to be fitted to it.
    pub(crate) is_placed: bool,
    /// The width in pixels of the strokes of width 1.
    stroke_width: Option<f32>,
    min_radius: f32,
    hud: bool,
    pub(crate) frames: Option<u64>,
}

/// Ellipses that stand still, and the columns that go with them.
#[derive(FromPyObject)]
pub(crate) struct Still<'py> {
    shapes: Bound<'py, PyAny>,
    frame: Frame,
    color_by: Option<String>,
    coloring: scale::Keywords,
    filters: Vec<String>,
}

/// How the window is to end: not yet, as planned, or with an exception for the caller.
#[derive(Clone, Default)]
pub(crate) struct Outcome(Arc<Mutex<Option<PyResult<()>>>>);

impl Outcome {
    pub(crate) fn lock(&self) -> MutexGuard<'_, Option<PyResult<()>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` with the GIL, unless the end has come. An exception or `false` is the end.
    pub(crate) fn attempt(&self, work: impl FnOnce(Python<'_>) -> PyResult<bool>) {
        if self.lock().is_none() {
            match Python::attach(work) {
                Ok(true) => {}
                ended => *self.lock() = Some(ended.map(drop)),
            }
        }
    }
}

impl Window {
    pub(crate) fn size(&self) -> Option<Size> {
        self.size.map(|[height, width]| Size::new(width, height))
    }

    pub(crate) fn settings(&self, py: Python<'_>) -> PyResult<Settings> {
        // A viewer draws in rayon's global pool, and a forked child has neither those threads nor a
        // connection of its own to the display.
        static OWNER: OnceLock<u32> = OnceLock::new();
        if *OWNER.get_or_init(std::process::id) != std::process::id() {
            return Err(Error::Forked.into());
        }
        let (mut settings, options) = (Settings::default(), self.method.options()?);
        (settings.smooth, settings.blend) = (Some(options.smooth), Some(options.blend));
        (settings.rule, settings.background) = (options.rule, options.background);
        (settings.stroke_width, settings.min_radius) = (self.stroke_width, Some(self.min_radius));
        if let Some(image) = &self.image {
            settings.backdrop = Some(image.extract::<Image<'_>>(py)?.backdrop()?);
        }
        Ok(settings)
    }

    pub(crate) fn configure(&self, viewer: Viewer) -> Viewer {
        let viewer = viewer.with_hud(self.hud);
        if let Some(size) = self.size() { viewer.with_size(size) } else { viewer }
    }

    /// Opens the window, and returns the indices of the rows that were selected.
    pub(crate) fn show(
        &self,
        py: Python<'_>,
        viewer: Viewer,
        outcome: &Outcome,
    ) -> PyResult<Vec<u32>> {
        let watched = outcome.clone();
        let mut viewer = self.configure(viewer).close_when(move || {
            // Python only notes Ctrl-C when it arrives. This raises it.
            watched.attempt(|py| py.check_signals().map(|()| true));
            watched.lock().is_some()
        });
        if self.is_placed {
            viewer = viewer.with_framing(Framing::Pixels);
        }
        if let Some(frames) = self.frames {
            viewer = viewer.with_frames(frames);
        }
        let closed = py.detach(|| viewer.select());
        outcome.lock().take().unwrap_or(Ok(()))?;
        Ok(closed.map_err(Error::from)?)
    }
}

impl Still<'_> {
    /// Makes the scene, and gives its warnings. The arrays are borrowed only until it has its copy.
    pub(crate) fn scene(self, title: &str, mut settings: Settings) -> PyResult<Scene> {
        let (py, own) = (self.shapes.py(), self.shapes.extract::<Shapes<'_>>()?);
        self.coloring.apply(self.color_by, &mut settings)?;
        settings.filters = self
            .filters
            .iter()
            .map(|text| text.parse())
            .collect::<Result<_, _>>()
            .map_err(Error::Setting)?;
        let (table, recipe, columns) = (own.table(), &own.recipe, self.frame.into_table());
        let scene = py.detach(|| {
            let (mut shapes, mut finishes, mut alphas) = (Vec::new(), Vec::new(), Vec::new());
            recipe.shapes(&table, MAX_VALUE, &mut shapes)?;
            recipe.finishes(&table, &mut finishes)?;
            recipe.alphas(&table, &mut alphas)?;
            shapes
                .iter_mut()
                .filter(|shape| **shape == HIDDEN)
                .for_each(|shape| shape.x = f32::NAN);
            let residuals = recipe.residuals(&table)?;
            let batch = Batch::new(&shapes)
                .with_finishes(&finishes)
                .with_residuals(&residuals)
                .with_exact_alphas(&alphas);
            Ok::<_, Error>(Scene::from_batch_and_table(title, batch, &columns, settings)?)
        })?;
        let unmatched = scene
            .notices()
            .iter()
            .filter(|notice| matches!(notice, ellipse_scene::Notice::NoMatch(_)));
        let warnings = Vec::from_iter(unmatched.map(|notice| notice.spelt(KEYWORDS)));
        py.import("ellipse_raster._jobs")?.call_method1("warn", (warnings,))?;
        Ok(scene)
    }
}

/// Returns a viewer that gives each row the index that Python would use.
pub(crate) fn viewer_of(scene: Scene) -> Viewer {
    Viewer::new(scene).with_hover(|index| vec![("index".to_owned(), index.to_string())])
}

#[pyfunction]
pub(crate) fn view<'py>(
    py: Python<'py>,
    still: Still<'_>,
    window: Window,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let scene = still.scene(&window.title, window.settings(py)?)?;
    Ok(window.show(py, viewer_of(scene), &Outcome::default())?.into_pyarray(py))
}
