//! The set-up of rotated ellipses of ordinary size, for eight at a time in single precision. For a
//! small shape, setting up alone would take as long as finding its pixels.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Shift;
use crate::Shape;
use crate::simd::PerRow;

/// The number of shapes in [`Measures`].
pub(crate) const BATCH: usize = 8;

/// A side of the box is off by less than this, times its length plus one.
const ROUNDING: f32 = 2e-6;

/// The constants of [`Chords`](super::Chords) and the bounding box, for each shape of a batch.
/// Pairs are for x and y.
pub(crate) struct Measures {
    /// The pixel that positions count from, and the centre relative to it.
    pub(crate) origin: [[i32; BATCH]; 2],
    pub(crate) centre: [[f32; BATCH]; 2],
    /// The range of columns and of rows whose centres are within half a pixel of the curve's box.
    pub(crate) starts: [[i32; BATCH]; 2],
    pub(crate) ends: [[i32; BATCH]; 2],
    pub(crate) half_sides: [[f32; BATCH]; 2],
    pub(crate) height_squared: [f32; BATCH],
    pub(crate) tip: [f32; BATCH],
    pub(crate) slope: [f32; BATCH],
    pub(crate) stretch: [f32; BATCH],
}

impl Measures {
    /// Returns whether a shape can be measured here. A thinner ellipse may cross no row or column,
    /// and a larger one needs double precision.
    #[inline(always)]
    pub(crate) fn suit(shape: &Shape) -> bool {
        let is_ordinary = |radius: f32| (0.5..=512.0).contains(&radius);
        // Up to this angle, quarter turns can be subtracted without rounding.
        is_ordinary(shape.rx) & is_ordinary(shape.ry) & (shape.angle.abs() <= 1e6)
    }

    /// Measures the shapes whose x, y, rx, ry and angle are in `numbers`.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(simd: S, numbers: &[[f32; BATCH]; 5], shift: Shift) -> Self {
        let read = |at: usize| f32x8::load_array_ref(simd, &numbers[at]);
        let (centre, angle) = ([read(0), read(1)], read(4));
        // A quarter turn swaps the radii, which leaves at most 45° for Taylor's series.
        let quarters = (angle * (1.0 / 90.0) + 0.5).floor_to_int();
        let is_swapped = (quarters & 1).simd_eq(1);
        let (rx, ry) = (is_swapped.select(read(3), read(2)), is_swapped.select(read(2), read(3)));
        let rest = (angle - f32x8::from_ints(quarters) * 90.0) * 1f32.to_radians();
        let (square, one) = (rest * rest, f32x8::splat(simd, 1.0));
        let (mut sin, mut cos) = (one, one);
        for n in [8.0f32, 6.0, 4.0, 2.0] {
            sin = one - sin * square * (n * (n + 1.0)).recip();
            cos = one - cos * square * (n * (n - 1.0)).recip();
        }
        let sin = sin * rest;

        // The bounding box and the skew follow from the radii and the direction.
        let height_squared = (rx * sin) * (rx * sin) + (ry * cos) * (ry * cos);
        let width = ((rx * cos) * (rx * cos) + (ry * sin) * (ry * sin)).sqrt();
        let (half_sides, skew) =
            ([width, height_squared.sqrt()], (rx - ry) * (rx + ry) * sin * cos);
        let mut measures = Self {
            origin: [[0; _]; 2],
            centre: [[0.0; _]; 2],
            starts: [[0; _]; 2],
            ends: [[0; _]; 2],
            half_sides: [*half_sides[0], *half_sides[1]],
            height_squared: *height_squared,
            tip: *(skew / width),
            slope: *(skew / height_squared),
            stretch: *(rx * ry / height_squared),
        };
        // Split each centre into a pixel and a fraction, and find the pixels that the curve can
        // light.
        for axis in 0..2 {
            let origin = centre[axis].floor_to_int();
            let fraction = centre[axis] - f32x8::from_ints(origin);
            let origin = origin - shift.0[axis];
            let reach = half_sides[axis] * (1.0 + ROUNDING) + (0.5 + ROUNDING);
            (measures.origin[axis], measures.centre[axis]) = (*origin, *fraction);
            measures.starts[axis] = *(origin + (fraction - reach).ceil_to_int());
            measures.ends[axis] = *(origin + (fraction + reach).floor_to_int() + 1);
        }
        measures
    }
}
