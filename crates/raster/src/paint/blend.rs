//! Every blend on every kind of pixel, in floats.
//!
//! With premultiplied s over d and their alphas σ and δ, a separable mode B gives
//! `s (1 - δ) + d (1 - σ) + σ δ B(d / δ, s / σ)`. Partial coverage goes its share of the way from d.

use fearless_simd::prelude::*;

use super::Paint;
use super::stage::{Stage, vectors};
use crate::color::Packed;
use crate::simd::Lanes;
use crate::{Blend, Color, PixelFormat};

/// A colour's channels from 0 to 255, with its alpha multiplied in.
#[inline(always)]
pub(super) fn premultiplied(Color { r, g, b, a }: Color) -> [f32; 4] {
    [r, g, b, 255].map(|channel| f32::from(u16::from(channel) * u16::from(a)) / 255.0)
}

/// Blends a flat `word`, or else the stage's colours, into its pixels.
#[inline(never)]
pub(super) fn blend<L: Lanes>(
    lanes: L,
    stage: &mut Stage,
    paint: Paint,
    word: Option<Packed>,
    has_coverage: bool,
) {
    lanes.vectorize(
        #[inline(always)]
        move || match (paint.format, paint.blend) {
            (PixelFormat::Labels | PixelFormat::Density, _) => {
                count(lanes.math(), stage, word.filter(|_| paint.format == PixelFormat::Labels));
            }
            // The commonest has a loop of its own.
            (_, Blend::Over) => colors(lanes.math(), stage, Blend::Over, word, has_coverage),
            (_, mode) => colors(lanes.math(), stage, mode, word, has_coverage),
        },
    );
}

/// Writes a label, or else adds to the density.
#[inline(always)]
fn count<S: Simd>(simd: S, stage: &mut Stage, label: Option<Packed>) {
    let len = S::f32s::LEN;
    for at in vectors(stage.len, len) {
        let under = S::u32s::from_slice(simd, &stage.pixels[at..at + len]);
        let share = S::f32s::from_slice(simd, &stage.coverage[at..at + len]);
        let pixels = match label {
            Some(Packed(label)) => share.simd_ge(0.5).select(S::u32s::splat(simd, label), under),
            None => (S::f32s::from_bits(under) + share).to_bits(),
        };
        pixels.store_slice(&mut stage.pixels[at..at + len]);
    }
}

#[inline(always)]
fn colors<S: Simd>(
    simd: S,
    stage: &mut Stage,
    mode: Blend,
    word: Option<Packed>,
    has_coverage: bool,
) {
    let len = S::f32s::LEN;
    let flat = premultiplied(word.unwrap_or(Packed(0)).0.to_le_bytes().into());
    for at in vectors(stage.len, len) {
        let pixels = S::u32s::from_slice(simd, &stage.pixels[at..at + len]);
        let (mut source, mut under) =
            ([S::f32s::splat(simd, 0.0); 4], [S::f32s::splat(simd, 0.0); 4]);
        for channel in 0..4 {
            under[channel] =
                S::f32s::float_from((pixels >> (8 * channel as u32) & 0xff).cast_signed());
            source[channel] = match word {
                Some(_) => S::f32s::splat(simd, flat[channel]),
                None => S::f32s::from_slice(simd, &stage.colors[channel][at..at + len]),
            };
        }
        let (mut levels, mut pixels) = (covered(mode, source, under), S::i32s::splat(simd, 0));
        for (channel, level) in levels.iter_mut().enumerate() {
            if has_coverage {
                let bare = -S::f32s::from_slice(simd, &stage.coverage[at..at + len]) + 1.0;
                *level += (under[channel] - *level) * bare;
            }
            pixels |= S::i32s::truncate_from((*level + 0.5).min(255.0)) << (8 * channel as u32);
        }
        pixels.cast_unsigned().store_slice(&mut stage.pixels[at..at + len]);
    }
}

/// The channels under full coverage. A source that hides what is under it does so to the last bit,
/// which culling relies on.
#[inline(always)]
fn covered<S: Simd, F: SimdFloat<S, Element = f32>>(
    mode: Blend,
    source: [F; 4],
    under: [F; 4],
) -> [F; 4] {
    let ([r, g, b, a], [dr, dg, db, da]) = (source, under);
    let kept = (-a + 255.0) * (1.0 / 255.0);
    let over = [r + dr * kept, g + dg * kept, b + db * kept, a + da * kept];
    match mode {
        Blend::Over => over,
        Blend::Add => [r + dr, g + dg, b + db, a + da],
        Blend::Replace => source,
        Blend::Erase => [dr * kept, dg * kept, db * kept, da * kept],
        _ => {
            let (per_source, per_under) = (a.max(1e-6).recip(), da.max(1.0).recip());
            let s = [r * per_source, g * per_source, b * per_source];
            let d =
                [(dr * per_under).min(1.0), (dg * per_under).min(1.0), (db * per_under).min(1.0)];
            let ([r, g, b], both) = (separable(mode, d, s), da * a * (1.0 / 255.0));
            [
                over[0] + (r - s[0]) * both,
                over[1] + (g - s[1]) * both,
                over[2] + (b - s[2]) * both,
                over[3],
            ]
        }
    }
}

/// B, for the three channels from 0 to 1.
#[inline(always)]
fn separable<S: Simd, F: SimdFloat<S, Element = f32>>(
    mode: Blend,
    under: [F; 3],
    source: [F; 3],
) -> [F; 3] {
    /// More than rounding leaves of a channel that is 0 or 1, and far less than a level.
    const NEARLY_NONE: f32 = 1e-6;
    macro_rules! each {
        (|$d:ident, $s:ident| $formula:expr) => {{
            let mut mixed = under;
            for channel in 0..3 {
                let ($d, $s) = (under[channel], source[channel]);
                mixed[channel] = $formula;
            }
            mixed
        }};
    }
    match mode {
        Blend::Screen => each!(|d, s| d + s - d * s),
        Blend::Overlay => each!(|d, s| hard_light(s, d)),
        Blend::Darken => each!(|d, s| d.min(s)),
        Blend::Lighten => each!(|d, s| d.max(s)),
        Blend::ColorDodge => each!(|d, s| (d / (-s + 1.0).max(NEARLY_NONE)).min(1.0)),
        Blend::ColorBurn => {
            each!(|d, s| -((-d + (1.0 - NEARLY_NONE)).max(0.0) / s.max(NEARLY_NONE)).min(1.0) + 1.0)
        }
        Blend::HardLight => each!(|d, s| hard_light(d, s)),
        Blend::SoftLight => each!(|d, s| {
            let lifted = d.simd_le(0.25).select(((d * 16.0 - 12.0) * d + 4.0) * d, d.sqrt());
            d + (s + s - 1.0) * s.simd_le(0.5).select(d - d * d, lifted - d)
        }),
        Blend::Difference => each!(|d, s| (d - s).abs()),
        Blend::Exclusion => each!(|d, s| d + s - d * s * 2.0),
        _ => each!(|d, s| d * s),
    }
}

#[inline(always)]
fn hard_light<S: Simd, F: SimdFloat<S, Element = f32>>(d: F, s: F) -> F {
    let product = d * s * 2.0;
    s.simd_le(0.5).select(product, (d + s) * 2.0 - product - 1.0)
}
