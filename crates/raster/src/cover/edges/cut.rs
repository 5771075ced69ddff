//! Cutting the coverage of a square to a sector.

use fearless_simd::prelude::*;

use super::corner::{Corner, LEAST_SINE};
use super::ramp::{Ramp, SQUARE_REACH, behind_both};
use super::wedge::SmoothWedge;

/// The most that [`behind_both`] is off by, as a multiple of how near either share is to 0 or 1.
const ERROR: f32 = 0.25;

/// The lines that stand for the outer and the inner edge in some squares.
pub(super) struct Tangents<S: Simd, F: SimdFloat<S>> {
    /// The outward normal.
    pub(super) normal: [F; 2],
    pub(super) depths: [F; 2],
    /// The share behind each edge less one half, as [`Ramp::excess`] gives it.
    pub(super) excess: [F; 2],
    /// The lanes in which the far side of a thin shape has reduced that share too.
    pub(super) is_mirrored: F::Mask,
}

/// A sector's rays, for squares of one size.
pub(super) struct Cutter<'a, F> {
    wedge: &'a SmoothWedge,
    ramps: [Ramp<F>; 2],
    /// The number of squares along a pixel's side.
    scale: f32,
    /// The share of a square by which a result may be off.
    tolerance: f32,
}

/// One of the wedge's sides, in each of some squares.
#[derive(Clone, Copy)]
struct Side<F> {
    /// The normal, which points out of the wedge.
    normal: [F; 2],
    depth: F,
}

impl<'a, F: Copy> Cutter<'a, F> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, wedge: &'a SmoothWedge, scale: f32, tolerance: f32) -> Self
    where
        F: SimdFloat<S, Element = f32>,
    {
        let [first, second] = [wedge.sides[0].normal, wedge.sides[1].normal];
        let ramps = [
            Ramp::new([F::splat(simd, first[0]), F::splat(simd, first[1])]),
            Ramp::new([F::splat(simd, second[0]), F::splat(simd, second[1])]),
        ];
        Self { wedge, ramps, scale, tolerance }
    }

    /// Returns the share of each square that is in the sector, inside the outer edge and outside
    /// the inner one. Squares whose result may be off are added to `doubts`, and those outside the
    /// sector are removed from it.
    #[inline(always)]
    pub(super) fn cut<S: Simd>(
        &self,
        [x, y]: [F; 2],
        edges: &Tangents<S, F>,
        doubts: &mut F::Mask,
    ) -> F
    where
        F: SimdFloat<S, Element = f32>,
    {
        let (simd, &SmoothWedge { sides: [first, second], is_gap, cosine }) =
            (x.token(), self.wedge);
        let ([outer, inner], sign) = (edges.excess, if is_gap { -1.0 } else { 1.0 });
        let depths = [first.depth_at(x, y) * self.scale, second.depth_at(x, y) * self.scale];
        let depth = depths[0].min(depths[1]) * sign;
        let (is_in, is_out) = (depth.simd_gt(SQUARE_REACH), depth.simd_lt(-SQUARE_REACH));
        let uncut = is_in.select(outer - inner, F::splat(simd, 0.0));
        *doubts &= !is_out;
        if (is_in | is_out).all_true() {
            return uncut;
        }

        let (a, b) = (self.ramps[0].excess(depths[0]), self.ramps[1].excess(depths[1]));
        let sector = (behind_both(a + 0.5, b + 0.5, F::splat(simd, cosine)) - 0.5) * sign;
        // Estimate the share from the side that cuts most, as if it met the curve's tangent.
        let (ray, other) = (self.side(a.simd_lt(b), depths), self.side(!a.simd_lt(b), depths));
        let cosine = (edges.normal[0] * ray.normal[0] + edges.normal[1] * ray.normal[1]) * sign;
        let mut share = behind_both(outer + 0.5, sector + 0.5, cosine)
            - behind_both(inner + 0.5, sector + 0.5, cosine);

        // Bound the error of that estimate, by how far each edge is from having none or all of the
        // square.
        let by_curve = -outer.abs().min(inner.abs()) + 0.5;
        let (by_sector, by_both_rays) = (-sector.abs() + 0.5, -a.abs().max(b.abs()) + 0.5);
        let two_meet = by_sector.min(by_curve).max(by_both_rays.min(outer - inner));
        let all_meet = by_both_rays.min(by_curve);
        let mut is_off = (two_meet * ERROR + all_meet).simd_gt(self.tolerance);

        let has_corner = is_off & !edges.is_mirrored & all_meet.simd_le(self.tolerance / 2.0);
        // Where only two edges meet, the exact area of their corner replaces the estimate.
        if has_corner.any_true() {
            let (inside, is_sure) = in_corner(edges, by_curve.simd_gt(by_both_rays), [ray, other]);
            let exact = if is_gap { outer - inner - inside } else { inside };
            share = (has_corner & is_sure).select(exact, share);
            is_off &= !(has_corner & is_sure);
        }
        *doubts |= is_off;
        (is_in | is_out).select(uncut, share)
    }

    #[inline(always)]
    fn side<S: Simd>(&self, is_first: F::Mask, depths: [F; 2]) -> Side<F>
    where
        F: SimdFloat<S, Element = f32>,
    {
        let (simd, [first, second], mut normal) = (depths[0].token(), self.wedge.sides, depths);
        for (axis, part) in normal.iter_mut().enumerate() {
            *part = is_first
                .select(F::splat(simd, -first.normal[axis]), F::splat(simd, -second.normal[axis]));
        }
        Side { normal, depth: is_first.select(depths[0], depths[1]) }
    }
}

/// Returns the covered share of a square in which `ray` meets the curve, or else the `other` ray.
/// Also returns whether the two cross steeply enough for the result to be reliable.
#[inline(always)]
fn in_corner<S: Simd, F: SimdFloat<S, Element = f32>>(
    edges: &Tangents<S, F>,
    meets_curve: F::Mask,
    [ray, other]: [Side<F>; 2],
) -> (F, F::Mask) {
    let normal = [
        meets_curve.select(edges.normal[0], other.normal[0]),
        meets_curve.select(edges.normal[1], other.normal[1]),
    ];
    let corner = Corner::new(normal, ray.normal, ray.depth);
    let mut inside = corner.area(meets_curve.select(edges.depths[0], other.depth));
    let meets_hole = meets_curve & edges.excess[1].simd_gt(-0.5);
    if meets_hole.any_true() {
        inside = meets_hole.select(inside - corner.area(edges.depths[1]), inside);
    }
    (inside, (normal[0] * ray.normal[1] - normal[1] * ray.normal[0]).abs().simd_ge(LEAST_SINE))
}
