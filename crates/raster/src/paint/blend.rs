//! Blending in floats: the separable blend modes, and dashed runs of flat colour, labels or
//! density.
//!
//! Take a premultiplied source s over a pixel d, with the alphas σ and δ. A separable mode B then
//! gives `s (1 - δ) + d (1 - σ) + σ δ B(d / δ, s / σ)`. With partial coverage, the pixel moves only
//! that share of the way from d.

use fearless_simd::prelude::*;

use super::staging::{Access, Staging, vectors};
use super::{Compositor, Runs};
use crate::color::Packed;
use crate::simd::Lanes;
use crate::{Blend, Color, PixelFormat};

const LEVEL: f32 = 1.0 / 255.0;

/// Returns a colour's channels from 0 to 255, with its alpha multiplied in.
#[inline(always)]
pub(super) fn premultiplied(Color { r, g, b, a }: Color) -> [f32; 4] {
    [r, g, b, 255].map(|channel| f32::from(u16::from(channel) * u16::from(a)) / 255.0)
}

/// Blends a flat `word`, or else the staged colours, into the staged pixels.
#[inline(never)]
pub(super) fn blend<L: Lanes>(
    lanes: L,
    staging: &mut Staging,
    compositor: Compositor,
    word: Option<Packed>,
    has_coverage: bool,
) {
    lanes.vectorize(
        #[inline(always)]
        move || match (compositor.format, compositor.blend) {
            (PixelFormat::Labels | PixelFormat::Density, _) => {
                count(lanes.math(), staging, compositor.format, word.unwrap_or(Packed(0)));
            }
            // The most common mode gets a loop of its own.
            (_, Blend::Over) => colors(lanes.math(), staging, Blend::Over, word, has_coverage),
            (_, mode) => colors(lanes.math(), staging, mode, word, has_coverage),
        },
    );
}

/// Writes a label to the staged pixels, or adds their coverage times a weight to the density.
#[inline(always)]
fn count<S: Simd>(simd: S, staging: &mut Staging, format: PixelFormat, Packed(word): Packed) {
    let len = S::f32s::LEN;
    for at in vectors(staging.len, len) {
        let under = S::u32s::from_slice(simd, &staging.pixels[at..at + len]);
        let share = S::f32s::from_slice(simd, &staging.coverage[at..at + len]);
        let pixels = match format {
            PixelFormat::Labels => share.simd_ge(0.5).select(S::u32s::splat(simd, word), under),
            _ => (S::f32s::from_bits(under) + share * f32::from_bits(word)).to_bits(),
        };
        pixels.store_slice(&mut staging.pixels[at..at + len]);
    }
}

#[inline(always)]
fn colors<S: Simd>(
    simd: S,
    staging: &mut Staging,
    mode: Blend,
    word: Option<Packed>,
    has_coverage: bool,
) {
    let (len, flat) = (S::f32s::LEN, flat(simd, word.unwrap_or(Packed(0))));
    for at in vectors(staging.len, len) {
        let mut source = flat;
        if word.is_none() {
            for (level, plane) in source.iter_mut().zip(&staging.colors) {
                *level = S::f32s::from_slice(simd, &plane[at..at + len]);
            }
        }
        let (coverage, pixels) = (
            S::f32s::from_slice(simd, &staging.coverage[at..at + len]),
            &mut staging.pixels[at..at + len],
        );
        blended::<S>(
            mode,
            source,
            has_coverage.then_some(coverage),
            S::u32s::from_slice(simd, pixels),
        )
        .store_slice(pixels);
    }
}

/// Blends a flat `word` in place into a `set` of runs that are each at least a vector long.
#[inline(never)]
pub(super) fn blend_runs<L: Lanes>(
    lanes: L,
    access: &mut Access<'_>,
    (runs, set): (&Runs, u64),
    mode: Blend,
    word: Packed,
) {
    macro_rules! each_mode {
        ($($mode:ident)*) => {
            match mode {
                $(Blend::$mode => each_mode!(@ Blend::$mode),)*
                _ => each_mode!(@ mode),
            }
        };
        (@ $mode:expr) => {
            lanes.vectorize(
                #[inline(always)]
                || {
                    let source = flat(lanes.math(), word);
                    access.rewrite_runs(
                        lanes,
                        runs.among(set),
                        #[inline(always)]
                        |_, _| (),
                        #[inline(always)]
                        |(), [left, right]| [blended::<L::Math>($mode, source, None, left), blended::<L::Math>($mode, source, None, right)],
                    );
                },
            )
        };
    }
    each_mode!(Multiply Screen)
}

#[inline(always)]
fn flat<S: Simd>(simd: S, Packed(word): Packed) -> [S::f32s; 4] {
    let [r, g, b, a] = premultiplied(word.to_le_bytes().into());
    [
        S::f32s::splat(simd, r),
        S::f32s::splat(simd, g),
        S::f32s::splat(simd, b),
        S::f32s::splat(simd, a),
    ]
}

#[inline(always)]
fn blended<S: Simd>(
    mode: Blend,
    source: [S::f32s; 4],
    coverage: Option<S::f32s>,
    pixels: S::u32s,
) -> S::u32s {
    let mut under = source;
    for (channel, level) in (0..).zip(&mut under) {
        *level = S::f32s::float_from((pixels >> (8 * channel) & 0xff).cast_signed());
    }
    let mut pixels = S::i32s::splat(pixels.token(), 0);
    for ((channel, mut level), under) in (0..).zip(covered(mode, source, under)).zip(under) {
        if let Some(coverage) = coverage {
            level += (under - level) * (-coverage + 1.0);
        }
        pixels |= S::i32s::truncate_from((level + 0.5).min(255.0)) << (8 * channel);
    }
    pixels.cast_unsigned()
}

/// Returns the blended channels under full coverage. An opaque source hides the pixel to the last
/// bit, which culling relies on.
#[inline(always)]
fn covered<S: Simd, F: SimdFloat<S, Element = f32>>(
    mode: Blend,
    source: [F; 4],
    under: [F; 4],
) -> [F; 4] {
    let ([r, g, b, a], [dr, dg, db, da]) = (source, under);
    let kept = (-a + 255.0) * LEVEL;
    let over = [r + dr * kept, g + dg * kept, b + db * kept, a + da * kept];
    match mode {
        Blend::Over => over,
        Blend::Add => [r + dr, g + dg, b + db, a + da],
        // These two need no division.
        Blend::Screen => [
            r + dr * (-r + 255.0) * LEVEL,
            g + dg * (-g + 255.0) * LEVEL,
            b + db * (-b + 255.0) * LEVEL,
            over[3],
        ],
        Blend::Multiply => {
            let bare = (-da + 255.0) * LEVEL;
            [
                r * bare + dr * (r * LEVEL + kept),
                g * bare + dg * (g * LEVEL + kept),
                b * bare + db * (b * LEVEL + kept),
                over[3],
            ]
        }
        _ => {
            let (per_source, per_under) = (a.max(1e-6).recip(), da.max(1.0).recip());
            let s = [r * per_source, g * per_source, b * per_source];
            let d =
                [(dr * per_under).min(1.0), (dg * per_under).min(1.0), (db * per_under).min(1.0)];
            let ([r, g, b], both) = (separable(mode, d, s), da * a * LEVEL);
            [
                over[0] + (r - s[0]) * both,
                over[1] + (g - s[1]) * both,
                over[2] + (b - s[2]) * both,
                over[3],
            ]
        }
    }
}

/// Computes the function B of the remaining separable modes, for three channels from 0 to 1.
#[inline(always)]
fn separable<S: Simd, F: SimdFloat<S, Element = f32>>(
    mode: Blend,
    under: [F; 3],
    source: [F; 3],
) -> [F; 3] {
    /// This is more than the rounding error of a channel that is 0 or 1, and far less than a level.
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
        _ => each!(|d, s| d + s - d * s * 2.0),
    }
}

#[inline(always)]
fn hard_light<S: Simd, F: SimdFloat<S, Element = f32>>(d: F, s: F) -> F {
    let product = d * s * 2.0;
    s.simd_le(0.5).select(product, (d + s) * 2.0 - product - 1.0)
}
