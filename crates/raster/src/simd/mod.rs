//! One interface over the vector instructions of each processor. All unsafe code is in this module.
//!
//! Everything generic over [`Lanes`] is compiled once per level. Such code gets the level's
//! instructions only when it is inlined into a [`Lanes::vectorize`] call, hence `inline(always)`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod level;
mod portable;
mod real;
mod scalar;

use fearless_simd::prelude::*;
use fearless_simd::{
    f32x16, i16x16, i16x32, i32x8, i32x16, mask32x8, mask32x16, u8x16, u8x32, u8x64, u32x16,
};
pub use level::SimdLevel;
pub(crate) use level::{WithLanes, baseline, dispatch, portable};
pub(crate) use real::{PerRow, Real, floor};

use crate::color::Packed;

/// The coverage of a pixel that is wholly inside.
pub(crate) const FULL_COVERAGE: i16 = 4096;
/// Coverage below this counts as none. It rounds to no level of any colour, and may be only noise.
pub(crate) const LEAST_COVERAGE: i16 = FULL_COVERAGE / 512;

/// A word that holds the coverage of two pixels has one of these bits set if either pixel shows.
pub(crate) const SHOWS: u32 = 0x0001_0001 * (-LEAST_COVERAGE) as u16 as u32;

/// Scales an alpha by a share of [`FULL_COVERAGE`].
#[inline(always)]
pub(crate) fn covered_alpha(alpha: u8, share: i16) -> u8 {
    let full = FULL_COVERAGE as u32;
    ((share as u32 * u32::from(alpha) + full / 2) / full) as u8
}

/// A level's own vector of 16-bit numbers.
pub(crate) type Shorts<L> = <<L as Lanes>::Math as Simd>::i16s;

/// A level's own vector of floats, which has half as many lanes as [`Shorts`].
pub(crate) type Floats<L> = <<L as Lanes>::Math as Simd>::f32s;

/// The channels of four pixels.
type Quad<L> = i16x16<<L as Lanes>::Math>;

type NarrowPixels<L> = <<L as Lanes>::Narrow as Lanes>::Pixels;

/// Returns `a · b / 2¹⁵`, rounded. So multiplying by -2¹⁵ negates exactly.
#[inline(always)]
pub(crate) fn times(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b) + (1 << 14)) >> 15) as i16
}

/// A SIMD level's operations on pixels. A value of this type proves that the processor has the
/// level's instructions.
pub(crate) trait Lanes: Copy + Send + Sync {
    /// The `fearless_simd` token of this level, for arithmetic.
    type Math: Simd;
    /// The level with vectors of eight pixels. Stamps use it, and so does code that is too rare to
    /// compile for every level.
    type Narrow: Lanes<Narrow = Self::Narrow>;
    /// The level that computes coverage. It differs from this one only for the scalar level.
    type Finder: Lanes;
    /// The floats in which smooth coverage is computed.
    type Floats: Real<Self::Math, Element = f32>;
    type Pixels: Copy;
    /// A colour, prepared for [`over`](Self::over).
    type Translucent: Copy;

    /// The number of pixels in a vector.
    const COUNT: usize;
    const BYTES: usize = 4 * Self::COUNT;

    fn math(self) -> Self::Math;
    fn narrow(self) -> Self::Narrow;
    fn finder(self) -> Self::Finder;

    fn splat(self, pixel: [u8; 4]) -> Self::Pixels;
    /// Loads a vector from the start of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Pixels;
    /// Stores a vector at the start of `bytes`.
    fn store(self, bytes: &mut [u8], pixels: Self::Pixels);
    /// Writes lane `i` if bit `first + i` of `mask` is set.
    fn store_masked(self, bytes: &mut [u8], pixels: Self::Pixels, mask: u32, first: usize);

    /// Stores the chosen lanes of a narrow vector. A wider level may do that without reading the
    /// old pixels.
    #[inline(always)]
    fn store_narrow(self, bytes: &mut [u8], pixels: NarrowPixels<Self>, mask: u32, first: usize) {
        self.narrow().store_masked(bytes, pixels, mask, first);
    }

    fn translucent(self, color: Packed) -> Self::Translucent;
    fn over(self, under: Self::Pixels, color: Self::Translucent) -> Self::Pixels;
    fn saturating_add(self, a: Self::Pixels, b: Self::Pixels) -> Self::Pixels;
    /// Subtracts each channel from 255.
    fn negative(self, pixels: Self::Pixels) -> Self::Pixels;
    /// Adds a weight to each pixel's `f32`.
    fn increment(self, sums: Self::Pixels, weight: f32) -> Self::Pixels;

    /// Blends a colour over sixteen pixels, each with the alpha scaled by its share of
    /// [`FULL_COVERAGE`].
    fn mix(
        self,
        under: u8x64<Self::Math>,
        color: Packed,
        coverage: i16x16<Self::Math>,
    ) -> u8x64<Self::Math>;

    /// Computes [`times`] in each lane.
    #[inline(always)]
    fn times(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        Shorts::<Self>::from_fn(self.math(), |lane| times(a[lane], b[lane]))
    }

    /// Computes `a · b / 2¹⁶` in each lane, unsigned and rounded down.
    #[inline(always)]
    fn high_product(self, a: Shorts<Self>, b: Shorts<Self>) -> Shorts<Self> {
        Shorts::<Self>::from_fn(self.math(), |lane| {
            ((u32::from(a[lane] as u16) * u32::from(b[lane] as u16)) >> 16) as i16
        })
    }

    /// Computes [`times`] for the sixteen channels of a quad.
    #[inline(always)]
    fn rounded_products(self, a: Quad<Self>, b: Quad<Self>) -> Quad<Self> {
        i16x16::from_fn(self.math(), |lane| times(a[lane], b[lane]))
    }

    /// Computes `a · b / 2¹⁶` for the sixteen channels of a quad, signed and rounded down.
    #[inline(always)]
    fn high_products(self, a: Quad<Self>, b: Quad<Self>) -> Quad<Self> {
        i16x16::from_fn(self.math(), |lane| {
            ((i32::from(a[lane]) * i32::from(b[lane])) >> 16) as i16
        })
    }

    /// Spreads a number for each of sixteen pixels over the channels of four quads.
    #[inline(always)]
    fn repeat_four_times(self, numbers: Quad<Self>) -> [Quad<Self>; 4] {
        let (low, high) = numbers.interleave(numbers);
        let ((a, b), (c, d)) = (low.interleave(low), high.interleave(high));
        [a, b, c, d]
    }

    /// Converts the channels of a quad, which are not negative, to bytes of at most 255.
    #[inline(always)]
    fn to_bytes(self, levels: Quad<Self>) -> u8x16<Self::Math> {
        let (low, high) = levels.cast_unsigned().split();
        low.saturating_narrow(high)
    }

    /// Does what [`to_bytes`](Self::to_bytes) does for two quads.
    #[inline(always)]
    fn to_bytes_of_two(self, [left, right]: [Quad<Self>; 2]) -> u8x32<Self::Math> {
        self.to_bytes(left).combine(self.to_bytes(right))
    }

    /// Adds each byte of a word, times a weight, to a sum. The sums wrap.
    #[inline(always)]
    fn add_weighted(self, sums: &mut [u64; 4], word: u32, weight: u32) {
        for (sum, byte) in sums.iter_mut().zip(word.to_le_bytes()) {
            *sum = sum.wrapping_add(u64::from(byte) * u64::from(weight));
        }
    }

    /// Converts two vectors of floats that are at most 0 to one vector of 16-bit numbers,
    /// truncating and saturating. The lanes may come out in any order that [`pairs`](Self::pairs)
    /// undoes.
    #[inline(always)]
    fn shorten(self, [first, second]: [Floats<Self>; 2]) -> Shorts<Self> {
        let least = f32::from(i16::MIN);
        let first: <Self::Math as Simd>::i32s = first.max(least).to_int();
        first.saturating_narrow(second.max(least).to_int())
    }

    /// Interleaves `a` and `b`, and returns one result for each vector that was
    /// [shortened](Self::shorten).
    #[inline(always)]
    fn pairs(self, a: Shorts<Self>, b: Shorts<Self>) -> [Shorts<Self>; 2] {
        a.interleave(b).into()
    }

    /// Writes the chosen lanes to the start of eight `slots`, and anything to the rest.
    #[inline(always)]
    fn store_chosen(
        self,
        slots: &mut [i32],
        values: i32x8<Self::Math>,
        chosen: mask32x8<Self::Math>,
    ) {
        let (slots, chosen, mut count) = (&mut slots[..8], chosen.to_bitmask() as usize, 0);
        for (lane, value) in values.into_iter().enumerate() {
            slots[count % 8] = value;
            count += chosen >> lane & 1;
        }
    }

    /// Writes the chosen lanes to the start of sixteen `slots`, and anything to the rest.
    #[inline(always)]
    fn store_chosen_of_sixteen(
        self,
        slots: &mut [i32],
        values: i32x16<Self::Math>,
        chosen: mask32x16<Self::Math>,
    ) {
        let (slots, (low, high), chosen) =
            (&mut slots[..16], values.split(), chosen.to_vector().split());
        let chosen = (chosen.0.simd_lt(0), chosen.1.simd_lt(0));
        self.store_chosen(slots, low, chosen.0);
        self.store_chosen(
            &mut slots[(chosen.0.to_bitmask() as u8).count_ones() as usize..],
            high,
            chosen.1,
        );
    }

    /// Writes the addresses and the [coverage](pack_quads) of the chosen quads, out of sixteen, to
    /// the start of the slots.
    #[inline(always)]
    fn store_chosen_quads(
        self,
        (address_slots, coverage_slots): (&mut [u32], &mut [[i16; 4]]),
        (addresses, [low, high]): (u32x16<Self::Math>, [i16x32<Self::Math>; 2]),
        chosen: u16,
    ) {
        let (address_slots, coverage_slots) = (&mut address_slots[..16], &mut coverage_slots[..16]);
        addresses.store_slice(address_slots);
        low.store_slice(coverage_slots[..8].as_flattened_mut());
        high.store_slice(coverage_slots[8..].as_flattened_mut());
        // If the chosen lanes are the first ones, they are in place already.
        if chosen & chosen.wrapping_add(1) != 0 {
            let mut to = 0;
            for from in 0..16 {
                address_slots[to % 16] = address_slots[from];
                coverage_slots[to % 16] = coverage_slots[from];
                to += usize::from(chosen >> from & 1);
            }
        }
    }

    /// Swaps the rows and the columns of two 8 × 8 matrices: one in the low halves of the vectors,
    /// and one in the high halves.
    #[inline(always)]
    fn transpose(self, rows: [u32x16<Self::Math>; 8]) -> [u32x16<Self::Math>; 8] {
        // Each square of 4 × 4 takes two rounds of interleaving.
        let mut squares = [[[rows[0].split().0.split().0; 4]; 4]; 2];
        for (row, vector) in rows.into_iter().enumerate() {
            let (low, high) = vector.split();
            let [a, b, c, d] = &mut squares[row / 4];
            ((a[row % 4], b[row % 4]), (c[row % 4], d[row % 4])) = (low.split(), high.split());
        }
        for [a, b, c, d] in squares.as_flattened_mut() {
            let (even, odd) = (a.interleave(*c), b.interleave(*d));
            ((*a, *b), (*c, *d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
        }
        let (mut columns, [upper, lower]) = (rows, squares);
        for (column, vector) in columns.iter_mut().enumerate() {
            let (side, at) = (column / 4, column % 4);
            *vector = (upper[side][at].combine(lower[side][at]))
                .combine(upper[2 + side][at].combine(lower[2 + side][at]));
        }
        columns
    }

    /// Expands pixels into eight. The first is the first pixel of `bytes`. Each later one is the
    /// next pixel of `bytes` if its bit of `steps` is set, and otherwise repeats the one before.
    #[inline(always)]
    fn repeat(self, bytes: &[u8], steps: u8) -> [u8; 32] {
        let (from, mut pixels) = (bytes[..32].as_chunks::<4>().0, [0; 32]);
        for (pixel, index) in
            pixels.as_chunks_mut().0.iter_mut().zip(STEPPED[usize::from(steps) % 128])
        {
            *pixel = from[usize::from(index) % 8];
        }
        pixels
    }

    /// Starts to fetch what is at `address`, which need not be valid.
    #[inline(always)]
    fn prefetch<T>(self, _address: *const T) {}

    /// Runs `work` with this level's instructions enabled.
    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.math().vectorize(work)
    }
}

/// For each number of seven bits, the count of its ones below each position.
static STEPPED: [[u8; 8]; 128] = {
    let (mut counts, mut at) = ([[0; 8]; 128], 0usize);
    while at < 8 * 128 {
        let (bits, position) = (at / 8, at % 8);
        (counts[bits][position], at) = ((bits & ((1 << position) - 1)).count_ones() as u8, at + 1);
    }
    counts
};

/// Returns the positions of the ones in `bits`, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = std::num::NonZero::new(bits)?.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(position)
    })
}

/// Packs sixteen quads, from one vector of coverage for each of their four columns.
#[inline(always)]
pub(crate) fn pack_quads<S: Simd>([a, b, c, d]: [i32x16<S>; 4]) -> [i16x32<S>; 2] {
    let (low, high) = (a | b << 16).interleave(c | d << 16);
    [low.bitcast(), high.bitcast()]
}

/// Returns the numbers from 0 to 15.
#[inline(always)]
pub(crate) fn lane_numbers<S: Simd>(simd: S) -> i32x16<S> {
    counting(simd, 0).combine(counting(simd, 8))
}

#[inline(always)]
pub(crate) fn float<S: Simd>(ints: i32x16<S>) -> f32x16<S> {
    ints.to_float()
}

/// Returns `e^-x` for an x from 0 to 80, within 4e-6 of itself.
#[inline(always)]
pub(crate) fn exp_of_minus<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // It is 2 to the power of -whole, times e to the power of a small rest, by Taylor's series.
    let whole: i32x16<S> = (x * std::f32::consts::LOG2_E + 0.5).to_int();
    let t = float(whole) * std::f32::consts::LN_2 - x;
    let series =
        ((((t * (1.0 / 120.0) + 1.0 / 24.0) * t + 1.0 / 6.0) * t + 0.5) * t + 1.0) * t + 1.0;
    f32x16::from_bits(series.to_bits() - (whole.cast_unsigned() << 23))
}

/// Returns the eight numbers from `first` on.
#[inline(always)]
pub(crate) fn counting<S: Simd>(simd: S, first: i32) -> i32x8<S> {
    i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + first
}
