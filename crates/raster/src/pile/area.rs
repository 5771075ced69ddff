//! The exact area of a speck in each pixel of its box.
//!
//! Stretching the plane turns the ellipse into the unit disc. A vertical and a horizontal pixel
//! border then become lines at the distances p and q from its centre, whose normals make an angle
//! with the cosine ρ. With `S(t) = asin t + t √(1 - t²)`, the disc has the area `π/2 + S(p)` before
//! the first line. If the lines cross within the disc, the area before both is
//!
//! ```text
//! (π/2 + asin ρ + S(p) + S(q)) / 2  +  (2 p q - ρ (p² + q²)) / (2 √(1 - ρ²))
//! ```
//!
//! Otherwise one part holds the other, or the two overlap as little as they can. The outer borders
//! of the box need no arithmetic at all, which for so few pixels is most of the work.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::speck::SpeckGroup;
use crate::cover::{arc_integral, dot};
use crate::geometry::{Directions, Ovals};

/// Rounding leaves at most this much of the unit disc in a pixel that it does not touch.
const NOISE: f32 = 2e-6;

/// Returns S for any t from -1 to 1.
#[inline(always)]
fn integral<S: Simd>(t: f32x16<S>) -> f32x16<S> {
    arc_integral(t.abs()).copysign(t)
}

/// Returns the distance of the far border of each of `N` pixels in a line, and the area before it.
#[inline(always)]
fn borders<S: Simd, const N: usize>(
    centre: f32x16<S>,
    per_half_side: f32x16<S>,
) -> [[f32x16<S>; 2]; N] {
    let mut borders = [[f32x16::splat(centre.simd, PI); 2]; N];
    for (number, border) in (1..N).zip(&mut borders) {
        let distance = ((-centre + number as f32) * per_half_side).max(-1.0).min(1.0);
        *border = [distance, integral(distance) + FRAC_PI_2];
    }
    borders
}

/// Returns the directions at angles from 0 to 1 half turn, or their opposites.
#[inline(always)]
fn directions<S: Simd>(angle: f32x16<S>) -> Directions<S> {
    // These are polynomials in t² for `sin(πt) / t` and `cos(πt)`, through the Chebyshev nodes.
    const SERIES: [[f32; 5]; 2] = [
        [PI, -5.1677103, 2.5500774, -0.5982904, 0.07765591],
        [0.99999994, -4.934793, 4.0584106, -1.3318729, 0.21968243],
    ];
    let t = angle - 0.5;
    let (square, mut values) = (t * t, [t; 2]);
    let fourth = square * square;
    for (value, [a, b, c, d, e]) in values.iter_mut().zip(SERIES) {
        *value = (fourth * e + (square * d + c)) * fourth + (square * b + a);
    }
    Directions { x: values[0] * t, y: -values[1] }
}

/// Sixteen smooth specks, measured in the axes of the canvas.
#[derive(Clone, Copy)]
pub(super) struct Measured<S: Simd> {
    centre: [f32x16<S>; 2],
    /// The reciprocals of half the width and half the height.
    per_half_side: [f32x16<S>; 2],
    /// The cosine and the sine of the angle between the borders.
    cos: f32x16<S>,
    sin: f32x16<S>,
    /// The area that stands for 1 in the unit disc.
    scale: f32x16<S>,
}

impl<S: Simd> Measured<S> {
    #[inline(always)]
    pub(super) fn empty(simd: S) -> Self {
        let zero = f32x16::splat(simd, 0.0);
        Self { centre: [zero; 2], per_half_side: [zero; 2], cos: zero, sin: zero, scale: zero }
    }

    #[inline(always)]
    pub(super) fn new(specks: &SpeckGroup<S>) -> Self {
        // A sliver is widened, and keeps its area.
        let [rx, ry] = specks.radii;
        let least = rx.max(ry).max(1e-6) * dot::FLATTEST;
        let Ovals { squares, radii, skew } =
            Ovals::new([rx.max(least), ry.max(least)], directions(specks.angle));
        let per_half_side = [squares[0].sqrt().recip(), squares[1].sqrt().recip()];
        let per_box = per_half_side[0] * per_half_side[1];
        let (cos, sin) = ((skew * per_box).max(-1.0).min(1.0), radii * per_box);
        Self { centre: specks.centre, per_half_side, cos, sin, scale: rx * ry }
    }

    /// Returns the share of each pixel of the boxes that the specks cover, row by row.
    #[inline(always)]
    pub(super) fn coverage<const W: usize, const H: usize>(&self) -> [[f32x16<S>; W]; H] {
        let Self { centre, per_half_side, cos, sin, scale } = *self;
        if W * H == 1 {
            return [[scale * PI; W]; H];
        }
        let (constant, per_sin) = (integral(cos) - cos * sin + FRAC_PI_2, (sin + sin).recip());
        let across = borders::<S, W>(centre[0], per_half_side[0]);
        let down = borders::<S, H>(centre[1], per_half_side[1]);

        // Find the area before each corner, and take the differences.
        let zero = f32x16::splat(cos.simd, 0.0);
        let (mut coverage, mut above) = ([[zero; W]; H], [zero; W]);
        for (row, &[q, upper]) in down.iter().enumerate() {
            let mut last_corner = zero;
            for (column, &[p, left]) in across.iter().enumerate() {
                let corner = if row == H - 1 {
                    left
                } else if column == W - 1 {
                    upper
                } else {
                    let (product, squares, overlap) = (p * q, p * p + q * q, left + upper - PI);
                    let crossing =
                        (constant + overlap) * 0.5 + (product + product - cos * squares) * per_sin;
                    let apart = product.simd_lt(cos).select(left.min(upper), overlap.max(0.0));
                    (squares - (product + product) * cos).simd_lt(sin * sin).select(crossing, apart)
                };
                let below = corner - last_corner;
                coverage[row][column] = (below - above[column] - NOISE).max(0.0) * scale;
                (above[column], last_corner) = (below, corner);
            }
        }
        coverage
    }
}
