//! The fast way to an entry, four shapes at a time, for the *plain* kind that comes in millions:
//! small, unrotated, unsliced, and either filled or outlined.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, i32x4, mask32x8, u32x4};

use super::slots::Slots;
use crate::color::Packed;
use crate::cover::{STAMP_SIDE, StampId};
use crate::geometry::{Shift, snap};
use crate::paint::Paint;
use crate::simd::Lanes;
use crate::{MAX_LENGTH, Shape};

/// Shapes in this range of [`Shape::numbers`] are valid, unrotated, unsliced, thin and fit a stamp.
const LOWEST: [f32; 8] = [-MAX_LENGTH, -MAX_LENGTH, 0.0, 0.0, 0.0, 0.0, 0.0, 360.0];
const HIGHEST: [f32; 8] = [MAX_LENGTH, MAX_LENGTH, RADIUS, RADIUS, 0.0, 1.0, 0.0, f32::MAX];
const RADIUS: f32 = (STAMP_SIDE / 2 - 1) as f32;
/// How far ahead the slice is fetched. The processor does not look across pages by itself.
pub(super) const PREFETCHED_SHAPES: usize = 64;

/// Takes shapes for as long as all four of a group are plain, and returns how many.
#[inline(always)]
pub(super) fn take<L: Lanes>(
    lanes: L,
    (first_index, shapes): (usize, &[Shape]),
    paint: Paint,
    Shift([shift_x, shift_y]): Shift,
    slots: &mut Slots<'_>,
) -> usize {
    let (simd, [width, height]) = (lanes.math(), slots.canvas);
    for (done, group) in shapes.as_chunks::<4>().0.iter().enumerate() {
        let (mut is_plain, mut geometry) =
            (mask32x8::splat(simd, true), [f32x4::splat(simd, 0.0); 4]);
        for (shape, geometry) in group.iter().zip(&mut geometry) {
            lanes.prefetch(std::ptr::from_ref(shape).wrapping_add(PREFETCHED_SHAPES));
            let numbers = f32x8::load_array(simd, shape.numbers());
            is_plain &= numbers.simd_ge(LOWEST) & numbers.simd_le(HIGHEST);
            *geometry = numbers.split().0;
        }
        let fill =
            u32x4::load_array(simd, group.each_ref().map(|shape| Packed::from(shape.fill).0));
        let stroke =
            u32x4::load_array(simd, group.each_ref().map(|shape| Packed::from(shape.stroke).0));
        let (is_filled, is_stroked) = ((fill >> 24).simd_ne(0), (stroke >> 24).simd_ne(0));
        if !is_plain.all_true() || (is_filled & is_stroked).any_true() {
            return 4 * done;
        }

        let ((even_centres, even_radii), (odd_centres, odd_radii)) =
            (geometry[0].interleave(geometry[2]), geometry[1].interleave(geometry[3]));
        let ((x, y), (rx, ry)) =
            (even_centres.interleave(odd_centres), even_radii.interleave(odd_radii));
        let ([left, right], [top, bottom]) = (snap(x, rx), snap(y, ry));
        let [left, right, top, bottom] =
            [left - shift_x, right - shift_x, top - shift_y, bottom - shift_y];
        let plane =
            is_stroked.select(i32x4::splat(simd, StampId::PER_PLANE), i32x4::splat(simd, 0));
        let kinds = (right - left) * StampId::PER_COLUMN
            + (bottom - top) * StampId::PER_ROW
            + plane
            + StampId::FIRST;
        let (first_row, last_row) = (top.max(0), bottom.min(height - 1));
        let shows = first_row.simd_le(last_row)
            & right.simd_ge(0)
            & left.simd_lt(width)
            & (is_filled | is_stroked);

        let words = [
            kinds,
            (left & 0xffff) | (top << 16),
            paint
                .words(is_filled.select(fill, stroke), (first_index + 4 * done) as u32)
                .cast_signed(),
            first_row | (last_row << 16),
        ];
        let (at, shown) = (slots.len, shows.to_bitmask());
        let arrays = [&mut *slots.kinds, slots.corners, slots.payloads, slots.reaches];
        for (words, array) in words.into_iter().zip(arrays) {
            let words = if shown == 15 { words } else { words.compress(shows) };
            words.cast_unsigned().store_slice(&mut array[at..at + 4]);
        }
        slots.len += shown.count_ones() as usize;
    }
    shapes.len() & !3
}
