//! The pixels of one page, as they are shown.

use std::sync::Arc;

use crate::{Problem, Size};

#[derive(Clone)]
pub(super) struct Picture {
    pub(super) size: Size,
    /// The pixels, as premultiplied RGBA.
    pub(super) bytes: Arc<Vec<u8>>,
}

/// Allocates zeroed bytes, and returns an error where the process would otherwise abort. The system
/// only provides them as they are written, so a tiny file that claims a huge size costs nothing.
pub(super) fn allocate(len: usize) -> Result<Vec<u8>, Problem> {
    bytemuck::allocation::try_zeroed_vec(len)
        .map_err(|()| Problem::Io(std::io::ErrorKind::OutOfMemory.into()))
}
