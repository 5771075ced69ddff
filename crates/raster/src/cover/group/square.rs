//! Layers so far under a pixel that a *square* of 2 × 2 pixels holds each of them.
//!
//! Their coverage is so little data that it fits in the entries of a bin. So it is found while the
//! shapes are binned, and they are never read again. The formulas are those of the other kernels,
//! and give the same pixels.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};

use super::area::cover_square;
use super::blocks::{Boost, pair};
use super::disc::{Disc, outer_circle};
use super::{GroupLayers, dot};
use crate::Rule;
use crate::cover::{Strategy, choice};
use crate::geometry::Shift;
use crate::simd::FULL_COVERAGE;

/// The coverage of a group's layers, each in a square of 2 × 2 pixels.
pub(crate) struct Squares<S: Simd> {
    /// The first column and row of each square. Both of its columns are on the canvas.
    pub(crate) first: [i32x16<S>; 2],
    /// The coverage of its upper and its lower row, with the left pixel in the low half.
    pub(crate) rows: [u32x16<S>; 2],
    /// The [weight](super::area::Gain::weight) of each layer.
    pub(crate) weights: f32x16<S>,
}

impl<S: Simd> Squares<S> {
    /// A layer that reaches no further than this from its centre fits in a square. The rest of half
    /// a pixel is room for the kernels to widen it.
    pub(crate) const MAX_REACH: f32 = 0.49;

    /// Returns the left, top, right and bottom pixel of the `wanted` lanes as crisp layers, and the
    /// lanes that are known to light just those pixels. No wanted radius may be past
    /// [`MAX_REACH`](Self::MAX_REACH).
    #[inline(always)]
    pub(crate) fn crisp_boxes(
        layers: &GroupLayers<'_, S>,
        wanted: mask32x16<S>,
        rule: Rule,
        shift: Shift,
    ) -> (mask32x16<S>, [i32x16<S>; 4]) {
        let (shapes, simd) = (layers.shapes, layers.half_width.simd);
        let is_thin = shapes.is_whole() & layers.half_width.simd_le(0.5);
        let is_upright = shapes.angle.simd_eq(0.0) & mask32x16::splat(simd, rule == Rule::Exact);
        let (mut is_known, mut sides) = (is_upright, [i32x16::splat(simd, 0); 4]);
        if !(is_upright | !wanted).all_true()
            && let Some((is_run, runs)) = layers.speck_runs(shift)
        {
            (is_known, sides) = (is_upright | is_run, runs);
        }
        if is_upright.any_true() {
            for (at, (side, snapped)) in sides.iter_mut().zip(shapes.snapped()).enumerate() {
                *side = is_upright.select(snapped - shift.0[at % 2], *side);
            }
        }
        (is_known & is_thin, sides)
    }

    /// Covers the `wanted` lanes as crisp layers, on a canvas at least two pixels wide. Returns
    /// nothing if any of them needs another strategy.
    #[inline(always)]
    pub(crate) fn crisp(
        layers: &GroupLayers<'_, S>,
        wanted: mask32x16<S>,
        rule: Rule,
        (shift, width): (Shift, i32),
    ) -> Option<Self> {
        // Step 1: find the box of each layer's pixels.
        let (simd, (is_known, sides)) =
            (layers.half_width.simd, Self::crisp_boxes(layers, wanted, rule, shift));
        if !(is_known | !wanted).all_true() {
            return None;
        }

        // Step 2: light the pixels of the square that are in the box.
        let [left, top, right, bottom] = sides;
        let first = left.min(width - 2).max(0);
        let mut lit = [first, first + 1];
        for column in &mut lit {
            let is_lit = column.simd_ge(left) & column.simd_le(right);
            *column = is_lit.to_vector() & i32::from(FULL_COVERAGE);
        }
        let upper = (lit[0] | lit[1] << 16).cast_unsigned();
        let lower = upper & bottom.simd_gt(top).to_vector().cast_unsigned();
        Some(Self { first: [first, top], rows: [upper, lower], weights: f32x16::splat(simd, 1.0) })
    }

    /// Covers the `wanted` lanes as smooth layers, on a canvas at least two pixels wide. Returns
    /// nothing if any of them needs another strategy.
    #[inline(always)]
    pub(crate) fn smooth(
        layers: &GroupLayers<'_, S>,
        wanted: mask32x16<S>,
        boost: Boost<S>,
        (shift, width): (Shift, i32),
    ) -> Option<Self> {
        let strategies = choice::for_group(layers, true).strategies;
        let is_disc = strategies.simd_eq(Strategy::Disc as i32);
        let is_dot = strategies.simd_eq(Strategy::Dot as i32);
        let fits = (is_disc | is_dot) & layers.reach().simd_le(Self::MAX_REACH);
        if !(fits | !wanted).all_true() {
            return None;
        }

        // The square has the two pixel centres on either side of the layer's centre. A true
        // comparison is -1.
        let centres = layers.shapes.centres(shift);
        let left = centres[0].pixel + centres[0].fraction.simd_lt(0.0).to_vector();
        let top = centres[1].pixel + centres[1].fraction.simd_lt(0.0).to_vector();
        let first = [left.min(width - 2).max(0), top];
        let offsets = [first[0] - centres[0].pixel, first[1] - centres[1].pixel];

        let mut squares =
            Self { first, rows: [top.cast_unsigned(); 2], weights: layers.half_width };
        if is_dot.any_true() {
            let (dot, _, gain) = dot::measure(layers, boost);
            squares.set(is_dot, cover_square(&dot, &gain, centres, offsets), gain.weight);
        }
        if is_disc.any_true() {
            let (radius, _, gain) = outer_circle(layers, boost);
            let coverage = cover_square(&Disc::new(radius), &gain, centres, offsets);
            squares.set(is_disc, coverage, gain.weight);
        }
        Some(squares)
    }

    #[inline(always)]
    fn set(&mut self, lanes: mask32x16<S>, coverage: [[i32x16<S>; 2]; 2], weights: f32x16<S>) {
        for (row, [left, right]) in self.rows.iter_mut().zip(coverage) {
            *row = lanes.select(pair(left, right), *row);
        }
        self.weights = lanes.select(weights, self.weights);
    }
}
