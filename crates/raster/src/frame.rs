//! One pass over a canvas: plan the bands, bin the shapes, and draw each band.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::bin::{Bins, Frame, Input, Plan};
use crate::cover::{Floors, Probe};
use crate::light::Light;
use crate::paint::{Paints, Remainders, Target};
use crate::pile::Specks;
use crate::simd::{self, Lanes, WithLanes};
use crate::source::Source;
use crate::worker::{BandWork, Worker};
use crate::{Batch, Blend, Canvas, Error, Options, Shape, SimdLevel, Stop};

/// The working memory for a pass.
#[derive(Default)]
pub(crate) struct Engine {
    pub(crate) plan: Plan,
    pub(crate) bins: Bins,
    workers: Vec<Worker>,
    light: Light,
    floors: Floors,
    /// Whether this pass or one before it has looked for the floors of all.
    has_searched: bool,
    pub(crate) probe: Probe,
    pub(crate) stop: Stop,
}

/// What to draw in one pass.
pub(crate) struct Pass<'a> {
    /// All the shapes of the call, and the index of the pass's first among them.
    pub(crate) source: Source<'a>,
    pub(crate) first: usize,
    /// Where to put the pass's shapes once they are in pixels. It is `None` if the source's own
    /// slice is drawn whole, as it is.
    pub(crate) room: Option<&'a mut [Shape]>,
    /// The remainders of the whole canvas, if there are other passes.
    pub(crate) remainders: Option<Remainders<'a>>,
    /// Specks to add to the sums.
    pub(crate) specks: &'a [Specks],
}

impl<'a> Pass<'a> {
    pub(crate) fn of(batch: Batch<'a>) -> Self {
        Self { source: Source::of(batch), first: 0, room: None, remainders: None, specks: &[] }
    }

    fn batch(&self) -> Batch<'_> {
        self.room
            .as_ref()
            .map_or(self.source.batch, |room| self.source.batch.pass(self.first, room))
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
        self.stop.check()?;
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        simd::dispatch(level, Call { engine: self, pass, canvas, options })
            .unwrap_or(Err(Error::UnsupportedSimd(level)))
    }

    /// Finds the floors, if the pass that has just been binned is the first with shapes that veil
    /// others. So most scenes never pay for the search.
    fn find_floors(
        &mut self,
        pass: &Pass<'_>,
        canvas: &Canvas<'_>,
        options: Options,
    ) -> Option<()> {
        if pass.first == 0 {
            self.has_searched = false;
            self.floors.cells.clear();
        }
        let Some(veils) = self.bins.veils().filter(|_| {
            !self.has_searched
                && options.blend == Blend::Over
                && canvas.format.is_color()
                && !canvas.bytes.is_empty()
                && self.probe.forced_strategy().is_none()
        }) else {
            return Some(());
        };
        self.has_searched = true;
        let is_last = pass.first + pass.batch().shapes.len() == pass.source.count;
        let end = if is_last { pass.first + veils.end } else { pass.source.count };
        let shapes = (pass.source, pass.first + veils.start..end);
        let how = (options, self.plan.threads() > 1);
        self.light.find_floors((&mut self.floors, canvas), shapes, how, &self.stop)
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

    fn run<L: Lanes>(mut self, lanes: L) -> Self::Output {
        let Pass { source, first, ref mut room, specks, .. } = self.pass;
        if let Some(room) = room {
            for (index, _) in Plan::samples(room.len()) {
                source.fill(first + index, &mut room[index..=index], self.options);
            }
        }
        let paints = Paints::new(self.pass.batch(), first, self.canvas.format, self.options);
        let specks = specks.iter().map(Specks::len).sum();
        self.engine.plan.update((paints, specks), &self.canvas, self.options);
        if self.engine.plan.threads() > 1 {
            // Entering the pool once saves each later phase the wait for a sleeping thread.
            rayon::scope(|_| self.bin_and_paint(lanes))
        } else {
            self.bin_and_paint(lanes)
        }
    }
}

impl Call<'_, '_, '_> {
    fn bin_and_paint<L: Lanes>(self, lanes: L) -> Result<(), Error> {
        let Self { engine, mut pass, canvas, options } = self;
        let Pass { source, first, specks, .. } = pass;
        let (batch, input) = match pass.room.as_deref_mut() {
            Some(kept) => {
                (source.batch.pass(first, &[]), Input::Source { source: &source, first, kept })
            }
            None => (source.batch, Input::Batch),
        };
        let Engine { plan, bins, probe, stop, .. } = engine;
        let paints = Paints::new(batch, first, canvas.format, options);
        bins.fill(lanes.finder(), (&Frame { paints, options, probe, stop }, input), plan)?;
        engine.find_floors(&pass, &canvas, options).ok_or(Error::OutOfMemory(source.count))?;

        let Engine { plan, bins, workers, floors, probe, stop, .. } = engine;
        let (threads, mut remainders) = (plan.threads(), pass.remainders.take());
        let paints = Paints::new(pass.batch(), first, canvas.format, options);
        let frame = Frame { paints, options, probe, stop };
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
            Some(BandWork { plan, target, format, remainders, specks, floors: (floors, first) })
        }));
        let next_band = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |worker: &mut Worker| {
            while let Some(band) = next_band().filter(|_| !stop.is_requested()) {
                worker.draw(lanes, &frame, bins, band);
            }
        };
        match &mut workers[..threads.min(plan.bands().len()).max(1)] {
            [only] => work(only),
            many => many.par_iter_mut().with_max_len(1).for_each(work),
        }
        stop.check()
    }
}
