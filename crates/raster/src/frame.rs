//! One pass over a canvas: plan the bands, bin the shapes, and draw each band.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::bin::{Bins, Frame, Plan};
use crate::cover::Probe;
use crate::paint::{Paints, Remainders, Target};
use crate::pile::Specks;
use crate::simd::{self, Lanes, WithLanes};
use crate::worker::{BandWork, Worker};
use crate::{Batch, Canvas, Error, Options, SimdLevel};

/// The working memory for a pass.
#[derive(Default)]
pub(crate) struct Engine {
    pub(crate) plan: Plan,
    pub(crate) bins: Bins,
    workers: Vec<Worker>,
    pub(crate) probe: Probe,
}

/// What to draw in one pass.
pub(crate) struct Pass<'a> {
    /// Shapes that are in pixels.
    pub(crate) batch: Batch<'a>,
    /// The index of the first of them in the caller's batch.
    pub(crate) first: usize,
    /// The remainders of the whole canvas, if there are other passes.
    pub(crate) remainders: Option<Remainders<'a>>,
    /// Specks to add to the sums.
    pub(crate) specks: &'a [Specks],
}

impl<'a> Pass<'a> {
    pub(crate) fn of(batch: Batch<'a>) -> Self {
        Self { batch, first: 0, remainders: None, specks: &[] }
    }
}

impl Engine {
    /// Draws on a canvas that lies within one zone.
    pub(crate) fn draw(
        &mut self,
        pass: Pass<'_>,
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        simd::dispatch(level, Call { engine: self, pass, canvas, options })
            .unwrap_or(Err(Error::UnsupportedSimd(level)))
    }
}

struct Call<'e, 'p, 'c> {
    engine: &'e mut Engine,
    pass: Pass<'p>,
    canvas: Canvas<'c>,
    options: Options,
}

impl WithLanes for Call<'_, '_, '_> {
    type Output = Result<(), Error>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let paints =
            Paints::new(self.pass.batch, self.pass.first, self.canvas.format, self.options);
        let specks = self.pass.specks.iter().map(Specks::len).sum();
        self.engine.plan.update((paints, specks), &self.canvas, self.options);
        if self.engine.plan.threads() > 1 {
            // Entering the pool once saves each later phase the wait for a sleeping thread.
            rayon::scope(|_| self.bin_and_paint(lanes, paints))
        } else {
            self.bin_and_paint(lanes, paints)
        }
    }
}

impl Call<'_, '_, '_> {
    fn bin_and_paint<L: Lanes>(self, lanes: L, paints: Paints<'_>) -> Result<(), Error> {
        let Self { engine: Engine { plan, bins, workers, probe }, pass, canvas, options } = self;
        let (threads, Pass { mut remainders, specks, .. }) = (plan.threads(), pass);

        let frame = Frame { paints, options, probe };
        bins.fill(lanes.finder(), &frame, plan)?;

        if workers.len() < threads {
            workers.resize_with(threads, Worker::default);
        }
        let format = canvas.format;
        let (mut rest, stride, width) = (canvas.bytes, canvas.stride, canvas.width as usize);
        let queue = Mutex::new(plan.bands().iter().map_while(|plan| {
            let height = plan.band.height as usize;
            let len = (height * stride).min(rest.len());
            let target = Target { bytes: rest.split_off_mut(..len)?, stride, width, height };
            let remainders = remainders.as_mut().and_then(|all| all.take_rows([width, height]));
            Some(BandWork { plan, target, format, remainders, specks })
        }));
        let next_band = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |worker: &mut Worker| {
            while let Some(band) = next_band() {
                worker.draw(lanes, &frame, bins, band);
            }
        };
        match &mut workers[..threads.min(plan.bands().len()).max(1)] {
            [only] => work(only),
            many => many.par_iter_mut().with_max_len(1).for_each(work),
        }
        Ok(())
    }
}
