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

use std::sync::{Mutex, PoisonError};

pub(crate) use chunk::Chunk;
pub(crate) use cull::Culler;
pub(crate) use entry::{Entry, Unpacked};
pub(crate) use plan::{BandPlan, Plan};
use rayon::prelude::*;

use crate::cover::Probe;
use crate::paint::Paints;
use crate::simd::Lanes;
use crate::{Error, Options};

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
}

#[derive(Default)]
pub(crate) struct Bins {
    chunks: Vec<Chunk>,
    used: usize,
    /// Unsorted slots, in one buffer for each thread that works on the frame.
    scratch: Vec<slots::SlotMemory>,
}

impl Bins {
    pub(crate) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        plan: &Plan,
    ) -> Result<(), Error> {
        let (threads, Frame { paints, options, probe }) = (plan.threads(), *frame);
        let shapes = paints.batch.shapes;
        let len = shapes.len().div_ceil(4 * threads).clamp(MIN_CHUNK, MAX_CHUNK);
        self.used = shapes.len().div_ceil(len);
        if self.chunks.len() < self.used {
            self.chunks.resize_with(self.used, Chunk::default);
        }
        if self.scratch.len() < threads {
            self.scratch.resize_with(threads, Default::default);
        }
        let classifier = classify::Classifier { paints, options, shift: plan.shift(), probe };
        let canvas = [plan.width(), plan.band_of_row().len() as i32];
        let queue = Mutex::new(self.chunks.iter_mut().zip(shapes.chunks(len)).enumerate());
        let next_chunk = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        // Each thread stops at its first error. Chunks are taken in order, so the first error of
        // the batch is among those.
        let bin = |memory: &mut slots::SlotMemory| {
            while let Some((number, (chunk, shapes))) = next_chunk() {
                let mut slots = memory.slots(shapes.len(), canvas);
                let out_of_memory = |_| Error::OutOfMemory(paints.batch.shapes.len());
                let binned = classifier
                    .classify(lanes, shapes, number * len, &mut slots)
                    .and_then(|()| chunk.store(&mut slots, plan, probe).map_err(out_of_memory));
                if let Err(error) = binned {
                    return Some((number, error));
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

    pub(crate) fn chunks(&self) -> &[Chunk] {
        &self.chunks[..self.used]
    }
}
