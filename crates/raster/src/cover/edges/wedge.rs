//! The rays of a smooth sector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16};

use super::line::Line;
use super::region::{HALF_PIXEL, Region};
use crate::geometry::{Point, Sector, Spans};
use crate::simd::PerRow;

/// The points with `normal · point + depth >= 0`.
#[derive(Clone, Copy)]
pub(super) struct HalfPlane {
    pub(super) normal: [f32; 2],
    depth: f32,
}

impl HalfPlane {
    #[inline(always)]
    fn region<S: Simd>(&self, y: f32x8<S>) -> Region<S> {
        /// This column is off every canvas, but still converts to an integer.
        const LIMIT: f32 = 1e6;
        let [nx, ny] = self.normal;
        let (is_left, per_column) = (nx.is_sign_negative(), self.per_column());
        // A pixel's corners are this much deeper and shallower than its centre.
        let (depth, reach) = (y * ny + self.depth, HALF_PIXEL as f32 * (nx.abs() + ny.abs()));
        let touched = ((depth + reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        let solid = ((depth - reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        Region { touched: Spans::beside(touched, is_left), solid: Spans::beside(solid, is_left) }
    }

    /// Returns how far right of a point the edge is, for each unit of the point's depth.
    #[inline(always)]
    fn per_column(&self) -> f32 {
        -self.normal[0].abs().max(1e-12).copysign(self.normal[0]).recip()
    }

    /// Returns the half plane in the rows `y`, with its edge on one side and no bound on the other.
    #[inline(always)]
    fn bounds<S: Simd>(&self, y: f32x8<S>) -> Line<S> {
        /// This is beyond any edge, but small enough to add without overflow.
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
    pub(super) fn depth_at<S: Simd, F: SimdFloat<S, Element = f32>>(&self, x: F, y: F) -> F {
        x * self.normal[0] + y * self.normal[1] + self.depth
    }
}

/// A sector's convex wedge.
#[derive(Clone, Copy)]
pub(super) struct SmoothWedge {
    pub(super) sides: [HalfPlane; 2],
    pub(super) is_gap: bool,
    /// The cosine of the angle between the normals of the two sides.
    pub(super) cosine: f32,
}

/// A side of a sector, as seen from some points.
pub(super) struct Ray<S: Simd> {
    /// The distance from the side, which is negative in the sector.
    pub(super) distance: f32x16<S>,
    /// The outward normal.
    pub(super) normal: [f32x16<S>; 2],
    /// The distance from the further of the two sides' lines.
    pub(super) from_both: f32x16<S>,
}

impl SmoothWedge {
    #[inline(always)]
    pub(super) fn new(&Sector { rays, is_gap, .. }: &Sector, centre: Point) -> Self {
        let side = |normal: Point, sign: f64| HalfPlane {
            normal: [(sign * normal.x) as f32, (sign * normal.y) as f32],
            depth: (-sign * normal.dot(centre)) as f32,
        };
        let sides = [side(rays[0].perpendicular(), 1.0), side(rays[1].perpendicular(), -1.0)];
        Self { sides, is_gap, cosine: -rays[0].dot(rays[1]) as f32 }
    }

    /// Returns the convex wedge in the rows `y`, whether it is the sector or its gap.
    #[inline(always)]
    pub(super) fn region<S: Simd>(&self, y: f32x8<S>) -> Region<S> {
        self.sides[0].region(y).intersection(self.sides[1].region(y))
    }

    /// Returns the sides of the wedge, in rows `y` that are clear of its tip.
    #[inline(always)]
    pub(super) fn bounds<S: Simd>(&self, y: f32x8<S>) -> Line<S> {
        self.sides[0].bounds(y).nearer(self.sides[1].bounds(y))
    }

    /// Returns which points are in the sector.
    #[inline(always)]
    pub(super) fn holds<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> mask32x16<S> {
        let depth = self.sides[0].depth_at(x, y).min(self.sides[1].depth_at(x, y));
        (depth * if self.is_gap { -1.0 } else { 1.0 }).simd_gt(0.0)
    }

    /// Returns the side of the sector that bounds it at each point.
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
}
