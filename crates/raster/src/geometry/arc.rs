//! Lengths along an ellipse.
//!
//! With radii a ≥ b, the point at φ from the minor axis is (a sin φ, b cos φ), and the length up to
//! it is the elliptic integral of `Δ = √(a² cos² φ + b² sin² φ)`. Landen's transformation (Abramowitz
//! and Stegun, 17.6) rounds the ellipse off in a few steps, each of which about doubles the angle:
//!
//! ```text
//! a' = (a + b) / 2    b' = √(ab)    c' = (a - b) / 2
//! cos φ' = (a cos² φ - b sin² φ) / Δ    sin φ' = (a + b) sin φ cos φ / Δ
//! ```
//!
//! After n steps it is a circle, on which length is angle. The length is then the sum of all
//! `c' sin φ'`, plus a quarter of the perimeter for each 2ⁿ right angles of the last φ.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, SQRT_2};

use fearless_simd::prelude::*;

use super::Local;
use super::distance::LEAST;
use crate::simd::Real;

/// The thinnest needle takes 7.
const MAX_STEPS: usize = 8;
/// With radii this close, in pixels, length is angle to within as much.
const ROUND_ENOUGH: f64 = 0.004;

#[derive(Clone, Copy)]
pub(crate) struct Arcs {
    /// The radii before each step.
    radii: [[f64; 2]; MAX_STEPS],
    steps: usize,
    quarter: f64,
}

impl Arcs {
    pub(crate) fn new(local: &Local) -> Self {
        let (mut a, mut b) = (local.major.max(LEAST), local.minor.max(LEAST));
        let (mut radii, mut steps) = ([[a, b]; MAX_STEPS], 0);
        // The perimeter is 2π over the last a, times the first (a² + b²) / 2 less each 2ⁿ⁻¹ c².
        let mut sum = (a * a).midpoint(b * b);
        while a - b > ROUND_ENOUGH && steps < MAX_STEPS {
            sum -= f64::from(1 << steps) * (a - b) * (a - b) / 4.0;
            radii[steps] = [a, b];
            (a, b, steps) = (a.midpoint(b), (a * b).sqrt(), steps + 1);
        }
        Self { radii, steps, quarter: FRAC_PI_2 * sum / a.midpoint(b) }
    }

    pub(crate) fn perimeter(&self) -> f64 {
        4.0 * self.quarter
    }

    /// The length from the major axis's end to the point (a u, b v), where u² + v² = 1. It is
    /// negative if the shorter way is anticlockwise.
    #[inline(always)]
    pub(crate) fn length_to<S: Simd, F: Real<S>>(&self, u: F, v: F) -> F {
        let simd = u.token();
        let (mut sin, mut cos, zero) = (u.abs(), v.abs(), F::of(simd, 0.0));
        // An angle past 90° is mirrored back, which flips the sign of all that follows.
        let (mut sign, mut length, mut per_turn) = (F::of(simd, 1.0), zero, self.quarter);
        for &[a, b] in &self.radii[..self.steps.min(MAX_STEPS)] {
            let (along, across) = (cos * F::of(simd, a), sin * F::of(simd, b));
            let scale = (along * along + across * across).sqrt().recip();
            (sin, cos) =
                (sin * cos * F::of(simd, a + b) * scale, (along * cos - across * sin) * scale);
            let is_mirrored = cos.simd_lt(zero);
            length += sign
                * (sin * F::of(simd, (a - b) / 2.0)
                    + is_mirrored.select(F::of(simd, per_turn), zero));
            (sign, cos, per_turn) = (is_mirrored.select(-sign, sign), cos.abs(), per_turn / 2.0);
        }
        // The tangent of half of what the angle exceeds 45° by, and Gregory's series for that half.
        let tangent = (sin - cos) / (sin + cos + F::of(simd, SQRT_2));
        let (square, mut series) = (tangent * tangent, zero);
        for term in (0..if F::IS_SINGLE { 7 } else { 12 }).rev() {
            series = F::of(simd, 2.0 * FRAC_2_PI / f64::from(2 * term + 1)) - series * square;
        }
        length += sign * (series * tangent + F::of(simd, 0.5)) * F::of(simd, per_turn);
        (F::of(simd, self.quarter) - length.copysign(u)).copysign(v)
    }
}
