//! The distance from points to an ellipse.
//!
//! In the ellipse's own frame, with radii a ≥ b, the tangent with unit normal n lies
//! `support = √(a²nu² + b²nv²)` from the centre. A point p is `p·n - support` beyond it, and the
//! greatest such value over all n is p's signed distance. So an error in n costs only its square,
//! and never overstates the distance.
//!
//! The nearest point, or *foot*, has its normal along `(u / (τ + c²), v / τ)`, with c² = a² - b²,
//! for the τ > 0 that puts it on the curve:
//!
//! ```text
//! ψ(τ) = (a u / (τ + c²))² + (b v / τ)² = 1
//! ```
//!
//! On the curve τ = b². The function 1/√ψ is concave and nearly straight, and straight for a
//! circle, so Newton's method on it closes in fast, from below. With p = a u τ / (τ + c²), q = b v
//! and S = p² + q², its step is `S (√S - τ) / (p² τ / (τ + c²) + q²)`.

use fearless_simd::prelude::*;

use super::Local;
use crate::simd::Real;

/// A minor radius, or a distance from the major axis, is raised to at least this. That keeps every
/// product below from underflowing, and costs only a twentieth of a level of coverage.
pub(super) const LEAST: f64 = 2e-4;
/// This is twice the steps that a point beside the tip of the thinnest ellipse needs. It only
/// guards against rounding.
const MAX_STEPS: usize = 96;

pub(crate) struct Distance<F> {
    centre: [F; 2],
    /// The direction of the major axis.
    axis: [F; 2],
    major: F,
    minor: F,
    major_squared: F,
    minor_squared: F,
    focus_squared: F,
    /// τ / (τ + c²) on the curve.
    flatness: F,
    /// Newton's method stops after a step that is at most this share of τ.
    last_step: F,
    /// A point whose first √S is below this is deeper than the caller asks about.
    too_deep: F,
}

/// A point in the ellipse's own frame, with its τ. This is the first half of finding its foot.
#[derive(Clone, Copy)]
pub(crate) struct Lead<F> {
    pub(crate) u: F,
    pub(crate) v: F,
    pub(crate) tau: F,
}

/// The nearest point of the curve to some point, and what is known about the curve there.
#[derive(Clone, Copy)]
pub(crate) struct Foot<F> {
    /// The distance to the curve, which is negative inside.
    pub(crate) distance: F,
    /// The outward unit normal on the screen.
    pub(crate) normal: [F; 2],
    /// The normal's part along the minor axis, without its sign.
    pub(crate) across: F,
    /// The point's distance from the major axis.
    pub(crate) off_axis: F,
    pub(crate) support: F,
}

impl<F: Copy> Distance<F> {
    /// Prepares to measure signed distances from `deepest` to `furthest`. Beyond those, they may
    /// come out too low.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(simd: S, local: &Local, [deepest, furthest]: [f64; 2]) -> Self
    where
        F: Real<S>,
    {
        let (a, b) = (local.major.max(LEAST), local.minor.max(LEAST));
        // Choose when to stop. Each step about squares the error of the normal, and the distance is
        // off by the square of that error times the radius of the curve. A quad's pixels feel the
        // normal's error directly, and flat ellipses converge more slowly.
        let flatness = (b * b) / (a * a);
        let for_distance = match b + furthest {
            ..20.0 => 0.25,
            ..300.0 => 0.12,
            ..5000.0 => 0.06,
            _ => 0.01,
        };
        let for_normal = 0.06 + 0.5 * flatness;
        let last_step = if for_normal < for_distance { for_normal } else { for_distance };
        Self {
            centre: [F::of(simd, local.centre.x), F::of(simd, local.centre.y)],
            axis: [F::of(simd, local.axis.x), F::of(simd, local.axis.y)],
            major: F::of(simd, a),
            minor: F::of(simd, b),
            major_squared: F::of(simd, a * a),
            minor_squared: F::of(simd, b * b),
            focus_squared: F::of(simd, a * a - b * b),
            flatness: F::of(simd, flatness),
            last_step: F::of(simd, last_step),
            // √S / b² is the scale of the similar ellipse through the point, and the one of scale
            // 1 - depth / b is at least that depth inside.
            too_deep: F::of(simd, b * (b + deepest.min(0.0))),
        }
    }

    /// Takes more steps, for a caller that needs the foot itself. The foot is off by the normal's
    /// error, and the distance only by its square.
    #[inline(always)]
    pub(crate) fn exacting<S: Simd>(self) -> Self
    where
        F: Real<S>,
    {
        Self { last_step: F::of(self.major.token(), 0.03), ..self }
    }

    /// Finds τ for each point. A lane's result depends on its own point alone, so all bands and
    /// SIMD levels agree.
    #[inline(always)]
    pub(crate) fn lead<S: Simd>(&self, x: F, y: F) -> Lead<F>
    where
        F: Real<S>,
    {
        let ([cos, sin], dx, dy) = (self.axis, x - self.centre[0], y - self.centre[1]);
        let (u, signed_v) = (dx * cos + dy * sin, dy * cos - dx * sin);
        let v = signed_v.abs().max(F::of(x.token(), LEAST));
        let (au, q) = (u.abs() * self.major, v * self.minor);
        // Neither term of ψ can exceed 1, which gives a lower bound for τ.
        let lowest = q.max(au - self.focus_squared);

        let (step, root) = newton(au, q, self.minor_squared, self.flatness);
        let mut tau = (self.minor_squared + step).max(lowest);
        // Near the curve, that first step from τ = b² is enough. Iterate for the other points.
        let mut is_moving =
            step.abs().simd_gt(self.minor_squared * self.last_step) & root.simd_gt(self.too_deep);
        for _ in 0..MAX_STEPS {
            if !is_moving.any_true() {
                break;
            }
            let step = newton(au, q, tau, tau / (tau + self.focus_squared)).0;
            let next = is_moving.select((tau + step).max(lowest), tau);
            (tau, is_moving) = (next, (next - tau).simd_gt(tau * self.last_step));
        }
        Lead { u, v: signed_v, tau }
    }

    #[inline(always)]
    pub(crate) fn foot<S: Simd>(&self, Lead { u, v: signed_v, tau }: Lead<F>) -> Foot<F>
    where
        F: Real<S>,
    {
        let ([cos, sin], v) = (self.axis, signed_v.abs().max(F::of(u.token(), LEAST)));
        let (nu, nv) = (u * tau, v * (tau + self.focus_squared));
        let (nu_squared, nv_squared) = (nu * nu, nv * nv);
        let scale = (nu_squared + nv_squared).sqrt().recip();
        let support = (nu_squared * self.major_squared + nv_squared * self.minor_squared).sqrt();
        let distance = (u * nu + v * nv - support) * scale;
        let (nu, across) = (nu * scale, nv * scale);
        let nv = across.copysign(signed_v);
        let normal = [nu * cos - nv * sin, nu * sin + nv * cos];
        Foot { distance, normal, across, off_axis: v, support: support * scale }
    }
}

/// Returns Newton's step from τ, and √S. `share` is τ / (τ + c²).
#[inline(always)]
fn newton<S: Simd, F: Real<S>>(au: F, q: F, tau: F, share: F) -> (F, F) {
    let (p_squared, q_squared) = ((au * share) * (au * share), q * q);
    let sum = p_squared + q_squared;
    let root = sum.sqrt();
    (sum / (p_squared * share + q_squared) * (root - tau), root)
}
