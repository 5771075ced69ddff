//! Sixteen pixels in an AVX-512 vector, with masked stores.

#![expect(unsafe_code, reason = "intrinsics, which the level's token proves to be present")]

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i32x8, mask32x8, u8x32, u8x64, u32x16};

use super::avx2::Avx2;
use super::{Lanes, Shorts};
use crate::color::Packed;

#[derive(Clone, Copy)]
pub(super) struct Avx512 {
    pub(super) wide: fearless_simd::Avx512,
    pub(super) narrow: Avx2,
}

impl Lanes for Avx512 {
    type Math = fearless_simd::Avx512;
    type Narrow = Avx2;
    type Finder = Self;
    type Floats = fearless_simd::f32x16<Self::Math>;
    type Pixels = __m512i;
    /// As for AVX2.
    type Translucent = (__m512i, __m512i);

    const COUNT: usize = 16;

    #[inline(always)]
    fn math(self) -> Self::Math {
        self.wide
    }

    #[inline(always)]
    fn narrow(self) -> Avx2 {
        self.narrow
    }

    #[inline(always)]
    fn finder(self) -> Self::Finder {
        self
    }

    #[inline(always)]
    fn splat(self, pixel: [u8; 4]) -> __m512i {
        u32x16::splat(self.wide, u32::from_ne_bytes(pixel)).into()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        u8x64::from_slice(self.wide, &bytes[..64]).into()
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], pixels: __m512i) {
        u8x64::simd_from(self.wide, pixels).store_slice(&mut bytes[..64]);
    }

    #[inline(always)]
    fn store_masked(self, bytes: &mut [u8], pixels: __m512i, mask: u32, first: usize) {
        let target = bytes[..64].as_mut_ptr().cast();
        // SAFETY: `self` holds the AVX-512 token, and the unaligned store stays within the 64 bytes
        // that were just sliced.
        unsafe { _mm512_mask_storeu_epi32(target, (mask >> first) as u16, pixels) }
    }

    #[inline(always)]
    fn translucent(self, color: Packed) -> Self::Translucent {
        let (source, kept) = self.narrow.translucent(color);
        // SAFETY: `self` holds the AVX-512 token.
        unsafe { (_mm512_broadcast_i64x4(source), _mm512_broadcast_i64x4(kept)) }
    }

    #[inline(always)]
    fn over(self, under: __m512i, (source, kept): Self::Translucent) -> __m512i {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe {
            let zero = _mm512_setzero_si512();
            let low = _mm512_sub_epi16(_mm512_unpacklo_epi8(under, zero), source);
            let high = _mm512_sub_epi16(_mm512_unpackhi_epi8(under, zero), source);
            _mm512_packus_epi16(
                _mm512_add_epi16(_mm512_mulhrs_epi16(low, kept), source),
                _mm512_add_epi16(_mm512_mulhrs_epi16(high, kept), source),
            )
        }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe { _mm512_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn increment(self, sums: __m512i) -> __m512i {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe {
            _mm512_castps_si512(_mm512_add_ps(_mm512_castsi512_ps(sums), _mm512_set1_ps(1.0)))
        }
    }

    #[inline(always)]
    fn times(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe { _mm512_mulhrs_epi16(a.into(), b.into()) }.simd_into(self.wide)
    }

    #[inline(always)]
    fn high_product(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe { _mm512_mulhi_epu16(a.into(), b.into()) }.simd_into(self.wide)
    }

    #[inline(always)]
    fn store_chosen(
        self,
        slots: &mut [i32],
        values: i32x8<Self::Math>,
        chosen: mask32x8<Self::Math>,
    ) {
        values.compress(chosen).store_slice(&mut slots[..8]);
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        self.narrow.prefetch(address);
    }

    #[inline(always)]
    fn mix(
        self,
        under: u8x32<Self::Math>,
        color: Packed,
        coverage: i16x8<Self::Math>,
    ) -> u8x32<Self::Math> {
        let narrow = self.narrow.math();
        let (under, coverage) =
            (u8x32::load_array(narrow, *under), i16x8::load_array(narrow, *coverage));
        u8x32::load_array(self.wide, *self.narrow.mix(under, color, coverage))
    }
}
