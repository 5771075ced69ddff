//! Binning: sorting the layers of the shapes into bands, in parallel and without changing their
//! order.

mod chunk;
mod classify;
mod cull;
mod entry;
mod plan;
mod slots;
mod small;
mod specks;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

pub(crate) use chunk::Chunk;
pub(crate) use cull::Culler;
pub(crate) use entry::{Entry, Unpacked};
pub(crate) use plan::{BandPlan, Plan};
use rayon::prelude::*;

use crate::cover::Probe;
use crate::paint::Paints;
use crate::simd::Lanes;
use crate::source::Source;
use crate::{Error, Options, Shape, Stop};

/// The most shapes binned by one task. Its slots, at 16 bytes each, stay in the L2 cache between
/// counting and sorting, and each band still reads long runs of entries.
const MAX_CHUNK: usize = 8192;
/// The fewest shapes binned by one task. With fewer, handing the task to another thread costs more
/// than it saves.
const MIN_CHUNK: usize = 1024;

/// What all threads of one draw call share.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) paints: Paints<'a>,
    pub(crate) options: Options,
    pub(crate) probe: &'a Probe,
    pub(crate) stop: &'a Stop,
}

#[derive(Default)]
pub(crate) struct Bins {
    chunks: Vec<Chunk>,
    used: usize,
    /// The working memory of each thread that works on the frame.
    scratch: Vec<(slots::SlotMemory, Vec<Shape>)>,
}

/// The shapes to bin.
pub(crate) enum Input<'a> {
    /// Those of the frame's batch.
    Batch,
    /// Those of a source from an index on, which are made a chunk at a time and stay in the cache.
    /// Most small shapes need no more than their entries, so a chunk is only copied to its place in
    /// `kept` if an entry refers to it.
    Source { source: &'a Source<'a>, first: usize, kept: &'a mut [Shape] },
}

impl Bins {
    pub(crate) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        (frame, input): (&Frame<'_>, Input<'_>),
        plan: &Plan,
    ) -> Result<(), Error> {
        let (threads, Frame { paints, options, probe, .. }) = (plan.threads(), *frame);
        let (source, kept, count) = match input {
            Input::Batch => (None, &mut [][..], paints.batch.shapes.len()),
            Input::Source { source, first, kept } => {
                let count = kept.len();
                (Some((source, first)), kept, count)
            }
        };
        let len = count.div_ceil(4 * threads).clamp(MIN_CHUNK, MAX_CHUNK);
        self.used = count.div_ceil(len);
        if self.chunks.len() < self.used {
            self.chunks.resize_with(self.used, Chunk::default);
        }
        if self.scratch.len() < threads {
            self.scratch.resize_with(threads, Default::default);
        }
        let canvas = [plan.width(), plan.band_of_row().len() as i32];
        let queue =
            Mutex::new((self.chunks[..self.used].iter_mut().enumerate(), kept.chunks_mut(len)));
        let next_chunk = || {
            let (chunks, kept) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            Some((chunks.next()?, kept.next()))
        };
        // Each thread stops at its first error. Chunks are taken in order, so the first error of
        // the batch is among those.
        let bin = |(memory, made): &mut (slots::SlotMemory, Vec<Shape>)| {
            while let Some(((number, chunk), kept)) = next_chunk() {
                let indices @ Range { start, end } = number * len..count.min((number + 1) * len);
                let shapes = if let Some((source, first)) = source {
                    made.resize(made.len().max(end - start), Shape::circle(0.0, 0.0, 0.0));
                    source.fill(first + start, &mut made[..end - start], options);
                    &made[..end - start]
                } else {
                    &paints.batch.shapes[start..end]
                };
                let paints = paints.part(start, shapes);
                let classifier =
                    classify::Classifier { paints, options, shift: plan.shift(), probe };
                let mut slots = memory.slots(shapes.len(), canvas);
                if let Err((index, cause)) = classifier.classify(lanes, &mut slots) {
                    return Some((number, Error::InvalidShape { index: start + index, cause }));
                }
                (chunk.indices, chunk.refers) = (indices, slots.count_from(start as u32));
                if let Some(kept) = kept.filter(|_| chunk.refers) {
                    kept.copy_from_slice(shapes);
                }
                if chunk.store(&mut slots, plan, probe).is_err() {
                    return Some((number, Error::OutOfMemory(count)));
                }
            }
            None
        };
        let first_error = match &mut self.scratch[..threads.min(self.used)] {
            [] => None,
            [only] => bin(only),
            many => many
                .par_iter_mut()
                .with_max_len(1)
                .filter_map(bin)
                .min_by_key(|&(number, _)| number),
        };
        let error = first_error.map(|(_, error)| error);
        if matches!(error, Some(Error::OutOfMemory(_))) {
            // Free the bins, because the caller needs some memory to report the error.
            *self = Self::default();
        }
        error.map_or(Ok(()), Err)
    }

    /// Returns whether most chunks have entries that refer to their shapes.
    pub(crate) fn mostly_refer(&self) -> bool {
        2 * self.chunks().iter().filter(|chunk| chunk.refers).count() > self.used
    }

    /// Returns indices among which are all shapes that veil others, if there are any.
    pub(crate) fn veils(&self) -> Option<Range<usize>> {
        let mut chunks = self.chunks().iter().filter(|chunk| chunk.has_veils);
        let first = chunks.next()?;
        Some(first.indices.start..chunks.next_back().unwrap_or(first).indices.end)
    }

    pub(crate) fn chunks(&self) -> &[Chunk] {
        &self.chunks[..self.used]
    }
}
