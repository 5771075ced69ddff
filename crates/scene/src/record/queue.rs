//! Compressing several frames at once, for the formats in which one frame cannot be split.

use std::io;

use rayon::prelude::*;

use super::clip::{Clip, Encoder};

/// The most bytes that waiting frames may take. One frame is always allowed.
const MOST_BYTES: usize = 256 << 20;

/// A format whose frames are compressed independently, and then written in order.
pub(super) trait Framewise {
    type Compressed: Send;

    /// Compresses a canvas's bytes, which it may change.
    fn compress(clip: Clip, pixels: &mut [u8]) -> io::Result<Self::Compressed>;
    fn write(&mut self, frame: Self::Compressed) -> io::Result<()>;
    fn finish(self) -> io::Result<()>;
}

/// Collects frames until every thread has some to compress.
pub(super) struct Queue<F> {
    format: F,
    clip: Clip,
    buffers: Vec<Vec<u8>>,
    /// The number of buffers that hold a frame.
    waiting: usize,
}

impl<F: Framewise> Queue<F> {
    pub(super) fn new(format: F, clip: Clip) -> Self {
        let frame_len = 4 * clip.size.width as usize * clip.size.height as usize;
        let len = (MOST_BYTES / frame_len).clamp(1, 2 * rayon::current_num_threads());
        Self { format, clip, buffers: vec![Vec::new(); len], waiting: 0 }
    }

    fn drain(&mut self) -> io::Result<()> {
        let (frames, clip) = (&mut self.buffers[..std::mem::take(&mut self.waiting)], self.clip);
        let compressed: Vec<_> =
            frames.par_iter_mut().with_max_len(1).map(|pixels| F::compress(clip, pixels)).collect();
        compressed.into_iter().try_for_each(|frame| self.format.write(frame?))
    }
}

impl<F: Framewise> Encoder for Queue<F> {
    fn frame(&mut self, pixels: &mut Vec<u8>) -> io::Result<()> {
        // The last frame of a round goes straight back, so that a single huge canvas is never
        // doubled.
        let slot = self.waiting;
        std::mem::swap(pixels, &mut self.buffers[slot]);
        self.waiting += 1;
        if self.waiting == self.buffers.len() {
            self.drain()?;
            std::mem::swap(pixels, &mut self.buffers[slot]);
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.drain()?;
        self.format.finish()
    }
}
