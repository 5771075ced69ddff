//! A speck in sixteen bytes. Millions of them go to memory and back in each frame, so their size
//! bounds the speed.
//!
//! | Word | High bits                 |                      | Low bits              |
//! |------|---------------------------|----------------------|-----------------------|
//! | 0    | centre across, 12         | row, 4               | column, 16            |
//! | 1    | the angle's high bits, 8  |                      | colour, 24            |
//! | 2    | `ry`, 16                  |                      | `rx`, 16              |
//! | 3    | centre down, 12           | the angle's low, 4   | alpha, 16             |
//!
//! That keeps the centre and the edge to within 0.001 px, and the area and the alpha to 0.05%.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};

use crate::simd::float;

pub(super) type Record = [u32; 4];

/// The most pixels on a side of a speck's box.
pub(super) const MAX_SIDE: usize = 4;
/// A box may start this far left of the canvas, or above its strip.
const OVERHANG: i32 = MAX_SIDE as i32 - 1;
/// What to add to the first word to move a record up by one row.
pub(super) const ROW_UP: u32 = (1u32 << 16).wrapping_neg();

pub(super) const STEPS_PER_PIXEL: f32 = 1024.0;
const STEPS_PER_HALF_TURN: f32 = 4096.0;
/// A record holds its radii and its alpha as *short* floats, with 5 bits of exponent and 11 of
/// mantissa. The least of those is 2⁻³¹, and these are its bits as an `f32`.
const LEAST_SHORT: u32 = (127 - 31) << 23;

/// Sixteen small ellipses, each within a box of pixels.
pub(super) struct SpeckGroup<S: Simd> {
    /// The box's first column, and its first row counted from the top of its strip.
    pub(super) corner: [i32x16<S>; 2],
    /// The distance of the centre from the box's left and top border. A crisp speck has its
    /// [mask](super::crisp) here, in steps.
    pub(super) centre: [f32x16<S>; 2],
    /// The radii, which are below 2.
    pub(super) radii: [f32x16<S>; 2],
    /// The angle in half turns.
    pub(super) angle: f32x16<S>,
    pub(super) colors: u32x16<S>,
    pub(super) alphas: f32x16<S>,
}

#[inline(always)]
fn shorten<S: Simd>(numbers: f32x16<S>) -> u32x16<S> {
    (numbers.max(f32::from_bits(LEAST_SHORT)).to_bits() - (LEAST_SHORT - 0x800)) >> 12
}

#[inline(always)]
fn lengthen<S: Simd>(shorts: u32x16<S>) -> f32x16<S> {
    f32x16::from_bits((shorts << 12) + LEAST_SHORT)
}

#[inline(always)]
fn steps<S: Simd>(numbers: f32x16<S>, per_unit: f32) -> u32x16<S> {
    (numbers * per_unit + 0.5).to_int::<i32x16<S>>().cast_unsigned()
}

impl<S: Simd> SpeckGroup<S> {
    #[inline(always)]
    pub(super) fn pack(&self) -> [Record; 16] {
        let [column, row] = [self.corner[0] + OVERHANG, self.corner[1] + OVERHANG];
        let [across, down] =
            [steps(self.centre[0], STEPS_PER_PIXEL), steps(self.centre[1], STEPS_PER_PIXEL)];
        let angle = steps(self.angle - self.angle.floor(), STEPS_PER_HALF_TURN);
        let words = [
            (column | row << 16).cast_unsigned() | across << 20,
            self.colors & 0xff_ffff | angle >> 4 << 24,
            shorten(self.radii[0]) | shorten(self.radii[1]) << 16,
            shorten(self.alphas) | (angle & 15) << 16 | down << 20,
        ];
        let (even, odd) = (words[0].interleave(words[2]), words[1].interleave(words[3]));
        let ((a, b), (c, d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
        bytemuck::cast([*a, *b, *c, *d])
    }

    #[inline(always)]
    pub(super) fn unpack(simd: S, records: &[Record; 16]) -> Self {
        let quarters = records.as_flattened().as_chunks::<16>().0;
        let load = |at: usize| u32x16::load_array_ref(simd, &quarters[at]);
        let (first, second) = (load(0).deinterleave(load(1)), load(2).deinterleave(load(3)));
        let ((place, radii), (colors, paint)) =
            (first.0.deinterleave(second.0), first.1.deinterleave(second.1));
        Self {
            corner: [
                (place & 0xffff).cast_signed() - OVERHANG,
                (place >> 16 & 15).cast_signed() - OVERHANG,
            ],
            centre: [
                float((place >> 20).cast_signed()) * STEPS_PER_PIXEL.recip(),
                float((paint >> 20).cast_signed()) * STEPS_PER_PIXEL.recip(),
            ],
            radii: [lengthen(radii & 0xffff), lengthen(radii >> 16)],
            angle: float((colors >> 24 << 4 | paint >> 16 & 15).cast_signed())
                * STEPS_PER_HALF_TURN.recip(),
            colors: colors & 0xff_ffff,
            alphas: lengthen(paint & 0xffff),
        }
    }
}
