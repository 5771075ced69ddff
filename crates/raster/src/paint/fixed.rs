//! Colours in 16-bit fixed point, and the blend modes that add the source to a share of the pixel.
//!
//! Fractions are stored negated, because an `i16` can hold -1 exactly but not 1.

use fearless_simd::prelude::*;

use super::Compositor;
use super::compositor::LUMA;
use crate::simd::{Floats, Lanes, Shorts};
use crate::{Blend, PixelFormat};

/// Each 8-bit level is divided into 128 steps.
const FRACTION_BITS: u32 = 7;
const HALF: i16 = 1 << (FRACTION_BITS - 1);
pub(super) const MINUS_ONE: f32 = i16::MIN as f32;

pub(super) type Words<L> = <<L as Lanes>::Math as Simd>::u32s;
type Ints<L> = <<L as Lanes>::Math as Simd>::i32s;

/// The source of a blend, in five planes. The first four are red, green, blue and alpha, each with
/// half a level added for rounding. The fifth is the share of the old pixel that is kept, out of
/// `i16::MAX`. All five can be mixed linearly.
pub(super) type Planes<T> = [T; 5];

/// The source that changes no pixel.
const NOTHING: Planes<i16> = [HALF, HALF, HALF, HALF, i16::MAX];

/// Returns whether [`blend`] supports a mode.
pub(super) fn has_mode(mode: Blend) -> bool {
    matches!(mode, Blend::Over | Blend::Add | Blend::Replace | Blend::Erase)
}

/// Converts a premultiplied colour, with channels from 0 to 255, to planes.
#[inline(always)]
pub(super) fn planes([r, g, b, a]: [f32; 4], compositor: Compositor) -> Planes<i16> {
    let taken = match compositor.blend {
        Blend::Add => 0,
        Blend::Replace => i16::MAX,
        _ => (a * (f32::from(i16::MAX) / 255.0) + 0.5) as i16,
    };
    let [r, g, b] = match compositor.format {
        PixelFormat::Bgra => [b, g, r],
        PixelFormat::Grey => {
            [(r * LUMA[0] as f32 + g * LUMA[1] as f32 + b * LUMA[2] as f32) / 256.0; 3]
        }
        _ => [r, g, b],
    };
    let scale =
        if compositor.blend == Blend::Erase { 0.0 } else { f32::from(1u8 << FRACTION_BITS) };
    let [r, g, b, a] = [r, g, b, a].map(|level| (level * scale + 0.5) as i16 + HALF);
    [r, g, b, a, i16::MAX - taken]
}

/// Puts a number in every lane. It is given twice, because a 32-bit broadcast is faster than a
/// 16-bit one.
#[inline(always)]
pub(super) fn splat<L: Lanes>(lanes: L, twice: [i16; 2]) -> Shorts<L> {
    Words::<L>::splat(lanes.math(), bytemuck::cast(twice)).bitcast()
}

/// Converts a source to four channels of floats from 0 to 255, each as two vectors.
#[inline(always)]
pub(super) fn levels<L: Lanes>(lanes: L, source: Planes<Shorts<L>>) -> [[Floats<L>; 2]; 4] {
    let (simd, none) = (lanes.math(), Shorts::<L>::splat(lanes.math(), 0));
    let mut levels = [[Floats::<L>::splat(simd, 0.0); 2]; 4];
    for (levels, plane) in levels.iter_mut().zip(source) {
        for (level, wide) in levels.iter_mut().zip(lanes.pairs(plane - HALF, none)) {
            *level = Floats::<L>::float_from(wide.bitcast::<Ints<L>>())
                * f32::from(1u8 << FRACTION_BITS).recip();
        }
    }
    levels
}

/// Scales a source by coverage from 0 to 1.
#[inline(always)]
pub(super) fn covering<L: Lanes>(
    lanes: L,
    mut source: Planes<Shorts<L>>,
    [left, right]: [Floats<L>; 2],
) -> Planes<Shorts<L>> {
    let share = lanes.shorten([left * MINUS_ONE, right * MINUS_ONE]);
    for (plane, nothing) in source.iter_mut().zip(NOTHING) {
        *plane = lanes.times(-*plane + nothing, share) + nothing;
    }
    source
}

#[inline(always)]
pub(super) fn blend<L: Lanes>(
    lanes: L,
    [r, g, b, a, kept]: Planes<Shorts<L>>,
    mut pixels: [Words<L>; 2],
) -> [Words<L>; 2] {
    let (even, odd, kept) = (lanes.pairs(r, b), lanes.pairs(g, a), lanes.pairs(kept, kept));
    for (i, pixels) in pixels.iter_mut().enumerate() {
        let under = pixels.bitcast::<Shorts<L>>();
        let even = even[i].saturating_add(lanes.high_product(under << 8, kept[i]));
        let odd = odd[i].saturating_add(lanes.high_product(under & !0xff, kept[i]));
        *pixels = (even >> FRACTION_BITS | odd << (8 - FRACTION_BITS) & !0xff).bitcast();
    }
    pixels
}
