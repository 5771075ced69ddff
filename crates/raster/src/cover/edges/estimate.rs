//! Estimating the coverage of squares and of quads from their distance to the curve.
//!
//! Within one square, a gently curved edge is replaced by its tangent, moved inward by the mean gap
//! between the two. A stroke is what lies within its outer edge, less what lies within its inner
//! one. That is not good enough at sharp tips and where edges meet. There a sample is *doubtful*,
//! and is estimated again in four parts: a quad as four pixels, and a square as four quarters.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::Figure;
use super::cut::{Cutter, Tangents};
use super::ramp::{OUTSIDE, Ramp, SQUARE_REACH, behind_both};
use super::samples::{CAPACITY, Samples, Values, vectors};
use super::wedge::SmoothWedge;
use crate::geometry::Local;
use crate::simd::{FULL_COVERAGE, Lanes, Real, pack_quads};

/// An edge whose radius of curvature is this many times a square's side is within 6 levels of its
/// moved tangent.
const GENTLE_RADIUS: f32 = 2.0;
/// The limit that [`GENTLE_RADIUS`] sets for a pixel is lower for a part of one, whose errors weigh
/// less.
const GENTLE_QUARTER: f32 = 1.2;
/// From this radius of curvature on, moving the tangent changes less than half a level.
const STRAIGHT_RADIUS: f32 = 24.0;
/// From this radius of curvature on, one foot gives the coverage of a whole quad within 6 levels.
const QUAD_RADIUS: f32 = 10.0;
/// One foot is also enough for a quad across a jump in curvature of up to this.
const QUAD_JUMP: f32 = 0.02;
/// The distance from a quad's centre to its corners, with a little to spare.
const QUAD_REACH: f32 = 2.3;
/// A second edge may cut this share off a quarter before the quarter needs a closer look.
const SHALLOW_CREASE: f32 = 0.04;
/// This share of a pixel, which is 2 levels, is not worth a closer look.
const NEGLIGIBLE: f32 = 0.008;

pub(super) struct Estimator<'a> {
    local: Local,
    half_width: f32,
    /// The offsets of the outer and the inner edge from the curve, in double precision.
    pub(super) offsets: [f64; 2],
    has_hole: bool,
    /// The offset of the innermost edge.
    innermost: f32,
    /// The square of the product of the radii. Divided by the cube of the support, it gives the
    /// radius of curvature.
    radii_squared: f32,
    /// The radius of curvature at the tips, which is the least on the curve.
    tip_radius: f32,
    wedge: Option<&'a SmoothWedge>,
}

impl<'a> Estimator<'a> {
    #[inline(always)]
    pub(super) fn new(&Figure { local, half_width, has_hole, wedge, .. }: &Figure<'a>) -> Self {
        let (a, b, h) = (local.major as f32, local.minor as f32, half_width as f32);
        Self {
            local,
            half_width: h,
            offsets: [half_width, -half_width],
            has_hole,
            innermost: if has_hole { -h } else { h },
            radii_squared: (a * b) * (a * b),
            tip_radius: b * b / a,
            wedge,
        }
    }

    /// Returns the range of signed distances that must be measured accurately.
    #[inline(always)]
    pub(super) fn distances(&self) -> [f64; 2] {
        [self.innermost - QUAD_REACH, self.half_width + QUAD_REACH].map(f64::from)
    }

    /// Returns whether enough of the edge is gentle for [`estimate_quads`](Self::estimate_quads) to
    /// pay.
    #[inline(always)]
    pub(super) fn suits_quads(&self) -> bool {
        self.local.major as f32 + self.innermost > QUAD_RADIUS
    }

    /// Returns whether a doubtful square is worth quartering, given how many `halvings` of a pixel
    /// made it.
    #[inline(always)]
    pub(super) fn may_halve(&self, halvings: usize) -> bool {
        // The innermost edge must enclose more than a square, and be wider than one if a ray cuts
        // it.
        let (a, b, h) = (self.local.major as f32, self.local.minor as f32, self.half_width);
        let size = match (&self.wedge, self.has_hole) {
            (None, _) => a + self.innermost,
            // A pixel from a tip of radius r, the curve is √(2r) from its axis, and a hole about r
            // / h.
            (Some(_), false) => b.min((2.0 * self.tip_radius).sqrt()) + h,
            (Some(_), true) => (b - h).min(2.0 * self.tip_radius / h),
        };
        // Quarters of a pixel's side are enough unless that size is under 0.35 px, and eighths down
        // to 0.15 px.
        halvings < 2 + usize::from(size < 0.35) + usize::from(size < 0.15)
    }

    /// Estimates `len` quads from the feet of their centres, and returns the set of doubtful ones.
    #[inline(always)]
    pub(super) fn estimate_quads<L: Lanes>(
        &self,
        lanes: L,
        samples: &Samples,
        len: usize,
        coverage: &mut [[i16; 4]; CAPACITY],
    ) -> u64 {
        let (simd, feet, h, mut doubts) = (lanes.math(), &samples.feet, self.half_width, 0);
        // An outer offset rounds a tip off, but leaves a jump in curvature where the rounding ends.
        let flattest = (self.local.major * self.local.major / self.local.minor) as f32;
        let has_jump = self.innermost > 0.0
            && (self.tip_radius + h).recip() - (flattest + h).recip() > QUAD_JUMP;
        let gentle = if has_jump { QUAD_RADIUS } else { QUAD_RADIUS - self.innermost };
        // Near a tip of radius r the curve is a parabola, whose radius grows to R within an axial
        // length of (∛(R² r) - r) / 2. That is at most (R - r) / 3, and at most R / 5.
        let sharp_length = ((gentle - self.tip_radius) / 3.0).min(gentle / 5.0);
        let half_volume = 0.5 * (self.local.major * self.local.minor * self.local.minor) as f32;
        for at in vectors(len, 16) {
            let read = |values: &Values| f32x16::read(simd, &values[at..]);
            let [mut outer, mut inner] = [read(&samples.depths[0]), read(&samples.depths[1])];
            let mut normal = [read(&feet.normal[0]), read(&feet.normal[1])];
            let mut curvature = self.curvature(-outer + h, read(&feet.support), 1.0);
            let is_cut = if self.has_hole { outer.min(-inner) } else { outer }.simd_lt(QUAD_REACH);
            // Deep within a stroke the curvature may be anything, so it must not affect the result.
            curvature = is_cut.select(curvature, f32x16::splat(simd, 0.0));
            if sharp_length > 0.0 {
                // Along the axis, the foot is at least a b² across² / (2 support²) from the tip.
                // Those of the quad's pixels may be nearer.
                let (across, support) = (read(&feet.across), read(&feet.support));
                let length = across * QUAD_REACH + sharp_length;
                let is_sharp = (across * across * half_volume).simd_lt(support * support * length)
                    | read(&feet.off_axis).simd_lt(QUAD_REACH)
                    | curvature.simd_gt(1.0 / QUAD_RADIUS);
                doubts |= (is_cut & is_sharp).to_bitmask() << at;
            }
            if let Some(wedge) = self.wedge {
                // A ray stands in for the curve in quads that only it cuts, and in those outside.
                let ray = wedge.nearest(read(&samples.x), read(&samples.y));
                let reach = ray.normal[0].abs() * 2.0 + ray.normal[1].abs() * 0.5;
                let meets_curve = ray.distance.abs().simd_lt(reach) & is_cut;
                doubts |= (meets_curve | ray.from_both.simd_lt(QUAD_REACH)).to_bitmask() << at;
                let is_ray = ray.distance.simd_gt(-reach);
                outer = is_ray.select(-ray.distance, outer);
                inner = is_ray.select(f32x16::splat(simd, -QUAD_REACH), inner);
                normal = [
                    is_ray.select(ray.normal[0], normal[0]),
                    is_ray.select(ray.normal[1], normal[1]),
                ];
                curvature = is_ray.select(f32x16::splat(simd, 0.0), curvature);
            }

            // At k along the row, the tangent is k nx further, and the curve falls short of it by
            // (k ny)² times half the curvature.
            let (ramp, bend) = (Ramp::new(normal).in_coverage(), normal[1] * normal[1] * curvature);
            let mean_bend = curvature * (1.0 / 24.0);
            let mut shares = [i32x16::splat(simd, 0); 4];
            for (k, pair) in [(0.5, [1, 2]), (1.5, [0, 3])] {
                let (short, step) = (mean_bend + bend * (0.5 * k * k), normal[0] * k);
                for (column, further) in [(pair[0], short - step), (pair[1], short + step)] {
                    let inner = if self.has_hole {
                        ramp.excess(inner - further)
                    } else {
                        f32x16::splat(simd, OUTSIDE)
                    };
                    shares[column] = (ramp.excess(outer - further) - inner).to_int();
                }
            }
            let [low, high] = pack_quads(shares);
            low.store_slice(coverage[at..at + 8].as_flattened_mut());
            high.store_slice(coverage[at + 8..at + 16].as_flattened_mut());
        }
        doubts
    }

    /// Estimates `len` squares, `scale` of which make a pixel's side, and returns the set of
    /// doubtful ones.
    #[inline(always)]
    pub(super) fn estimate_squares<L: Lanes>(
        &self,
        lanes: L,
        samples: &mut Samples,
        len: usize,
        scale: f32,
    ) -> u64 {
        let (simd, feet, h, mut doubts) = (lanes.math(), &samples.feet, self.half_width, 0);
        let (least_radius, side) = (self.tip_radius + self.innermost, scale.recip());
        let gentle = side * if scale > 1.0 { GENTLE_QUARTER } else { GENTLE_RADIUS };
        // For the outer and the inner edge, find the cube of the support from which the edge counts
        // as sharp.
        let sharp = [h, -h].map(|offset| {
            (self.tip_radius + offset < gentle).then(|| self.radii_squared / (gentle - offset))
        });
        let mut cutter = None;
        if let Some(wedge) = self.wedge {
            cutter = Some(Cutter::new(simd, wedge, scale, NEGLIGIBLE * scale * scale));
        }
        for at in vectors(len, L::Floats::LEN) {
            let read = |values: &Values| L::Floats::read(simd, &values[at..]);
            let normal = [read(&feet.normal[0]), read(&feet.normal[1])];
            let ramp = Ramp::new(normal);
            let (mut mean_bend, support) = (L::Floats::splat(simd, 0.0), read(&feet.support));
            if least_radius < STRAIGHT_RADIUS {
                // At s along the tangent, the curve falls short by s² times half the curvature, and
                // s² averages a twelfth of the square.
                mean_bend = self.curvature(-read(&samples.depths[0]) + h, support, side)
                    * (side * side / 24.0);
            }
            let mut shares = [L::Floats::splat(simd, -0.5); 2];
            let none = <L::Floats as SimdBase<_>>::Mask::splat(simd, false);
            let (mut depths, mut doubt, mut is_mirrored) = (shares, none, none);
            for edge in 0..2 {
                if edge == 1 && !self.has_hole {
                    break;
                }
                let depth = (read(&samples.depths[edge]) - mean_bend) * scale;
                (depths[edge], shares[edge]) = (depth, ramp.excess(depth));
                let Some(sharp) = sharp[edge] else { continue };
                let is_cut = shares[edge].abs().simd_lt(0.5 - NEGLIGIBLE / 4.0);
                let off_axis = read(&feet.off_axis);
                let mut is_creased = off_axis.simd_lt(SQUARE_REACH * side);
                if scale > 1.0 {
                    // The other side of a corner or of a thin shape may be in the same square,
                    // however often that is quartered. It is the tangent's mirror image in the
                    // major axis.
                    let across = read(&feet.across);
                    let mirror = ramp.excess(depth + off_axis * across * (2.0 * scale));
                    is_mirrored |= is_cut & mirror.simd_lt(0.5 - NEGLIGIBLE);
                    is_creased &= mirror.simd_lt(0.5 - SHALLOW_CREASE);
                    shares[edge] =
                        behind_both(shares[edge] + 0.5, mirror + 0.5, across * across * -2.0 + 1.0)
                            - 0.5;
                }
                let is_sharp = is_creased | (support * support * support).simd_gt(sharp);
                doubt |= is_cut & is_sharp;
            }
            let mut share = shares[0] - shares[1];
            if let Some(cutter) = &cutter {
                let edges = Tangents { normal, depths, excess: shares, is_mirrored };
                share = cutter.cut([read(&samples.x), read(&samples.y)], &edges, &mut doubt);
            }
            doubts |= doubt.to_bitmask() << at;
            share.write(&mut samples.coverage[at..]);
        }
        doubts
    }

    /// Returns the curvature of the offset curve through a point. It is limited to that of the
    /// circle around the square.
    #[inline(always)]
    fn curvature<S: Simd, F: SimdFloat<S, Element = f32>>(
        &self,
        distance: F,
        support: F,
        side: f32,
    ) -> F {
        let cube = support * support * support;
        cube / (distance * cube + self.radii_squared).max(cube * (SQUARE_REACH * side))
    }
}

/// Converts a share that is within rounding of `0..=1` to coverage. Truncating the result rounds it
/// to nearest.
#[inline(always)]
pub(super) fn to_coverage<S: Simd, F: SimdFloat<S, Element = f32>>(share: F) -> F {
    share * f32::from(FULL_COVERAGE) + 0.5
}
