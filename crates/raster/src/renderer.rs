//! The draw calls, and the choice between drawing in order and without.

use std::fmt;

use crate::frame::{Engine, Pass};
use crate::gaussians::Gaussians;
use crate::geometry::Shift;
use crate::passes::Passes;
use crate::source::Source;
use crate::unordered::{Route, Unordered};
use crate::{Batch, Canvas, Color, Error, Options, PixelFormat, Reduce, Shape, Stop};

/// From this many shapes on, a draw call is sure to need the pool.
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
    pub(crate) engine: Engine,
    passes: Passes,
    unordered: Unordered,
    gaussians: Gaussians,
}

impl Renderer {
    /// Creates a renderer. It allocates no working memory until it first draws.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `stop` end the draw calls that follow, in place of any earlier switch.
    pub fn stop_on(&mut self, stop: Stop) {
        self.engine.stop = stop;
    }

    /// Draws `shapes` in order.
    ///
    /// Large jobs run in the caller's rayon pool, and small ones on the calling thread. To draw
    /// from within rayon jobs, see [`Options::with_single_thread`].
    ///
    /// # Errors
    ///
    /// Fails if a shape is not [valid](Shape::validate), if there are more shapes than
    /// [`MAX_SHAPES`](crate::MAX_SHAPES) or than memory allows, or if the processor lacks the
    /// SIMD level that was asked for. The canvas is then untouched.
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
    /// number, a weight is not finite, or an exact alpha is not from 0 to 1.
    pub fn draw_batch(
        &mut self,
        batch: Batch<'_>,
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        self.draw_source(Source::of(batch), canvas, options)
    }

    /// Draws `count` shapes that a function makes as they are needed, so that they are never all in
    /// memory. Everything else, such as finishes and the view, comes from `batch`, whose own shapes
    /// are not drawn.
    ///
    /// `generate` fills a slice with the shapes from an index on. It is called from several
    /// threads, in any order, and maybe more than once for a shape.
    ///
    /// ```
    /// use ellipse_raster::{Batch, Canvas, Color, Options, Renderer, Shape};
    ///
    /// let (xs, mut sums) = ([0.0, 2.0, 2.0], [0.0; 3]);
    /// let generate = |first: usize, shapes: &mut [Shape]| {
    ///     for (shape, &x) in shapes.iter_mut().zip(&xs[first..]) {
    ///         *shape = Shape::circle(x, 0.0, 0.0).with_fill(Color::WHITE);
    ///     }
    /// };
    /// let canvas = Canvas::density(&mut sums, 3, 1)?;
    /// Renderer::new().draw_generated(xs.len(), &generate, Batch::new(&[]), canvas, Options::new())?;
    /// assert_eq!(sums, [1.0, 0.0, 2.0]);
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`draw_batch`](Self::draw_batch).
    #[doc(alias = "stream", alias = "iterator")]
    pub fn draw_generated(
        &mut self,
        count: usize,
        generate: &(dyn Fn(usize, &mut [Shape]) + Sync),
        batch: Batch<'_>,
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        self.draw_source(Source { batch, count, generate: Some(generate) }, canvas, options)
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
        batch.check(batch.shapes.len())?;
        self.gaussians.draw(batch, canvas, (reduce, options), &self.engine)
    }

    fn draw_source(
        &mut self,
        source: Source<'_>,
        mut canvas: Canvas<'_>,
        mut options: Options,
    ) -> Result<(), Error> {
        source.batch.check(source.count)?;
        if matches!(canvas.format, PixelFormat::Rgb | PixelFormat::Grey) {
            // Its pixels blend as opaque ones, so a translucent background is that colour over
            // black.
            let opaque = |color: Color| Color::from(color.premultiplied()).with_alpha(255);
            options.background = options.background.map(opaque);
        }
        let mut draw = || {
            if canvas.bytes.is_empty() {
                return self.draw_zone(source, canvas.reborrow(), options);
            }
            let shift = Shift(canvas.offset);
            for rows in shift.zones(1, canvas.height) {
                for columns in shift.zones(0, canvas.width) {
                    self.draw_zone(source, canvas.part(columns, rows.clone()), options)?;
                }
            }
            Ok(())
        };
        // Entering the pool once saves each pass the wait for sleeping threads.
        if !options.single_thread && source.count > SHARED_PASSES {
            rayon::scope(|_| draw())
        } else {
            draw()
        }
    }

    fn draw_zone(
        &mut self,
        source: Source<'_>,
        mut canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        match Route::choose(source, &mut canvas, options) {
            Some(route) => self.unordered.draw(&mut self.engine, (source, route), canvas, options),
            None if source.is_in_pixels() => {
                self.engine.draw(Pass::of(source.batch), canvas, options)
            }
            None => self.passes.draw(&mut self.engine, source, canvas, options),
        }
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}
