//! The exact area of a speck in each pixel of its square.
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
//! of the square need no arithmetic at all, which for so few pixels is most of the work.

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

/// Returns the share of each pixel of the squares that smooth specks cover, row by row.
#[inline(always)]
pub(super) fn coverage<S: Simd, const N: usize>(specks: &SpeckGroup<S>) -> [[f32x16<S>; N]; N] {
    let ([rx, ry], simd) = (specks.radii, specks.angle.simd);
    let (scale, whole) = (rx * ry, f32x16::splat(simd, PI));
    if N == 1 {
        return [[whole * scale; N]; N];
    }

    // Step 1: measure the ellipse in the axes of the canvas. A sliver is widened, and keeps its
    // area.
    let least = rx.max(ry).max(1e-6) * dot::FLATTEST;
    let Ovals { squares, radii, skew } =
        Ovals::new([rx.max(least), ry.max(least)], Directions::at_degrees(specks.angle * 180.0));
    let per_half_side = [squares[0].sqrt().recip(), squares[1].sqrt().recip()];
    let per_box = per_half_side[0] * per_half_side[1];
    let (cos, sin) = ((skew * per_box).max(-1.0).min(1.0), radii * per_box);
    let (constant, per_sin) = (integral(cos) - cos * sin + FRAC_PI_2, (sin + sin).recip());

    // Step 2: find the distance of each inner border, and the area before it.
    let mut borders = [[[whole; 2]; N]; 2];
    for (axis, borders) in borders.iter_mut().enumerate() {
        for (number, border) in (1..N).zip(borders) {
            let distance =
                ((-specks.centre[axis] + number as f32) * per_half_side[axis]).max(-1.0).min(1.0);
            *border = [distance, integral(distance) + FRAC_PI_2];
        }
    }

    // Step 3: find the area before each corner, and take the differences.
    let zero = f32x16::splat(simd, 0.0);
    let (mut coverage, mut above) = ([[zero; N]; N], [zero; N]);
    for (row, &[q, upper]) in borders[1].iter().enumerate() {
        let mut last_corner = zero;
        for (column, &[p, left]) in borders[0].iter().enumerate() {
            let corner = if row == N - 1 {
                left
            } else if column == N - 1 {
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
