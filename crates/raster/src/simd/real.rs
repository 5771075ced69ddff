//! Vectors of either precision, so that geometry is written once for ordinary and for giant shapes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, f64x8, i32x8, mask32x8};

/// A vector of numbers that come from, and go back to, single precision.
pub(crate) trait Real<S: Simd>: SimdFloat<S> {
    const IS_SINGLE: bool = size_of::<Self::Element>() == size_of::<f32>();

    fn of(simd: S, value: f64) -> Self;
    /// Loads a vector from the start of `values`.
    fn read(simd: S, values: &[f32]) -> Self;
    /// Stores the vector at the start of `values`.
    fn write(self, values: &mut [f32]);
}

/// A vector with a lane for each of eight rows. Its conversions are valid within ±2²⁴.
pub(crate) trait PerRow<S: Simd>: Real<S> {
    fn from_ints(ints: i32x8<S>) -> Self;
    fn to_single(self) -> f32x8<S>;
    fn floor_to_int(self) -> i32x8<S>;
    fn is_at_least_zero(self) -> mask32x8<S>;

    #[inline(always)]
    fn ceil_to_int(self) -> i32x8<S> {
        -(-self).floor_to_int()
    }
}

/// Between 2²⁵ and 2²⁶, a double's low 52 bits are a fixed-point number with 27 bits of fraction.
/// So adding this rounds down without a rounding instruction, which SSE2 lacks.
const BIAS: f64 = (3 << 24) as f64;
const FRACTION_BITS: u32 = 52 - 25;

/// Rounds down a value within ±2²⁴. It first rounds to a multiple of 2⁻²⁷, which is far below
/// anything that decides a pixel.
#[inline(always)]
pub(crate) fn floor(value: f64) -> i32 {
    (((value + BIAS).to_bits() >> FRACTION_BITS) as i32)
        .wrapping_sub((BIAS.to_bits() >> FRACTION_BITS) as i32)
}

macro_rules! single_precision {
    ($($vector:ident),*) => {$(
        impl<S: Simd> Real<S> for $vector<S> {
            #[inline(always)]
            fn of(simd: S, value: f64) -> Self {
                Self::splat(simd, value as f32)
            }

            #[inline(always)]
            fn read(simd: S, values: &[f32]) -> Self {
                Self::from_slice(simd, &values[..Self::LEN])
            }

            #[inline(always)]
            fn write(self, values: &mut [f32]) {
                self.store_slice(&mut values[..Self::LEN]);
            }
        }
    )*};
}
single_precision!(f32x8, f32x16);

impl<S: Simd> Real<S> for f64x8<S> {
    #[inline(always)]
    fn of(simd: S, value: f64) -> Self {
        Self::splat(simd, value)
    }

    #[inline(always)]
    fn read(simd: S, values: &[f32]) -> Self {
        widen(f32x8::read(simd, values))
    }

    #[inline(always)]
    fn write(self, values: &mut [f32]) {
        self.to_single().write(values);
    }
}

#[inline(always)]
fn widen<S: Simd>(values: f32x8<S>) -> f64x8<S> {
    let (low, high) = values.widen();
    low.combine(high)
}

impl<S: Simd> PerRow<S> for f32x8<S> {
    #[inline(always)]
    fn from_ints(ints: i32x8<S>) -> Self {
        ints.to_float()
    }

    #[inline(always)]
    fn to_single(self) -> Self {
        self
    }

    #[inline(always)]
    fn floor_to_int(self) -> i32x8<S> {
        // Truncation rounds a negative fraction up, and a true comparison is -1.
        let truncated: i32x8<S> = self.to_int();
        truncated + Self::from_ints(truncated).simd_gt(self).to_vector()
    }

    #[inline(always)]
    fn is_at_least_zero(self) -> mask32x8<S> {
        self.simd_ge(0.0)
    }
}

impl<S: Simd> PerRow<S> for f64x8<S> {
    #[inline(always)]
    fn from_ints(ints: i32x8<S>) -> Self {
        widen(ints.to_float())
    }

    #[inline(always)]
    fn to_single(self) -> f32x8<S> {
        let (low, high) = self.split();
        low.narrow(high)
    }

    /// Rounds down in the same way as [`floor`].
    #[inline(always)]
    fn floor_to_int(self) -> i32x8<S> {
        let (low, high) = ((self + BIAS).to_bits() >> FRACTION_BITS).split();
        low.narrow(high).cast_signed() - (BIAS.to_bits() >> FRACTION_BITS) as i32
    }

    #[inline(always)]
    fn is_at_least_zero(self) -> mask32x8<S> {
        let (low, high) = self.split();
        low.simd_ge(0.0).narrow(high.simd_ge(0.0))
    }
}
