//! The [area] of circles: filled ones, and the rings of their strokes.
//!
//! Here G is the area of the disc within the rectangle from its centre to the corner (x, y). If the
//! corner is inside the circle, that is the whole rectangle. Otherwise it is the strip up to x plus
//! the strip up to y, less the quarter disc that the two make up together:
//!
//! ```text
//!   centre ┌────┬──╮
//!          │ G  │  │      G = S(x) + S(y) - π r² / 4
//!        y ├──.─┼─╯
//!          ╰─╯  x
//! ```
//!
//! In the other quadrants, G has the sign of `x · y`.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::area::{self, Area, Gain, HalfArea, LEAST_RADIUS};
use super::blocks::{Boost, Covered, Site};
use super::{GroupLayers, Scratch};
use crate::simd::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Disc<S: Simd> {
    radius_squared: f32x16<S>,
    strip: HalfArea<S>,
}

/// Multiplies `value` by the sign of `other`.
#[inline(always)]
fn times_sign<S: Simd>(value: f32x16<S>, other: f32x16<S>) -> f32x16<S> {
    f32x16::from_bits(value.to_bits() ^ (other.to_bits() & 1 << 31))
}

impl<S: Simd> Disc<S> {
    #[inline(always)]
    pub(super) fn new(radius: f32x16<S>) -> Self {
        Self { radius_squared: radius * radius, strip: HalfArea::new(radius, radius * radius) }
    }
}

impl<S: Simd> Area<S, 3> for Disc<S> {
    /// Returns x, x² and S(x).
    #[inline(always)]
    fn column(&self, x: f32x16<S>) -> [f32x16<S>; 4] {
        [x, x * x, self.strip.up_to(x), x]
    }

    /// Returns y, the largest x² that is inside the circle there, and `S(|y|) - π r² / 4` with the
    /// sign of y multiplied in.
    #[inline(always)]
    fn row(&self, y: f32x16<S>) -> [f32x16<S>; 3] {
        let strip = self.strip.up_to_positive(y.abs()) - self.strip.factor * FRAC_PI_2;
        [y, self.radius_squared - y * y, times_sign(strip, y)]
    }

    #[inline(always)]
    fn corner(
        &self,
        [x, x_squared, x_strip, _]: [f32x16<S>; 4],
        [y, room, y_strip]: [f32x16<S>; 3],
    ) -> f32x16<S> {
        x_squared.simd_lt(room).select(x * y, times_sign(x_strip, y) + times_sign(y_strip, x))
    }
}

/// One disc less another.
struct Ring<S: Simd> {
    outer: Disc<S>,
    inner: Disc<S>,
}

impl<S: Simd> Area<S, 5> for Ring<S> {
    #[inline(always)]
    fn column(&self, x: f32x16<S>) -> [f32x16<S>; 4] {
        [x, x * x, self.outer.strip.up_to(x), self.inner.strip.up_to(x)]
    }

    #[inline(always)]
    fn row(&self, y: f32x16<S>) -> [f32x16<S>; 5] {
        let (outer, inner) = (self.outer.row(y), self.inner.row(y));
        [y, outer[1], outer[2], inner[1], inner[2]]
    }

    #[inline(always)]
    fn corner(
        &self,
        [x, x_squared, outer, inner]: [f32x16<S>; 4],
        row: [f32x16<S>; 5],
    ) -> f32x16<S> {
        self.outer.corner([x, x_squared, outer, x], [row[0], row[1], row[2]])
            - self.inner.corner([x, x_squared, inner, x], [row[0], row[3], row[4]])
    }
}

/// Returns the outer radius to draw, how much it was enlarged, and the gain that makes up for it.
#[inline(always)]
pub(super) fn outer_circle<S: Simd>(
    layers: &GroupLayers<'_, S>,
    boost: Boost<S>,
) -> (f32x16<S>, f32x16<S>, Gain<S>) {
    let radius = layers.reach().max(LEAST_RADIUS);
    let shrink = layers.reach() / radius;
    (radius, shrink, Gain::new([radius; 2], shrink * shrink, boost))
}

/// Covers circles that have no hole. Returns their blocks and their [weights](Gain::weight).
#[inline(always)]
pub(super) fn cover_discs<L: Lanes>(
    lanes: L,
    site: &Site<L::Math>,
    layers: &GroupLayers<'_, L::Math>,
    scratch: &mut Scratch,
) -> (Covered, f32x16<L::Math>) {
    let (radius, _, gain) = outer_circle(layers, site.boost);
    (area::cover(lanes, site, Disc::new(radius), ([radius; 2], &gain), scratch), gain.weight)
}

/// Covers the strokes of circles. Returns their blocks and their [weights](Gain::weight).
#[inline(always)]
pub(super) fn cover_rings<L: Lanes>(
    lanes: L,
    site: &Site<L::Math>,
    layers: &GroupLayers<'_, L::Math>,
    scratch: &mut Scratch,
) -> (Covered, f32x16<L::Math>) {
    let (radius, shrink, gain) = outer_circle(layers, site.boost);
    let hole = ((layers.shapes.rx - layers.half_width) / shrink).max(LEAST_RADIUS * LEAST_RADIUS);
    let ring = Ring { outer: Disc::new(radius), inner: Disc::new(hole) };
    (area::cover(lanes, site, ring, ([radius; 2], &gain), scratch), gain.weight)
}
