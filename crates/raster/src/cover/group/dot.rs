//! The [area] of small filled ellipses at any angle.
//!
//! The column at `x` holds the ellipse from `m x - r(x)` to `m x + r(x)`, where m is the slope of
//! the line through the middles of the columns. Let S be the integral of r from 0. The chord at `y`
//! runs from L to R, and parts the columns in three:
//!
//! ```text
//!        L        R
//!    ----+--------+----  y      Between L and R, a column has y - m x + r(x) above the line.
//!   left   between   right      Beside them it has all or none: r(x) ± r(x).
//! ```
//!
//! The common r(x) is a term in x alone. Integrating the rest up to x, with c for x clamped to
//! L..R:
//!
//! ```text
//! G = c (y - m c / 2) ± S(min(x, L)) ± S(max(x, R))
//! ```
//!
//! S rises with x, so it can be clamped in place of its argument.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::area::{self, Area, Gain, HalfArea, LEAST_RADIUS};
use super::blocks::{Boost, Covered, Site};
use super::{GroupLayers, Scratch};
use crate::geometry::{Directions, Ovals};
use crate::simd::Lanes;

/// Single precision loses the chords of a slanted sliver that is flatter than this. Such a sliver
/// is drawn wider and fainter, which is within 3 levels.
pub(crate) const FLATTEST: f32 = 1.0 / 512.0;
/// The most that this adds to the minor radius, in pixels.
pub(super) const MAX_WIDENING: f32 = FLATTEST * area::MAX_REACH;

/// How far in pixels the edge of a stroke may stray from the ellipse that stands for it. Half of
/// that is made up for, which leaves the stroke within 2 levels.
const MAX_SLACK: f32 = 0.01;
/// A limit on the same distance as a share of the minor radius, which keeps a speck's area right.
const MAX_RELATIVE_SLACK: f32 = 0.02;

/// Returns how far a stroke's outer edge is at most from the ellipse with both radii grown by half
/// the width. It is the [slack](crate::geometry::Local::slack) to first order, as a numerator and a
/// denominator.
#[inline(always)]
fn slack<S: Simd>(layers: &GroupLayers<'_, S>) -> [f32x16<S>; 2] {
    let (a, b, h) = (layers.shapes.major_radius(), layers.shapes.minor_radius(), layers.half_width);
    [h * (a - b) * (a - b), (a + b) * (a + b * 3.0 + h * 4.0) + f32::MIN_POSITIVE]
}

/// Returns what to add to both radii for the ellipse that is nearest a layer's outer edge.
#[inline(always)]
pub(crate) fn growth<S: Simd>(layers: &GroupLayers<'_, S>) -> f32x16<S> {
    let [numerator, denominator] = slack(layers);
    layers.half_width + numerator / denominator * 0.5
}

/// Returns the lanes whose outer edge is as good as an ellipse. That of a fill always is.
#[inline(always)]
pub(crate) fn is_nearly_an_ellipse<S: Simd>(layers: &GroupLayers<'_, S>) -> mask32x16<S> {
    let ([numerator, denominator], minor) = (slack(layers), layers.shapes.minor_radius());
    let limit = ((minor + layers.half_width) * MAX_RELATIVE_SLACK).min(MAX_SLACK);
    numerator.simd_le(limit * denominator)
}

pub(super) struct Dot<S: Simd> {
    half_height: f32x16<S>,
    /// How far below the centre the rightmost point is.
    tip: f32x16<S>,
    /// The slope and the stretch of [`Chords`](crate::geometry::Chords).
    slope: f32x16<S>,
    stretch: f32x16<S>,
    /// Half the slope m of the line through the middles of the columns.
    tilt: f32x16<S>,
    half_area: HalfArea<S>,
}

impl<S: Simd> Area<S, 7> for Dot<S> {
    /// Returns x and S(x).
    #[inline(always)]
    fn column(&self, x: f32x16<S>) -> [f32x16<S>; 4] {
        [x, self.half_area.up_to(x), x, x]
    }

    /// Returns y, L, R, S(L), S(R), and a sign for each side of the chord. The sign is 1 if the
    /// columns there are wholly above the line, and -1 if they are wholly below it.
    #[inline(always)]
    fn row(&self, y: f32x16<S>) -> [f32x16<S>; 7] {
        let (y, one) = (y.min(self.half_height).max(-self.half_height), f32x16::splat(y.simd, 1.0));
        let reach = ((self.half_height + y) * (self.half_height - y)).sqrt() * self.stretch;
        let [left, right] = [y * self.slope - reach, y * self.slope + reach];
        let [left_area, right_area] = [self.half_area.up_to(left), self.half_area.up_to(right)];
        [
            y,
            left,
            right,
            left_area,
            right_area,
            one.copysign(y + self.tip),
            one.copysign(y - self.tip),
        ]
    }

    #[inline(always)]
    fn corner(&self, [x, half_area, ..]: [f32x16<S>; 4], row: [f32x16<S>; 7]) -> f32x16<S> {
        let [y, left, right, left_area, right_area, left_sign, right_sign] = row;
        let x = x.max(left).min(right);
        let beside = half_area.min(left_area) * left_sign + half_area.max(right_area) * right_sign;
        x * (y - x * self.tilt) + beside
    }
}

/// Returns the ellipses to draw, half the sides of their boxes, and the gain that turns their area
/// into that of the layers.
#[inline(always)]
pub(super) fn measure<S: Simd>(
    layers: &GroupLayers<'_, S>,
    boost: Boost<S>,
) -> (Dot<S>, [f32x16<S>; 2], Gain<S>) {
    // Step 1: grow the ellipse to the edge of its stroke, and widen it if it is too small or flat.
    let (growth, shapes) = (growth(layers), layers.shapes);
    let [true_major, true_minor] = [shapes.major_radius() + growth, shapes.minor_radius() + growth];
    let major = true_major.max(LEAST_RADIUS);
    let minor = true_minor.max(major * FLATTEST);
    let gain = Gain::new([major, minor], true_major * true_minor / (major * minor), boost);

    // Step 2: measure it in the axes of the canvas.
    let axis =
        Directions::at_degrees(shapes.angle).perpendicular_where(shapes.rx.simd_lt(shapes.ry));
    let Ovals { squares, radii, skew } = Ovals::new([major, minor], axis);
    let (half_sides, per_square) = ([squares[0].sqrt(), squares[1].sqrt()], squares[1].recip());
    let tip = skew / half_sides[0];
    let dot = Dot {
        half_height: half_sides[1],
        tip,
        slope: skew * per_square,
        stretch: radii * per_square,
        tilt: tip / half_sides[0] * 0.5,
        half_area: HalfArea::new(half_sides[0], radii),
    };
    (dot, half_sides, gain)
}

/// Covers fills, and strokes without a hole that are [nearly ellipses](is_nearly_an_ellipse).
/// Returns their blocks and their [weights](Gain::weight).
#[inline(always)]
pub(super) fn cover<L: Lanes>(
    lanes: L,
    site: &Site<L::Math>,
    layers: &GroupLayers<'_, L::Math>,
    scratch: &mut Scratch,
) -> (Covered, f32x16<L::Math>) {
    let (dot, half_sides, gain) = measure(layers, site.boost);
    (area::cover(lanes, site, dot, (half_sides, &gain), scratch), gain.weight)
}
