//! Reporting how much of an input has been read.

use std::io::Read;

/// A reader that calls `progress` with the number of bytes read so far.
pub(crate) struct Counted<R, F> {
    input: R,
    total: u64,
    progress: F,
}

impl<R: Read, F: FnMut(u64)> Counted<R, F> {
    pub(crate) fn new(input: R, progress: F) -> Self {
        Self { input, total: 0, progress }
    }
}

impl<R: Read, F: FnMut(u64)> Read for Counted<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.total += len as u64;
        (self.progress)(self.total);
        Ok(len)
    }
}
