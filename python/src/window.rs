//! The live window.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ellipse_raster::{Batch, Finish, MAX_LENGTH, Shape};
use ellipse_scene::{Backdrop, Framing, Scene, Settings, Size};
use ellipse_viewer::Viewer;
use numpy::{PyReadonlyArray2, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::draw::Method;
use crate::error::Error;
use crate::recipe::{HIDDEN, Shapes};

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
            Self::File(path) => return Ok(Backdrop::open(path).map_err(Error::from)?),
        };
        Ok(backdrop.map_err(Error::from)?)
    }
}

/// The settings of a window.
#[derive(FromPyObject)]
pub(crate) struct Window {
    title: String,
    /// The height and the width.
    size: Option<[u32; 2]>,
    image: Option<Py<PyAny>>,
    method: Method,
    /// Whether the shapes are in the window's pixels, and are not to be fitted to it.
    is_placed: bool,
    /// The width in pixels of the strokes of width 1.
    stroke_width: Option<f32>,
    min_radius: f32,
    hud: bool,
    frames: Option<u64>,
}

/// How the window is to end: not yet, as planned, or with an exception for the caller.
#[derive(Clone, Default)]
struct Outcome(Arc<Mutex<Option<PyResult<()>>>>);

impl Outcome {
    fn lock(&self) -> MutexGuard<'_, Option<PyResult<()>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` with the GIL, unless the end has come. An exception or `false` is the end.
    fn attempt(&self, work: impl FnOnce(Python<'_>) -> PyResult<bool>) {
        if self.lock().is_none() {
            match Python::attach(work) {
                Ok(true) => {}
                ended => *self.lock() = Some(ended.map(drop)),
            }
        }
    }
}

impl Window {
    fn settings(&self, py: Python<'_>) -> PyResult<Settings> {
        // The window draws in rayon's global pool, and a forked child has neither those threads nor
        // a connection of its own to the display.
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

    fn show(&self, py: Python<'_>, viewer: Viewer, outcome: &Outcome) -> PyResult<()> {
        let watched = outcome.clone();
        let mut viewer = viewer.with_hud(self.hud).close_when(move || {
            // Python only notes Ctrl-C when it arrives. This raises it.
            watched.attempt(|py| py.check_signals().map(|()| true));
            watched.lock().is_some()
        });
        if let Some([height, width]) = self.size {
            viewer = viewer.with_size(Size::new(width, height));
        }
        if self.is_placed {
            viewer = viewer.with_framing(Framing::Pixels);
        }
        if let Some(frames) = self.frames {
            viewer = viewer.with_frames(frames);
        }
        let closed = py.detach(|| viewer.run());
        outcome.lock().take().unwrap_or(Ok(()))?;
        Ok(closed.map_err(Error::from)?)
    }
}

#[pyfunction]
pub(crate) fn view(py: Python<'_>, shapes: &Bound<'_, PyAny>, window: Window) -> PyResult<()> {
    let settings = window.settings(py)?;
    // The columns are borrowed only until the scene has its copy.
    let scene = {
        let shapes: Shapes<'_> = shapes.extract()?;
        let (table, recipe) = (shapes.table(), &shapes.recipe);
        py.detach(|| {
            let (mut shapes, mut finishes, mut alphas) = (Vec::new(), Vec::new(), Vec::new());
            recipe.shapes(&table, MAX_VALUE, &mut shapes)?;
            recipe.finishes(&table, &mut finishes)?;
            recipe.alphas(&table, &mut alphas)?;
            let mut residuals = recipe.residuals(&table)?;
            gather_hidden(&mut shapes, &mut residuals);
            let batch = Batch::new(&shapes)
                .with_finishes(&finishes)
                .with_residuals(&residuals)
                .with_exact_alphas(&alphas);
            Ok::<_, Error>(Scene::from_batch(&window.title, batch, settings)?)
        })?
    };
    window.show(py, Viewer::new(scene), &Outcome::default())
}

/// Moves the rows that are left out onto the centre of another, so that the window does not fit
/// them in.
fn gather_hidden(shapes: &mut [Shape], residuals: &mut [[f32; 2]]) {
    let Some(shown) = shapes.iter().position(|shape| *shape != HIDDEN) else { return };
    let (stand_in, residual) =
        (Shape::circle(shapes[shown].x, shapes[shown].y, 0.0), residuals[shown]);
    for (shape, own) in shapes.iter_mut().zip(residuals).filter(|(shape, _)| **shape == HIDDEN) {
        (*shape, *own) = (stand_in, residual);
    }
}

/// Shows the shapes that `frame` returns for each time, until it returns `None`. `prepare` is
/// called while each frame is being drawn.
#[pyfunction]
pub(crate) fn animate(
    py: Python<'_>,
    frame: Py<PyAny>,
    prepare: Py<PyAny>,
    window: Window,
) -> PyResult<()> {
    let (settings, outcome) = (window.settings(py)?, Outcome::default());
    let (of_frame, of_prepare) = (outcome.clone(), outcome.clone());
    let scene = Scene::animated_with_alphas(
        &window.title,
        settings,
        move |moment, shapes, finishes, alphas| {
            of_frame.attempt(|py| {
                convert(&frame.bind(py).call1((moment.time,))?, shapes, finishes, alphas)
            });
            if of_frame.lock().is_some() {
                shapes.clear();
            }
        },
    );
    let viewer = Viewer::new(scene)
        .while_drawing(move || of_prepare.attempt(|py| prepare.call0(py).map(|_| true)));
    window.show(py, viewer, &outcome)
}

/// Converts a frame, and returns whether there was one.
fn convert(
    frame: &Bound<'_, PyAny>,
    out: &mut Vec<Shape>,
    finishes: &mut Vec<Finish>,
    alphas: &mut Vec<[f32; 2]>,
) -> PyResult<bool> {
    let Some(shapes) = frame.extract::<Option<Shapes<'_>>>()? else { return Ok(false) };
    let (table, recipe) = (shapes.table(), &shapes.recipe);
    frame.py().detach(|| {
        recipe.shapes(&table, MAX_LENGTH, out)?;
        recipe.finishes(&table, finishes)?;
        recipe.alphas(&table, alphas)
    })?;
    Ok(true)
}
