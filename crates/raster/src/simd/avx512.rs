//! Sixteen pixels in an AVX-512 vector, with masked stores.

#![expect(unsafe_code, reason = "intrinsics, which the level's token proves to be present")]

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{
    i16x16, i16x32, i32x8, i32x16, mask32x8, mask32x16, mask64x8, u8x64, u32x16, u64x8,
};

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
    /// The source and the share of the old pixel, in 16-bit lanes.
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
    fn store_narrow(self, bytes: &mut [u8], pixels: __m256i, mask: u32, first: usize) {
        let target = bytes[..32].as_mut_ptr().cast();
        // SAFETY: `self` holds the AVX-512 token, and the unaligned store stays within the 32 bytes
        // that were just sliced.
        unsafe { _mm256_mask_storeu_epi32(target, (mask >> first) as u8, pixels) }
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
    fn negative(self, pixels: __m512i) -> __m512i {
        (!u8x64::simd_from(self.wide, pixels)).into()
    }

    #[inline(always)]
    fn increment(self, sums: __m512i, weight: f32) -> __m512i {
        // SAFETY: `self` holds the AVX-512 token.
        unsafe {
            _mm512_castps_si512(_mm512_add_ps(_mm512_castsi512_ps(sums), _mm512_set1_ps(weight)))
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
    fn store_chosen_of_sixteen(
        self,
        slots: &mut [i32],
        values: i32x16<Self::Math>,
        chosen: mask32x16<Self::Math>,
    ) {
        values.compress(chosen).store_slice(&mut slots[..16]);
    }

    #[inline(always)]
    fn transpose(self, rows: [u32x16<Self::Math>; 8]) -> [u32x16<Self::Math>; 8] {
        let mut columns = rows;
        // SAFETY: `self` holds the AVX-512 token.
        unsafe {
            // First transpose each square of 4 × 4 in place, and then swap squares between vectors.
            let mut halves = [[_mm512_setzero_si512(); 4]; 2];
            for (half, &[a, b, c, d]) in halves.iter_mut().zip(rows.as_chunks::<4>().0) {
                let [a, b, c, d]: [__m512i; 4] = [a.into(), b.into(), c.into(), d.into()];
                let (low, high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
                let (next_low, next_high) =
                    (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
                *half = [
                    _mm512_unpacklo_epi64(low, next_low),
                    _mm512_unpackhi_epi64(low, next_low),
                    _mm512_unpacklo_epi64(high, next_high),
                    _mm512_unpackhi_epi64(high, next_high),
                ];
            }
            let left = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
            let right = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
            for i in 0..4 {
                let (upper, lower) = (halves[0][i], halves[1][i]);
                columns[i] = _mm512_permutex2var_epi64(upper, left, lower).simd_into(self.wide);
                columns[i + 4] =
                    _mm512_permutex2var_epi64(upper, right, lower).simd_into(self.wide);
            }
        }
        columns
    }

    #[inline(always)]
    fn store_chosen_quads(
        self,
        (address_slots, coverage_slots): (&mut [u32], &mut [[i16; 4]]),
        (addresses, coverage): (u32x16<Self::Math>, [i16x32<Self::Math>; 2]),
        chosen: u16,
    ) {
        let (simd, [low, high]) = (self.wide, chosen.to_le_bytes());
        addresses
            .compress(mask32x16::simd_from(simd, chosen))
            .store_slice(&mut address_slots[..16]);
        for (quads, chosen, at) in [(coverage[0], low, 0), (coverage[1], high, low.count_ones())] {
            let quads = quads.bitcast::<u64x8<_>>().compress(mask64x8::simd_from(simd, chosen));
            let slots = coverage_slots[at as usize..][..8].as_flattened_mut();
            quads.bitcast::<i16x32<_>>().store_slice(slots);
        }
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        self.narrow.prefetch(address);
    }

    #[inline(always)]
    fn mix(
        self,
        under: u8x64<Self::Math>,
        color: Packed,
        coverage: i16x16<Self::Math>,
    ) -> u8x64<Self::Math> {
        let weights = self.narrow.weights(color, coverage.into());
        // This works as it does for AVX2. Unpacking takes the first two pixels of every four, and
        // then the last two.
        // SAFETY: `self` holds the AVX-512 token.
        unsafe {
            let (weights, each) = (_mm512_zextsi256_si512(weights), 0x0001_0001_0001_0001);
            let first = _mm512_setr_epi64(
                0,
                each,
                4 * each,
                5 * each,
                8 * each,
                9 * each,
                12 * each,
                13 * each,
            );
            let low = _mm512_permutexvar_epi16(first, weights);
            let high =
                _mm512_permutexvar_epi16(_mm512_add_epi16(first, _mm512_set1_epi16(2)), weights);
            let (sign, top_bit) = (_mm512_set1_epi8(i8::MIN), _mm512_set1_epi16(i16::MIN));
            let under = _mm512_xor_si512(under.into(), sign);
            let source = _mm512_xor_si512(self.splat(color.source()), sign);
            let low = _mm512_maddubs_epi16(low, _mm512_unpacklo_epi8(under, source));
            let high = _mm512_maddubs_epi16(high, _mm512_unpackhi_epi8(under, source));
            let reciprocal = _mm512_set1_epi16(257);
            _mm512_packus_epi16(
                _mm512_mulhi_epu16(_mm512_xor_si512(low, top_bit), reciprocal),
                _mm512_mulhi_epu16(_mm512_xor_si512(high, top_bit), reciprocal),
            )
        }
        .simd_into(self.wide)
    }
}
