//! What can go wrong, and the Python exception for each case.

use ellipse_scene::{Problem, record};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::advice::KEYWORDS;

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
    #[error("a forked child cannot show or record ellipses once its parent has")]
    Forked,
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error(transparent)]
    Draw(#[from] ellipse_raster::Error),
    #[error(transparent)]
    Setting(#[from] Problem),
    #[error(transparent)]
    Record(#[from] record::Error),
    #[error("{}", .0.spelt(KEYWORDS))]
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

fn is_out_of_memory(problem: &Problem) -> bool {
    match problem {
        Problem::Io(cause) => cause.kind() == std::io::ErrorKind::OutOfMemory,
        _ => matches!(
            problem,
            Problem::OutOfMemory(_) | Problem::Draw(ellipse_raster::Error::OutOfMemory(_))
        ),
    }
}

/// Python picks the subclass, such as `FileNotFoundError`, by the number.
fn os_error(cause: &std::io::Error, name: String) -> PyErr {
    let text = cause.to_string();
    let text = text.split(" (os error").next().unwrap_or_default().to_owned();
    match cause.raw_os_error() {
        Some(number) => PyOSError::new_err((number, text, name)),
        None => PyOSError::new_err(format!("{name}: {text}")),
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        match error {
            Error::OutOfMemory(_) | Error::Draw(ellipse_raster::Error::OutOfMemory(_)) => {
                PyMemoryError::new_err(message)
            }
            Error::Record(record::Error::Scene(error))
            | Error::Window(ellipse_viewer::Error::Scene(error)) => Error::Scene(error).into(),
            Error::Scene(error) => match *error.problem {
                Problem::Io(cause) if cause.raw_os_error().is_some() => {
                    os_error(&cause, error.name)
                }
                // This is the exception of a table's own column, on its way back.
                Problem::Io(cause) if cause.get_ref().is_some_and(|inner| inner.is::<Self>()) => {
                    cause.into()
                }
                problem if is_out_of_memory(&problem) => PyMemoryError::new_err(message),
                _ => PyValueError::new_err(message),
            },
            Error::Record(record::Error::Write(name, cause)) => os_error(&cause, name),
            Error::Record(record::Error::NoMemory(_)) => PyMemoryError::new_err(message),
            Error::Setting(problem) if is_out_of_memory(&problem) => {
                PyMemoryError::new_err(message)
            }
            Error::Window(ellipse_viewer::Error::NoDisplay(_)) => PyRuntimeError::new_err(format!(
                "{message}; in a notebook, use ellipse_raster.widget, which needs none"
            )),
            Error::Window(ellipse_viewer::Error::Draw(_)) => PyValueError::new_err(message),
            Error::Forked | Error::Threads(_) | Error::Window(_) => {
                PyRuntimeError::new_err(message)
            }
            _ => PyValueError::new_err(message),
        }
    }
}
