//! The exact area of a filled ellipse in each pixel.
//!
//! Let `G(x, y)` be the ellipse's area left of `x` and above `y`. A pixel's coverage is the
//! difference of G across its four corners. G has a closed form in the ends of the chord at `y`
//! and in `S(x)`, half the area between the centre and the vertical line at `x`. Only S needs an
//! arcsine, and only once per column line and per chord end, so a corner costs a few clamps.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use crate::geometry::BAND_ROWS;
use crate::geometry::Oval;
use crate::simd::FULL_COVERAGE;

pub(super) const FULL: f32 = FULL_COVERAGE as f32;

/// Lengths are from the centre, and areas are in units of coverage.
pub(super) struct Area {
    pub(super) width: f32,
    height: f32,
    /// How far below the centre the rightmost point is.
    pub(super) tip: f32,
    radii: f32,
    /// Of the line through the middles of the horizontal chords, and of their length.
    slope: f32,
    stretch: f32,
    /// Half the slope of the line through the middles of the vertical chords.
    tilt: f32,
}

/// One value for each horizontal pixel border of a band, with room to compute eight at a time.
type PerLine = [f32; BAND_ROWS + 8];

/// What G takes from each horizontal border.
#[repr(align(32))]
pub(super) struct Lines {
    /// In units of coverage.
    pub(super) y: PerLine,
    /// The ends of the chord.
    pub(super) left: PerLine,
    pub(super) right: PerLine,
    left_area: PerLine,
    right_area: PerLine,
    /// 1 if the columns beside the chord are wholly above the line, and -1 if wholly below.
    left_sign: PerLine,
    right_sign: PerLine,
    /// What [`Area::corners`] gives left of the ellipse.
    pub(super) outside: PerLine,
    /// What it gives within the chord, apart from the terms in x.
    pub(super) inside: PerLine,
}

impl Default for Lines {
    fn default() -> Self {
        let [y, left, right, left_area, right_area, left_sign, right_sign, outside, inside] =
            [[0.0; BAND_ROWS + 8]; 9];
        Self { y, left, right, left_area, right_area, left_sign, right_sign, outside, inside }
    }
}

impl Area {
    #[inline(always)]
    pub(super) fn of(oval: &Oval) -> Self {
        let (width, height) = (oval.half_width as f32, oval.half_height as f32);
        let (skew, radii, per_square) =
            (oval.skew as f32, (oval.rx * oval.ry) as f32, (height * height).recip());
        let tip = skew * width.recip();
        Self {
            width,
            height,
            tip,
            radii,
            slope: skew * per_square,
            stretch: radii * per_square,
            tilt: FULL / 2.0 * tip * width.recip(),
        }
    }

    /// `S(x) = rx ry (asin u + u √(1 - u²)) / 2` with `u = x / width`.
    #[inline(always)]
    pub(super) fn half_area<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let t = (x.abs() * self.width.recip()).min(1.0);
        // What the bracket lacks of π/2 is (1 - t)^1.5 times a smooth function, fitted within 1e-6.
        let t2 = t * t;
        let smooth =
            ((t * 0.001_653_317_2 - 0.007_069_376_3) * t2 + (t * 0.018_708_31 - 0.054_648_72)) * t2
                + (t * 0.356_189_37 + FRAC_PI_2);
        let rest = -t + 1.0;
        ((-(rest * rest.sqrt() * smooth) + FRAC_PI_2) * (FULL / 2.0 * self.radii)).copysign(x)
    }

    /// Fills in eight of `lines`, from `at` on, for the heights `y`.
    #[inline(always)]
    pub(super) fn chords<S: Simd>(&self, y: f32x8<S>, lines: &mut Lines, at: usize) {
        let y = y.min(self.height).max(-self.height);
        let reach = ((y + self.height) * (-y + self.height)).sqrt() * self.stretch;
        let (left, right) = (y * self.slope - reach, y * self.slope + reach);
        let (left_area, right_area) = (self.half_area(left), self.half_area(right));
        let one = f32x8::splat(y.simd, 1.0);
        let (left_sign, right_sign) = (one.copysign(y + self.tip), one.copysign(y - self.tip));
        let y = y * FULL;
        let outside = left * (y - left * self.tilt)
            + (right_sign * right_area - left_sign * (FULL / 2.0 * self.radii * FRAC_PI_2));
        let range = at..at + 8;
        y.store_slice(&mut lines.y[range.clone()]);
        left.store_slice(&mut lines.left[range.clone()]);
        right.store_slice(&mut lines.right[range.clone()]);
        left_area.store_slice(&mut lines.left_area[range.clone()]);
        right_area.store_slice(&mut lines.right_area[range.clone()]);
        left_sign.store_slice(&mut lines.left_sign[range.clone()]);
        right_sign.store_slice(&mut lines.right_sign[range.clone()]);
        outside.store_slice(&mut lines.outside[range.clone()]);
        (left_sign * left_area + right_sign * right_area).store_slice(&mut lines.inside[range]);
    }

    /// G where eight column borders, with their values of S, meet one row border, less the terms
    /// that depend on only one of the two and so cancel in a pixel.
    #[inline(always)]
    pub(super) fn corners<S: Simd>(
        &self,
        x: f32x8<S>,
        half_area: f32x8<S>,
        lines: &Lines,
        line: usize,
    ) -> f32x8<S> {
        let x = x.max(lines.left[line]).min(lines.right[line]);
        let before = half_area.min(lines.left_area[line]) * lines.left_sign[line];
        let after = half_area.max(lines.right_area[line]) * lines.right_sign[line];
        x * (x * -self.tilt + lines.y[line]) + (before + after)
    }
}
