//! The shapes of a snapshot in pixels, which are worked out when they are asked for.

use std::ops::Range;

use ellipse_raster::{Batch, Canvas, Error, Finish, MAX_LENGTH, Options, Renderer, Shape};

use super::look::Look;
use super::snapshot::{Origin, Snapshot, resize};
use crate::data::Dataset;
use crate::parallel::for_each_chunk;

/// The most shapes in a sample.
const SAMPLES: usize = 1_000_000;
/// The shapes that are worked out together, on the stack.
pub(super) const RUN: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Shapes<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) dataset: Option<&'a Dataset>,
}

impl<'a> Shapes<'a> {
    pub(super) fn len(self) -> usize {
        self.snapshot.len
    }

    /// Returns the file and the range of its rows, if the shapes are those and none is repeated.
    pub(super) fn rows(self) -> Option<(&'a Dataset, Range<usize>)> {
        let Origin::File(rows) = &self.snapshot.origin else { return None };
        self.dataset.zip((self.len() <= rows.len()).then(|| rows.start..rows.start + self.len()))
    }

    /// Returns the shapes in the scene's own units and their residuals, if they are in memory.
    fn listed(self) -> Option<(&'a [Shape], &'a [[f32; 2]])> {
        if let Origin::Listed = self.snapshot.origin {
            return Some((&self.snapshot.lists.shapes, &[]));
        }
        let (dataset, rows) = self.rows()?;
        Some((&dataset.shapes[rows.clone()], dataset.residuals.get(rows).unwrap_or_default()))
    }

    /// Fills a slice with the shapes from an index on.
    pub(super) fn fill(self, first: usize, shapes: &mut [Shape]) {
        let snapshot = self.snapshot;
        match (&snapshot.origin, self.dataset) {
            (Origin::File(rows), Some(dataset)) => {
                let mut row = rows.start + first % rows.len();
                for shape in shapes {
                    *shape = dataset.shapes[row];
                    if !snapshot.is_plain() {
                        *shape = snapshot.project(*shape, dataset.residual(row));
                    }
                    row = if row + 1 == rows.end { rows.start } else { row + 1 };
                }
                return;
            }
            (Origin::Generated(animation), _) => animation.fill(first, shapes),
            _ => shapes.copy_from_slice(&snapshot.lists.shapes[first..][..shapes.len()]),
        }
        if !snapshot.is_plain() {
            shapes.iter_mut().for_each(|shape| *shape = snapshot.project(*shape, [0.0; 2]));
        }
    }

    /// Returns the shape at an index, which must be below [`len`](Self::len).
    pub(super) fn get(self, index: usize) -> Shape {
        self.with_run(index..index + 1, |shapes| shapes[0])
    }

    /// Lends `work` the shapes at up to [`RUN`] indices.
    #[inline]
    pub(super) fn with_run<R>(self, indices: Range<usize>, work: impl FnOnce(&[Shape]) -> R) -> R {
        let (mut one, mut many);
        let shapes: &mut [Shape] = if indices.len() == 1 {
            one = [Shape::circle(0.0, 0.0, 0.0)];
            &mut one
        } else {
            many = [Shape::circle(0.0, 0.0, 0.0); RUN];
            &mut many[..indices.len()]
        };
        self.fill(indices.start, shapes);
        work(shapes)
    }

    /// Calls `work` with all the shapes, or with evenly spread runs of them if they are over
    /// `most`.
    pub(super) fn sample(self, most: usize, mut work: impl FnMut(&[Shape])) {
        for first in (0..self.len()).step_by(RUN * self.len().div_ceil(most).max(1)) {
            self.with_run(first..self.len().min(first + RUN), &mut work);
        }
    }

    pub(super) fn median_radius(self) -> f32 {
        let mut radii = Vec::new();
        self.sample(SAMPLES, |run| {
            radii.extend(run.iter().map(|shape| shape.rx.midpoint(shape.ry)))
        });
        let middle = radii.len() / 2;
        if radii.is_empty() { 0.0 } else { *radii.select_nth_unstable_by(middle, f32::total_cmp).1 }
    }

    pub(super) fn survey(self, survey: &mut crate::Survey) {
        self.sample(SAMPLES, |run| survey.add(run));
    }

    /// Returns whether the shapes are sure to be valid, without looking at each.
    pub(super) fn are_drawable(self) -> bool {
        let camera = Some(self.snapshot.camera).filter(|_| !self.snapshot.is_plain());
        self.snapshot.min_radius <= MAX_LENGTH
            && self.dataset.is_some_and(|dataset| dataset.is_drawable(camera))
    }

    /// Returns other shapes with the finishes, the exact alphas and the dash scale of these.
    pub(super) fn with_finishes_on(self, shapes: &'a [Shape]) -> Batch<'a> {
        Batch::new(shapes)
            .with_finishes(self.finishes())
            .with_exact_alphas(self.alphas())
            .with_dash_scale(self.snapshot.dash_scale())
    }

    /// Returns the exact alphas, unless the shapes have been restyled or repeated since they got
    /// them.
    pub(super) fn alphas(self) -> &'a [[f32; 2]] {
        let alphas = self.dataset.map_or(&self.snapshot.lists.alphas, |dataset| &dataset.alphas);
        match self.rows() {
            _ if self.snapshot.look != Look::Own => &[],
            Some((_, rows)) if alphas.len() > 1 => &alphas[rows.start.min(alphas.len() - 1)..],
            None if self.dataset.is_some() && alphas.len() > 1 => &[],
            _ => alphas,
        }
    }

    pub(super) fn finishes(self) -> &'a [Finish] {
        match self.rows() {
            _ if self.snapshot.look != Look::Own => &[],
            Some((dataset, rows)) => dataset.finishes.get(rows).unwrap_or_default(),
            None => &self.snapshot.lists.finishes,
        }
    }

    /// Returns all the shapes in pixels, which may make a copy. Without memory for that there are
    /// none.
    pub(super) fn in_pixels(self) -> Batch<'a> {
        let snapshot = self.snapshot;
        let listed = self.listed().filter(|_| snapshot.is_plain()).map(|(shapes, _)| shapes);
        self.with_finishes_on(listed.or(snapshot.copy.get().map(Vec::as_slice)).unwrap_or_else(
            || {
                // The copy is made before the cell is locked, because while this thread waits for
                // rayon's tasks it may run another that asks for the same.
                let mut copy = Vec::new();
                resize(&mut copy, self.len());
                for_each_chunk(&mut copy, snapshot.single_thread, |first, run| {
                    self.fill(first, run)
                });
                snapshot.copy.get_or_init(|| copy)
            },
        ))
    }

    /// Draws all the shapes without a copy of them.
    pub(super) fn draw(
        self,
        renderer: &mut Renderer,
        canvas: Canvas<'_>,
        options: Options,
    ) -> Result<(), Error> {
        match self.listed().filter(|_| self.snapshot.look == Look::Own) {
            Some((shapes, _)) if self.snapshot.is_plain() => {
                renderer.draw_batch(self.with_finishes_on(shapes), canvas, options)
            }
            Some((shapes, residuals)) => {
                let batch = self.with_finishes_on(shapes).with_dash_scale(1.0);
                let batch = batch.with_residuals(residuals).with_view(self.snapshot.view());
                renderer.draw_batch(batch, canvas, options)
            }
            None => {
                let fill = |first, shapes: &mut [Shape]| self.fill(first, shapes);
                renderer.draw_generated(
                    self.len(),
                    &fill,
                    self.with_finishes_on(&[]),
                    canvas,
                    options,
                )
            }
        }
    }
}
