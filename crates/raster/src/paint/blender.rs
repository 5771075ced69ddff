//! The common blend modes on vectors of pixels.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x16, i32x16, u8x64, u32x16};

use crate::color::Packed;
use crate::simd::{FULL_COVERAGE, LEAST_COVERAGE, Lanes};

/// One way to put a flat colour on pixels. Its `Source` is the colour, prepared for that way.
pub(super) trait Blender {
    type Source<L: Lanes>: Copy;

    /// Set if it is known at compile time whether words are opaque, which saves compiling the other
    /// case.
    const IS_OPAQUE: Option<bool> = None;

    /// The bits of an opaque word that are stored in the pixel.
    const STORED: u32 = u32::MAX;

    fn source<L: Lanes>(lanes: L, color: Packed) -> Self::Source<L>;

    fn on<L: Lanes>(lanes: L, source: Self::Source<L>, under: L::Pixels) -> L::Pixels;

    /// Paints sixteen pixels, each with its alpha scaled by its coverage.
    #[inline(always)]
    fn covering<L: Lanes>(
        lanes: L,
        color: Packed,
        coverage: i16x16<L::Math>,
        under: u8x64<L::Math>,
    ) -> u8x64<L::Math> {
        lanes.mix(under, color, coverage)
    }
}

/// Paints as [`Blend::Over`](crate::Blend::Over) does.
pub(super) struct Over;

impl Blender for Over {
    type Source<L: Lanes> = L::Translucent;

    #[inline(always)]
    fn source<L: Lanes>(lanes: L, color: Packed) -> L::Translucent {
        lanes.translucent(color)
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, source: L::Translucent, under: L::Pixels) -> L::Pixels {
        lanes.over(under, source)
    }
}

/// Stores an opaque colour, without reading the pixel under it.
pub(super) struct Opaque;

impl Blender for Opaque {
    type Source<L: Lanes> = Packed;

    #[inline(always)]
    fn source<L: Lanes>(_: L, color: Packed) -> Packed {
        color
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, source: Packed, _: L::Pixels) -> L::Pixels {
        lanes.splat(source.0.to_le_bytes())
    }
}

/// Paints as [`Blend::Add`](crate::Blend::Add) does. The light that it adds is the colour over a
/// transparent pixel.
pub(super) struct Add;

impl Blender for Add {
    type Source<L: Lanes> = L::Pixels;

    const IS_OPAQUE: Option<bool> = Some(false);

    #[inline(always)]
    fn source<L: Lanes>(lanes: L, color: Packed) -> L::Pixels {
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
        coverage: i16x16<L::Math>,
        under: u8x64<L::Math>,
    ) -> u8x64<L::Math> {
        under.saturating_add(lanes.mix(u8x64::splat(lanes.math(), 0), color, coverage))
    }
}

/// Paints as [`Blend::Erase`](crate::Blend::Erase) does. Erasing a pixel is the same as painting
/// white over its negative.
pub(super) struct Erase;

impl Blender for Erase {
    type Source<L: Lanes> = L::Translucent;

    const IS_OPAQUE: Option<bool> = Some(false);
    const STORED: u32 = 0;

    #[inline(always)]
    fn source<L: Lanes>(lanes: L, color: Packed) -> L::Translucent {
        lanes.translucent(Packed(u32::MAX).with_alpha(color.alpha()))
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, white: L::Translucent, under: L::Pixels) -> L::Pixels {
        lanes.negative(lanes.over(lanes.negative(under), white))
    }

    #[inline(always)]
    fn covering<L: Lanes>(
        lanes: L,
        color: Packed,
        coverage: i16x16<L::Math>,
        under: u8x64<L::Math>,
    ) -> u8x64<L::Math> {
        !lanes.mix(!under, Packed(u32::MAX).with_alpha(color.alpha()), coverage)
    }
}

/// Paints on a canvas of [labels](crate::PixelFormat::Labels).
pub(super) struct Label;

impl Blender for Label {
    type Source<L: Lanes> = Packed;

    const IS_OPAQUE: Option<bool> = Some(true);

    #[inline(always)]
    fn source<L: Lanes>(lanes: L, label: Packed) -> Packed {
        Opaque::source(lanes, label)
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, label: Packed, under: L::Pixels) -> L::Pixels {
        Opaque::on(lanes, label, under)
    }

    #[inline(always)]
    fn covering<L: Lanes>(
        lanes: L,
        label: Packed,
        coverage: i16x16<L::Math>,
        under: u8x64<L::Math>,
    ) -> u8x64<L::Math> {
        let is_taken = widen(coverage).simd_ge(i32::from(FULL_COVERAGE / 2));
        is_taken.select(u32x16::splat(lanes.math(), label.0), under.bitcast()).bitcast()
    }
}

/// Paints on a canvas of [density](crate::PixelFormat::Density). Its word holds the bits of a
/// weight.
pub(super) struct Count;

impl Blender for Count {
    type Source<L: Lanes> = f32;

    const IS_OPAQUE: Option<bool> = Some(false);

    #[inline(always)]
    fn source<L: Lanes>(_: L, Packed(weight): Packed) -> f32 {
        f32::from_bits(weight)
    }

    #[inline(always)]
    fn on<L: Lanes>(lanes: L, weight: f32, under: L::Pixels) -> L::Pixels {
        lanes.increment(under, weight)
    }

    #[inline(always)]
    fn covering<L: Lanes>(
        _: L,
        Packed(weight): Packed,
        coverage: i16x16<L::Math>,
        under: u8x64<L::Math>,
    ) -> u8x64<L::Math> {
        (under.bitcast::<f32x16<_>>() + shares(coverage) * f32::from_bits(weight)).bitcast()
    }
}

#[inline(always)]
fn widen<S: Simd>(coverage: i16x16<S>) -> i32x16<S> {
    let (low, high) = coverage.widen();
    low.combine(high)
}

/// Snaps coverage that is within rounding noise of either end to it.
#[inline(always)]
pub(super) fn snapped<S: Simd>(coverage: i16x16<S>) -> i16x16<S> {
    let full = coverage.simd_gt(FULL_COVERAGE - LEAST_COVERAGE).to_vector() & FULL_COVERAGE;
    full.max(coverage & coverage.simd_ge(LEAST_COVERAGE).to_vector())
}

/// Converts coverage to a share from 0 to 1.
#[inline(always)]
pub(super) fn shares<S: Simd>(coverage: i16x16<S>) -> f32x16<S> {
    widen(snapped(coverage)).to_float::<f32x16<S>>() * f32::from(FULL_COVERAGE).recip()
}
