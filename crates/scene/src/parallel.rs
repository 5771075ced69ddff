//! Loops that run in the caller's rayon pool, or on the calling thread if the user asks for that.

use ellipse_raster::{Canvas, Shape};
use rayon::prelude::*;

/// Calls `work` with the number and the bytes of each row of the canvas.
pub(crate) fn for_each_row(
    canvas: &mut Canvas<'_>,
    single_thread: bool,
    work: impl Fn(usize, &mut [u8]) + Sync,
) {
    let rows = canvas.rows_mut().enumerate();
    if single_thread {
        rows.for_each(|(y, row)| work(y, row));
    } else {
        rows.collect::<Vec<_>>().into_par_iter().with_min_len(16).for_each(|(y, row)| work(y, row));
    }
}

/// The number of shapes in one rayon task. Smaller scenes stay on the calling thread.
pub(crate) const SHAPES_PER_TASK: usize = 4096;

/// Calls `work` on each chunk of `shapes`, with the index of the chunk's first shape.
pub(crate) fn for_each_chunk(
    shapes: &mut [Shape],
    single_thread: bool,
    work: impl Fn(usize, &mut [Shape]) + Sync,
) {
    let work = |(chunk, shapes): (usize, &mut [Shape])| work(chunk * SHAPES_PER_TASK, shapes);
    if single_thread || shapes.len() <= SHAPES_PER_TASK {
        shapes.chunks_mut(SHAPES_PER_TASK).enumerate().for_each(work);
    } else {
        shapes.par_chunks_mut(SHAPES_PER_TASK).enumerate().for_each(work);
    }
}
