//! From accumulated changes to pixels. Only blocks in which coverage changes pay for it; the gaps
//! between them are plain spans.

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i16x16, u64x4};

use super::{Accumulator, cover_block};
use crate::band::Band;
use crate::simd::{FULL_COVERAGE, Ink, Lanes, Paint, WithInk};

/// Paints what the accumulator holds, and leaves it zeroed.
#[inline(always)]
pub(super) fn paint<L: Lanes>(
    lanes: L,
    band: &mut Band<'_>,
    accumulator: &mut Accumulator,
    paint: Paint,
) {
    paint.apply(lanes, Sweep { band, accumulator, paint });
}

struct Sweep<'a, 'b> {
    band: &'a mut Band<'b>,
    accumulator: &'a mut Accumulator,
    paint: Paint,
}

impl<L: Lanes> WithInk<L> for Sweep<'_, '_> {
    #[inline(always)]
    fn run<I: Ink<L>>(self, ink: I) {
        let Self { band, accumulator: Accumulator { cells, stride, columns, rows, .. }, paint } =
            self;
        let (lanes, simd) = (ink.lanes(), ink.lanes().math());
        let (left, first_row) = (columns.start, (rows.start - band.top) as usize);
        let len = (*stride * rows.len()).next_multiple_of(Accumulator::STRETCH);
        let cells = &mut cells[Accumulator::SINK..][..len];
        let blocks_per_row = *stride / 8;
        // Turns the division by `blocks_per_row` into a multiplication.
        let per_row = (1u64 << 40).div_ceil(blocks_per_row as u64);

        // Every row sums to zero, so the running sum carries on from one row into the next.
        let (mut sum, mut gap_start) = (i16x8::splat(simd, 0), 0);
        for (page, cells) in cells.chunks_mut(64 * 8).enumerate() {
            let mut changed = changed_blocks(simd, cells);
            while changed != 0 {
                let slot = changed.trailing_zeros() as usize;
                changed &= changed - 1;
                let block = 64 * page + slot;
                let row = ((block as u64 * per_row) >> 40) as usize;
                let x = left + 8 * (block - row * blocks_per_row) as i32;
                let row = first_row + row;

                if (sum[0] != 0) & (gap_start < x) {
                    let (start, end) = (gap_start.max(0), x.min(band.width));
                    if sum[0] < FULL_COVERAGE {
                        for x in (gap_start..x).step_by(8) {
                            cover_block(lanes, band, (row, x), sum.max(0), paint);
                        }
                    } else if start < end {
                        ink.span(band.tail(row, start), (end - start) as usize);
                    }
                }

                let cells = &mut cells[8 * slot..8 * slot + 8];
                let mut changes = i16x8::from_slice(simd, cells);
                cells.fill(0);
                changes += changes.shift_elements_right::<1>(0);
                changes += changes.shift_elements_right::<2>(0);
                changes += changes.shift_elements_right::<4>(0);
                cover_block(
                    lanes,
                    band,
                    (row, x),
                    (sum + changes).max(0).min(FULL_COVERAGE),
                    paint,
                );
                sum += changes[7];
                gap_start = x + 8;
            }
        }
    }
}

/// A bit for each block of eight cells that is not all zero, for up to 64 blocks.
#[inline(always)]
fn changed_blocks<S: Simd>(simd: S, cells: &[i16]) -> u64 {
    let mut changed = 0;
    for (i, stretch) in cells.as_chunks::<{ Accumulator::STRETCH }>().0.iter().enumerate() {
        for half in 0..2 {
            let a: u64x4<S> = i16x16::from_slice(simd, &stretch[32 * half..][..16]).bitcast();
            let b: u64x4<S> = i16x16::from_slice(simd, &stretch[32 * half + 16..][..16]).bitcast();
            let is_zero = (a.unzip_low(b) | a.unzip_high(b)).simd_eq(0).to_bitmask();
            changed |= (is_zero ^ 15) << (8 * i + 4 * half);
        }
    }
    changed
}
