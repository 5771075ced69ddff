//! The queue of a layer's edge pixels, four to a quad, from all its rows and sides.
//!
//! Long flat loops over the queue keep every lane busy, however the edge runs.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, i16x8, i32x4, i32x8, u32x8};

use super::estimate::{Estimator, to_coverage};
use super::samples::{CAPACITY, Samples, first, vectors};
use crate::cover::{Output, Shortcut};
use crate::geometry::{Distance, Spans};
use crate::simd::{Lanes, PerRow, Real, counting};

/// The number of sizes of square, from a pixel down to a sixteenth of its side.
const LEVELS: usize = 5;
/// The number of samples whose four parts fill a batch.
const PARENTS: usize = CAPACITY / 4;
/// A quad is queued as its last column in the low bits, and its row in the band above those.
const ROW_SHIFT: u32 = 16;
const COLUMN_MASK: i32 = (1 << ROW_SHIFT) - 1;

/// A thread's working memory.
#[repr(align(64))]
pub(super) struct Scratch {
    quads: Samples,
    squares: [Samples; LEVELS],
    queue: [i32; CAPACITY + 8],
    addresses: [u32; CAPACITY],
    coverage: [[i16; 4]; CAPACITY],
}

impl Default for Scratch {
    fn default() -> Self {
        let (quads, squares) = Default::default();
        Self { quads, squares, queue: [0; _], addresses: [0; _], coverage: [[0; 4]; _] }
    }
}

pub(super) struct Quads<'a, 'b, L, F> {
    lanes: L,
    pub(super) out: &'a mut Output<'b>,
    /// The pixel from which the estimator's positions count.
    origin: [i32; 2],
    distance: &'a Distance<F>,
    estimator: &'a Estimator<'a>,
    scratch: &'a mut Scratch,
    len: usize,
}

impl<'a, 'b, L: Lanes, F: Real<L::Math>> Quads<'a, 'b, L, F> {
    #[inline(always)]
    pub(super) fn new(
        lanes: L,
        out: &'a mut Output<'b>,
        origin: [i32; 2],
        distance: &'a Distance<F>,
        estimator: &'a Estimator<'a>,
        scratch: &'a mut Scratch,
    ) -> Self {
        Self { lanes, out, origin, distance, estimator, scratch, len: 0 }
    }

    /// Queues the quads of an `edge` in the band's `rows`, from column `next` on, and moves `next`
    /// past them. Quads that are off the `canvas` are skipped.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        rows: i32x8<L::Math>,
        edge: Spans<L::Math>,
        canvas: Spans<L::Math>,
        next: &mut i32x8<L::Math>,
    ) {
        let (start, corner) = (edge.left.max(*next), (rows << ROW_SHIFT) + (self.origin[0] + 3));
        *next = edge.right.simd_gt(start).select(start + ((edge.right - start + 3) & !3), *next);
        let left = start + ((canvas.left - start).max(0) & !3);
        let mut rest = Spans { left, right: edge.right.min(canvas.right) };
        let mut len = self.len;
        while let waiting @ 1.. = rest.has_pixels().to_bitmask() {
            let slots = &mut self.scratch.queue[len % CAPACITY..][..8];
            self.lanes.store_chosen(slots, rest.left + corner, rest.has_pixels());
            len += waiting.count_ones() as usize;
            rest.left += 4;
            if len >= CAPACITY {
                self.flush_full();
                len -= CAPACITY;
            }
        }
        self.len = len;
    }

    /// Estimates and paints what is queued.
    #[inline(always)]
    pub(super) fn flush(mut self) {
        if self.len > 0 {
            self.paint(self.len);
        }
    }

    /// Paints a whole batch, and moves up the quads that were queued beyond it.
    #[inline(always)]
    fn flush_full(&mut self) {
        self.paint(CAPACITY);
        self.scratch.queue.copy_within(CAPACITY.., 0);
    }

    #[inline(never)]
    fn paint(&mut self, len: usize) {
        self.lanes.vectorize(
            #[inline(always)]
            || self.estimate_and_paint(len.min(CAPACITY)),
        );
    }

    #[inline(always)]
    fn estimate_and_paint(&mut self, mut len: usize) {
        let (lanes, simd, band) = (self.lanes, self.lanes.math(), self.out.band);
        let Scratch { quads, squares, queue, addresses, coverage } = self.scratch;
        // Unpack the queue. Spare lanes repeat a quad, because a stray position could take many
        // steps to measure.
        let (last, mut rightmost) = (queue[len - 1], u32x8::splat(simd, 0));
        for at in (0..len.next_multiple_of(16)).step_by(8) {
            let queued = i32x8::from_slice(simd, &queue[at..at + 8]);
            let queued = counting(simd, at as i32)
                .simd_lt(len as i32)
                .select(queued, i32x8::splat(simd, last));
            let (rows, columns) = (queued >> ROW_SHIFT, (queued & COLUMN_MASK) - 3);
            // A column left of the canvas counts as far to the right.
            rightmost = rightmost.max(columns.cast_unsigned());
            self.out
                .addressing
                .addresses(rows.cast_unsigned(), columns.cast_unsigned())
                .store_slice(&mut addresses[at..at + 8]);
            (f32x8::from_ints(columns - self.origin[0]) + 1.5).write(&mut quads.x[at..]);
            f32x8::from_ints(rows + (band.top - self.origin[1])).write(&mut quads.y[at..]);
        }

        // Estimate whole quads where the edge is gentle, and the doubtful ones pixel by pixel.
        let mut doubts = first(len);
        if self.estimator.suits_quads() {
            self.out.probe.took(Shortcut::WholeQuads);
            quads.measure(lanes, self.distance, self.estimator.offsets, len);
            doubts &= self.estimator.estimate_quads(lanes, quads, len, coverage);
        }
        while doubts != 0 {
            let (parents, count) = take_parents::<L, F>(
                lanes,
                &mut doubts,
                quads,
                &mut squares[0],
                [[-1.5, -0.5, 0.5, 1.5], [0.0; 4]],
            );
            estimate(lanes, self.distance, self.estimator, squares, 4 * count, 0);
            for (&quad, shares) in
                parents[..count].iter().zip(squares[0].coverage.as_chunks::<4>().0)
            {
                let shares = f32x4::load_array(simd, *shares).max(0.0).min(1.0);
                let shares = to_coverage(shares).to_int::<i32x4<_>>();
                let shares: i16x8<_> = shares.saturating_narrow(shares);
                coverage[usize::from(quad) % CAPACITY].copy_from_slice(&shares.as_slice()[..4]);
            }
        }

        // Quads that a side of the canvas cuts are painted apart.
        if band.width < 4 || rightmost.simd_gt(band.width as u32 - 4).any_true() {
            for at in (0..len).rev() {
                let (row, x) = (queue[at] >> ROW_SHIFT, (queue[at] & COLUMN_MASK) - 3);
                if x < 0 || x + 4 > band.width {
                    self.out.clipped_quads(row, x, &coverage[at]);
                    len -= 1;
                    (addresses[at], coverage[at]) = (addresses[len], coverage[len]);
                }
            }
        }
        self.out.blitter.quads(self.out.ink, &addresses[..len], &coverage[..len]);
    }
}

/// Estimates the coverage of the first `len` squares of `levels[0]`, which are pixels after this
/// many `halvings`. It recurses on the doubtful ones.
#[inline(never)]
fn estimate<L: Lanes, F: Real<L::Math>>(
    lanes: L,
    distance: &Distance<F>,
    estimator: &Estimator<'_>,
    levels: &mut [Samples],
    len: usize,
    halvings: usize,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let [squares, finer @ ..] = levels else { return };
            let scale = (1 << halvings) as f32;
            squares.measure(lanes, distance, estimator.offsets, len);
            let mut doubts = estimator.estimate_squares(lanes, squares, len, scale) & first(len);
            if doubts == 0 || !estimator.may_halve(halvings) {
                return;
            }
            let step = 0.25 / scale;
            while doubts != 0 {
                let offsets = [[-step, step, -step, step], [-step, -step, step, step]];
                let (parents, count) =
                    take_parents::<L, F>(lanes, &mut doubts, squares, &mut finer[0], offsets);
                estimate(lanes, distance, estimator, finer, 4 * count, halvings + 1);
                for (&square, [a, b, c, d]) in
                    parents[..count].iter().zip(finer[0].coverage.as_chunks().0)
                {
                    squares.coverage[usize::from(square) % CAPACITY] = 0.25 * ((a + b) + (c + d));
                }
            }
        },
    );
}

/// Takes as many samples from `doubts` as fill a batch, and puts the four parts of each in `parts`.
/// Returns their indices and their number.
#[inline(always)]
fn take_parents<L: Lanes, F: Real<L::Math>>(
    lanes: L,
    doubts: &mut u64,
    samples: &Samples,
    parts: &mut Samples,
    [dx, dy]: [[f32; 4]; 2],
) -> ([u8; PARENTS], usize) {
    let (simd, count) = (lanes.math(), (doubts.count_ones() as usize).min(PARENTS));
    let (dx, dy) = (
        f32x8::block_splat(f32x4::load_array(simd, dx)),
        f32x8::block_splat(f32x4::load_array(simd, dy)),
    );
    // Once the set is empty, spare lanes repeat one of its samples.
    let (mut parents, spare) = ([0; PARENTS], 1 << doubts.ilog2());
    for at in vectors((4 * count).next_multiple_of(F::LEN), 8) {
        let [a, b] = [0, 1].map(|half| {
            let parent = (*doubts | spare).trailing_zeros() as usize % CAPACITY;
            (*doubts, parents[at / 4 + half]) = (*doubts & doubts.wrapping_sub(1), parent as u8);
            parent
        });
        (f32x4::splat(simd, samples.x[a]).combine(f32x4::splat(simd, samples.x[b])) + dx)
            .write(&mut parts.x[at..]);
        (f32x4::splat(simd, samples.y[a]).combine(f32x4::splat(simd, samples.y[b])) + dy)
            .write(&mut parts.y[at..]);
    }
    (parents, count)
}
