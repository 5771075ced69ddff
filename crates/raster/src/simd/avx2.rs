//! Eight pixels in an AVX2 vector.

#![expect(unsafe_code, reason = "intrinsics, which the level's token proves to be present")]

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x8, mask32x8, u8x16, u8x32, u8x64, u32x8, u32x16};

use super::{Floats, Lanes, Quad, STEPPED, Shorts};
use crate::color::Packed;

/// For each alpha, `(255 - alpha) / 255` in units of 2⁻¹⁵.
///
/// `over` is computed as `source + round((old - source) (255 - alpha) / 255)`. That takes one
/// rounding multiply, where a product and a division would take two. Fifteen bits are just enough:
/// rounded either down or up, they give the exact result for every difference. The build fails if
/// neither does.
static KEPT: [i16; 256] = {
    const fn is_exact(share: i32, kept: i32) -> bool {
        let mut difference = -255;
        while difference <= 255 {
            if (difference * share + (1 << 14)) >> 15 != (difference * kept + 127).div_euclid(255) {
                return false;
            }
            difference += 1;
        }
        true
    }
    let (mut shares, mut alpha) = ([i16::MAX; 256], 1);
    while alpha < 256 {
        let kept = 255 - alpha as i32;
        let down = (kept << 15) / 255;
        let share = if is_exact(down, kept) { down } else { down + 1 };
        assert!(is_exact(share, kept));
        (shares[alpha], alpha) = (share as i16, alpha + 1);
    }
    shares
};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(pub(super) fearless_simd::Avx2);

impl Avx2 {
    /// Transposes one 8 × 8 matrix.
    #[inline(always)]
    fn transpose_half(
        self,
        rows: [u32x8<fearless_simd::Avx2>; 8],
    ) -> [u32x8<fearless_simd::Avx2>; 8] {
        let mut columns = rows;
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            // First transpose each 4 × 4 quarter in place, and then swap two of the quarters.
            let mut halves = [[_mm256_setzero_si256(); 4]; 2];
            for (half, &[a, b, c, d]) in halves.iter_mut().zip(rows.as_chunks::<4>().0) {
                let [a, b, c, d]: [__m256i; 4] = [a.into(), b.into(), c.into(), d.into()];
                let (low, high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
                let (next_low, next_high) =
                    (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
                *half = [
                    _mm256_unpacklo_epi64(low, next_low),
                    _mm256_unpackhi_epi64(low, next_low),
                    _mm256_unpacklo_epi64(high, next_high),
                    _mm256_unpackhi_epi64(high, next_high),
                ];
            }
            for i in 0..4 {
                let (upper, lower) = (halves[0][i], halves[1][i]);
                columns[i] = _mm256_permute2x128_si256::<0x20>(upper, lower).simd_into(self.0);
                columns[i + 4] = _mm256_permute2x128_si256::<0x31>(upper, lower).simd_into(self.0);
            }
        }
        columns
    }

    /// Divides 16-bit sums, to which 128 was added, by 255 and packs them into pixels.
    #[inline(always)]
    fn pack_sums(self, low: __m256i, high: __m256i) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            let reciprocal = _mm256_set1_epi16(257);
            _mm256_packus_epi16(
                _mm256_mulhi_epu16(low, reciprocal),
                _mm256_mulhi_epu16(high, reciprocal),
            )
        }
    }

    /// Returns each pixel's alpha, scaled by its coverage, as the byte pair (255 - alpha, alpha).
    #[inline(always)]
    pub(super) fn weights(self, color: Packed, coverage: __m256i) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            let alpha =
                _mm256_mulhrs_epi16(coverage, _mm256_set1_epi16(i16::from(color.alpha()) << 3));
            let less = _mm256_sub_epi16(alpha, _mm256_set1_epi16(255));
            _mm256_sub_epi16(_mm256_slli_epi16::<8>(alpha), less)
        }
    }

    /// Blends a colour over eight pixels, with their [weights](Self::weights).
    #[inline(always)]
    fn weigh(self, under: __m256i, color: Packed, weights: __m128i) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            let weights = _mm256_broadcastsi128_si256(weights);
            let pair = |i: i64| 0x0100_0100_0100_0100 + i * 0x0202_0202_0202_0202;
            let low = _mm256_shuffle_epi8(
                weights,
                _mm256_setr_epi64x(pair(0), pair(1), pair(4), pair(5)),
            );
            let high = _mm256_shuffle_epi8(
                weights,
                _mm256_setr_epi64x(pair(2), pair(3), pair(6), pair(7)),
            );
            // The multiply-add takes signed channels. Taking 128 off each takes 128 · 255 off the
            // sum, so putting that back along with the 128 for rounding flips just the top bit.
            let (sign, top_bit) = (_mm256_set1_epi8(i8::MIN), _mm256_set1_epi16(i16::MIN));
            let under = _mm256_xor_si256(under, sign);
            let source = _mm256_xor_si256(self.splat(color.source()), sign);
            let low = _mm256_maddubs_epi16(low, _mm256_unpacklo_epi8(under, source));
            let high = _mm256_maddubs_epi16(high, _mm256_unpackhi_epi8(under, source));
            self.pack_sums(_mm256_xor_si256(low, top_bit), _mm256_xor_si256(high, top_bit))
        }
    }
}

/// Keeps the compiler from turning a blend and a store back into a masked store.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque_to_optimiser(mut vector: __m256i) -> __m256i {
    // SAFETY: the template is a comment, so no instruction runs.
    unsafe {
        std::arch::asm!("/* {0} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

impl Lanes for Avx2 {
    type Math = fearless_simd::Avx2;
    type Narrow = Self;
    type Finder = Self;
    type Floats = fearless_simd::f32x16<Self::Math>;
    type Pixels = __m256i;
    /// The source, and the [share](KEPT) of the old pixel, in 16-bit lanes.
    type Translucent = (__m256i, __m256i);

    const COUNT: usize = 8;

    #[inline(always)]
    fn math(self) -> Self::Math {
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
    fn splat(self, pixel: [u8; 4]) -> __m256i {
        u32x8::splat(self.0, u32::from_ne_bytes(pixel)).into()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        u8x32::from_slice(self.0, &bytes[..32]).into()
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], pixels: __m256i) {
        u8x32::simd_from(self.0, pixels).store_slice(&mut bytes[..32]);
    }

    /// Blends and stores whole, because `vpmaskmovd` stores are microcoded on AMD before Zen 4.
    #[inline(always)]
    fn store_masked(self, bytes: &mut [u8], pixels: __m256i, mask: u32, first: usize) {
        // SAFETY: `self` holds the AVX2 token.
        let merged = unsafe {
            let word = _mm256_set1_epi32(mask as i32);
            let to_sign_bit = _mm256_sub_epi32(
                _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24),
                _mm256_set1_epi32(first as i32),
            );
            opaque_to_optimiser(_mm256_castps_si256(_mm256_blendv_ps(
                _mm256_castsi256_ps(self.load(bytes)),
                _mm256_castsi256_ps(pixels),
                _mm256_castsi256_ps(_mm256_sllv_epi32(word, to_sign_bit)),
            )))
        };
        self.store(bytes, merged);
    }

    #[inline(always)]
    fn translucent(self, color: Packed) -> Self::Translucent {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            let source = _mm256_unpacklo_epi8(self.splat(color.source()), _mm256_setzero_si256());
            (source, _mm256_set1_epi16(KEPT[usize::from(color.alpha())]))
        }
    }

    #[inline(always)]
    fn over(self, under: __m256i, (source, kept): Self::Translucent) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            let low = _mm256_sub_epi16(_mm256_unpacklo_epi8(under, _mm256_setzero_si256()), source);
            let high =
                _mm256_sub_epi16(_mm256_unpackhi_epi8(under, _mm256_setzero_si256()), source);
            _mm256_packus_epi16(
                _mm256_add_epi16(_mm256_mulhrs_epi16(low, kept), source),
                _mm256_add_epi16(_mm256_mulhrs_epi16(high, kept), source),
            )
        }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe { _mm256_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn negative(self, pixels: __m256i) -> __m256i {
        (!u8x32::simd_from(self.0, pixels)).into()
    }

    #[inline(always)]
    fn increment(self, sums: __m256i, weight: f32) -> __m256i {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            _mm256_castps_si256(_mm256_add_ps(_mm256_castsi256_ps(sums), _mm256_set1_ps(weight)))
        }
    }

    #[inline(always)]
    fn times(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        // SAFETY: `self` holds the AVX2 token.
        unsafe { _mm256_mulhrs_epi16(a.into(), b.into()) }.simd_into(self.0)
    }

    #[inline(always)]
    fn high_product(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        // SAFETY: `self` holds the AVX2 token.
        unsafe { _mm256_mulhi_epu16(a.into(), b.into()) }.simd_into(self.0)
    }

    #[inline(always)]
    fn rounded_products(self, a: Quad<Self>, b: Quad<Self>) -> Quad<Self> {
        self.times(a, b)
    }

    #[inline(always)]
    fn high_products(self, a: Quad<Self>, b: Quad<Self>) -> Quad<Self> {
        // SAFETY: `self` holds the AVX2 token.
        unsafe { _mm256_mulhi_epi16(a.into(), b.into()) }.simd_into(self.0)
    }

    #[inline(always)]
    fn repeat_four_times(self, numbers: Quad<Self>) -> [Quad<Self>; 4] {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            // With the same eight numbers in both halves, one shuffle of bytes makes each quad.
            let low = _mm256_permute4x64_epi64::<0b0100_0100>(numbers.into());
            let high = _mm256_permute4x64_epi64::<0b1110_1110>(numbers.into());
            let (first, step) = (0x0100_0100_0100_0100, 0x0202_0202_0202_0202);
            let even = _mm256_setr_epi64x(first, first + step, first + 2 * step, first + 3 * step);
            let odd = _mm256_add_epi64(even, _mm256_set1_epi64x(4 * step));
            [
                _mm256_shuffle_epi8(low, even).simd_into(self.0),
                _mm256_shuffle_epi8(low, odd).simd_into(self.0),
                _mm256_shuffle_epi8(high, even).simd_into(self.0),
                _mm256_shuffle_epi8(high, odd).simd_into(self.0),
            ]
        }
    }

    #[inline(always)]
    fn to_bytes(self, levels: Quad<Self>) -> u8x16<Self::Math> {
        let (low, high) = levels.split();
        // SAFETY: `self` holds the AVX2 token.
        unsafe { _mm_packus_epi16(low.into(), high.into()) }.simd_into(self.0)
    }

    #[inline(always)]
    fn to_bytes_of_two(self, [left, right]: [Quad<Self>; 2]) -> u8x32<Self::Math> {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            _mm256_permute4x64_epi64::<0b1101_1000>(_mm256_packus_epi16(left.into(), right.into()))
        }
        .simd_into(self.0)
    }

    #[inline(always)]
    fn add_weighted(self, sums: &mut [u64; 4], word: u32, weight: u32) {
        // SAFETY: `self` holds the AVX2 token.
        *sums = bytemuck::cast(unsafe {
            let bytes = _mm256_cvtepu8_epi64(_mm_cvtsi32_si128(word as i32));
            let products = _mm256_mul_epu32(bytes, _mm256_set1_epi32(weight as i32));
            _mm256_add_epi64(bytemuck::cast(*sums), products)
        });
    }

    /// Packs within each 128-bit half, which saves a shuffle across them. A value that is too low
    /// converts to `i32::MIN`.
    #[inline(always)]
    fn shorten(self, [first, second]: [Floats<Self>; 2]) -> Shorts<Self> {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            _mm256_packs_epi32(
                _mm256_cvttps_epi32(first.into()),
                _mm256_cvttps_epi32(second.into()),
            )
        }
        .simd_into(self.0)
    }

    #[inline(always)]
    fn pairs(self, a: Shorts<Self>, b: Shorts<Self>) -> [Shorts<Self>; 2] {
        // SAFETY: `self` holds the AVX2 token.
        unsafe {
            [
                _mm256_unpacklo_epi16(a.into(), b.into()).simd_into(self.0),
                _mm256_unpackhi_epi16(a.into(), b.into()).simd_into(self.0),
            ]
        }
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
    fn transpose(self, mut rows: [u32x16<Self::Math>; 8]) -> [u32x16<Self::Math>; 8] {
        let (mut low, mut high) = ([u32x8::splat(self.0, 0); 8], [u32x8::splat(self.0, 0); 8]);
        for (i, row) in rows.into_iter().enumerate() {
            (low[i], high[i]) = row.split();
        }
        let (low, high) = (self.transpose_half(low), self.transpose_half(high));
        for (i, row) in rows.iter_mut().enumerate() {
            *row = low[i].combine(high[i]);
        }
        rows
    }

    #[inline(always)]
    fn repeat(self, bytes: &[u8], steps: u8) -> [u8; 32] {
        let indices = i64::from_le_bytes(STEPPED[usize::from(steps) % 128]);
        // SAFETY: `self` holds the AVX2 token.
        let pixels = unsafe {
            _mm256_permutevar8x32_epi32(
                self.load(bytes),
                _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(indices)),
            )
        };
        *u8x32::simd_from(self.0, pixels)
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        // SAFETY: `self` holds the AVX2 token, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }

    #[inline(always)]
    fn mix(
        self,
        under: u8x64<Self::Math>,
        color: Packed,
        coverage: i16x16<Self::Math>,
    ) -> u8x64<Self::Math> {
        let weights: i16x16<_> = self.weights(color, coverage.into()).simd_into(self.0);
        let ((low, high), (first, second)) = (weights.split(), under.split());
        let first: u8x32<_> = self.weigh(first.into(), color, low.into()).simd_into(self.0);
        let second: u8x32<_> = self.weigh(second.into(), color, high.into()).simd_into(self.0);
        first.combine(second)
    }
}
