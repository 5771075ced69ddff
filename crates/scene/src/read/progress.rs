//! Reporting how much of a file has been read.

use std::fs::File;
use std::io::Read;

/// A file that calls `progress` with the number of bytes read so far.
pub(crate) struct Counted<F> {
    file: File,
    total: u64,
    progress: F,
}

impl<F: FnMut(u64)> Counted<F> {
    pub(crate) fn new(file: File, progress: F) -> Self {
        Self { file, total: 0, progress }
    }
}

impl<F: FnMut(u64)> Read for Counted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.total += len as u64;
        (self.progress)(self.total);
        Ok(len)
    }
}
