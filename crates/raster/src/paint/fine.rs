//! Colours in 16-bit fixed point, and the blends that are a sum of the source and a share of the pixel.
//!
//! Fractions are negative, since -1 has an exact form and 1 has not.

use fearless_simd::prelude::*;

use super::Paint;
use super::format::LUMA;
use crate::simd::{Lanes, Shorts};
use crate::{Blend, PixelFormat};

/// A level has 128 steps.
const FRACTION_BITS: u32 = 7;
pub(super) const MINUS_ONE: f32 = i16::MIN as f32;

pub(super) type Floats<L> = <<L as Lanes>::Math as Simd>::f32s;
pub(super) type Words<L> = <<L as Lanes>::Math as Simd>::u32s;
type Ints<L> = <<L as Lanes>::Math as Simd>::i32s;

/// A source for one pixel, or for a vector of them, as three pairs: red and blue; green and alpha;
/// and twice the share of the pixel that it takes away, of `i16::MAX`. All mix linearly.
pub(super) type Planes<T> = [T; 3];

/// Whether [`blend`] has a mode.
pub(super) fn has_mode(mode: Blend) -> bool {
    matches!(mode, Blend::Over | Blend::Add | Blend::Replace | Blend::Erase)
}

/// For a premultiplied colour from 0 to 255.
#[inline(always)]
pub(super) fn planes([r, g, b, a]: [f32; 4], paint: Paint) -> Planes<[i16; 2]> {
    let taken = match paint.blend {
        Blend::Add => 0,
        Blend::Replace => i16::MAX,
        _ => (a * (f32::from(i16::MAX) / 255.0) + 0.5) as i16,
    };
    let [r, g, b] = match paint.format {
        PixelFormat::Bgra => [b, g, r],
        PixelFormat::Grey => {
            [(r * LUMA[0] as f32 + g * LUMA[1] as f32 + b * LUMA[2] as f32) / 256.0; 3]
        }
        _ => [r, g, b],
    };
    let scale = if paint.blend == Blend::Erase { 0.0 } else { f32::from(1u8 << FRACTION_BITS) };
    let [r, g, b, a] = [r, g, b, a].map(|level| (level * scale + 0.5) as i16);
    [[r, b], [g, a], [taken; 2]]
}

#[inline(always)]
pub(super) fn splat<L: Lanes>(lanes: L, pair: [i16; 2]) -> Shorts<L> {
    Words::<L>::splat(lanes.math(), bytemuck::cast(pair)).bitcast()
}

/// For both halves of each pixel, from a float between [`MINUS_ONE`] and 0.
#[inline(always)]
pub(super) fn fraction<L: Lanes>(value: Floats<L>) -> Shorts<L> {
    let whole = Ints::<L>::truncate_from(value);
    (whole & 0xffff | whole << 16).bitcast()
}

/// The four channels as floats from 0 to 255.
#[inline(always)]
pub(super) fn levels<L: Lanes>([even, odd, _]: Planes<Shorts<L>>) -> [Floats<L>; 4] {
    let (even, odd): (Ints<L>, Ints<L>) = (even.bitcast(), odd.bitcast());
    let mut levels = [Floats::<L>::float_from(even); 4];
    for (level, channel) in
        levels.iter_mut().zip([even & 0xffff, odd & 0xffff, even >> 16, odd >> 16])
    {
        *level = Floats::<L>::float_from(channel) * f32::from(1u8 << FRACTION_BITS).recip();
    }
    levels
}

/// Scaled by coverage from 0 to 1.
#[inline(always)]
pub(super) fn covering<L: Lanes>(
    lanes: L,
    [even, odd, taken]: Planes<Shorts<L>>,
    coverage: Floats<L>,
) -> Planes<Shorts<L>> {
    let share = fraction::<L>(coverage * MINUS_ONE);
    [-lanes.times(even, share), -lanes.times(odd, share), -lanes.times(taken, share)]
}

#[inline(always)]
pub(super) fn blend<L: Lanes>(
    lanes: L,
    [even, odd, taken]: Planes<Shorts<L>>,
    pixels: Words<L>,
) -> Words<L> {
    let (pixels, kept, half) =
        (pixels.bitcast::<Shorts<L>>(), taken ^ i16::MAX, 1 << (FRACTION_BITS - 1));
    let even = (even + half).saturating_add(lanes.high_product(pixels << 8, kept));
    let odd = (odd + half).saturating_add(lanes.high_product(pixels & !0xff, kept));
    (even >> FRACTION_BITS | odd << (8 - FRACTION_BITS) & !0xff).bitcast()
}
