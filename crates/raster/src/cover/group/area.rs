//! Exact coverage, from a formula for a shape's area up to each pixel corner.
//!
//! Let `G(x, y)` be the shape's area left of `x` and above `y`. The area in a pixel is the
//! difference of G across its four corners:
//!
//! ```text
//!   A ──── B
//!   │      │      area = (G(D) - G(C)) - (G(B) - G(A))
//!   C ──── D
//! ```
//!
//! Any term in only x or only y cancels, so a formula may leave it out. Square roots and arcsines
//! are needed once for each column and each row, and a corner then costs a few multiplications.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::Scratch;
use super::blocks::{self, Boost, Covered, Kernel, Lines, MAX_COLUMNS, Site};
use crate::geometry::{Centres, GROUP};
use crate::paint::Block;
use crate::simd::{FULL_COVERAGE, Lanes, float};

/// Coverage is a difference of areas as large as the shape. Up to this reach, single precision
/// keeps it within a quarter of a level.
pub(super) const MAX_REACH: f32 = 26.0;
const _: () = assert!(2 * MAX_REACH as usize + 2 <= Block::SIDE * MAX_COLUMNS);

/// A smaller radius is drawn at this size and fainter, so that no product underflows.
pub(super) const LEAST_RADIUS: f32 = 1.0 / 1024.0;

/// A pixel can hold some of a shape if its centre is within this distance of the shape's box.
const PIXEL_REACH: f32 = 0.5;
/// A bound on that distance from the true shape, which the one that is drawn may exceed a little.
pub(super) const LOOSE_PIXEL_REACH: f32 = PIXEL_REACH + 0.006;

/// A formula for G, which takes `N` numbers from each horizontal pixel border and up to four from
/// each vertical one. Lengths are from the shape's centre.
pub(super) trait Area<S: Simd, const N: usize> {
    fn column(&self, x: f32x16<S>) -> [f32x16<S>; 4];

    fn row(&self, y: f32x16<S>) -> [f32x16<S>; N];

    /// Returns G where two borders cross.
    fn corner(&self, column: [f32x16<S>; 4], row: [f32x16<S>; N]) -> f32x16<S>;
}

/// How the area of the shape that is drawn becomes the coverage of the true shape.
pub(super) struct Gain<S: Simd> {
    /// The coverage for a square pixel of area.
    scale: f32x16<S>,
    /// What a density canvas multiplies the coverage by, or the alpha of a faint layer's ink.
    pub(super) weight: f32x16<S>,
}

impl<S: Simd> Gain<S> {
    /// Takes the major and minor radius that are drawn, and the true shape's share of that area.
    #[inline(always)]
    pub(super) fn new([major, minor]: [f32x16<S>; 2], share: f32x16<S>, boost: Boost<S>) -> Self {
        let full = f32::from(FULL_COVERAGE);
        let zero = f32x16::splat(share.simd, 0.0);
        if let Boost::None = boost {
            return Self { scale: share * full, weight: zero };
        }
        // A speck covers so little that whole steps of coverage would lose it. So its coverage is
        // amplified until the fullest pixel may be nearly full, and its weight makes up for that.
        // A pixel holds at most the whole ellipse, or a strip of it along the pixel's diagonal.
        let fullest = ((major * PI).min(3.0) * minor * (1.0 / 0.9)).min(1.0);
        let Boost::Faint(alphas) = boost else {
            return Self { scale: fullest.recip() * full, weight: share * fullest };
        };
        // The alpha is rounded up to a power of two, which fits in the entry of a speck.
        let bits = (alphas * share * fullest).max(1e-12).to_bits();
        let (weight, is_faint) =
            (f32x16::from_bits((bits + 0x7f_ffff) & 0x7f80_0000), alphas.simd_gt(0.0));
        Self {
            scale: is_faint.select(alphas * share / weight, share) * full,
            weight: is_faint.select(weight, zero),
        }
    }
}

/// Takes the differences of G, row by row.
struct Differences<S: Simd, A, const N: usize> {
    area: A,
    scale: f32x16<S>,
    /// The number of the next horizontal border.
    next_border: usize,
    /// The lower border of the current row, and G at the last corner on it.
    row: [f32x16<S>; N],
    last_corner: f32x16<S>,
}

#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, stored: &[[f32; GROUP]]) -> [f32x16<S>; N] {
    let mut numbers = [f32x16::splat(simd, 0.0); N];
    for (number, stored) in numbers.iter_mut().zip(stored) {
        *number = f32x16::load_array_ref(simd, stored);
    }
    numbers
}

#[inline(always)]
fn store<S: Simd, const N: usize>(numbers: [f32x16<S>; N], stored: &mut [[f32; GROUP]]) {
    for (number, stored) in numbers.into_iter().zip(stored) {
        *stored = *number;
    }
}

impl<S: Simd, A: Area<S, N>, const N: usize> Differences<S, A, N> {
    #[inline(always)]
    fn corner(&self, lines: &Lines, border: usize) -> f32x16<S> {
        self.area.corner(load(self.scale.simd, &lines.columns[border]), self.row)
    }
}

impl<S: Simd, A: Area<S, N>, const N: usize> Kernel<S> for Differences<S, A, N> {
    #[inline(always)]
    fn next_row(&mut self, lines: &Lines) {
        self.row = load(self.scale.simd, &lines.rows[self.next_border]);
        self.next_border += 1;
        self.last_corner = self.corner(lines, 0);
    }

    #[inline(always)]
    fn quad(&mut self, lines: &mut Lines, column: usize) -> [i32x16<S>; Block::SIDE] {
        let mut coverage = [i32x16::splat(self.scale.simd, 0); Block::SIDE];
        for (pixel, coverage) in coverage.iter_mut().enumerate() {
            let corner = self.corner(lines, Block::SIDE * column + pixel + 1);
            let (below, above) = (corner - self.last_corner, &mut lines.carried[column][pixel]);
            *coverage = ((below - f32x16::load_array_ref(below.simd, above)) * self.scale).to_int();
            (*above, self.last_corner) = (*below, corner);
        }
        coverage
    }
}

/// Returns the left or top border of a pixel, as a distance from the shape's centre.
#[inline(always)]
fn border<S: Simd>(pixel: i32x16<S>, centre: f32x16<S>) -> f32x16<S> {
    (float(pixel) - 0.5) - centre
}

/// Covers shapes whose boxes reach `half_sides` from their centres.
#[inline(always)]
pub(super) fn cover<L: Lanes, const N: usize>(
    lanes: L,
    site: &Site<L::Math>,
    area: impl Area<L::Math, N>,
    (half_sides, gain): ([f32x16<L::Math>; 2], &Gain<L::Math>),
    scratch: &mut Scratch,
) -> Covered {
    let boxes = site.boxes([half_sides[0] + PIXEL_REACH, half_sides[1] + PIXEL_REACH], true);
    if boxes.most == [1, 1] {
        // With a fixed size, all the numbers stay in registers.
        let coverage = cover_square(&area, gain, site.centres, site.offsets(&boxes));
        return blocks::store_single(lanes, coverage, &boxes, &mut scratch.blocks);
    }
    let ([mut left, mut top], columns) = (site.offsets(&boxes), boxes.most[0].min(MAX_COLUMNS));
    // Each border is a long chain of dependent steps. In loops of their own, the chains overlap.
    for stored in &mut scratch.lines.columns[..Block::SIDE * columns + 1] {
        store(area.column(border(left, site.centres[0].fraction)), stored);
        left += 1;
    }
    for stored in &mut scratch.lines.rows[..Block::SIDE * boxes.most[1] + 1] {
        store(area.row(border(top, site.centres[1].fraction)), stored);
        top += 1;
    }

    // The top border has no row of pixels above it. It only leaves its differences to the next.
    let scale = gain.scale;
    let mut kernel =
        Differences { area, scale, next_border: 0, row: [scale; N], last_corner: scale };
    kernel.next_row(&scratch.lines);
    for column in 0..columns {
        kernel.quad(&mut scratch.lines, column);
    }
    blocks::fill(lanes, &mut kernel, &boxes, scratch)
}

/// Covers a square of pixels from `first` on, which is counted from the pixel at each shape's
/// centre. Returns their coverage row by row. It rounds exactly as the loops for larger boxes do.
#[inline(always)]
pub(super) fn cover_square<S: Simd, const N: usize, const SIDE: usize>(
    area: &impl Area<S, N>,
    gain: &Gain<S>,
    centres: [Centres<S>; 2],
    first: [i32x16<S>; 2],
) -> [[i32x16<S>; SIDE]; SIDE] {
    let mut columns = [[gain.scale; 4]; Block::SIDE + 1];
    for (step, column) in (0..).zip(&mut columns[..=SIDE]) {
        *column = area.column(border(first[0] + step, centres[0].fraction));
    }
    let mut rows = [[gain.scale; N]; Block::SIDE + 1];
    for (step, row) in (0..).zip(&mut rows[..=SIDE]) {
        *row = area.row(border(first[1] + step, centres[1].fraction));
    }
    let (mut coverage, mut above) = ([[first[0]; SIDE]; SIDE], [gain.scale; SIDE]);
    for (number, &row) in rows[..=SIDE].iter().enumerate() {
        let mut last_corner = area.corner(columns[0], row);
        for (pixel, above) in above.iter_mut().enumerate() {
            let corner = area.corner(columns[pixel + 1], row);
            let below = corner - last_corner;
            if number > 0 {
                coverage[number - 1][pixel] = ((below - *above) * gain.scale).to_int();
            }
            (*above, last_corner) = (below, corner);
        }
    }
    coverage
}

/// Returns `asin t + t √(1 - t²)` for `t` in `0..=1`, which is twice the area under the unit circle
/// from 0 to `t`.
#[inline(always)]
pub(crate) fn arc_integral<S: Simd>(t: f32x16<S>) -> f32x16<S> {
    // What it lacks of π/2 is (1 - t)^1.5 (π/2 + t f(t)), for an f that is smooth. The polynomial
    // interpolates f at the five Chebyshev nodes of 0..1.
    const F: [f32; 5] =
        [0.356_192_77, -0.054_668_96, 0.018_700_1, -0.006_947_376_8, 0.001_546_316_1];
    let square = t * t;
    let smooth = ((t * F[4] + F[3]) * square + (t * F[2] + F[1])) * square + (t * F[0] + FRAC_PI_2);
    let rest = -t + 1.0;
    -(rest * rest.sqrt() * smooth) + FRAC_PI_2
}

/// The integral S of half the height of an ellipse's columns, from its centre up to an x.
#[derive(Clone, Copy)]
pub(super) struct HalfArea<S: Simd> {
    per_half_width: f32x16<S>,
    /// Half the product of the radii.
    pub(super) factor: f32x16<S>,
}

impl<S: Simd> HalfArea<S> {
    /// Takes half the width of the ellipse's box, and the product of its radii.
    #[inline(always)]
    pub(super) fn new(half_width: f32x16<S>, radii: f32x16<S>) -> Self {
        Self { per_half_width: half_width.recip(), factor: radii * 0.5 }
    }

    /// Returns S for an x that is not negative.
    #[inline(always)]
    pub(super) fn up_to_positive(&self, x: f32x16<S>) -> f32x16<S> {
        arc_integral((x * self.per_half_width).min(1.0)) * self.factor
    }

    #[inline(always)]
    pub(super) fn up_to(&self, x: f32x16<S>) -> f32x16<S> {
        self.up_to_positive(x.abs()).copysign(x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_is_within_a_few_roundings_of_the_arcsine() {
        for t in (0..=1000).map(|i| f64::from(i as f32 / 1000.0)) {
            let got = arc_integral(f32x16::splat(crate::simd::baseline(), t as f32))[0];
            assert!((f64::from(got) - t.asin() - t * (1.0 - t * t).sqrt()).abs() < 3e-6, "{t}");
        }
    }
}
