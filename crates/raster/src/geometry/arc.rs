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

#[derive(Clone, Copy, Default)]
pub(crate) struct Arcs {
    /// The radii before each step.
    radii: [[f64; 2]; MAX_STEPS],
    steps: usize,
    quarter: f64,
}

impl Arcs {
    #[inline(always)]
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

    #[inline(always)]
    pub(crate) fn perimeter(&self) -> f64 {
        4.0 * self.quarter
    }

    /// The length from the major axis's end to the point (a u, b v), where u² + v² = 1. It is
    /// negative if the shorter way is anticlockwise. Several vectors overlap their roots.
    #[inline(always)]
    pub(crate) fn lengths_to<S: Simd, F: Real<S>, const N: usize>(
        &self,
        u: [F; N],
        v: [F; N],
    ) -> [F; N] {
        let of = |value: f64| F::of(u[0].token(), value);
        let (mut states, mut per_turn) = ([[of(0.0); 4]; N], self.quarter);
        for (i, state) in states.iter_mut().enumerate() {
            *state = [u[i].abs(), v[i].abs(), of(1.0), of(0.0)];
        }
        for &[a, b] in &self.radii[..self.steps.min(MAX_STEPS)] {
            for [sin, cos, sign, length] in &mut states {
                let (along, across) = (*cos * of(a), *sin * of(b));
                let scale = (along * along + across * across).sqrt().recip();
                let doubled = (along * *cos - across * *sin) * scale;
                (*sin, *cos) = (*sin * *cos * of(a + b) * scale, doubled.abs());
                // An angle past 90° is mirrored back, which flips the sign of all that follows.
                let is_mirrored = doubled.simd_lt(of(0.0));
                *length +=
                    *sign * (*sin * of((a - b) / 2.0) + is_mirrored.select(of(per_turn), of(0.0)));
                *sign = is_mirrored.select(-*sign, *sign);
            }
            per_turn /= 2.0;
        }
        let mut lengths = u;
        for (i, [sin, cos, sign, length]) in states.into_iter().enumerate() {
            // The tangent of half of what the angle exceeds 45° by, and Gregory's series for that half.
            let tangent = (sin - cos) / (sin + cos + of(SQRT_2));
            let (square, mut series) = (tangent * tangent, of(0.0));
            for term in (0..if F::IS_SINGLE { 6 } else { 12 }).rev() {
                series = of(2.0 * FRAC_2_PI / f64::from(2 * term + 1)) - series * square;
            }
            let length = length + sign * (series * tangent + of(0.5)) * of(per_turn);
            lengths[i] = (of(self.quarter) - length.copysign(u[i])).copysign(v[i]);
        }
        lengths
    }
}
