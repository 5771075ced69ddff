//! The outline of a pie or an arc: the polygons of its edges, cut at the rays of its sector.
//!
//! ```text
//!        start ray
//!   ·╌╌╌╌╌4━━━━1╮       1 to 2   the outer edge, clockwise
//!    ╲     ╲     ┃      2 to 3   the end ray
//!     ╲   ╭╯    ╭╯      3 to 4   the inner edge, backward (the centre, if there is no hole)
//!      3━╯    ╭━╯       4 to 1   the start ray
//!       ╲2━━━━╯
//! ```
//!
//! Each piece starts exactly where the last one ended. So the outline is closed even where rounding
//! puts a vertex on the wrong side of a ray.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::accumulator::Pen;
use super::curve::{Curve, Points, nearest};
use crate::geometry::{Directions, Group};
use crate::simd::{Lanes, float};

/// The sectors of a group.
pub(super) struct Rays<S: Simd> {
    /// The start ray and the end ray, in the axes of the canvas.
    rays: [[f32x16<S>; 2]; 2],
    /// The angle from the first to the second, in `0..360` degrees.
    sweep: f32x16<S>,
}

impl<S: Simd> Rays<S> {
    #[inline(always)]
    pub(super) fn new(shapes: &Group<S>, own_axis: Directions<S>) -> Self {
        let [start, end] =
            [Directions::at_degrees(shapes.start), Directions::at_degrees(shapes.end)];
        let sweep = shapes.end - shapes.start;
        Self {
            rays: [own_axis.rotate([start.x, start.y]), own_axis.rotate([end.x, end.y])],
            sweep: sweep.simd_lt(0.0).select(sweep + 360.0, sweep),
        }
    }

    /// Returns how far clockwise of a ray's line each point is.
    #[inline(always)]
    fn beyond(&self, ray: usize, [x, y]: Points<S>) -> f32x16<S> {
        self.rays[ray][0] * float(y) - self.rays[ray][1] * float(x)
    }

    /// Returns the number of the side that each ray crosses, counted around the whole polygon.
    #[inline(always)]
    fn crossed_sides(&self, curve: &Curve<'_, S>) -> [i32x16<S>; 2] {
        // Half the polygon crosses a ray's line once, after the last vertex that is on the same
        // side of the line as the first vertex.
        let first = curve.vertex(0);
        let starts_before =
            [self.beyond(0, first).simd_lt(0.0), self.beyond(1, first).simd_lt(0.0)];
        let mut sides = [i32x16::splat(curve.simd, 0); 2];
        for index in 1..curve.len() {
            for (ray, side) in sides.iter_mut().enumerate() {
                let has_crossed =
                    self.beyond(ray, curve.vertex(index)).simd_lt(0.0) ^ starts_before[ray];
                *side = has_crossed.select(*side, i32x16::splat(curve.simd, index as i32));
            }
        }
        // If the half starts after the ray, it is the mirrored half that crosses the ray itself.
        for (side, starts_before) in sides.iter_mut().zip(starts_before) {
            *side = starts_before.select(*side, *side + curve.len() as i32);
        }
        sides
    }

    /// Returns the point at which a ray crosses a side.
    #[inline(always)]
    fn cut(&self, ray: usize, [from, to]: [Points<S>; 2]) -> Points<S> {
        let (before, after) = (self.beyond(ray, from).abs(), self.beyond(ray, to).abs());
        let (share, mut point) = (before / (before + after + f32::MIN_POSITIVE), from);
        for axis in 0..2 {
            point[axis] += nearest(float(to[axis] - from[axis]) * share);
        }
        point
    }
}

/// Draws the outlines of a group's pies and arcs.
#[inline(always)]
pub(super) fn outline<L: Lanes>(
    pen: &mut Pen<'_, L>,
    outer: &Curve<'_, L::Math>,
    inner: Option<&Curve<'_, L::Math>>,
    rays: &Rays<L::Math>,
) {
    let [start, end] = edge(pen, outer, rays, false);
    let mut inner_ends = [[i32x16::splat(outer.simd, 0); 2]; 2];
    if let Some(inner) = inner {
        inner_ends = edge(pen, inner, rays, true);
    }
    pen.line([end, inner_ends[1]]);
    pen.line([inner_ends[0], start]);
}

/// Draws the part of a curve that is in the sector, backward if it `is_hole`. Returns the points at
/// which the start ray and the end ray cut it.
#[inline(always)]
fn edge<L: Lanes>(
    pen: &mut Pen<'_, L>,
    curve: &Curve<'_, L::Math>,
    rays: &Rays<L::Math>,
    is_hole: bool,
) -> [Points<L::Math>; 2] {
    let (half, all) = (curve.len() as i32, i32x16::splat(curve.simd, 2 * curve.len() as i32));

    // Step 1: find how many sides further on the end ray is than the start ray. If the two are on
    // the same side, or rounding has swapped them, only the sweep tells none from all.
    let [first, last] = rays.crossed_sides(curve);
    let apart = wrapped(last - first, all);
    let is_none = rays.sweep.simd_lt(90.0) & apart.simd_gt(half);
    let is_all = (rays.sweep.simd_gt(180.0) & apart.simd_eq(0))
        | (rays.sweep.simd_gt(270.0) & apart.simd_lt(half));
    let apart = is_all.select(all, apart & !is_none.to_vector());

    // Step 2: draw the sides between the two that are cut.
    let mut passed = [wrapped(-first, all), wrapped(-first + half, all)];
    for side in 0..curve.len() {
        let is_between = [
            passed[0].simd_gt(0) & passed[0].simd_lt(apart),
            passed[1].simd_gt(0) & passed[1].simd_lt(apart),
        ];
        pen.opposite_sides(curve.side(side, is_hole), is_between);
        passed = [wrapped(passed[0] + 1 - all, all), wrapped(passed[1] + 1 - all, all)];
    }

    // Step 3: join those sides to the cuts, or the cuts to each other if there are no such sides.
    let (first_side, last_side) = (curve.gather(first), curve.gather(last));
    let [start, end] = [rays.cut(0, first_side), rays.cut(1, last_side)];
    let (is_short, mut joints) = (apart.simd_eq(0), [start; 2]);
    for axis in 0..2 {
        joints[0][axis] = is_short.select(start[axis], first_side[1][axis]);
        joints[1][axis] =
            is_short.select(start[axis], is_all.select(first_side[0][axis], last_side[0][axis]));
    }
    for [from, to] in [[start, joints[0]], [joints[1], end]] {
        pen.line(if is_hole { [to, from] } else { [from, to] });
    }
    [start, end]
}

/// Brings numbers from `-modulus..modulus` into `0..modulus`.
#[inline(always)]
fn wrapped<S: Simd>(numbers: i32x16<S>, modulus: i32x16<S>) -> i32x16<S> {
    numbers + (numbers >> 31 & modulus)
}
