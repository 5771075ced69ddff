//! Memory for pictures, whose sizes come from files.

use crate::Problem;

/// Allocates zeroed bytes, and returns an error where the process would otherwise abort. The system
/// only provides them as they are written, so a tiny file that claims a huge size costs nothing.
pub(super) fn allocate(len: usize) -> Result<Vec<u8>, Problem> {
    bytemuck::allocation::try_zeroed_vec(len)
        .map_err(|()| Problem::Io(std::io::ErrorKind::OutOfMemory.into()))
}
