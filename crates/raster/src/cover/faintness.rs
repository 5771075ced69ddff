//! Which smooth layers are *faint*, and so are blended in more than 8 bits.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, mask32x16};

use super::GroupLayers;
use crate::geometry::{Group, Layer};
use crate::paint::{FaintLayers, Ink, Paints, WEAK_ALPHA};
use crate::simd::baseline;

/// A layer is also weak if its alpha times its mean coverage is below this. The limit is lower than
/// that for the alpha alone, because the pixels that a layer covers best end a stall.
const WEAK_MEAN: f32 = 0.1;

/// A layer that reaches less far than this is faint whatever its alpha. It covers most of its
/// pixels only a little, and the entry of a speck has no room to say otherwise.
const SMALL_REACH: f32 = 1.0;

/// Returns a number that is negative for a weak layer. `thickness` is the width of a stroke, or the
/// shorter diameter of a fill. `sweep` is the end of the sector less its start.
#[inline(always)]
fn strength<S: Simd, V: SimdFloat<S, Element = f32>>(
    alpha: V,
    [reach, thickness, sweep]: [V; 3],
) -> V {
    let sweep = sweep.simd_lt(0.0).select(sweep + 360.0, sweep).max(0.0);
    // A stretch of length d covers the pixels that it touches by `d / (d + 1)` on average.
    let length = reach * (sweep * (1.0 / 60.0)).min(2.0);
    let margin = alpha * length * thickness - (length + 1.0) * (thickness + 1.0) * WEAK_MEAN;
    margin.min(alpha - WEAK_ALPHA)
}

/// Returns the alpha of a smooth layer that is not covered in a group, as its [`Ink`] has it.
#[inline(always)]
pub(super) fn faint_alpha(paints: &Paints<'_>, index: u32, layer: Layer) -> f32 {
    let which = paints.faint_layers();
    if which == FaintLayers::None {
        return 0.0;
    }
    let (shape, alpha) =
        (&paints.batch.shapes[index as usize], paints.alpha(index as usize, layer));
    let thickness =
        if layer == Layer::Fill { 2.0 * shape.rx.min(shape.ry) } else { shape.stroke_width };
    let sizes =
        [shape.major_radius() + layer.half_width(shape), thickness, shape.end - shape.start];
    let splat = |number| f32x4::splat(baseline(), number);
    let is_weak = strength(splat(alpha), sizes.map(splat))[0] < 0.0;
    match layer {
        _ if which == FaintLayers::All || is_weak => alpha,
        Layer::Fill => 0.0,
        _ => Ink::STROKE,
    }
}

/// Returns the alpha of each layer of a group that is faint, and zero for the others.
#[inline(always)]
pub(super) fn faint_alphas<S: Simd>(
    which: FaintLayers,
    layers: &GroupLayers<'_, S>,
    alphas: f32x16<S>,
    is_fill: mask32x16<S>,
) -> f32x16<S> {
    if which == FaintLayers::All {
        return alphas;
    }
    let Group { stroke_width, start, end, .. } = *layers.shapes;
    let thickness = is_fill.select(layers.shapes.minor_radius() * 2.0, stroke_width);
    let is_weak = strength(alphas, [layers.reach(), thickness, end - start]).simd_lt(0.0);
    let is_faint = is_weak | layers.reach().simd_lt(SMALL_REACH);
    is_faint.select(alphas, f32x16::splat(alphas.simd, 0.0))
}
