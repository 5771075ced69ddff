//! The draw call: plan the bands, bin the shapes, and draw each band.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::bin::{Bins, Frame, Plan};
use crate::cover::Probe;
use crate::paint::{Paint, Target};
use crate::simd::{self, Lanes, WithLanes};
use crate::worker::Worker;
use crate::{Canvas, Error, Options, Shape, SimdLevel};

/// The most shapes in one draw call.
pub const MAX_SHAPES: usize = 50_000_000;

/// Draws batches of shapes.
///
/// Keep one for as long as you draw: it holds working memory, so that
/// steady frames allocate nothing. What it drew before never changes the pixels.
#[derive(Default)]
pub struct Renderer {
    plan: Plan,
    bins: Bins,
    workers: Vec<Worker>,
    pub(crate) probe: Probe,
}

impl Renderer {
    /// A renderer that holds no memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws `shapes` in order.
    ///
    /// Large jobs run in the caller's rayon pool, and small ones on the calling thread.
    ///
    /// # Errors
    ///
    /// If a shape is not [valid](Shape::validate), there are more than [`MAX_SHAPES`] or than memory
    /// allows, or the
    /// processor lacks the SIMD level asked for. The canvas is then untouched.
    pub fn draw(
        &mut self,
        shapes: &[Shape],
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        if shapes.len() > MAX_SHAPES {
            return Err(Error::TooManyShapes(shapes.len()));
        }
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        simd::dispatch(level, Call { renderer: self, shapes, canvas, options })
            .unwrap_or(Err(Error::UnsupportedSimd(level)))
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}

struct Call<'a> {
    renderer: &'a mut Renderer,
    shapes: &'a [Shape],
    canvas: Canvas<'a>,
    options: Options,
}

impl WithLanes for Call<'_> {
    type Output = Result<(), Error>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        self.renderer.plan.update(self.shapes, &self.canvas, self.options);
        if self.renderer.plan.threads() > 1 {
            // Entering the pool once saves each later phase the wait for a sleeping thread.
            rayon::scope(|_| self.bin_and_paint(lanes))
        } else {
            self.bin_and_paint(lanes)
        }
    }
}

impl Call<'_> {
    fn bin_and_paint<L: Lanes>(self, lanes: L) -> Result<(), Error> {
        let Self { renderer: Renderer { plan, bins, workers, probe }, shapes, canvas, options } =
            self;
        let threads = plan.threads();

        let paint = Paint::new(options);
        let frame = Frame { shapes, options, paint, probe };
        bins.fill(lanes.finder(), &frame, plan)?;

        if workers.len() < threads {
            workers.resize_with(threads, Worker::default);
        }
        let (mut rest, stride, width) = (canvas.bytes, canvas.stride, canvas.width as usize);
        let queue = Mutex::new(plan.bands().iter().map_while(|plan| {
            let height = plan.band.height as usize;
            let len = (height * stride).min(rest.len());
            Some((plan, Target { bytes: rest.split_off_mut(..len)?, stride, width, height }))
        }));
        let next_band = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |worker: &mut Worker| {
            while let Some((plan, target)) = next_band() {
                worker.draw(lanes, &frame, bins, plan, target);
            }
        };
        match &mut workers[..threads] {
            [only] => work(only),
            many => many.par_iter_mut().with_max_len(1).for_each(work),
        }
        Ok(())
    }
}
