//! One pixel at a time.

use fearless_simd::{Fallback, i16x8};

use super::{Lanes, Paint};
use crate::Blend;
use crate::color::Packed;

#[derive(Clone, Copy)]
pub(super) struct Scalar(pub(super) Fallback);

impl Lanes for Scalar {
    type Math = Fallback;
    type Narrow = Self;
    type Pixels = [u8; 4];
    type Translucent = Packed;

    const COUNT: usize = 1;

    #[inline(always)]
    fn math(self) -> Fallback {
        self.0
    }

    #[inline(always)]
    fn narrow(self) -> Self {
        self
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
        Paint { color, blend: Blend::Over }.on(under)
    }

    #[inline(always)]
    fn saturating_add(self, a: [u8; 4], b: [u8; 4]) -> [u8; 4] {
        std::array::from_fn(|i| a[i].saturating_add(b[i]))
    }

    #[inline(always)]
    fn cover(self, pixels: &mut [u8; 32], coverage: i16x8<Fallback>, color: Packed, blend: Blend) {
        for (pixel, share) in pixels.as_chunks_mut().0.iter_mut().zip(*coverage) {
            if share != 0 {
                *pixel = Paint { color, blend }.covering(share).on(*pixel);
            }
        }
    }
}
