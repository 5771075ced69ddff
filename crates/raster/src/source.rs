//! Where the shapes of a draw call come from, a few at a time and in pixels.

use std::ops::Range;

use crate::simd::{Lanes, WithLanes, dispatch};
use crate::{Batch, Options, Shape, SimdLevel, View};

/// A function that fills a slice with the shapes from an index on.
pub(crate) type Generate<'a> = &'a (dyn Fn(usize, &mut [Shape]) + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    /// All that goes with the shapes, and the shapes themselves unless they are generated.
    pub(crate) batch: Batch<'a>,
    pub(crate) count: usize,
    pub(crate) generate: Option<Generate<'a>>,
}

impl<'a> Source<'a> {
    pub(crate) fn of(batch: Batch<'a>) -> Self {
        Self { batch, count: batch.shapes.len(), generate: None }
    }

    /// Returns whether the batch's own slice can be drawn as it is.
    pub(crate) fn is_in_pixels(&self) -> bool {
        self.generate.is_none() && self.batch.view.is_none()
    }

    /// Returns the view, if it is one that a sieve applies by itself.
    #[inline(always)]
    pub(crate) fn uniform_view(&self) -> Option<&View> {
        self.batch.view.as_ref().filter(|view| view.is_uniform())
    }

    /// Returns some of the shapes as they are before a uniform view. Those that have to be made are
    /// put in `buffer`.
    pub(crate) fn unprojected<'b>(
        &self,
        rows: Range<usize>,
        buffer: &'b mut Vec<Shape>,
        level: SimdLevel,
    ) -> &'b [Shape]
    where
        'a: 'b,
    {
        let stretched = self.batch.view.filter(|view| !view.is_uniform());
        if self.generate.is_none() && stretched.is_none() {
            return &self.batch.shapes[rows];
        }
        buffer.resize(buffer.len().max(rows.len()), Shape::circle(0.0, 0.0, 0.0));
        let shapes = &mut buffer[..rows.len()];
        match self.generate {
            Some(generate) => generate(rows.start, shapes),
            None => shapes.copy_from_slice(&self.batch.shapes[rows.clone()]),
        }
        self.stretch(rows.start, shapes, level);
        shapes
    }

    /// Takes the shape at an index through the view, if that is uniform.
    #[inline(always)]
    pub(crate) fn project(&self, shape: Shape, index: usize) -> Shape {
        self.uniform_view()
            .map_or(shape, |view| view.project_uniformly(shape, self.batch.residual(index)))
    }

    /// Takes shapes through the view, if that is not uniform.
    fn stretch(&self, first: usize, shapes: &mut [Shape], level: SimdLevel) {
        if let Some(view) = self.batch.view.filter(|view| !view.is_uniform()) {
            let residuals = self.batch.residuals.get(first..).unwrap_or_default();
            dispatch(
                level,
                Stretching {
                    view,
                    shapes,
                    residuals,
                    has_finishes: !self.batch.finishes.is_empty(),
                },
            );
        }
    }

    /// Fills `projected` with the shapes from the index `first` on, in pixels.
    pub(crate) fn fill(&self, first: usize, projected: &mut [Shape], options: Options) {
        // A level that the processor lacks does nothing here, and drawing then reports it.
        let level = options.simd.unwrap_or_else(SimdLevel::detect);
        if let Some(generate) = self.generate {
            generate(first, projected);
            if self.uniform_view().is_some() {
                (first..)
                    .zip(&mut *projected)
                    .for_each(|(index, shape)| *shape = self.project(*shape, index));
            }
            return self.stretch(first, projected, level);
        }
        let shapes = &self.batch.shapes[first..first + projected.len()];
        let Some(&view) = self.uniform_view() else {
            projected.copy_from_slice(shapes);
            return self.stretch(first, projected, level);
        };
        let residuals = self.batch.residuals.get(first..).unwrap_or_default();
        dispatch(level, Projection { view, shapes, residuals, projected });
    }
}

struct Projection<'a> {
    view: View,
    shapes: &'a [Shape],
    residuals: &'a [[f32; 2]],
    projected: &'a mut [Shape],
}

impl WithLanes for Projection<'_> {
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
                    *projected = view.project_uniformly(*shape, residual);
                }
            },
        );
    }
}

struct Stretching<'a> {
    view: View,
    shapes: &'a mut [Shape],
    residuals: &'a [[f32; 2]],
    has_finishes: bool,
}

impl WithLanes for Stretching<'_> {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        lanes.vectorize(
            #[inline(always)]
            move || self.view.project_all(self.shapes, self.residuals, self.has_finishes),
        );
    }
}
