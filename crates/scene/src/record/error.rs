use std::io;

use crate::Size;

/// Why frames were not saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file of this name could not be written.
    #[error("cannot write {0}: {1}")]
    Write(String, io::Error),
    /// The file of this name is [protected](super::Inputs).
    #[error("{0} is an input, and is never overwritten; choose another output")]
    WouldOverwrite(String),
    /// The scene of this name had no first frame.
    #[error("{0} ended before it had a frame to record")]
    NoFrames(String),
    /// There is no memory for a frame of this size.
    #[error("out of memory for a canvas of {0}")]
    NoMemory(Size),
    /// The format cannot hold what was asked for, for this reason.
    #[error("{0}")]
    Unsuited(&'static str),
    /// The scene cannot be drawn.
    #[error(transparent)]
    Scene(#[from] crate::Error),
    /// The size is not one that a canvas may have.
    #[error(transparent)]
    Canvas(#[from] ellipse_raster::Error),
}

/// Why writing stopped. An error of the writer has yet to get the name of its file.
pub(super) enum Stop<E> {
    Io(io::Error),
    Other(E),
}

impl<E> From<io::Error> for Stop<E> {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl<E: From<Error>> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Other(error.into())
    }
}
