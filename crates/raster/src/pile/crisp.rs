//! The pixels of crisp specks, as *masks* of 3 × 3 bits that go row by row from the lowest.
//!
//! They are found before a speck is packed, because the rounded numbers of a record would not give
//! exactly the same pixels.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::sieve::Sieve;
use super::speck::{STEPS_PER_PIXEL, SpeckGroup};
use crate::Rule;
use crate::cover::{GroupLayers, Squares};
use crate::simd::float;

const SIDE: u32 = 3;
const FIRST_COLUMN: i32 = 0b001_001_001;
const FIRST_ROW: i32 = 0b111;
/// The fill of a box of 3 × 3 pixels. That of any smaller box is the whole of it.
const PLUS: i32 = 0b010_111_010;

/// Stores the masks of the `wanted` lanes. Returns the lanes that are known, and the left, top,
/// right and bottom pixel of each.
#[inline(always)]
pub(super) fn measure<S: Simd>(
    sieve: &Sieve<'_>,
    (layers, wanted): (&GroupLayers<'_, S>, mask32x16<S>),
    specks: &mut SpeckGroup<S>,
) -> (mask32x16<S>, [i32x16<S>; 4]) {
    let (shapes, rule, simd) = (layers.shapes, sieve.options.rule, layers.half_width.simd);
    let is_tiny = shapes.major_radius().simd_le(Squares::<S>::MAX_REACH);
    let is_fill = !layers.is_stroke & layers.half_width.simd_eq(0.0);
    let is_small = is_fill & shapes.major_radius().simd_le(GroupLayers::<S>::MAX_MASK_RADIUS);
    let is_upright = shapes.angle.simd_eq(0.0) & mask32x16::splat(simd, rule == Rule::Exact);

    // Step 1: an upright or a tiny speck is known by its box. Any other is tested pixel by pixel.
    let needs_tests = (wanted & is_small & !is_tiny & !is_upright).any_true();
    let by_box = if needs_tests { !(is_small & !is_upright) } else { wanted };
    let (mut is_known, [mut left, mut top, right, bottom]) =
        Squares::crisp_boxes(layers, wanted & by_box, rule, sieve.shift);
    is_known &= is_tiny | (is_small & is_upright);
    let [across, down] = [right - left, bottom - top];
    let row = (across.simd_gt(0).to_vector() & 2) | (across.simd_gt(1).to_vector() & 4) | 1;
    let whole = row
        | (down.simd_gt(0).to_vector() & row << SIDE)
        | (down.simd_gt(1).to_vector() & row << (2 * SIDE));
    let mut masks = across.min(down).simd_gt(1).select(i32x16::splat(simd, PLUS), whole);
    if needs_tests {
        let (is_tested, [mut column, mut row], mut bits) = layers.speck_masks(sieve.shift);
        for (first, line, step) in [(&mut column, FIRST_COLUMN, 1), (&mut row, FIRST_ROW, SIDE)] {
            // A true comparison is -1.
            let is_empty = (bits & line).simd_eq(0);
            (*first, bits) = (*first - is_empty.to_vector(), is_empty.select(bits >> step, bits));
        }
        (left, top) = (is_tested.select(column, left), is_tested.select(row, top));
        (masks, is_known) = (is_tested.select(bits, masks), is_known | is_tested);
    }

    // Step 2: find how far each mask reaches.
    specks.centre = [float(masks) / STEPS_PER_PIXEL; 2];
    let mut sides = [left, top, left, top];
    for (last, line, step) in [(2, FIRST_COLUMN, 1), (3, FIRST_ROW, SIDE)] {
        let (second, third) = (line << step, line << (2 * step));
        sides[last] -= (masks & (second | third)).simd_ne(0).to_vector()
            + (masks & third).simd_ne(0).to_vector();
    }
    (is_known, sides)
}

/// Returns 1 for each pixel of the boxes that the specks light, and 0 for the others.
#[inline(always)]
pub(super) fn coverage<S: Simd, const W: usize, const H: usize>(
    specks: &SpeckGroup<S>,
) -> [[f32x16<S>; W]; H] {
    let masks: i32x16<S> = (specks.centre[0] * STEPS_PER_PIXEL).to_int();
    let mut coverage = [[specks.angle; W]; H];
    for (row, coverage) in (0..).zip(&mut coverage) {
        for (column, coverage) in (0..).zip(coverage) {
            *coverage = float(masks >> (SIDE * row + column) & 1);
        }
    }
    coverage
}
