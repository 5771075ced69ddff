//! Sums of whole numbers for each pixel, which come out the same in any order.
//!
//! A layer with the alpha `a` that covers the share `c` of a pixel has the *weight* `w = a c`
//! there. The pixel's mean colour is `Σ w·colour / Σ w`. Its *depth* is `Σ -ln(1 - w)` under
//! `average`, so that it lets `exp(-depth)` of the light through, as under `over`. On a canvas of
//! density the depth is `Σ c`.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u8x64, u32x8, u32x16};

use super::remainders::Remainder;
use super::{Compositor, Target};
use crate::PixelFormat;
use crate::simd::{Lanes, exp_of_minus, float};

/// The number that stands for a weight or a depth of 1. Both layers of the most shapes that a call
/// takes then fit in 64 bits, and the greatest depth of one layer in 31.
const ONE: f32 = (1 << 27) as f32;
/// The depth of an opaque layer, which lets through far less than a level.
const OPAQUE_DEPTH: f32 = 15.0;
/// The columns on either side of a row, so that specks and vectors need no clipping.
pub(crate) const MARGINS: [usize; 2] = [4, 20];

/// The weighted sums of three channels, and the sum of the weights. It lies within one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct ColorSum(pub(crate) [u64; 4]);

/// The sums of one band. They are zero between bands, except in the margins, which nothing reads.
#[derive(Default)]
pub(crate) struct Sums {
    pub(crate) colors: Vec<ColorSum>,
    pub(crate) depths: Vec<u64>,
    /// The cells from one row to the next.
    pub(crate) stride: usize,
}

/// Returns the weights and the depths to add for sixteen pixels, as whole numbers.
#[inline(always)]
pub(crate) fn terms<S: Simd>(
    alphas: f32x16<S>,
    coverage: f32x16<S>,
    is_density: bool,
) -> [[u32; 16]; 2] {
    let weights = (alphas * coverage).min(1.0);
    let depths = if is_density { coverage } else { depths(weights) };
    [*whole(weights), *whole(depths)]
}

/// Returns `-ln(1 - w)` for each weight, within 0.04%. It neither divides nor takes a root, which
/// would be the slowest step of a speck.
#[inline(always)]
fn depths<S: Simd>(weights: f32x16<S>) -> f32x16<S> {
    /// This polynomial in f approximates `-ln(1 - f) / f` from `1 - √2` to `1 - √½`.
    const P: [f32; 4] = [0.999_73, 0.502_32, 0.353_63, 0.223_63];
    // The light is `(1 - f) / 2ⁿ`. Taking f straight from the weight keeps a small one's digits.
    let light = -weights + 1.0;
    let halvings = -((light.to_bits() - FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23);
    let power = f32x16::from_bits((halvings.cast_unsigned() << 23) + 1f32.to_bits());
    let f = weights * power - (power - 1.0);
    let depths = ((f * P[3] + P[2]) * (f * f) + (f * P[1] + P[0])) * f + float(halvings) * LN_2;
    weights.simd_lt(1.0).select(depths.min(OPAQUE_DEPTH), f32x16::splat(light.simd, OPAQUE_DEPTH))
}

#[inline(always)]
pub(crate) fn whole<S: Simd>(shares: f32x16<S>) -> u32x16<S> {
    (shares * ONE + 0.5).to_int::<i32x16<S>>().cast_unsigned()
}

/// Returns numbers that are given as their low and their high words.
#[inline(always)]
fn from_words<S: Simd>(low: u32x16<S>, high: u32x16<S>) -> f32x16<S> {
    let upper = float(high.cast_signed()) * 65536.0 + float((low >> 16).cast_signed());
    upper * 65536.0 + float((low & 0xffff).cast_signed())
}

impl Sums {
    /// Makes room for a band, and for a spare row after it.
    pub(crate) fn prepare(&mut self, [width, height]: [usize; 2], has_colors: bool) {
        let stride = MARGINS[0] + width + MARGINS[1];
        if self.stride != stride {
            self.colors.clear();
            self.depths.clear();
            self.stride = stride;
        }
        let len = self.depths.len().max(stride * (height + 1));
        // The spare row takes what falls off the band, and may now be a row of it.
        let spare = self.depths.len().saturating_sub(stride);
        if len > self.depths.len() {
            self.depths.truncate(spare);
            self.colors.truncate(spare);
        }
        self.depths.resize(len, 0);
        if has_colors {
            self.colors.resize(len, ColorSum::default());
        }
    }

    /// Returns the first cell of the row whose sums are never read.
    pub(crate) fn spare_row(&self) -> usize {
        self.depths.len() - self.stride
    }

    /// Puts the sums of some rows on their pixels, and sets them to zero. Where there are
    /// `remainders`, those get the digits that the bytes have no room for.
    #[inline(never)]
    pub(crate) fn resolve<L: Lanes>(
        &mut self,
        lanes: L,
        compositor: Compositor,
        rows: std::ops::Range<usize>,
        (target, mut remainders): (&mut Target<'_>, Option<&mut [Remainder]>),
    ) {
        let (format, stride, width) = (compositor.format, target.stride, target.width);
        let size = if format == PixelFormat::ColorDensity { 8 } else { 4 };
        lanes.vectorize(
            #[inline(always)]
            || {
                for row in rows {
                    let pixels = &mut target.bytes[row * stride..][..size * width];
                    for (column, pixels) in (0..).step_by(16).zip(pixels.chunks_mut(16 * size)) {
                        let cell = row * self.stride + MARGINS[0] + column;
                        let depths = self.take_depths(lanes.math(), cell);
                        if format == PixelFormat::Density {
                            write(
                                pixels,
                                (read(lanes.math(), pixels).bitcast::<f32x16<_>>() + depths)
                                    .to_bits(),
                            );
                        } else if format == PixelFormat::ColorDensity {
                            let color = pack(self.take_means(lanes, cell));
                            let (low, high) = depths.to_bits().interleave(color);
                            let (first, second) = pixels.split_at_mut(pixels.len().min(64));
                            write(first, low);
                            write(second, high);
                        } else if depths.simd_gt(0.0).any_true() {
                            let levels = composite(
                                self.take_means(lanes, cell),
                                depths,
                                read(lanes.math(), pixels),
                            );
                            write(pixels, pack(levels));
                            if let Some(all) = &mut remainders {
                                keep_digits(
                                    levels,
                                    &mut all[row * width + column..][..pixels.len() / 4],
                                );
                            }
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn take_depths<S: Simd>(&mut self, simd: S, cell: usize) -> f32x16<S> {
        let cells = &mut self.depths[cell..cell + 16];
        let (first, second) = bytemuck::cast_slice::<_, u32>(cells).split_at(16);
        let words = u32x16::from_slice(simd, first).deinterleave(u32x16::from_slice(simd, second));
        cells.fill(0);
        let (low, high) = if cfg!(target_endian = "big") { (words.1, words.0) } else { words };
        from_words(low, high) * ONE.recip()
    }

    /// Returns the mean colours, with the alpha 255.
    #[inline(always)]
    fn take_means<L: Lanes>(&mut self, lanes: L, cell: usize) -> [f32x16<L::Math>; 4] {
        let (simd, cells) = (lanes.math(), &mut self.colors[cell..cell + 16]);
        let mut rows = [u32x16::splat(simd, 0); 8];
        for (at, row) in rows.iter_mut().enumerate() {
            let low = u32x8::load_array(simd, bytemuck::cast(cells[at].0));
            *row = low.combine(u32x8::load_array(simd, bytemuck::cast(cells[at + 8].0)));
        }
        cells.fill(ColorSum::default());
        let (words, low) = (lanes.transpose(rows), usize::from(cfg!(target_endian = "big")));
        let mut means = [f32x16::splat(simd, 0.0); 4];
        for (mean, words) in means.iter_mut().zip(words.as_chunks::<2>().0) {
            *mean = from_words(words[low], words[1 - low]);
        }
        let per_weight = means[3].max(1.0).recip();
        [
            means[0] * per_weight,
            means[1] * per_weight,
            means[2] * per_weight,
            f32x16::splat(simd, 255.0),
        ]
    }
}

/// Returns the levels of premultiplied pixels under colours that have a depth.
#[inline(always)]
fn composite<S: Simd>(
    mut levels: [f32x16<S>; 4],
    depths: f32x16<S>,
    under: u32x16<S>,
) -> [f32x16<S>; 4] {
    let opacity = -exp_of_minus(depths.min(OPAQUE_DEPTH)) + 1.0;
    for (channel, level) in (0..).zip(&mut levels) {
        let old = float((under >> (8 * channel) & 0xff).cast_signed());
        *level = (*level - old) * opacity + old;
    }
    levels
}

#[inline(always)]
fn pack<S: Simd>(levels: [f32x16<S>; 4]) -> u32x16<S> {
    let mut pixels = i32x16::splat(levels[0].simd, 0);
    for (channel, level) in (0..).zip(levels) {
        pixels |= (level + 0.5).min(255.0).to_int::<i32x16<S>>() << (8 * channel);
    }
    pixels.cast_unsigned()
}

#[inline(always)]
fn keep_digits<S: Simd>(levels: [f32x16<S>; 4], remainders: &mut [Remainder]) {
    for (channel, level) in levels.into_iter().enumerate() {
        let rest = level - float((level + 0.5).to_int());
        for (remainder, rest) in remainders.iter_mut().zip(*(rest * 65535.0).to_int::<i32x16<S>>())
        {
            remainder[channel] = rest as i16;
        }
    }
}

/// Reads up to sixteen words.
#[inline(always)]
fn read<S: Simd>(simd: S, bytes: &[u8]) -> u32x16<S> {
    let mut padded = [0; 64];
    let whole = bytes.first_chunk().unwrap_or_else(|| {
        padded[..bytes.len()].copy_from_slice(bytes);
        &padded
    });
    u8x64::load_array_ref(simd, whole).bitcast()
}

#[inline(always)]
fn write<S: Simd>(bytes: &mut [u8], words: u32x16<S>) {
    let all = *words.bitcast::<u8x64<S>>();
    match bytes.first_chunk_mut() {
        Some(whole) => *whole = all,
        None => bytes.copy_from_slice(&all[..bytes.len()]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depths_follow_the_logarithm() {
        let depth = |weight| depths(f32x16::splat(crate::simd::baseline(), weight))[0];
        let small = (0..2000).map(|step| 0.99f32.powi(step) * 0.5);
        for weight in small.clone().chain(small.take(1200).map(|light| 1.0 - light)) {
            let right = -(-f64::from(weight)).ln_1p();
            let error = f64::from(depth(weight)) / right - 1.0;
            assert!(error.abs() < 4.1e-4, "{weight} is out by {error}");
        }
        assert_eq!([0.0, 1.0].map(depth), [0.0, OPAQUE_DEPTH]);
    }
}
