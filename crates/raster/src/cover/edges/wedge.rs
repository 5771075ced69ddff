//! The rays of a smooth sector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16};

use super::corner::{Corner, LEAST_SINE};
use super::line::Line;
use super::ramp::{Ramp, behind_both};
use super::region::{HALF_PIXEL, Region};
use super::shade::SQUARE_REACH;
use crate::geometry::{Point, Sector, Spans};
use crate::simd::PerRow;

/// The points with `normal · point + depth >= 0`.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: [f32; 2],
    depth: f32,
}

impl HalfPlane {
    #[inline(always)]
    fn region<S: Simd>(&self, y: f32x8<S>) -> Region<S> {
        /// Off every canvas, and within what converts to an integer.
        const LIMIT: f32 = 1e6;
        let [nx, ny] = self.normal;
        let (is_left, per_column) = (nx.is_sign_negative(), self.per_column());
        // A pixel's corners are this much deeper and shallower than its centre.
        let (depth, reach) = (y * ny + self.depth, HALF_PIXEL as f32 * (nx.abs() + ny.abs()));
        let touched = ((depth + reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        let solid = ((depth - reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        Region { touched: Spans::beside(touched, is_left), solid: Spans::beside(solid, is_left) }
    }

    /// How far right of a point the edge is, for each unit of the point's depth.
    #[inline(always)]
    fn per_column(&self) -> f32 {
        -self.normal[0].abs().max(1e-12).copysign(self.normal[0]).recip()
    }

    /// Its edge on one side of the rows `y`, and no bound on the other.
    #[inline(always)]
    fn bounds<S: Simd>(&self, y: f32x8<S>) -> Line<S> {
        /// Beyond any edge, and small enough to add.
        const FAR: f32 = 1e30;
        let (simd, [nx, ny], per_column) = (y.simd, self.normal, self.per_column().abs());
        let x = (y * ny + self.depth) * per_column;
        let inward = f32x8::splat(simd, -nx).combine(f32x8::splat(simd, nx));
        let is_open = inward.bitcast::<i32x16<S>>().simd_ge(0);
        Line {
            x: is_open.select(f32x16::splat(simd, FAR), x.combine(x)),
            slope: f32x16::splat(simd, ny.abs() * per_column),
        }
    }

    #[inline(always)]
    fn depth_at<S: Simd, F: SimdFloat<S, Element = f32>>(&self, x: F, y: F) -> F {
        x * self.normal[0] + y * self.normal[1] + self.depth
    }
}

/// A sector's convex wedge.
#[derive(Clone, Copy)]
pub(super) struct SmoothWedge {
    sides: [HalfPlane; 2],
    pub(super) is_gap: bool,
    /// Between the sides' normals.
    cosine: f32,
}

/// A side of a sector, as seen from some points.
pub(super) struct Ray<S: Simd> {
    /// Negative in the sector.
    pub(super) distance: f32x16<S>,
    /// Outward.
    pub(super) normal: [f32x16<S>; 2],
    /// The distance from the further of the two sides' lines.
    pub(super) from_both: f32x16<S>,
}

/// The lines that stand for the outer and the inner edge in some squares.
pub(super) struct Tangents<S: Simd, F: SimdFloat<S>> {
    /// Outward.
    pub(super) normal: [F; 2],
    pub(super) depths: [F; 2],
    /// As [`Ramp::excess`] has it.
    pub(super) excess: [F; 2],
    /// Where the far side of a sliver takes from that too.
    pub(super) is_mirrored: F::Mask,
}

impl SmoothWedge {
    #[inline(always)]
    pub(super) fn new(&Sector { rays, is_gap, .. }: &Sector, centre: Point) -> Self {
        let side = |normal: Point, sign: f64| HalfPlane {
            normal: [(sign * normal.x) as f32, (sign * normal.y) as f32],
            depth: (-sign * normal.dot(centre)) as f32,
        };
        let sides = [side(rays[0].turned(), 1.0), side(rays[1].turned(), -1.0)];
        Self { sides, is_gap, cosine: -rays[0].dot(rays[1]) as f32 }
    }

    /// The wedge itself, in the rows `y`.
    #[inline(always)]
    pub(super) fn region<S: Simd>(&self, y: f32x8<S>) -> Region<S> {
        self.sides[0].region(y).intersection(self.sides[1].region(y))
    }

    /// The wedge's own sides, in rows `y` that are clear of its tip.
    #[inline(always)]
    pub(super) fn bounds<S: Simd>(&self, y: f32x8<S>) -> Line<S> {
        self.sides[0].bounds(y).nearer(self.sides[1].bounds(y))
    }

    /// Which points are in the sector.
    #[inline(always)]
    pub(super) fn holds<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> mask32x16<S> {
        let depth = self.sides[0].depth_at(x, y).min(self.sides[1].depth_at(x, y));
        (depth * if self.is_gap { -1.0 } else { 1.0 }).simd_gt(0.0)
    }

    /// The side of the sector that bounds it at each point.
    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> Ray<S> {
        let ([first, second], sign) = (&self.sides, if self.is_gap { 1.0 } else { -1.0 });
        let (a, b, mut normal) = (first.depth_at(x, y), second.depth_at(x, y), [x; 2]);
        for (i, part) in normal.iter_mut().enumerate() {
            let [first, second] = [
                f32x16::splat(x.simd, sign * first.normal[i]),
                f32x16::splat(x.simd, sign * second.normal[i]),
            ];
            *part = a.simd_lt(b).select(first, second);
        }
        Ray { distance: a.min(b) * sign, normal, from_both: a.abs().max(b.abs()) }
    }

    #[inline(always)]
    pub(super) fn ramps<S: Simd, F: SimdFloat<S, Element = f32>>(&self, simd: S) -> [Ramp<F>; 2] {
        let [first, second] = [self.sides[0].normal, self.sides[1].normal];
        [
            Ramp::new([F::splat(simd, first[0]), F::splat(simd, first[1])]),
            Ramp::new([F::splat(simd, second[0]), F::splat(simd, second[1])]),
        ]
    }

    /// The share of squares that is in the sector, within the outer edge and not within the inner
    /// one. Those in which it may be off by more than `tolerance` join the `doubts`, and those
    /// outside of the sector leave them.
    #[inline(always)]
    pub(super) fn cut<S: Simd, F: SimdFloat<S, Element = f32>>(
        &self,
        ramps: &[Ramp<F>; 2],
        [x, y]: [F; 2],
        (scale, tolerance): (f32, f32),
        &Tangents { normal: [nx, ny], depths, excess: [outer, inner], is_mirrored }: &Tangents<
            S,
            F,
        >,
        all_doubts: &mut F::Mask,
    ) -> F {
        /// What [`behind_both`] may be off by, over the least distance of a share from none or all.
        const ERROR: f32 = 0.25;
        let ([first, second], sign) = (&self.sides, if self.is_gap { -1.0 } else { 1.0 });
        let (simd, sides) =
            (x.token(), [first.depth_at(x, y) * scale, second.depth_at(x, y) * scale]);
        let depth = sides[0].min(sides[1]) * sign;
        let (is_in, is_out) = (depth.simd_gt(SQUARE_REACH), depth.simd_lt(-SQUARE_REACH));
        let uncut = is_in.select(outer - inner, F::splat(simd, 0.0));
        *all_doubts &= !is_out;
        if (is_in | is_out).all_true() {
            return uncut;
        }
        let (a, b) = (ramps[0].excess(sides[0]), ramps[1].excess(sides[1]));
        let wedge = (behind_both(a + 0.5, b + 0.5, F::splat(simd, self.cosine)) - 0.5) * sign;
        // The outward normals of the ray that cuts most, and of the other.
        let (mut ray, mut other, is_first) = ([x; 2], [x; 2], a.simd_lt(b));
        for axis in 0..2 {
            let [a, b] =
                [F::splat(simd, -first.normal[axis]), F::splat(simd, -second.normal[axis])];
            (ray[axis], other[axis]) = (is_first.select(a, b), is_first.select(b, a));
        }
        let cosine = (nx * ray[0] + ny * ray[1]) * sign;
        let mut share = behind_both(outer + 0.5, wedge + 0.5, cosine)
            - behind_both(inner + 0.5, wedge + 0.5, cosine);

        // How far each is from having none or all of the square.
        let by_curve = -outer.abs().min(inner.abs()) + 0.5;
        let (by_wedge, by_rays) = (-wedge.abs() + 0.5, -a.abs().max(b.abs()) + 0.5);
        let two_meet = by_wedge.min(by_curve).max(by_rays.min(outer - inner)) * ERROR;
        let all_meet = by_rays.min(by_curve);
        let mut doubts = (two_meet + all_meet).simd_gt(tolerance);

        let has_two = doubts & !is_mirrored & all_meet.simd_le(tolerance / 2.0);
        if has_two.any_true() {
            let has_curve = by_curve.simd_gt(by_rays);
            let normal = [has_curve.select(nx, other[0]), has_curve.select(ny, other[1])];
            let corner = Corner::new(normal, ray, is_first.select(sides[0], sides[1]));
            let other = is_first.select(sides[1], sides[0]);
            let mut inside = corner.area(has_curve.select(depths[0], other));
            if inner.simd_gt(-0.5).any_true() {
                inside -= (has_curve & inner.simd_gt(-0.5))
                    .select(corner.area(depths[1]), F::splat(simd, 0.0));
            }
            let sine = normal[0] * ray[1] - normal[1] * ray[0];
            let is_exact = has_two & sine.abs().simd_ge(LEAST_SINE);
            share =
                is_exact.select(if self.is_gap { outer - inner - inside } else { inside }, share);
            doubts &= !is_exact;
        }
        *all_doubts |= doubts;
        (is_in | is_out).select(uncut, share)
    }
}
