//! The rays of a smooth sector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use super::ramp::{Ramp, behind_both};
use super::region::{HALF_PIXEL, Region};
use crate::geometry::{Point, Sector, Spans};
use crate::simd::PerRow;

/// The points with `normal · point + depth >= 0`.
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
        let (is_left, per_column) =
            (nx.is_sign_negative(), -nx.abs().max(1e-12).copysign(nx).recip());
        // A pixel's corners are this much deeper and shallower than its centre.
        let (depth, reach) = (y * ny + self.depth, HALF_PIXEL as f32 * (nx.abs() + ny.abs()));
        let touched = ((depth + reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        let solid = ((depth - reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
        Region { touched: Spans::beside(touched, is_left), solid: Spans::beside(solid, is_left) }
    }

    #[inline(always)]
    fn depth_at<S: Simd, F: SimdFloat<S, Element = f32>>(&self, x: F, y: F) -> F {
        x * self.normal[0] + y * self.normal[1] + self.depth
    }
}

/// A sector's convex wedge.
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

    /// The share of squares that is in the sector, within an outer edge and not within an inner one,
    /// and about the most by which that is off. The edges are given by their excess and their normal.
    #[inline(always)]
    pub(super) fn cut<S: Simd, F: SimdFloat<S, Element = f32>>(
        &self,
        ramps: &[Ramp<F>; 2],
        [x, y]: [F; 2],
        scale: f32,
        [outer, inner]: [F; 2],
        [nx, ny]: [F; 2],
    ) -> (F, F) {
        /// What [`behind_both`] may be off by, over the least distance of a share from none or all.
        const ERROR: f32 = 0.25;
        let ([first, second], sign) = (&self.sides, if self.is_gap { -1.0 } else { 1.0 });
        let (a, b) = (
            ramps[0].excess(first.depth_at(x, y) * scale),
            ramps[1].excess(second.depth_at(x, y) * scale),
        );
        let wedge = (behind_both(a + 0.5, b + 0.5, F::splat(x.token(), self.cosine)) - 0.5) * sign;
        // The curve's normal points outward, and that of the ray that cuts most points into the wedge.
        let cosine = a.simd_lt(b).select(
            nx * first.normal[0] + ny * first.normal[1],
            nx * second.normal[0] + ny * second.normal[1],
        ) * -sign;
        let share = behind_both(outer + 0.5, wedge + 0.5, cosine)
            - behind_both(inner + 0.5, wedge + 0.5, cosine);

        let meets_curve = wedge.abs().max(outer.abs().min(inner.abs()));
        let meets_ray = a.abs().max(b.abs());
        // Where all three meet, one cosine does not do.
        let all_meet = -meets_ray.max(outer.abs().min(inner.abs())) + 0.5;
        (share, (-meets_curve.min(meets_ray.max(inner - outer + 0.5)) + 0.5) * ERROR + all_meet)
    }
}
