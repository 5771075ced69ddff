//! The share of a square that lies behind one straight edge, or behind two.

use fearless_simd::prelude::*;

use crate::simd::FULL_COVERAGE;

/// The [excess](Ramp::excess) of a square that is wholly outside, in units of coverage.
pub(super) const OUTSIDE: f32 = -0.5 * FULL_COVERAGE as f32;

/// The distance from a unit square's centre to its corners.
pub(super) const SQUARE_REACH: f32 = 0.71;

/// How much of a unit square lies behind a line of a given direction.
///
/// Let the normal's parts be p ≥ q ≥ 0. As the line moves on from the centre, it sweeps 1 / p of
/// area per unit until it meets a corner, at (p - q) / 2. Going a further e, it sweeps less by a
/// triangle of e² / 2pq, and at (p + q) / 2 it leaves the square.
#[derive(Clone, Copy)]
pub(super) struct Ramp<F> {
    first_corner: F,
    last_corner: F,
    slope: F,
    triangle: F,
}

impl<F: Copy> Ramp<F> {
    #[inline(always)]
    pub(super) fn new<S: Simd>([nx, ny]: [F; 2]) -> Self
    where
        F: SimdFloat<S, Element = f32>,
    {
        let (nx, ny) = (nx.abs(), ny.abs());
        let (p, q) = (nx.max(ny), nx.min(ny).max(F::splat(nx.token(), 1e-4)));
        let inverse = (p * q).recip();
        Self {
            first_corner: (p - q) * 0.5,
            last_corner: (p + q) * 0.5,
            slope: inverse * q,
            triangle: inverse * 0.5,
        }
    }

    /// Returns the ramp with its areas in units of [`FULL_COVERAGE`]. Truncated, they may be one
    /// unit short, which changes no alpha.
    #[inline(always)]
    pub(super) fn in_coverage<S: Simd>(self) -> Self
    where
        F: SimdFloat<S, Element = f32>,
    {
        let full = f32::from(FULL_COVERAGE);
        Self { slope: self.slope * full, triangle: self.triangle * full, ..self }
    }

    /// Returns the share of the square behind the line, less one half, when its centre is `depth`
    /// behind the line.
    #[inline(always)]
    pub(super) fn excess<S: Simd>(&self, depth: F) -> F
    where
        F: SimdFloat<S>,
    {
        let depth = depth.min(self.last_corner).max(-self.last_corner);
        let beyond = depth - depth.min(self.first_corner).max(-self.first_corner);
        depth * self.slope - beyond * beyond.abs() * self.triangle
    }
}

/// Estimates the share of a square behind two lines, from the share behind each and the cosine
/// between their normals. It is exact for parallel lines, and the product of the shares for
/// perpendicular ones.
#[inline(always)]
pub(super) fn behind_both<S: Simd, F: SimdFloat<S, Element = f32>>(a: F, b: F, cosine: F) -> F {
    let (zero, product) = (F::splat(a.token(), 0.0), a * b);
    let parallel = cosine.simd_gt(zero).select(a.min(b), (a + b - 1.0).max(zero));
    product + (parallel - product) * cosine.abs()
}
