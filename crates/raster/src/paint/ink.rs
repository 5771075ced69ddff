//! The blending rules on vectors of pixels. An *ink* is a colour that is prepared for one of them.

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u8x32};

use crate::color::Packed;
use crate::simd::Lanes;

/// One way to put a colour on pixels.
pub(super) trait Blending {
    type Ink<L: Lanes>: Copy;

    fn ink<L: Lanes>(lanes: L, color: Packed) -> Self::Ink<L>;

    fn on<L: Lanes>(lanes: L, ink: Self::Ink<L>, under: L::Pixels) -> L::Pixels;

    /// Paints eight pixels, each with its alpha scaled by its coverage.
    #[inline(always)]
    fn covering<L: Lanes>(
        lanes: L,
        color: Packed,
        coverage: i16x8<L::Math>,
        under: u8x32<L::Math>,
    ) -> u8x32<L::Math> {
        lanes.mix(under, color, coverage)
    }
}

/// [`Blend::Over`](crate::Blend::Over).
pub(super) struct Over;

impl Blending for Over {
    type Ink<L: Lanes> = L::Translucent;

    #[inline(always)]
    fn ink<L: Lanes>(lanes: L, color: Packed) -> L::Translucent {
        lanes.translucent(color)
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, ink: L::Translucent, under: L::Pixels) -> L::Pixels {
        lanes.over(under, ink)
    }
}

/// For a colour that hides what is under it, which therefore need not be read.
pub(super) struct Opaque;

impl Blending for Opaque {
    type Ink<L: Lanes> = Packed;

    #[inline(always)]
    fn ink<L: Lanes>(_: L, color: Packed) -> Packed {
        color
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, ink: Packed, _: L::Pixels) -> L::Pixels {
        lanes.splat(ink.0.to_le_bytes())
    }
}

/// [`Blend::Add`](crate::Blend::Add). The light that it adds is the colour over transparency.
pub(super) struct Add;

impl Blending for Add {
    type Ink<L: Lanes> = L::Pixels;

    #[inline(always)]
    fn ink<L: Lanes>(lanes: L, color: Packed) -> L::Pixels {
        lanes.over(lanes.splat([0; 4]), lanes.translucent(color))
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, light: L::Pixels, under: L::Pixels) -> L::Pixels {
        lanes.saturating_add(under, light)
    }

    #[inline(always)]
    fn covering<L: Lanes>(
        lanes: L,
        color: Packed,
        coverage: i16x8<L::Math>,
        under: u8x32<L::Math>,
    ) -> u8x32<L::Math> {
        under.saturating_add(lanes.mix(u8x32::splat(lanes.math(), 0), color, coverage))
    }
}
