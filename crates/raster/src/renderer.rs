//! The draw call: plan the bands, bin the shapes, and draw each band.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::bin::{Bins, Frame, Plan};
use crate::cover::Probe;
use crate::gaussians::Gaussians;
use crate::geometry::Shift;
use crate::paint::{Paints, Target};
use crate::passes::{Lengths, Passes};
use crate::simd::{self, Lanes, WithLanes};
use crate::worker::Worker;
use crate::{Batch, Canvas, Color, Error, Options, PixelFormat, Reduce, Shape, SimdLevel, View};

/// The most shapes that one draw call takes.
pub const MAX_SHAPES: usize = 50_000_000;

/// From this many shapes on, a batch with a view is sure to need the pool.
const SHARED_PASSES: usize = 1 << 16;

/// Draws batches of shapes.
///
/// Keep one for as long as you draw: it holds working memory, so that
/// steady frames allocate nothing. What it drew before never changes the pixels.
///
/// The pixels of crisp upright ellipses up to 40 px are made once for each size and style, shared
/// by all renderers, and kept until the process ends. Each takes 2 to 3 KB, and there are 44,800 at
/// most.
#[derive(Default)]
pub struct Renderer {
    pub(crate) plan: Plan,
    pub(crate) bins: Bins,
    workers: Vec<Worker>,
    passes: Passes,
    gaussians: Gaussians,
    pub(crate) probe: Probe,
}

impl Renderer {
    /// Creates a renderer. It allocates nothing until it first draws.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws `shapes` in order.
    ///
    /// Large jobs run in the caller's rayon pool, and small ones on the calling thread. To draw
    /// from within rayon jobs, see [`Options::with_single_thread`].
    ///
    /// # Errors
    ///
    /// Fails if a shape is not [valid](Shape::validate), if there are more shapes than
    /// [`MAX_SHAPES`] or than memory allows, or if the processor lacks the SIMD level that was
    /// asked for. The canvas is then untouched.
    pub fn draw(
        &mut self,
        shapes: &[Shape],
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        self.draw_batch(Batch::new(shapes), canvas, options)
    }

    /// Draws the shapes of a batch in order, with their gradients and dashes.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`draw`](Self::draw), and if the dash scale is not a positive
    /// number or a weight is not finite.
    pub fn draw_batch(
        &mut self,
        batch: Batch<'_>,
        canvas: Canvas<'_>,
        mut options: Options,
    ) -> Result<(), Error> {
        batch.check()?;
        if canvas.format == PixelFormat::Rgb {
            // Its pixels blend as opaque ones, so a translucent background is that colour over
            // black.
            let opaque = |color: Color| Color::from(color.premultiplied()).with_alpha(255);
            options.background = options.background.map(opaque);
        }
        let Some(view) = batch.view else { return self.draw_pass(batch, 0, canvas, options) };
        // Entering the pool once saves each pass the wait for sleeping threads.
        if !options.single_thread && batch.shapes.len() > SHARED_PASSES {
            rayon::scope(|_| self.draw_passes((batch, view), canvas, options))
        } else {
            self.draw_passes((batch, view), canvas, options)
        }
    }

    /// Draws a Gaussian for each shape on a canvas of [density](Canvas::density), as for a heat
    /// map.
    ///
    /// A shape's radii are the standard deviations along its own axes, and its
    /// [weight](Batch::with_weights) is the value at its centre. Its paint and its sector make no
    /// difference. Each Gaussian is sampled at the centres of pixels to within 0.0001 of its
    /// weight, and ends at five standard deviations.
    ///
    /// ```
    /// use ellipse_raster::{Batch, Canvas, Options, Reduce, Renderer, Shape};
    ///
    /// let (shapes, mut heat) = ([Shape::circle(0.0, 0.0, 2.0)], [0.0; 3]);
    /// let canvas = Canvas::density(&mut heat, 3, 1)?;
    /// Renderer::new().draw_gaussians(Batch::new(&shapes), canvas, Reduce::Max, Options::new())?;
    /// assert!(heat[0] == 1.0 && (heat[2] - (-0.5f32).exp()).abs() < 1e-4);
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`draw_batch`](Self::draw_batch), and if the canvas is not one
    /// of density.
    #[doc(alias = "heatmap", alias = "splat")]
    pub fn draw_gaussians(
        &mut self,
        batch: Batch<'_>,
        canvas: Canvas<'_>,
        reduce: Reduce,
        options: Options,
    ) -> Result<(), Error> {
        batch.check()?;
        self.gaussians.draw(batch, canvas, (reduce, options), &self.probe)
    }

    fn draw_passes(
        &mut self,
        batch: (Batch<'_>, View),
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        let mut passes = std::mem::take(&mut self.passes);
        let drawn = passes.draw(
            batch,
            canvas,
            (options, Lengths::new(&self.probe)),
            |pass, first, canvas, options| self.draw_pass(pass, first, canvas, options),
        );
        self.passes = passes;
        drawn
    }

    /// Draws shapes that are in pixels. `first` is the index of the first one in the caller's
    /// batch.
    fn draw_pass(
        &mut self,
        batch: Batch<'_>,
        first: usize,
        mut canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        let (shift, paints) =
            (Shift(canvas.offset), Paints::new(batch, first, canvas.format, options));
        let mut draw = |canvas: Canvas<'_>| {
            simd::dispatch(level, Call { renderer: self, paints, canvas, options })
                .unwrap_or(Err(Error::UnsupportedSimd(level)))
        };
        if canvas.bytes.is_empty() {
            return draw(canvas);
        }
        for rows in shift.zones(1, canvas.height) {
            for columns in shift.zones(0, canvas.width) {
                draw(canvas.part(columns, rows.clone()))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}

struct Call<'a> {
    renderer: &'a mut Renderer,
    paints: Paints<'a>,
    canvas: Canvas<'a>,
    options: Options,
}

impl WithLanes for Call<'_> {
    type Output = Result<(), Error>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        self.renderer.plan.update(self.paints, &self.canvas, self.options);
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
        let Self { renderer: Renderer { plan, bins, workers, probe, .. }, paints, canvas, options } =
            self;
        let threads = plan.threads();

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
            Some((plan, Target { bytes: rest.split_off_mut(..len)?, stride, width, height }))
        }));
        let next_band = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |worker: &mut Worker| {
            while let Some((plan, target)) = next_band() {
                worker.draw(lanes, &frame, bins, plan, (target, format));
            }
        };
        match &mut workers[..threads.min(plan.bands().len()).max(1)] {
            [only] => work(only),
            many => many.par_iter_mut().with_max_len(1).for_each(work),
        }
        Ok(())
    }
}
