//! Arc lengths along an ellipse.
//!
//! With radii a ≥ b, the point at φ from the minor axis is (a sin φ, b cos φ), and the length up to
//! it is the elliptic integral of `Δ = √(a² cos² φ + b² sin² φ)`. Landen's transformation
//! (Abramowitz and Stegun, 17.6) rounds the ellipse off in a few steps, each of which about doubles
//! the angle:
//!
//! ```text
//! a' = (a + b) / 2    b' = √(ab)    c' = (a - b) / 2
//! cos φ' = (a cos² φ - b sin² φ) / Δ    sin φ' = (a + b) sin φ cos φ / Δ
//! ```
//!
//! After n steps it is a circle, on which length is angle. The length is then the sum of all
//! `c' sin φ'`, plus a quarter of the perimeter for each 2ⁿ right angles of the last φ.
//!
//! The steps end early, once ε = c' / a' is small. Then `φ' = 2φ - ε sin 2φ + ε² sin 4φ / 2`, and
//! the next ε is ε² / 4. With P for the length of a radian of φ, all later steps add
//! `(c' - P ε / 2) sin 2φ + (3 P ε² / 16 - c' ε / 4) sin 4φ`, to within c' ε².

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, SQRT_2};

use fearless_simd::prelude::*;

use super::Local;
use super::distance::LEAST;
use crate::simd::Real;

/// The thinnest ellipse needs 7 steps.
const MAX_STEPS: usize = 8;
/// The steps end once the error c' ε² is below this many pixels.
const ROUND_ENOUGH: f64 = 0.003;

#[derive(Clone, Copy, Default)]
pub(crate) struct Arcs {
    /// The radii before each step.
    radii: [[f64; 2]; MAX_STEPS],
    steps: usize,
    quarter: f64,
    /// The factors of sin 2φ and sin 4φ that stand for the later steps.
    ripples: [f64; 2],
}

impl Arcs {
    #[inline(always)]
    pub(crate) fn new(local: &Local) -> Self {
        let (mut a, mut b) = (local.major.max(LEAST), local.minor.max(LEAST));
        let (mut radii, mut steps) = ([[a, b]; MAX_STEPS], 0);
        // The perimeter is 2π over the last a, times the first (a² + b²) / 2 less each 2ⁿ⁻¹ c².
        let mut sum = (a * a).midpoint(b * b);
        loop {
            let (mean, c, turns) = (a.midpoint(b), (a - b) / 2.0, f64::from(1 << steps));
            sum -= turns * c * c;
            if c * c * c <= ROUND_ENOUGH * mean * mean || steps == MAX_STEPS {
                // The perimeter counts every lap's error, so it takes two more steps.
                let (epsilon, next) = (c / mean, (mean * mean - c * c).sqrt());
                let (last, rest) = (mean.midpoint(next), (mean - next) / 2.0);
                let radius =
                    (sum - 2.0 * turns * rest * rest) / last.midpoint((mean * next).sqrt());
                let swing = radius / turns * epsilon;
                let ripples = [c - swing / 2.0, (3.0 * swing / 16.0 - c / 4.0) * epsilon];
                return Self { radii, steps, quarter: FRAC_PI_2 * radius, ripples };
            }
            radii[steps] = [a, b];
            (a, b, steps) = (mean, (a * b).sqrt(), steps + 1);
        }
    }

    #[inline(always)]
    pub(crate) fn perimeter(&self) -> f64 {
        4.0 * self.quarter
    }

    /// Returns the arc length from the end of the major axis to the point (a u, b v), where u² + v²
    /// = 1. It is negative if the shorter way is anticlockwise.
    #[inline(always)]
    pub(crate) fn length_to<S: Simd, F: Real<S>>(&self, u: F, v: F) -> F {
        let of = |value: f64| F::of(u.token(), value);
        let (mut sin, mut cos, mut sign, mut length) = (u.abs(), v.abs(), of(1.0), of(0.0));
        let mut per_turn = self.quarter;
        for &[a, b] in &self.radii[..self.steps.min(MAX_STEPS)] {
            let (along, across) = (cos * of(a), sin * of(b));
            let scale = (along * along + across * across).sqrt().recip();
            let doubled = (along * cos - across * sin) * scale;
            (sin, cos) = (sin * cos * of(a + b) * scale, doubled.abs());
            // An angle past 90° is mirrored back, which flips the sign of all that follows.
            let is_mirrored = doubled.simd_lt(of(0.0));
            length += sign * (sin * of((a - b) / 2.0) + is_mirrored.select(of(per_turn), of(0.0)));
            (sign, per_turn) = (is_mirrored.select(-sign, sign), per_turn / 2.0);
        }
        // The ellipse is now a circle, on which length is angle. Find the angle from the tangent of
        // half of what it exceeds 45° by, with Gregory's series.
        let tangent = (sin - cos) / (sin + cos + of(SQRT_2));
        let (square, mut series) = (tangent * tangent, of(0.0));
        for term in (0..if F::IS_SINGLE { 6 } else { 12 }).rev() {
            series = of(2.0 * FRAC_2_PI / f64::from(2 * term + 1)) - series * square;
        }
        let [twice, fourfold] = self.ripples;
        let ripple = sin * cos * ((cos + sin) * (cos - sin) * of(4.0 * fourfold) + of(2.0 * twice));
        length += sign * ((series * tangent + of(0.5)) * of(per_turn) + ripple);
        (of(self.quarter) - length.copysign(u)).copysign(v)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::f64x8;

    use super::*;
    use crate::simd::baseline;

    #[test]
    fn lengths_are_within_a_few_thousandths_of_a_pixel_of_the_integral() {
        const PIECES: u32 = 20_000;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let major = 0.2 * 1e5f64.powf(rng.f64());
            let minor = major * if rng.bool() { rng.f64() } else { 1.0 - rng.f64().powi(4) };
            let arcs = Arcs::new(&Local { major, minor, ..Local::default() });
            for angle in [std::f64::consts::PI, 6.0 * rng.f64() - 3.0] {
                let step = angle / f64::from(PIECES);
                let speed = |at: f64| (major * at.sin()).hypot(minor * at.cos());
                let sum: f64 = (0..PIECES).map(|i| speed((f64::from(i) + 0.5) * step) * step).sum();
                let [u, v] = [angle.cos(), angle.sin()].map(|part| f64x8::splat(baseline(), part));
                let lengths = arcs.length_to(u, v);
                assert!((lengths[0] - sum).abs() < 0.003, "{major}x{minor} to {angle}: {sum}");
            }
        }
    }
}
