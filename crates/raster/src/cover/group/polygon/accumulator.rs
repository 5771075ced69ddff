//! From the sides of polygons to their coverage, by accumulating signed areas.
//!
//! A side that goes up adds the area to its right, and one that goes down takes it away. Each
//! *cell* holds how much more a pixel has than its left neighbour, so a side changes only the cells
//! around it, and a running sum along the row gives the coverage.
//!
//! A side is shorter than a pixel, so it lies within the four pixels around one corner of the grid:
//!
//! ```text
//!   ┌─────┬─────┐·····    The row border cuts the side into an upper and a lower piece.
//!   │  A ╱│  B  │  C ·    Each piece changes three cells of its row:
//!   ├───╱─•─────┤·····    A is its area in the left pixel, C is what it lacks in the right pixel,
//!   │  ╱  │     │    ·    and A + B + C is its height.
//!   └─────┴─────┘·····
//! ```
//!
//! Heights are whole numbers, so the cells of a closed polygon sum to exactly zero in every row.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x8, i16x16, i16x32, i32x16, mask32x16, u64x2, u64x4};

use super::curve::{Points, nearest, to_steps};
use super::{FRACTION_BITS, PIXEL};
use crate::cover::group::blocks::{BlockStore, Boxes, Covered, Site};
use crate::geometry::GROUP;
use crate::paint::Block;
use crate::simd::{FULL_COVERAGE, Lanes, float, lane_numbers};

const SIDE: usize = Block::SIDE;
/// The queue is emptied once it has this many sides, which keeps it in the L1 cache.
const ENOUGH: usize = 256;
const CAPACITY: usize = ENOUGH + 2 * GROUP;
/// The coverage of a pixel's width, one step high.
const COVERAGE_PER_STEP: i32 = FULL_COVERAGE as i32 / PIXEL;
/// A queued coordinate holds where a side starts in its high bits. These low bits hold how far the
/// side goes, plus [`PIXEL`].
const LENGTH_BITS: u32 = FRACTION_BITS + 1;

/// A thread's working memory.
#[repr(C, align(64))]
pub(super) struct Accumulator {
    /// The x and the y of the sides that touch the band, from all lanes.
    queue: [[i32; CAPACITY]; 2],
    /// For each queued side, what its upper and its lower piece add, and the first cell they add
    /// to.
    pieces: [[[i16; 4]; CAPACITY]; 2],
    first_cells: [i32; CAPACITY],
    /// The boxes of the lanes, in two columns of eight so that a coordinate stays within 512
    /// pixels. Each has a margin of a cell on every side.
    cells: Vec<i16>,
}

impl Default for Accumulator {
    fn default() -> Self {
        Self {
            queue: [[0; _]; _],
            pieces: [[[0; _]; _]; _],
            first_cells: [0; _],
            cells: Vec::new(),
        }
    }
}

/// Draws the sides of a group's polygons on an [`Accumulator`].
pub(super) struct Pen<'a, L: Lanes> {
    lanes: L,
    accumulator: &'a mut Accumulator,
    queued: usize,
    /// The cells from one row to the next, and the rows from one lane's box to the next.
    stride: usize,
    lane_rows: usize,
    /// The queued coordinates of a side that starts at the shape's centre and has no length.
    centre: Points<L::Math>,
    /// Twice the distance from the middle row of the box down to the centre, and the box's height.
    below_middle: i32x16<L::Math>,
    height: i32x16<L::Math>,
    /// All bits are set in the lanes that have a box.
    has_box: i32x16<L::Math>,
}

impl Accumulator {
    /// Clears the cells for a group's boxes.
    #[inline(always)]
    pub(super) fn begin<L: Lanes>(
        &mut self,
        lanes: L,
        site: &Site<L::Math>,
        boxes: &Boxes<L::Math>,
    ) -> Pen<'_, L> {
        let (stride, lane_rows) = (2 * SIDE * (boxes.most[0] + 1), SIDE * boxes.most[1] + 2);
        let len = GROUP / 2 * lane_rows * stride;
        if self.cells.len() < len {
            self.cells.resize((2 * len).next_power_of_two(), 0);
        }
        self.cells[..len].fill(0);

        let [left, top] = site.offsets(boxes);
        let x = to_steps(site.centres[0].fraction + 0.5) - (left << FRACTION_BITS);
        let y = to_steps(site.centres[1].fraction + 0.5) - (top << FRACTION_BITS);
        let numbers = lane_numbers(lanes.math());
        let lane_left = (numbers & 1) * (stride as i32 / 2 * PIXEL);
        let lane_top = (numbers >> 1) * (lane_rows as i32 * PIXEL);
        let height = boxes.counts[1] * (SIDE as i32 * PIXEL);
        Pen {
            lanes,
            accumulator: self,
            queued: 0,
            stride,
            lane_rows,
            centre: [
                ((x + PIXEL + lane_left) << LENGTH_BITS) + PIXEL,
                ((y + PIXEL + lane_top) << LENGTH_BITS) + PIXEL,
            ],
            below_middle: y + y - height,
            height,
            has_box: height.simd_gt(0).to_vector(),
        }
    }

    /// Adds the first `count` sides of the queue to the cells.
    #[inline(never)]
    fn add_sides<L: Lanes>(&mut self, lanes: L, count: usize, stride: usize) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, count) = (lanes.math(), count.min(CAPACITY));
                // Step 1: find what each side adds, sixteen at a time.
                for at in (0..count.div_ceil(GROUP)).map(|vector| GROUP * vector) {
                    let [x, y] = [&self.queue[0][at..at + GROUP], &self.queue[1][at..at + GROUP]];
                    let (corner, pieces) =
                        split([i32x16::from_slice(simd, x), i32x16::from_slice(simd, y)]);
                    let first_cell = (corner[1] - 1) * stride as i32 + corner[0] - 1;
                    first_cell.store_slice(&mut self.first_cells[at..at + GROUP]);
                    for (stored, [a, b, c]) in self.pieces.iter_mut().zip(pieces) {
                        let (low, high) = (a & 0xffff | b << 16).interleave(c & 0xffff);
                        let (first, second) = stored[at..at + GROUP].split_at_mut(GROUP / 2);
                        low.bitcast::<i16x32<_>>().store_slice(first.as_flattened_mut());
                        high.bitcast::<i16x32<_>>().store_slice(second.as_flattened_mut());
                    }
                }
                // Step 2: add it. Neighbours in the queue are from different lanes, so one addition
                // need not wait for the last.
                let (cells, [upper, lower]) = (&mut self.cells[..], &self.pieces);
                for ((&first, upper), lower) in
                    self.first_cells[..count].iter().zip(upper).zip(lower)
                {
                    let first = first as u32 as usize;
                    let rows = &mut cells[first..first + (stride as u32 as usize) + 4];
                    add_to(simd, rows.first_chunk_mut(), upper);
                    add_to(simd, rows.last_chunk_mut(), lower);
                }
            },
        );
    }
}

#[inline(always)]
fn add_to<S: Simd>(simd: S, cells: Option<&mut [i16; 4]>, piece: &[i16; 4]) {
    if let Some(cells) = cells {
        let old = u64x2::load_array(simd, [bytemuck::cast(*cells), 0]).bitcast::<i16x8<S>>();
        let added = u64x2::load_array(simd, [bytemuck::cast(*piece), 0]).bitcast::<i16x8<S>>();
        *cells = bytemuck::cast((old + added).bitcast::<u64x2<S>>()[0]);
    }
}

/// Cuts queued sides at the row border. Returns the column and the row of the grid corner that each
/// is near, and A, B and C for its upper and its lower piece.
#[inline(always)]
fn split<S: Simd>(queued: Points<S>) -> (Points<S>, [[i32x16<S>; 3]; 2]) {
    let (mut corner, mut start, mut length) = (queued, queued, queued);
    for axis in 0..2 {
        let from = (queued[axis].cast_unsigned() >> LENGTH_BITS).cast_signed();
        length[axis] = (queued[axis] & ((1 << LENGTH_BITS) - 1)) - PIXEL;
        corner[axis] = (from + length[axis].max(0)) >> FRACTION_BITS;
        start[axis] = from - (corner[axis] << FRACTION_BITS);
    }
    // Heights count upward, and x counts from the corner.
    let upper_height = start[1].min(0) - (start[1] + length[1]).min(0);
    let lower_height = -length[1] - upper_height;
    let (from, across) = (float(start[0]), float(length[0]));
    let goes_down = length[1].simd_gt(0);
    let (top, bottom) =
        (goes_down.select(from, from + across), goes_down.select(from + across, from));
    let cut = top - across * (float(upper_height.abs()) / float(-length[1]));
    (corner, [piece([top, cut], upper_height), piece([cut, bottom], lower_height)])
}

/// Returns A, B and C for a piece of a side, from the x of its ends and its height.
#[inline(always)]
fn piece<S: Simd>([from, to]: [f32x16<S>; 2], height: i32x16<S>) -> [i32x16<S>; 3] {
    // The mean of max(0, x) along the piece is (size + sum)² / (8 size), whatever the signs of its
    // ends.
    let (size, sum) = (from.abs() + to.abs() + 1e-3, from + to);
    let factor = float(height) * (COVERAGE_PER_STEP as f32 / (8 * PIXEL) as f32) / size;
    let a: i32x16<S> = ((size - sum) * (size - sum) * factor).to_int();
    let c: i32x16<S> = ((size + sum) * (size + sum) * factor).to_int();
    [a, height * COVERAGE_PER_STEP - a - c, c]
}

impl<L: Lanes> Pen<'_, L> {
    /// Queues the lanes that are `kept` of a side, or of its mirror image through the centre. Sides
    /// that are level or outside the rows of the box are dropped.
    #[inline(always)]
    fn queue(
        &mut self,
        [from, to]: [Points<L::Math>; 2],
        is_mirrored: bool,
        kept: mask32x16<L::Math>,
    ) {
        let length = [to[0] - from[0], to[1] - from[1]];
        let rise = length[1].abs();
        let limit = (self.height + rise) & rise.simd_gt(0).to_vector() & self.has_box;
        let middle = from[1] + to[1];
        let middle =
            if is_mirrored { self.below_middle - middle } else { self.below_middle + middle };
        let kept = kept & middle.abs().simd_lt(limit);
        #[cfg(feature = "__probe")]
        assert!(
            !(kept & length[0].abs().max(rise).simd_ge(PIXEL)).any_true(),
            "a side is too long"
        );
        for (axis, queue) in self.accumulator.queue.iter_mut().enumerate() {
            let side = (from[axis] << LENGTH_BITS) + length[axis];
            let words =
                if is_mirrored { self.centre[axis] - side } else { self.centre[axis] + side };
            self.lanes.store_chosen_of_sixteen(&mut queue[self.queued..], words, kept);
        }
        self.queued += kept.to_bitmask().count_ones() as usize;
    }

    #[inline(always)]
    fn make_room(&mut self) {
        if self.queued >= ENOUGH {
            self.accumulator.add_sides(self.lanes, self.queued, self.stride);
            self.queued = 0;
        }
    }

    /// Draws a side that is shorter than a pixel, and its mirror image through the centre. Each is
    /// drawn only in the lanes where it is `kept`.
    #[inline(always)]
    pub(super) fn opposite_sides(
        &mut self,
        side: [Points<L::Math>; 2],
        kept: [mask32x16<L::Math>; 2],
    ) {
        self.make_room();
        self.queue(side, false, kept[0]);
        self.queue(side, true, kept[1]);
    }

    /// Draws a line of any length, as sides that are shorter than a pixel.
    #[inline(always)]
    pub(super) fn line(&mut self, [from, to]: [Points<L::Math>; 2]) {
        /// Rounding its ends leaves a side of this length under a pixel.
        const LONGEST: f32 = (PIXEL - 4) as f32;
        let length = [float(to[0] - from[0]), float(to[1] - from[1])];
        let steps =
            (length[0].abs().max(length[1].abs()) * LONGEST.recip()).to_int::<i32x16<_>>() + 1;
        let (per_step, mut last) = (float(steps).recip(), from);
        for step in 1..steps.reduce_max() + 1 {
            let (share, is_midway) = (per_step * step as f32, steps.simd_gt(step));
            let next = [
                is_midway.select(from[0] + nearest(length[0] * share), to[0]),
                is_midway.select(from[1] + nearest(length[1] * share), to[1]),
            ];
            self.make_room();
            self.queue([last, next], false, mask32x16::splat(self.lanes.math(), true));
            last = next;
        }
    }

    /// Sums the cells along their rows, and stores the blocks that have any coverage.
    #[inline(always)]
    pub(super) fn finish(self, boxes: &Boxes<L::Math>, store: &mut BlockStore) -> Covered {
        let Self { lanes, accumulator, queued, stride, lane_rows, .. } = self;
        accumulator.add_sides(lanes, queued, stride);
        let (simd, mut covered) = (lanes.math(), store.reserve(boxes));
        let blocks = &mut store.blocks[..];
        let corners = &mut store.corners[..blocks.len()];
        let [lefts, tops, columns, rows] =
            [*boxes.first[0], *boxes.first[1], *boxes.counts[0], *boxes.counts[1]];
        for (lane, end) in covered.ends.iter_mut().enumerate() {
            let (mut next, count) = (*end as usize, columns[lane] as usize);
            for row in (0..rows[lane] as usize).map(|row| SIDE * row) {
                let cells = &accumulator.cells
                    [(lane / 2 * lane_rows + row + 1) * stride + lane % 2 * (stride / 2) + 1..];
                let quads = |line: usize| &cells[line * stride..].as_chunks::<SIDE>().0[..count];
                let lines = [quads(0), quads(1), quads(2), quads(3)];
                let mut sums = i16x16::splat(simd, 0);
                let row_bits = (tops[lane] as u32 + row as u32) << 16;
                #[expect(clippy::needless_range_loop, reason = "it indexes four lines at once")]
                for column in 0..count {
                    let quad =
                        |line: usize| bytemuck::cast::<[i16; SIDE], u64>(lines[line][column]);
                    let cells = u64x4::load_array(simd, [quad(0), quad(1), quad(2), quad(3)]);
                    // Each row is one 64-bit lane. Its last sum goes on in its next first cell.
                    let carried: i16x16<_> = (sums.bitcast::<u64x4<_>>() >> 48).bitcast();
                    let cells = cells.bitcast::<i16x16<_>>() + carried;
                    sums = running_sums(cells);
                    blocks[next] = Block(*sums.max(0).min(FULL_COVERAGE));
                    corners[next] =
                        row_bits | u32::from((lefts[lane] + (SIDE * column) as i32) as u16);
                    next += usize::from(cells.simd_ne(0).any_true());
                }
            }
            *end = next as u32;
        }
        covered
    }
}

/// Sums a block's cells along each of its four rows.
#[inline(always)]
fn running_sums<S: Simd>(mut sums: i16x16<S>) -> i16x16<S> {
    for bits in [16, 32] {
        sums += (sums.bitcast::<u64x4<S>>() << bits).bitcast::<i16x16<S>>();
    }
    sums
}
