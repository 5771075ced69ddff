//! Smooth strokes, pies, arcs and needles, as polygons whose sides are shorter than a pixel.
//!
//! The edge of a stroke is not an ellipse, and has no formula for its area. But a polygon's area in
//! each pixel is a sum over its sides, so the cost follows the length of the edge and not the size
//! of the box.
//!
//! 1. [`curve`] finds the vertices of the outer edge, and of the inner edge if there is a hole.
//! 2. [`mod@slice`] cuts both at the rays of a sector.
//! 3. [`accumulator`] adds up the sides, and reads out the coverage.

mod accumulator;
mod curve;
mod slice;

use accumulator::{Accumulator, Pen};
use curve::{Curve, Ellipses, Vertices};
use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use slice::Rays;

use super::GroupLayers;
use super::blocks::{Boost, Covered, Site};
use crate::geometry::Directions;
use crate::simd::{Lanes, float};

/// The largest reach of a layer. With its margins, its box is then at most 256 pixels wide.
pub(super) const MAX_REACH: f32 = 124.0;

/// A pixel that a polygon touches has its centre within this distance of the true layer's box. It
/// is more than half a pixel because the vertices lie a little outside the curve.
pub(super) const PIXEL_REACH: f32 = 0.57;

/// For a density or a faint layer, a smaller one is enlarged to this reach and given less weight.
/// Whole steps of coverage would lose it otherwise.
pub(super) const LEAST_BOOSTED_REACH: f32 = 0.25;

/// Vertices are whole numbers of this many bits of a pixel, so that every polygon closes exactly.
const FRACTION_BITS: u32 = 11;
const PIXEL: i32 = 1 << FRACTION_BITS;

#[derive(Default)]
pub(super) struct Scratch {
    /// The outer and the inner edge.
    vertices: [Vertices; 2],
    accumulator: Accumulator,
}

/// Covers layers that are all whole or all sliced. Returns their blocks and their
/// [weights](super::area::Gain::weight).
#[inline(always)]
pub(super) fn cover<L: Lanes>(
    lanes: L,
    site: &Site<L::Math>,
    layers: &GroupLayers<'_, L::Math>,
    are_sliced: bool,
    scratch: &mut super::Scratch,
) -> (Covered, f32x16<L::Math>) {
    let (Scratch { vertices, accumulator }, shapes) = (&mut scratch.polygon, layers.shapes);
    let one = f32x16::splat(lanes.math(), 1.0);
    let factors = match site.boost {
        Boost::None => f32x16::splat(lanes.math(), 0.0),
        Boost::Density => one,
        Boost::Faint(alphas) => alphas,
    };
    let shrink = (layers.reach() * LEAST_BOOSTED_REACH.recip()).min(1.0).max(1e-10);
    let shrink = factors.simd_gt(0.0).select(shrink, one);
    let own_axis = Directions::at_degrees(shapes.angle);
    let ellipses = Ellipses::new(layers, own_axis, shrink.recip());
    let (outer, inner, half_sides) = ellipses.flatten(vertices);

    let pixel_size = (PIXEL as f32).recip();
    let reach = [0, 1].map(
        #[inline(always)]
        |axis| float(half_sides[axis] + 1) * pixel_size + 0.5,
    );
    let boxes = site.boxes(reach, false);
    let mut pen = accumulator.begin(lanes, site, &boxes);
    if are_sliced {
        slice::outline(&mut pen, &outer, inner.as_ref(), &Rays::new(shapes, own_axis));
    } else {
        outline(&mut pen, &outer, false);
        if let Some(inner) = &inner {
            outline(&mut pen, inner, true);
        }
    }
    (pen.finish(&boxes, &mut scratch.blocks), factors * shrink * shrink)
}

/// Draws all of a curve: clockwise, or the other way if it `is_hole`.
#[inline(always)]
fn outline<L: Lanes>(pen: &mut Pen<'_, L>, curve: &Curve<'_, L::Math>, is_hole: bool) {
    let all = fearless_simd::mask32x16::splat(curve.simd, true);
    for side in 0..curve.len() {
        pen.opposite_sides(curve.side(side, is_hole), [all; 2]);
    }
}
