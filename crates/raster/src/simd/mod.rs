//! Where pixels are blended: one interface over each processor's vectors.
//!
//! Everything generic over [`Lanes`] is compiled once per level. Such code gets the level's
//! instructions only when it is inlined into a [`Lanes::vectorize`] call, hence `inline(always)`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod ink;
mod level;
mod portable;
mod scalar;

use fearless_simd::{Simd, i16x8};
pub(crate) use ink::{Ink, Paint, WithInk};
pub use level::SimdLevel;
pub(crate) use level::{WithLanes, dispatch};

use crate::{Blend, Color};

/// The coverage of a pixel that is wholly inside.
pub(crate) const FULL_COVERAGE: i16 = 4096;

/// Proof that the processor has a level's instructions, and its operations on a run of pixels.
pub(crate) trait Lanes: Copy + Send + Sync {
    /// The same level, for arithmetic.
    type Math: Simd;
    /// The level to use on eight pixels or fewer.
    type Narrow: Lanes<Narrow = Self::Narrow>;
    type Pixels: Copy;
    /// A colour, prepared for [`over`](Self::over).
    type Translucent: Copy;

    /// Pixels in a vector.
    const COUNT: usize;
    const BYTES: usize = 4 * Self::COUNT;

    fn math(self) -> Self::Math;
    fn narrow(self) -> Self::Narrow;

    fn splat(self, pixel: [u8; 4]) -> Self::Pixels;
    /// Reads the start of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Pixels;
    /// Writes the start of `bytes`.
    fn store(self, bytes: &mut [u8], pixels: Self::Pixels);
    /// Writes lane `i` if bit `first + i` of `mask` is set. `first` is a multiple of `COUNT`.
    fn store_masked(self, bytes: &mut [u8], pixels: Self::Pixels, mask: u64, first: usize);

    fn translucent(self, color: Color) -> Self::Translucent;
    fn over(self, under: Self::Pixels, color: Self::Translucent) -> Self::Pixels;
    fn saturating_add(self, a: Self::Pixels, b: Self::Pixels) -> Self::Pixels;

    /// Paints eight pixels, each with its alpha scaled by its share of [`FULL_COVERAGE`].
    fn cover(self, pixels: &mut [u8; 32], coverage: i16x8<Self::Math>, color: Color, blend: Blend);

    /// Runs `work` with this level's instructions enabled.
    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.math().vectorize(work)
    }
}
