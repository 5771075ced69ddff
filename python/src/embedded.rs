//! The viewer behind the notebook's widget.

use std::sync::{Arc, Mutex, PoisonError};

use ellipse_scene::{Settings, Size};
use ellipse_viewer::{Activity, Input};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::animation::{Player, key};
use crate::error::Error;
use crate::window::{Outcome, Still, Window, viewer_of};

type Picture<'py> = (Bound<'py, PyArray1<u8>>, [u32; 2], bool, bool);

struct Inner {
    viewer: ellipse_viewer::Embedded,
    /// The selection that Python last heard of.
    told: Arc<[u32]>,
}

#[pyclass(frozen, module = "ellipse_raster._native")]
pub(crate) struct Embedded {
    inner: Mutex<Inner>,
    outcome: Outcome,
}

/// A browser may give a widget any size, so shapes that are in pixels are scaled to that.
fn settings(py: Python<'_>, window: &Window, is_in_pixels: bool) -> PyResult<Settings> {
    let mut settings = window.settings(py)?;
    let page = settings.backdrop.as_ref().map(|picture| picture.size()).or(window.size());
    settings.region = page
        .filter(|_| is_in_pixels)
        .map(|size| [-0.5, -0.5, f64::from(size.width) - 0.5, f64::from(size.height) - 0.5]);
    Ok(settings)
}

impl Embedded {
    fn start(py: Python<'_>, viewer: ellipse_viewer::Viewer, outcome: Outcome) -> PyResult<Self> {
        let viewer = py.detach(|| viewer.embed()).map_err(Error::from)?;
        Ok(Self { inner: Mutex::new(Inner { told: viewer.selected_rows(), viewer }), outcome })
    }

    /// Works without the GIL, which the viewer's other threads need for cells and frames.
    fn with<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut Inner) -> T + Send) -> T {
        py.detach(|| work(&mut self.inner.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    fn send(&self, py: Python<'_>, input: Input) {
        self.with(py, |inner| inner.viewer.handle(input));
    }
}

#[pymethods]
impl Embedded {
    #[staticmethod]
    fn of_still(py: Python<'_>, still: Still<'_>, window: Window) -> PyResult<Self> {
        let scene = still.scene(&window.title, settings(py, &window, window.is_placed)?)?;
        Self::start(py, window.configure(viewer_of(scene)), Outcome::default())
    }

    #[staticmethod]
    fn of_player(py: Python<'_>, player: Py<PyAny>, window: Window) -> PyResult<Self> {
        let player = Player::new(player);
        let viewer = player.viewer(py, &window.title, settings(py, &window, true)?)?;
        Self::start(py, window.configure(viewer), player.outcome)
    }

    fn replace(
        &self,
        py: Python<'_>,
        still: Still<'_>,
        window: Window,
        keeps_view: bool,
    ) -> PyResult<()> {
        let scene = still.scene(&window.title, settings(py, &window, window.is_placed)?)?;
        self.with(py, |inner| inner.viewer.set_scene(scene, keeps_view));
        Ok(())
    }

    fn resize(&self, py: Python<'_>, height: u32, width: u32) {
        self.send(py, Input::Resize(Size::new(width, height)));
    }

    fn point(&self, py: Python<'_>, at: Option<[f64; 2]>, has_shift: bool) {
        self.send(py, Input::Shift(has_shift));
        self.send(py, Input::Pointer(at.filter(|at| at.iter().all(|at| at.is_finite()))));
    }

    fn button(&self, py: Python<'_>, is_down: bool) {
        self.send(py, Input::Button(is_down));
    }

    fn wheel(&self, py: Python<'_>, notches: f64) {
        self.send(py, Input::Wheel(notches));
    }

    fn key(&self, py: Python<'_>, name: &str, is_down: bool) {
        let input = match (name.parse(), key(name)) {
            (Ok(typed), key) if is_down => Input::Typed(typed, key),
            (_, Some(key)) if is_down => Input::Key(key),
            (_, Some(key)) => Input::Release(key),
            _ => return,
        };
        self.send(py, input);
    }

    fn pause(&self, py: Python<'_>, paused: bool) {
        self.with(py, |inner| inner.viewer.set_paused(paused));
    }

    /// Returns "idle", "working" or "changed". An exception in an animation pauses it, and is
    /// raised here.
    fn poll(&self, py: Python<'_>) -> PyResult<&'static str> {
        let ended = self.outcome.lock().take();
        if let Some(ended) = ended {
            self.pause(py, true);
            ended?;
        }
        Ok(match self.with(py, |inner| inner.viewer.poll()).map_err(Error::from)? {
            Activity::Changed => "changed",
            Activity::Working => "working",
            _ => "idle",
        })
    }

    /// Returns the picture's RGBA bytes, its height and width, whether it is exact, and whether all
    /// is at rest.
    fn draw<'py>(&self, py: Python<'py>, scale_factor: f64) -> PyResult<Picture<'py>> {
        let mut pixels = Vec::new();
        let drawn = self.with(py, |Inner { viewer, .. }| {
            viewer
                .draw(&mut pixels, scale_factor)
                .map(|()| (viewer.size(), viewer.is_exact(), viewer.is_at_rest()))
        });
        let (size, is_exact, is_at_rest) = drawn.map_err(Error::from)?;
        Ok((pixels.into_pyarray(py), [size.height, size.width], is_exact, is_at_rest))
    }

    /// Returns the indices of the selected rows, if the user has changed them since the last call.
    fn new_selection<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        let indices = self.with(py, |Inner { viewer, told }| {
            let before = std::mem::replace(told, viewer.selected_rows());
            (!Arc::ptr_eq(&before, told))
                .then(|| Vec::from_iter(told.iter().map(|&row| i64::from(row) - 1)))
        });
        indices.map(|indices| indices.into_pyarray(py))
    }

    fn select(&self, py: Python<'_>, indices: PyReadonlyArray1<'_, i64>) {
        let rows = indices.as_array().iter().map(|&index| index as u32 + 1).collect();
        self.with(py, |Inner { viewer, told }| {
            viewer.select_rows(rows);
            *told = viewer.selected_rows();
        });
    }

    fn is_working(&self, py: Python<'_>) -> bool {
        self.with(py, |inner| inner.viewer.is_working())
    }

    fn take_lines(&self, py: Python<'_>) -> Vec<String> {
        self.with(py, |inner| inner.viewer.take_lines())
    }
}
