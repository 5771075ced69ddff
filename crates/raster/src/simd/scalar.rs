//! One pixel at a time: the blending rules to the letter, which every other level must match.

use fearless_simd::{i16x16, u8x64};

use super::level::Baseline;
use super::portable::Portable;
use super::{Lanes, covered_alpha};
use crate::color::Packed;

#[derive(Clone, Copy)]
pub(super) struct Scalar(pub(super) Baseline);

impl Lanes for Scalar {
    type Math = Baseline;
    type Narrow = Self;
    /// Geometry in emulated vectors would take minutes to compile, for the same results.
    type Finder = Portable<Baseline>;
    type Floats = fearless_simd::f32x8<Baseline>;
    type Pixels = [u8; 4];
    type Translucent = Packed;

    const COUNT: usize = 1;

    #[inline(always)]
    fn math(self) -> Baseline {
        self.0
    }

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn finder(self) -> Self::Finder {
        Portable(self.0)
    }

    #[inline(always)]
    fn splat(self, pixel: [u8; 4]) -> [u8; 4] {
        pixel
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> [u8; 4] {
        [bytes[0], bytes[1], bytes[2], bytes[3]]
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], pixel: [u8; 4]) {
        bytes[..4].copy_from_slice(&pixel);
    }

    #[inline(always)]
    fn store_masked(self, bytes: &mut [u8], pixel: [u8; 4], mask: u32, first: usize) {
        if mask >> first & 1 == 1 {
            self.store(bytes, pixel);
        }
    }

    #[inline(always)]
    fn translucent(self, color: Packed) -> Packed {
        color
    }

    #[inline(always)]
    fn over(self, under: [u8; 4], color: Packed) -> [u8; 4] {
        color.over(under)
    }

    #[inline(always)]
    fn saturating_add(self, a: [u8; 4], b: [u8; 4]) -> [u8; 4] {
        std::array::from_fn(|i| a[i].saturating_add(b[i]))
    }

    #[inline(always)]
    fn negative(self, pixels: [u8; 4]) -> [u8; 4] {
        pixels.map(|channel| !channel)
    }

    #[inline(always)]
    fn increment(self, sum: [u8; 4], weight: f32) -> [u8; 4] {
        (f32::from_ne_bytes(sum) + weight).to_ne_bytes()
    }

    #[inline(always)]
    fn mix(
        self,
        mut under: u8x64<Self::Math>,
        color: Packed,
        coverage: i16x16<Self::Math>,
    ) -> u8x64<Self::Math> {
        for (pixel, share) in under.as_chunks_mut().0.iter_mut().zip(*coverage) {
            *pixel = self.over(*pixel, color.with_alpha(covered_alpha(color.alpha(), share)));
        }
        under
    }
}
