//! The exact area of a small filled ellipse in each pixel.
//!
//! Let `G(x, y)` be the ellipse's area left of `x` and above `y`. A pixel's coverage is the
//! difference of G across its four corners. G has a closed form in the ends of the chord at `y`
//! and in `S(x)`, half the area between the centre and the vertical line at `x`. Only S needs an
//! arcsine, and only once per column line and per chord end, so a corner costs a few clamps.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x8, i32x8};

use super::cover_block;
use crate::band::{BAND_ROWS, Band, RowSet};
use crate::curve::Oval;
use crate::simd::{FULL_COVERAGE, Lanes, Paint};

/// Every pixel of the box is computed, so beyond this radius it is faster to follow the edge.
const MAX_RADIUS: f64 = 15.0;
/// Below this, single precision loses the chords of a slanted sliver.
const MIN_RADIUS: f64 = 0.05;
const LANES: [f32; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

#[inline(always)]
pub(super) fn fits(oval: &Oval) -> bool {
    oval.rx.max(oval.ry) <= MAX_RADIUS && oval.rx.min(oval.ry) >= MIN_RADIUS
}

#[inline(always)]
pub(super) fn paint<L: Lanes>(
    lanes: L,
    band: &mut Band<'_>,
    oval: &Oval,
    rows: RowSet,
    paint: Paint,
) {
    let rows = (rows & oval.rows(band, 0.5)).bounds();
    if rows.is_empty() {
        return;
    }
    let (simd, area) = (lanes.math(), Area::of(oval));

    // Heights count from the centre's own row, so that they round alike in every band.
    let centre_row = oval.y.floor();
    let first_line = (band.top + rows.start as i32 - centre_row as i32) as f32;
    let line_offset = (oval.y - centre_row + 0.5) as f32;
    let mut lines = Lines([[0.0; BAND_ROWS + 8]; 8]);
    for at in (0..=rows.len()).step_by(8) {
        area.chords(
            f32x8::load_array(simd, LANES) + (first_line + at as f32) - line_offset,
            &mut lines,
            at,
        );
    }

    let left = (oval.x - oval.half_width + 0.5).floor();
    let right = ((oval.x + oval.half_width + 0.5) as i32).min(band.width - 1);
    let mut border = f32x8::load_array(simd, LANES) + (left + 0.5 - oval.x) as f32;
    // For each row, its area left of the current strip of eight columns.
    let mut before = [0.0; BAND_ROWS];
    for x in (left as i32..=right).step_by(8) {
        let half_area = area.half_area(border);
        let mut above = area.corners(border, half_area, &lines, 0);
        for (line, row) in rows.clone().enumerate() {
            let below = area.corners(border, half_area, &lines, line + 1);
            let so_far = below - above;
            let share = so_far - so_far.shift_elements_right::<1>(before[row]);
            (above, before[row]) = (below, so_far[7]);
            let (low, high) = share.to_int::<i32x8<L::Math>>().split();
            let coverage: i16x8<L::Math> = low.saturating_narrow(high);
            cover_block(lanes, band, (row, x), coverage.max(0).min(FULL_COVERAGE), paint);
        }
        border += 8.0;
    }
}

/// For each horizontal pixel border, the values that [`Area::corners`] takes from it.
struct Lines([[f32; BAND_ROWS + 8]; 8]);

/// Lengths are from the centre, and areas are in units of coverage.
struct Area {
    width: f32,
    height: f32,
    skew: f32,
    radii: f32,
    /// Half the slope of the line through the middles of the vertical chords.
    tilt: f32,
}

const FULL: f32 = FULL_COVERAGE as f32;

impl Area {
    #[inline(always)]
    fn of(oval: &Oval) -> Self {
        let (width, skew) = (oval.half_width as f32, oval.skew as f32);
        let (height, radii) = (oval.half_height as f32, (oval.rx * oval.ry) as f32);
        Self { width, height, skew, radii, tilt: FULL / 2.0 * skew / (width * width) }
    }

    /// `S(x) = rx ry (asin u + u √(1 - u²)) / 2` with `u = x / width`.
    #[inline(always)]
    fn half_area<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let t = (x.abs() * self.width.recip()).min(1.0);
        // What the bracket lacks of π/2 is (1 - t)^1.5 times a smooth function, fitted within 1e-6.
        let t2 = t * t;
        let smooth =
            ((t * 0.001_653_317_2 - 0.007_069_376_3) * t2 + (t * 0.018_708_31 - 0.054_648_72)) * t2
                + (t * 0.356_189_37 + FRAC_PI_2);
        let rest = -t + 1.0;
        ((-(rest * rest.sqrt() * smooth) + FRAC_PI_2) * (FULL / 2.0 * self.radii)).copysign(x)
    }

    #[inline(always)]
    fn chords<S: Simd>(&self, y: f32x8<S>, lines: &mut Lines, at: usize) {
        let y = y.min(self.height).max(-self.height);
        let scale = (self.height * self.height).recip();
        let reach = ((y + self.height) * (-y + self.height)).sqrt() * (self.radii * scale);
        let (left, right) = (y * (self.skew * scale) - reach, y * (self.skew * scale) + reach);
        let (left_area, right_area) = (self.half_area(left), self.half_area(right));
        // Beside the chord, a column is wholly above the line or wholly below it.
        let (two, zero) = (f32x8::splat(y.simd, 2.0), f32x8::splat(y.simd, 0.0));
        let left_weight = y.simd_gt(-self.skew / self.width).select(two, zero);
        let right_weight = y.simd_gt(self.skew / self.width).select(two, zero);
        let y = y * FULL;
        let at_left_end = left * (y - left * self.tilt) + left_area + right_weight * right_area
            - left_weight * (FULL / 2.0 * FRAC_PI_2 * self.radii);
        let values =
            [y, left, right, left_area, right_area, left_weight, right_weight, at_left_end];
        for (value, row) in values.iter().zip(&mut lines.0) {
            value.store_slice(&mut row[at..at + 8]);
        }
    }

    /// G where eight column borders, with their values of S, meet one row border.
    #[inline(always)]
    fn corners<S: Simd>(
        &self,
        x: f32x8<S>,
        half_area: f32x8<S>,
        lines: &Lines,
        line: usize,
    ) -> f32x8<S> {
        let [y, left, right, left_area, right_area, left_weight, right_weight, at_left_end] =
            &lines.0;
        let x = x.max(left[line]).min(right[line]);
        let (before, after) = (half_area.min(left_area[line]), half_area.max(right_area[line]));
        let within = half_area.max(left_area[line]).min(right_area[line]);
        x * (x * -self.tilt + y[line])
            + (within - at_left_end[line])
            + (before * left_weight[line] + after * right_weight[line])
    }
}
