//! What can go wrong, and the Python exception for each case.

use ellipse_scene::Problem;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{name} is {value:?}, but must be {expected}")]
    Value { name: String, value: f64, expected: String },
    #[error("{name} gives a radius of {radius:?}, which is past the limit of {limit:?}")]
    TooLarge { name: String, radius: f32, limit: f32 },
    #[error("{argument} is {name:?}, but must be one of {}", known.join(", "))]
    Choice { argument: &'static str, name: String, known: Vec<&'static str> },
    #[error("dash: {0}")]
    Dash(ellipse_raster::FinishError),
    #[error("out of memory for {0} ellipses")]
    OutOfMemory(usize),
    #[error("a window cannot open in a forked child of a process that has shown one")]
    Forked,
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error(transparent)]
    Draw(#[from] ellipse_raster::Error),
    #[error(transparent)]
    Setting(#[from] Problem),
    /// The advice names the command's flags, which the Python layer turns into keywords.
    #[error("{0:#}")]
    Scene(#[from] ellipse_scene::Error),
    #[error(transparent)]
    Window(#[from] ellipse_viewer::Error),
}

/// Returns the choice that has this name.
pub(crate) fn choose<T>(
    argument: &'static str,
    name: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, Error> {
    let mut known = Vec::new();
    for (candidate, choice) in choices {
        if candidate == name {
            return Ok(choice);
        }
        known.push(candidate);
    }
    Err(Error::Choice { argument, name: name.to_owned(), known })
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        match error {
            Error::OutOfMemory(_) | Error::Draw(ellipse_raster::Error::OutOfMemory(_)) => {
                PyMemoryError::new_err(message)
            }
            Error::Scene(error) | Error::Window(ellipse_viewer::Error::Scene(error)) => {
                match *error.problem {
                    // Python picks the subclass, such as `FileNotFoundError`, by the number.
                    Problem::Io(cause) if cause.raw_os_error().is_some() => {
                        let text = cause.to_string();
                        let text = text.split(" (os error").next().unwrap_or_default().to_owned();
                        PyOSError::new_err((cause.raw_os_error(), text, error.name))
                    }
                    Problem::OutOfMemory(_) => PyMemoryError::new_err(message),
                    _ => PyValueError::new_err(message),
                }
            }
            Error::Window(ellipse_viewer::Error::Draw(_)) => PyValueError::new_err(message),
            Error::Forked | Error::Threads(_) | Error::Window(_) => {
                PyRuntimeError::new_err(message)
            }
            _ => PyValueError::new_err(message),
        }
    }
}
