//! The frames of a Python function, in a window or in a file.

use std::path::PathBuf;
use std::sync::Arc;

use ellipse_raster::{Finish, MAX_LENGTH, Shape};
use ellipse_scene::record::{self, Format, Inputs, Recording};
use ellipse_scene::{Camera, Scene, Settings};
use ellipse_viewer::{Key, Viewer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::Error;
use crate::recipe::Shapes;
use crate::window::{Outcome, Window};

/// The keys that have a name, as browsers call them.
const KEYS: [(&str, Key); 12] = [
    ("space", Key::Char(' ')),
    ("left", Key::Left),
    ("right", Key::Right),
    ("up", Key::Up),
    ("down", Key::Down),
    ("home", Key::Home),
    ("end", Key::End),
    ("tab", Key::Tab),
    ("enter", Key::Enter),
    ("escape", Key::Escape),
    ("backspace", Key::Backspace),
    ("f11", Key::F11),
];

pub(crate) fn key(name: &str) -> Option<Key> {
    let name = name.to_ascii_lowercase();
    let named = KEYS.into_iter().find(|(known, _)| *known == name.trim_start_matches("arrow"));
    named.map(|(_, key)| key).or_else(|| name.parse().ok().filter(char::is_ascii).map(Key::Char))
}

/// The viewer's controls, which are lent to Python for one frame.
#[pyclass(module = "ellipse_raster._native")]
pub(crate) struct Controls(ellipse_viewer::Controls);

fn known_key(name: &str) -> PyResult<Key> {
    let names = KEYS.map(|(name, _)| name).join(", ");
    key(name).ok_or_else(|| {
        PyValueError::new_err(format!(
            "the key is {name:?}, but must be one character or one of {names}"
        ))
    })
}

#[pymethods]
impl Controls {
    fn pointer(&self) -> Option<[f32; 2]> {
        self.0.pointer()
    }

    fn is_down(&mut self, key: &str) -> PyResult<bool> {
        Ok(self.0.is_down(known_key(key)?))
    }

    fn was_pressed(&mut self, key: &str) -> PyResult<bool> {
        Ok(self.0.was_pressed(known_key(key)?))
    }

    fn is_button_down(&mut self) -> bool {
        self.0.is_button_down()
    }

    fn was_clicked(&mut self) -> bool {
        self.0.was_clicked()
    }
}

type Lists<'a> = (&'a mut Vec<Shape>, &'a mut Vec<Finish>, &'a mut Vec<[f32; 2]>);

/// The Python layer's player of an animation.
#[derive(Clone)]
pub(crate) struct Player {
    player: Arc<Py<PyAny>>,
    pub(crate) outcome: Outcome,
}

impl Player {
    pub(crate) fn new(player: Py<PyAny>) -> Self {
        Self { player: Arc::new(player), outcome: Outcome::default() }
    }

    /// Fills the lists with the frame for a time. If there is none, the outcome says why.
    fn frame(
        &self,
        time: f64,
        controls: &mut ellipse_viewer::Controls,
        (shapes, finishes, alphas): Lists<'_>,
    ) {
        self.outcome.attempt(|py| {
            let lent = Bound::new(py, Controls(std::mem::take(controls)))?;
            let frame = self.player.bind(py).call_method1("frame", (time, &lent));
            *controls = std::mem::take(&mut lent.try_borrow_mut()?.0);
            let Some(own) = frame?.extract::<Option<Shapes<'_>>>()? else { return Ok(false) };
            let (table, recipe) = (own.table(), &own.recipe);
            py.detach(|| {
                recipe.shapes(&table, MAX_LENGTH, shapes)?;
                recipe.finishes(&table, finishes)?;
                recipe.alphas(&table, alphas)
            })?;
            py.check_signals().map(|()| true)
        });
        if self.outcome.lock().is_some() {
            shapes.clear();
        }
    }

    fn scene(&self, title: &str, settings: Settings) -> Scene {
        let player = self.clone();
        Scene::animated_with_alphas(title, settings, move |moment, shapes, finishes, alphas| {
            player.frame(
                moment.time,
                &mut ellipse_viewer::Controls::default(),
                (shapes, finishes, alphas),
            );
        })
    }

    pub(crate) fn viewer(
        &self,
        py: Python<'_>,
        title: &str,
        settings: Settings,
    ) -> PyResult<Viewer> {
        let [framing, preparing, describing] = [(); 3].map(|()| self.clone());
        let viewer = if self.player.getattr(py, "is_interactive")?.is_truthy(py)? {
            Viewer::interactive_with_alphas(
                title,
                settings,
                move |moment, controls, shapes, finishes, alphas| {
                    framing.frame(moment.time, controls, (shapes, finishes, alphas));
                },
            )
        } else {
            Viewer::new(self.scene(title, settings))
        };
        let prepare = move || {
            preparing
                .outcome
                .attempt(|py| preparing.player.call_method0(py, "prepare").map(|_| true))
        };
        let describe = move |index| {
            let cells = Python::try_attach(|py| {
                describing.player.call_method1(py, "cells", (index,))?.extract(py)
            });
            cells.and_then(PyResult::ok).unwrap_or_default()
        };
        Ok(viewer.while_drawing(prepare).with_hover(describe))
    }
}

#[pyfunction]
pub(crate) fn animate(py: Python<'_>, player: Py<PyAny>, window: Window) -> PyResult<()> {
    let player = Player::new(player);
    window
        .show(py, player.viewer(py, &window.title, window.settings(py)?)?, &player.outcome)
        .map(drop)
}

/// What ends a recording early: an error of the library's, or an exception in the function.
struct Failure(PyErr);

impl From<record::Error> for Failure {
    fn from(error: record::Error) -> Self {
        Self(Error::from(error).into())
    }
}

/// Saves the frames, and returns warnings about what the format could not hold.
#[pyfunction]
pub(crate) fn save(
    py: Python<'_>,
    player: Py<PyAny>,
    window: Window,
    path: PathBuf,
    fps: f64,
    picture: Option<PathBuf>,
) -> PyResult<Vec<String>> {
    let unknown = || {
        PyValueError::new_err(format!(
            "output is {path:?}, but must end in .gif, .apng, .png, .tif, .y4m, .csv or .svg"
        ))
    };
    let (format, player) = (Format::of_path(&path).ok_or_else(unknown)?, Player::new(player));
    let mut scene = player.scene(&window.title, window.settings(py)?);
    let (size, frames) = (
        window.size().unwrap_or(scene.natural_size()),
        window.frames.map(|frames| frames.min(u32::MAX.into()) as u32),
    );
    let losses = py.detach(|| {
        let recording = Recording::new(&path, format, size)
            .with_frames(frames)
            .with_fps(fps)
            .with_first_number(0);
        recording.with_inputs(Inputs::new(picture.as_deref())).save(&mut scene, |scene, number| {
            scene.update(f64::from(number) / fps, size, Camera::default());
            player
                .outcome
                .lock()
                .take()
                .map_or(Ok(true), |ended| ended.map(|()| false).map_err(Failure))
        })
    });
    Ok(losses.map_err(|Failure(error)| error)?.iter().map(ToString::to_string).collect())
}
