//! Where deep translucent paint hides all that is behind it.
//!
//! The plane is cut into *cells* of 8 × 8 pixels. Going from front to back, each large fill that
//! covers a cell whole lets less light through. The fill at which less than one level of 255 is
//! left is the cell's *floor*, if enough such fills are behind it to make skipping them pay. It is
//! painted opaque there, so the bytes are the same however much was skipped. The cells are fixed in
//! the plane, so tiles agree.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, i32x16};

use super::{Output, Shortcut, Visible};
use crate::Shape;
use crate::geometry::{BAND_ROWS, Band, Oval, RowSet, Shift, Spans};
use crate::simd::{baseline, set_bits};

/// The pixels on a side of a cell.
pub(crate) const CELL: i32 = 8;
/// The cells that one vector holds. Each row has as many to spare, so no vector needs clipping.
pub(crate) const CELLS_AT_ONCE: usize = 16;

/// The columns of cells in a *stretch*, by which a band rules most layers in or out.
const STRETCH: usize = 4;
const SPARE_STRETCHES: usize = 8;

/// The floors of the cells that a canvas meets.
#[derive(Default)]
pub(crate) struct Floors {
    /// A cell that has a floor holds `!index` of that shape, which is negative. Any other holds 0.
    /// So a shape shows in a cell if the cell's number is at least its own `!index`. It is empty if
    /// no cell has a floor.
    pub(crate) cells: Vec<i32>,
    /// The columns and the rows of the cells, counted in the plane.
    pub(crate) extent: [Range<i32>; 2],
}

impl Floors {
    /// Gives each cell of a canvas one number. Returns nothing if there is no memory for that.
    pub(crate) fn reset(&mut self, Shift(shift): Shift, size: [i32; 2], number: i32) -> Option<()> {
        self.extent = [0, 1].map(|axis| cells_of(shift[axis]..shift[axis] + size[axis]));
        self.cells.clear();
        self.cells.try_reserve_exact(self.stride() * self.extent[1].len()).ok()?;
        self.cells.resize(self.stride() * self.extent[1].len(), number);
        Some(())
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        // An odd number of cache lines keeps the rows out of each other's cache sets.
        ((self.extent[0].len().div_ceil(CELLS_AT_ONCE) + 1) | 1) * CELLS_AT_ONCE
    }

    /// Returns the floors of a band, for a pass that follows `first` shapes. Returns `None` if it
    /// has none. `highest` is scratch space.
    pub(crate) fn of_band<'a>(
        &'a self,
        band: Band,
        first: usize,
        highest: &'a mut Vec<i32>,
    ) -> Option<BandFloors<'a>> {
        if self.cells.is_empty() {
            return None;
        }
        let top = band.shift.0[1] + band.top;
        let (rows, stride) = (cells_of(top..top + band.height), self.stride());
        let cells = &self.cells[(rows.start - self.extent[1].start) as usize * stride..];
        let cells = &cells[..rows.len() * stride];
        let (mut stretches, len) = (0, self.extent[0].len().div_ceil(STRETCH));
        highest.clear();
        highest.resize(len + SPARE_STRETCHES, i32::MIN);
        for row in cells.chunks(stride) {
            for ((number, cells), highest) in
                (0..).zip(row[..self.extent[0].len()].chunks(STRETCH)).zip(&mut *highest)
            {
                let has_floor = cells.iter().any(|&cell| cell <= !(first as i32));
                stretches |= u64::from(has_floor).rotate_left(number);
                *highest = cells.iter().copied().fold(*highest, i32::max);
            }
        }
        (stretches != 0).then(|| BandFloors {
            cells,
            stride,
            height: rows.len(),
            rows: std::array::from_fn(|row| {
                let first = (rows.start + row as i32) * CELL - band.shift.0[1];
                band.rows_between(first, first + CELL).0
            }),
            left: self.extent[0].start * CELL - band.shift.0[0],
            stretches,
            first: first as u32,
            hidden: (!highest.iter().copied().fold(i32::MIN, i32::max) - first as i32).max(0)
                as u32,
            highest,
        })
    }
}

/// Returns the cells that some columns or rows of the plane are in.
#[inline(always)]
fn cells_of(pixels: Range<i32>) -> Range<i32> {
    pixels.start.div_euclid(CELL)..(pixels.end - 1).div_euclid(CELL) + 1
}

/// The rows of cells that one band meets.
#[derive(Clone, Copy)]
pub(crate) struct BandFloors<'a> {
    cells: &'a [i32],
    stride: usize,
    /// The number of rows of cells, and the band's rows in each as the bits of a [`RowSet`].
    height: usize,
    rows: [u32; BAND_ROWS / CELL as usize + 1],
    /// The column at which the first cell starts, which is not positive.
    left: i32,
    /// A bit for each stretch of columns that has a floor. The bits repeat.
    stretches: u64,
    /// The highest number of any cell in each stretch, and then some spare ones.
    highest: &'a [i32],
    /// The number of shapes before this pass.
    first: u32,
    /// The number of this pass's shapes that are behind the floor of every cell.
    pub(crate) hidden: u32,
}

impl BandFloors<'_> {
    /// Returns whether the circle around the shape at an index is behind all floors of its columns.
    /// That is much cheaper to find than what is [visible](Self::visible).
    #[inline(always)]
    pub(crate) fn hide(&self, shape: &Shape, index: u32, shift: Shift) -> bool {
        /// This is more than the reach of a pixel, and the rounding of the largest coordinates.
        const MARGIN: f32 = 3.0;
        let x = shape.x - (shift.0[0] + self.left) as f32;
        let reach = shape.major_radius() + 0.5 * shape.stroke_width + MARGIN;
        let (len, own) =
            (self.highest.len() - SPARE_STRETCHES, !(self.first + index).cast_signed());
        let [mut at, end] = [x - reach, x + reach + (CELL as usize * STRETCH) as f32]
            .map(|at| ((at / (CELL as usize * STRETCH) as f32) as u32 as usize).min(len));
        let mut shows = 0;
        while shows == 0 && at < end {
            let highest = i32x8::from_slice(baseline(), &self.highest[at..at + SPARE_STRETCHES]);
            shows =
                highest.simd_ge(own).to_bitmask() & !(u64::MAX << (end - at).min(SPARE_STRETCHES));
            at += SPARE_STRETCHES;
        }
        shows == 0
    }

    /// Returns whether any floor may be near a layer that reaches `half_width` beyond its curve.
    #[inline(always)]
    pub(super) fn are_near(&self, oval: &Oval, half_width: f32) -> bool {
        let (x, reach) = (oval.x - f64::from(self.left), oval.half_width + f64::from(half_width));
        let per_pixel = (f64::from(CELL) * STRETCH as f64).recip();
        let [first, last] = [x - reach, x + reach + 1.0].map(|at| (at * per_pixel) as u32);
        self.stretches.rotate_right(first).trailing_zeros() <= last - first
    }

    /// Returns where such a layer of the shape at an index may show, and whether that shape is the
    /// floor of any cell.
    #[inline(always)]
    pub(super) fn visible<S: Simd>(
        &self,
        simd: S,
        band: &Band,
        (index, oval, half_width): (u32, &Oval, f32),
    ) -> (Visible, bool) {
        let (rows, columns) = oval.footprint(band, f64::from(half_width) + 2.0 * Oval::PIXEL_REACH);
        let own = !(self.first + index).cast_signed();
        let [start, end] = [columns.start.max(0), columns.end.min(band.width) + CELL - 1]
            .map(|column| ((column - self.left).max(0) / CELL) as usize);
        let (mut shown, mut left, mut right, mut floors) = (0, usize::MAX, 0, 0);
        // Only the number of columns is hard to predict, so nothing else has a branch.
        let mut at = start;
        while at < end {
            let (within, mut all) = (!(u64::MAX << (end - at).min(CELLS_AT_ONCE)), 0);
            for (row, &own_rows) in self.rows[..self.height].iter().enumerate() {
                let cells = i32x16::from_slice(
                    simd,
                    &self.cells[row * self.stride + at..][..CELLS_AT_ONCE],
                );
                let rows = own_rows & rows.0;
                let shows = cells.simd_ge(own).to_bitmask() & (within * u64::from(rows != 0));
                (shown, all) = (shown | (rows * u32::from(shows != 0)), all | shows);
                floors |= cells.simd_eq(own).to_bitmask();
            }
            left = left.min(if all == 0 { usize::MAX } else { at + all.trailing_zeros() as usize });
            right = if all == 0 { right } else { at + 64 - all.leading_zeros() as usize };
            at += CELLS_AT_ONCE;
        }
        let [left, right] = [left.min(right), right]
            .map(|cell| (self.left + CELL * cell as i32).clamp(0, band.width) as u16);
        (Visible { rows: RowSet(shown), left, right }, floors != 0)
    }

    /// Paints the cells whose floor is the shape at an index, in the opaque colour of the current
    /// layer.
    #[inline(always)]
    pub(super) fn paint<S: Simd>(&self, simd: S, out: &mut Output<'_>, index: u32) {
        out.probe.took(Shortcut::Floor);
        out.begin_layer(out.ink.word.with_alpha(255), out.visible);
        let own = !(self.first + index).cast_signed();
        let [start, end] = [out.visible.left, out.visible.right]
            .map(|column| ((i32::from(column) - self.left + CELL - 1) / CELL) as usize);
        for row in 0..self.height {
            let clip = out.clip(simd, RowSet::ALL);
            let rows = clip.scattered(out, RowSet(self.rows[row]).take_eight(simd));
            for at in (start.saturating_sub(1)..end).step_by(CELLS_AT_ONCE) {
                let cells = i32x16::from_slice(
                    simd,
                    &self.cells[row * self.stride + at..][..CELLS_AT_ONCE],
                );
                let floors = cells.simd_eq(own).to_bitmask();
                // Stretches start and end in turn where a bit differs from the one before.
                let mut changes = set_bits(floors ^ floors << 1)
                    .map(|cell| self.left + CELL * (at + cell) as i32);
                while let (Some(left), Some(right)) = (changes.next(), changes.next()) {
                    out.runs(&rows, Spans::columns(simd, left, right));
                }
            }
        }
        out.flush_runs();
    }
}
