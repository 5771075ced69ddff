//! The exact rule on a rotated ellipse of ordinary size, in single precision.
//!
//! The formulas are those of [`Precise`]. Where a pixel is within the rounding error of changing,
//! `Precise` decides its rows. So both give the same pixels.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

use super::Output;
use super::crisp::{Traced, Tracer};
use super::precise::Precise;
use crate::Shape;
use crate::geometry::{BATCH, Layer, Measures, Oval, Ring, Shift, Spans, Wedge};
use crate::simd::{Lanes, PerRow};

/// A bound on the error of `H² - y²`, as a share of `H²`. It allows for about 30 roundings of 2⁻²⁴
/// each.
const ROOM_ERROR: f32 = ROOT_ERROR * ROOT_ERROR;
const ROOT_ERROR: f32 = 2e-3;
/// A bound on the rest of a column's error, as a share of `W + 1`. It allows for about 60
/// roundings.
const COLUMN_ERROR: f32 = 8e-6;

/// One shape of a batch.
struct Rotated<'a, L> {
    lanes: L,
    shape: &'a Shape,
    shift: Shift,
    measures: &'a Measures,
    at: usize,
    needs_hole: bool,
}

/// Where eight lines cross the curve.
#[derive(Clone, Copy)]
struct Crossings<S: Simd> {
    /// The value `H² - y²`, which is negative for a line that misses the ellipse.
    room: f32x8<S>,
    /// The square root of the absolute value of `room`.
    root: f32x8<S>,
    /// How far outward the left and the right end are from the centre.
    ends: [f32x8<S>; 2],
}

impl<L: Lanes> Rotated<'_, L> {
    #[inline(always)]
    fn crossings(&self, dy: f32x8<L::Math>) -> Crossings<L::Math> {
        let (measures, at) = (self.measures, self.at % BATCH);
        let (room, height) = (-(dy * dy) + measures.height_squared[at], measures.half_sides[1][at]);
        let middle = dy.min(height).max(-height) * measures.slope[at];
        let root = room.abs().sqrt();
        let reach = root.copysign(room).max(0.0) * measures.stretch[at];
        Crossings { room, root, ends: [reach - middle, reach + middle] }
    }
}

impl<L: Lanes> Tracer<L::Math> for Rotated<'_, L> {
    #[inline(always)]
    fn bounds(&self) -> [Range<i32>; 2] {
        let (Measures { starts, ends, .. }, at) = (self.measures, self.at % BATCH);
        [starts[0][at]..ends[0][at], starts[1][at]..ends[1][at]]
    }

    #[inline(always)]
    fn ring(&self, y: i32x8<L::Math>) -> Ring<L::Math> {
        /// Adding this makes every column positive, so that truncation rounds it down.
        const LIFT: i32 = 2;
        let (simd, measures, at) = (y.simd, self.measures, self.at % BATCH);
        let dy = f32x8::from_ints(y - measures.origin[1][at]) - measures.centre[1][at];
        let (above, on, below) =
            (self.crossings(dy - 0.5), self.crossings(dy), self.crossings(dy + 0.5));
        // Bound the error of each crossing. A root is off by at most its argument's error divided
        // by the root itself.
        let (error, width) = (ROOM_ERROR * measures.height_squared[at], measures.half_sides[0][at]);
        let least_root =
            above.root.min(on.root).min(below.root).max(ROOT_ERROR * measures.half_sides[1][at]);
        let margin = f32x8::splat(simd, error * measures.stretch[at]) / least_root
            + COLUMN_ERROR * (width + 1.0);
        let crossed: [mask32x8<_>; 2] = [on.room.simd_gt(error), on.room.simd_ge(-error)];
        let may_have_hole = above.room.min(below.room).simd_ge(-error).to_vector();

        let lift = width as i32 + LIFT;
        let mut doubt = i32x8::splat(simd, 0);
        let (mut outer, mut inner) = ([doubt; 2], [doubt; 2]);
        // Round each side twice, at both ends of its error. Where the two differ, the pixel is in
        // doubt.
        for (side, outward) in [(0, -1.0), (1, 1.0)] {
            let centre = outward * measures.centre[0][at] + lift as f32;
            let (less, more) = (-margin + centre, margin + centre);
            let (above, below, nearest) = (above.ends[side], below.ends[side], on.ends[side] + 0.5);
            let holds_tip = (dy - outward * measures.tip[at]).abs().simd_le(0.5);
            let last = holds_tip.select(f32x8::splat(simd, width), above.max(below));
            outer[side] = (crossed[0].select(last.max(nearest), last) + less).to_int();
            doubt |= outer[side]
                ^ (crossed[1].select(last.max(nearest), last) + more).to_int::<i32x8<_>>();
            if self.needs_hole {
                let first = (above.min(below) + 1.0).min(nearest);
                inner[side] = (first + less).to_int();
                doubt |= (inner[side] ^ (first + more).to_int::<i32x8<_>>()) & may_have_hole;
            }
        }

        if (doubt.simd_ne(0) & y.simd_lt(measures.ends[1][at])).any_true() {
            return decide(self.lanes, self.shape, self.shift, y);
        }
        let (left, right) = (measures.origin[0][at] + lift, measures.origin[0][at] - lift);
        Ring {
            outer: Spans { left: -outer[0] + left, right: outer[1] + (right + 1) },
            hole: Spans { left: -inner[0] + (left + 1), right: (inner[1] & may_have_hole) + right },
        }
    }
}

/// Traces eight rows in double precision.
#[cold]
#[inline(never)]
fn decide<L: Lanes>(lanes: L, shape: &Shape, shift: Shift, y: i32x8<L::Math>) -> Ring<L::Math> {
    lanes.vectorize(
        #[inline(always)]
        || {
            let precise = Precise::new(y.simd, &Oval::new(shape, shift), true);
            let (ring, [_, rows]) = (precise.ring(y), precise.bounds());
            Ring { outer: ring.outer.only(y.simd_ge(rows.start) & y.simd_lt(rows.end)), ..ring }
        },
    )
}

/// Covers the layer at an index of `measures`.
#[inline(always)]
pub(super) fn cover<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    (measures, at): (&Measures, usize),
    shape: &Shape,
    layer: Layer,
    traced: &mut Traced,
) {
    let (simd, shift) = (lanes.math(), out.band.shift);
    let rotated = |needs_hole| Rotated { lanes, shape, shift, measures, at, needs_hole };
    // With a constant flag, each call is compiled for its own case.
    let extent = match layer {
        Layer::Fill | Layer::Body => traced.trace(simd, out, &rotated(false), false),
        Layer::Stroke => traced.trace(simd, out, &rotated(true), true),
    };
    if shape.is_whole() {
        traced.output_whole(simd, out, &extent);
    } else {
        traced.output(lanes, out, &extent, Wedge::of(shape, shift).as_ref());
    }
}
