//! Drawing through a [`View`], one *pass* of shapes at a time.
//!
//! A pass is projected into a buffer that stays in the cache, and is binned and drawn from there.
//! So the shapes are read from memory only once and in order, however many there are, and the
//! working memory does not grow with the scene. Passes follow each other on the canvas as shapes
//! do.

use rayon::prelude::*;

use crate::cover::Probe;
use crate::simd::{Lanes, WithLanes, dispatch};
use crate::{Batch, Canvas, Error, Options, PixelFormat, Shape, SimdLevel, View};

/// The fewest shapes in a full pass. With their bins they take 7 MB, which fits a shared cache.
const LEAST_PASS: usize = 1 << 17;
/// Each pass goes over the whole canvas, so it has at least one shape for this many pixels.
const PIXELS_PER_SHAPE: usize = 16;
/// The number of shapes that one task projects.
const TASK: usize = 8192;

/// The working memory for drawing through a view.
#[derive(Default)]
pub(crate) struct Passes {
    projected: Vec<Shape>,
    /// What the canvas held before the first pass, in case a later one fails.
    backup: Vec<u8>,
}

/// The fewest shapes in a full pass, and the shapes of a task.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pass: usize,
    task: usize,
}

impl Lengths {
    pub(crate) fn new(probe: &Probe) -> Self {
        Self { pass: probe.shortened(LEAST_PASS, 500), task: probe.shortened(TASK, 96) }
    }
}

impl Passes {
    /// Calls `draw` for each pass, with its shapes in pixels and the index of the first of them.
    pub(crate) fn draw(
        &mut self,
        (batch, view): (Batch<'_>, View),
        mut canvas: Canvas<'_>,
        (mut options, lengths): (Options, Lengths),
        mut draw: impl FnMut(Batch<'_>, usize, Canvas<'_>, Options) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let count = batch.shapes.len();
        let pixels = canvas.width as usize * canvas.height as usize;
        // Straight alpha would be rounded after each pass, and its bytes would then depend on the
        // canvas's size.
        let is_rounded = canvas.format == PixelFormat::StraightRgba && !options.leaves_opaque();
        let most = if is_rounded { count } else { lengths.pass.max(pixels / PIXELS_PER_SHAPE) };
        let len = most.min(count).max(1);
        self.prepare(len, (len < count).then_some(&mut canvas))
            .map_err(|_| Error::OutOfMemory(count))?;
        let dash_scale = Some(batch.dash_scale * view.scale).filter(|scale| scale.is_normal());

        // Even an empty batch has one pass, which clears the canvas.
        for first in (0..count.max(1)).step_by(len) {
            let projected = &mut self.projected[..len.min(count - first)];
            project(batch, view, first, projected, (options, lengths));
            let pass =
                batch.pass(first, projected).with_dash_scale(dash_scale.map_or(1.0, f64::abs));
            if let Err(error) = draw(pass, first, canvas.reborrow(), options) {
                if first > 0 {
                    self.restore(&mut canvas);
                }
                return Err(match error {
                    Error::InvalidShape { index, cause } => {
                        Error::InvalidShape { index: first + index, cause }
                    }
                    Error::OutOfMemory(_) => Error::OutOfMemory(count),
                    other => other,
                });
            }
            options.background = None;
        }
        Ok(())
    }

    /// Makes room for a pass of `len` shapes, and backs a canvas up. That is much cheaper than
    /// checking all the shapes before the first pass.
    fn prepare(
        &mut self,
        len: usize,
        canvas: Option<&mut Canvas<'_>>,
    ) -> Result<(), std::collections::TryReserveError> {
        if self.projected.len() < len {
            self.projected.try_reserve(len - self.projected.len())?;
            self.projected.resize(len, Shape::circle(0.0, 0.0, 0.0));
        }
        self.backup.clear();
        if let Some(canvas) = canvas {
            let pixels = canvas.width as usize * canvas.height as usize;
            self.backup.try_reserve_exact(pixels * canvas.format.size())?;
            canvas.rows_mut().for_each(|row| self.backup.extend_from_slice(row));
        }
        Ok(())
    }

    fn restore(&self, canvas: &mut Canvas<'_>) {
        let mut rest = &self.backup[..];
        for row in canvas.rows_mut() {
            let (saved, later) = rest.split_at(row.len());
            row.copy_from_slice(saved);
            rest = later;
        }
    }
}

/// Fills `projected` with the batch's shapes from the index `first` on.
fn project(
    batch: Batch<'_>,
    view: View,
    first: usize,
    projected: &mut [Shape],
    (options, lengths): (Options, Lengths),
) {
    let level = options.simd.unwrap_or_else(SimdLevel::detect);
    let task = |(number, projected): (usize, &mut [Shape])| {
        let first = first + number * lengths.task;
        let (shapes, residuals) = (&batch.shapes[first..], batch.residuals.get(first..));
        // A level that the processor lacks does nothing here, and drawing then reports it.
        dispatch(level, Task { view, shapes, residuals: residuals.unwrap_or_default(), projected });
    };
    if options.single_thread || projected.len() <= lengths.task {
        projected.chunks_mut(lengths.task).enumerate().for_each(task);
    } else {
        projected.par_chunks_mut(lengths.task).enumerate().for_each(task);
    }
}

struct Task<'a> {
    view: View,
    shapes: &'a [Shape],
    residuals: &'a [[f32; 2]],
    projected: &'a mut [Shape],
}

impl WithLanes for Task<'_> {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        /// The processor does not prefetch across pages by itself, so this many shapes ahead are
        /// asked for.
        const AHEAD: usize = 96;
        let Self { view, shapes, residuals, projected } = self;
        lanes.narrow().vectorize(
            #[inline(always)]
            move || {
                for (index, (projected, shape)) in projected.iter_mut().zip(shapes).enumerate() {
                    lanes.prefetch(std::ptr::from_ref(shape).wrapping_add(AHEAD));
                    let residual = residuals.get(index).copied().unwrap_or_default();
                    *projected = view.project(*shape, residual);
                }
            },
        );
    }
}
