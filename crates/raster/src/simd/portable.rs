//! Eight pixels in whatever vectors the target always has.

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, u8x32, u8x64, u16x16, u32x8};

use super::Lanes;
use crate::color::Packed;

#[derive(Clone, Copy)]
pub(super) struct Portable<S>(pub(super) S);

/// A colour and its alphas, with red and blue apart from green and alpha. Splitting the channels
/// by parity widens them to 16 bits without a shuffle.
#[derive(Clone, Copy)]
pub(super) struct Weighted<S: Simd> {
    /// The share of the old pixel, `255 - alpha`.
    keep: u16x16<S>,
    /// The source's part of the sum, `source · alpha + 128`.
    even: u16x16<S>,
    odd: u16x16<S>,
}

impl<S: Simd> Portable<S> {
    #[inline(always)]
    fn weigh(self, color: Packed, alpha: u16x16<S>) -> Weighted<S> {
        let source: u16x16<S> = self.splat(color.source()).bitcast();
        let (even, odd) = ((source & 0xff) * alpha + 128, (source >> 8) * alpha + 128);
        Weighted { keep: alpha ^ 0xff, even, odd }
    }
}

impl<S: Simd> Lanes for Portable<S> {
    type Math = S;
    type Narrow = Self;
    type Finder = Self;
    type Floats = fearless_simd::f32x8<S>;
    type Pixels = u8x32<S>;
    type Translucent = Weighted<S>;

    const COUNT: usize = 8;

    #[inline(always)]
    fn math(self) -> S {
        self.0
    }

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn finder(self) -> Self::Finder {
        self
    }

    #[inline(always)]
    fn splat(self, pixel: [u8; 4]) -> u8x32<S> {
        u32x8::splat(self.0, u32::from_ne_bytes(pixel)).bitcast()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u8x32<S> {
        u8x32::from_slice(self.0, &bytes[..32])
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], pixels: u8x32<S>) {
        pixels.store_slice(&mut bytes[..32]);
    }

    #[inline(always)]
    fn store_masked(self, bytes: &mut [u8], pixels: u8x32<S>, mask: u32, first: usize) {
        let bits = u32x8::load_array(self.0, [1, 2, 4, 8, 16, 32, 64, 128]);
        let chosen = (bits & (mask >> first)).simd_eq(bits);
        let merged: u32x8<S> = chosen.select(pixels.bitcast(), self.load(bytes).bitcast());
        self.store(bytes, merged.bitcast());
    }

    #[inline(always)]
    fn translucent(self, color: Packed) -> Weighted<S> {
        self.weigh(color, u16x16::splat(self.0, color.alpha().into()))
    }

    #[inline(always)]
    fn over(self, under: u8x32<S>, color: Weighted<S>) -> u8x32<S> {
        let under: u16x16<S> = under.bitcast();
        let even = (under & 0xff) * color.keep + color.even;
        let odd = (under >> 8) * color.keep + color.odd;
        // With 128 already added, (n + n / 256) / 256 is the division by 255, rounded to nearest.
        (((even + (even >> 8)) >> 8) | ((odd + (odd >> 8)) & 0xff00)).bitcast()
    }

    #[inline(always)]
    fn saturating_add(self, a: u8x32<S>, b: u8x32<S>) -> u8x32<S> {
        a.saturating_add(b)
    }

    #[inline(always)]
    fn negative(self, pixels: u8x32<S>) -> u8x32<S> {
        !pixels
    }

    #[inline(always)]
    fn increment(self, sums: u8x32<S>, weight: f32) -> u8x32<S> {
        (sums.bitcast::<Self::Floats>() + weight).bitcast()
    }

    #[inline(always)]
    fn mix(
        self,
        under: u8x64<Self::Math>,
        color: Packed,
        coverage: i16x16<Self::Math>,
    ) -> u8x64<Self::Math> {
        // (coverage · a + 2048) / 4096, in two parts so that neither product passes 16 bits.
        let (coverage, a) = (coverage.cast_unsigned(), u16::from(color.alpha()));
        let alpha = ((coverage >> 4) * a + (((coverage & 15) * a) >> 4) + 128) >> 8;
        let ((low, high), (first, second)) = (alpha.interleave(alpha), under.split());
        self.over(first, self.weigh(color, low)).combine(self.over(second, self.weigh(color, high)))
    }
}
