//! From shapes to entries in bands, in parallel and in order, and which of those are hidden.

mod chunk;
mod classify;
mod cull;
mod entry;
mod plain;
mod plan;
mod slots;

use std::sync::{Mutex, PoisonError};

pub(crate) use chunk::Chunk;
pub(crate) use cull::Culler;
pub(crate) use entry::{Entry, Unpacked};
pub(crate) use plan::{BandPlan, Plan};
use rayon::prelude::*;

use crate::cover::Probe;
use crate::paint::Coats;
use crate::simd::Lanes;
use crate::{Error, Options, Shape};

/// The most shapes binned by one task. Its slots, at 16 bytes each, stay in the L2 cache between
/// counting and sorting, and each band still reads long runs of entries.
const MAX_CHUNK: usize = 8192;
/// The fewest, below which handing a task to another thread costs more than it saves.
const MIN_CHUNK: usize = 1024;

/// What all threads of one draw call share.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) coats: Coats<'a>,
    pub(crate) options: Options,
    pub(crate) probe: &'a Probe,
}

#[derive(Default)]
pub(crate) struct Bins {
    chunks: Vec<Chunk>,
    used: usize,
    /// Unsorted slots: one buffer for each thread of the pool, so no lock is ever contended.
    scratch: Vec<Mutex<slots::SlotMemory>>,
}

impl Bins {
    pub(crate) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        plan: &Plan,
    ) -> Result<(), Error> {
        let (threads, Frame { coats, options, probe }) = (plan.threads(), *frame);
        let shapes = coats.batch.shapes;
        let len = shapes.len().div_ceil(4 * threads).clamp(MIN_CHUNK, MAX_CHUNK);
        self.used = shapes.len().div_ceil(len);
        if self.chunks.len() < self.used {
            self.chunks.resize_with(self.used, Chunk::default);
        }
        if self.scratch.len() < threads {
            self.scratch.resize_with(threads, Default::default);
        }
        let scratch = &self.scratch[..threads];
        let classifier = classify::Classifier { coats, options, shift: plan.shift(), probe };
        let bin = |(number, (chunk, shapes)): (usize, (&mut Chunk, &[Shape]))| {
            let own = &scratch[rayon::current_thread_index().unwrap_or(0) % threads];
            let mut memory = own.lock().unwrap_or_else(PoisonError::into_inner);
            let mut slots =
                memory.slots(shapes.len(), [plan.width(), plan.band_of_row().len() as i32]);
            let classified = classifier.classify(lanes, shapes, number * len, &mut slots);
            let out_of_memory = |_| Error::OutOfMemory(coats.batch.shapes.len());
            classified
                .and_then(|()| chunk.store(&mut slots, plan, probe).map_err(out_of_memory))
                .err()
        };
        let chunks = &mut self.chunks[..self.used];
        let error = if threads > 1 && chunks.len() > 1 {
            chunks.par_iter_mut().zip(shapes.par_chunks(len)).enumerate().find_map_first(bin)
        } else {
            chunks.iter_mut().zip(shapes.chunks(len)).enumerate().find_map(bin)
        };
        if matches!(error, Some(Error::OutOfMemory(_))) {
            // The caller needs some memory to report it.
            *self = Self::default();
        }
        error.map_or(Ok(()), Err)
    }

    pub(crate) fn chunks(&self) -> &[Chunk] {
        &self.chunks[..self.used]
    }
}
