//! From accumulated changes to pixels. Only blocks in which coverage changes pay for it; the gaps
//! between them are plain spans.

use fearless_simd::prelude::*;
use fearless_simd::{i8x32, i16x8, i16x16, i32x8, u8x16, u64x2};

use super::{Accumulator, Output};
use crate::geometry::Band;
use crate::simd::{FULL_COVERAGE, Lanes};

/// Blocks of eight cells whose changes are noted in one word.
const PAGE: usize = 64;

/// Paints what the accumulator holds, and leaves it zeroed.
#[inline(never)]
pub(super) fn paint<L: Lanes>(lanes: L, out: &mut Output<'_>, accumulator: &mut Accumulator) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, band) = (lanes.math(), out.band);
            let layout = Layout::of(accumulator, &band);
            let len = accumulator.len().next_multiple_of(Accumulator::STRETCH);
            let last_lane = u8x16::load_array(simd, std::array::from_fn(|i| 14 + i as u8 % 2));

            // Every row sums to zero, so the running sum carries on from one row into the next.
            let mut sum = i16x8::splat(simd, 0);
            // The coverage at the start of each block of a page that follows a change, or the page's start.
            let mut levels = [0; PAGE + 1];
            for (page, cells) in accumulator.cells[..len].chunks_mut(8 * PAGE).enumerate() {
                let changed = changed_blocks(simd, cells);
                let (blocks, first_block) = (cells.as_chunks_mut::<8>().0, PAGE * page);
                levels[0] = first_lane(sum);
                let mut left = changed;
                while left != 0 {
                    let slot = left.trailing_zeros() as usize;
                    left &= left - 1;
                    let mut changes = i16x8::load_array(simd, std::mem::take(&mut blocks[slot]));
                    changes += changes.shift_elements_right::<1>(0);
                    changes += changes.shift_elements_right::<2>(0);
                    changes += changes.shift_elements_right::<4>(0);
                    let coverage = (sum + changes).max(0).min(FULL_COVERAGE);
                    sum += changes.swizzle_dyn_within_blocks(last_lane);
                    levels[slot + 1] = first_lane(sum);
                    out.block(layout.locate(first_block + slot), coverage);
                }

                // Gaps have a loop of their own, so that no branch above depends on the shape.
                let mut gaps = (changed << 1 | 1) & !changed & covered(simd, &levels);
                while gaps != 0 {
                    let slot = gaps.trailing_zeros() as usize;
                    gaps &= gaps - 1;
                    let len = 8 * ((changed >> slot).trailing_zeros() as usize).min(PAGE - slot);
                    let (row, x) = layout.locate(first_block + slot);
                    let (start, end) = (x.max(0), (x + len as i32).min(band.width));
                    if levels[slot] < FULL_COVERAGE {
                        for x in (x..end).step_by(8) {
                            out.block((row, x), i16x8::splat(simd, levels[slot]));
                        }
                    } else if start < end {
                        out.span(row, start, (end - start) as usize);
                    }
                }
            }
        },
    );
}

/// Indexing would make the compiler keep the whole vector as eight scalars.
#[inline(always)]
fn first_lane<S: Simd>(vector: i16x8<S>) -> i16 {
    vector.bitcast::<u64x2<S>>()[0] as i16
}

/// A bit for each of a page's levels that is above zero.
#[inline(always)]
fn covered<S: Simd>(simd: S, levels: &[i16; PAGE + 1]) -> u64 {
    let mut bits = 0;
    for at in [0, 32] {
        let bytes: i8x32<S> = i16x16::from_slice(simd, &levels[at..at + 16])
            .saturating_narrow(i16x16::from_slice(simd, &levels[at + 16..at + 32]));
        bits |= bytes.simd_gt(0).to_bitmask() << at;
    }
    bits
}

/// Where the accumulator's blocks are in the band.
struct Layout {
    left: i32,
    first_row: usize,
    blocks_per_row: usize,
    /// Turns the division by `blocks_per_row` into a multiplication.
    reciprocal: u64,
}

impl Layout {
    #[inline(always)]
    fn of(accumulator: &Accumulator, band: &Band) -> Self {
        let (left, first_row) =
            (accumulator.columns.start, (accumulator.rows.start - band.top) as usize);
        let blocks_per_row = accumulator.stride / 8;
        Self {
            left,
            first_row,
            blocks_per_row,
            reciprocal: u64::from(u32::MAX / blocks_per_row as u32) + 1,
        }
    }

    #[inline(always)]
    fn rows_before(&self, block: usize) -> usize {
        ((block as u64 * self.reciprocal) >> 32) as usize
    }

    /// A block's row and first column.
    #[inline(always)]
    fn locate(&self, block: usize) -> (usize, i32) {
        let row = self.rows_before(block);
        (self.first_row + row, self.left + 8 * (block - row * self.blocks_per_row) as i32)
    }
}

/// A bit for each block of a page that is not all zero.
#[inline(always)]
fn changed_blocks<S: Simd>(simd: S, cells: &[i16]) -> u64 {
    let mut changed = 0;
    for stretch in cells.as_chunks::<{ Accumulator::STRETCH }>().0.iter().rev() {
        // Narrowing with saturation keeps what is not zero so. Twice leaves a lane for each block.
        let quarters = stretch.as_chunks::<16>().0;
        let (low, high): (i8x32<S>, i8x32<S>) = (
            i16x16::load_array(simd, quarters[0])
                .saturating_narrow(i16x16::load_array(simd, quarters[1])),
            i16x16::load_array(simd, quarters[2])
                .saturating_narrow(i16x16::load_array(simd, quarters[3])),
        );
        let blocks: i8x32<S> = low.bitcast::<i16x16<S>>().saturating_narrow(high.bitcast());
        changed = changed << 8 | (blocks.bitcast::<i32x8<S>>().simd_eq(0).to_bitmask() ^ 0xff);
    }
    changed
}
