//! The area of an ellipse, or of a pie, up to each pixel corner.
//!
//! Let `G(x, y)` be the ellipse's area left of `x` and above `y`, both from its centre. A pixel's
//! coverage is the difference of G across its four corners, so any term in only x or only y cancels,
//! and is left out.
//!
//! The column at `x` holds the ellipse from `m x - r(x)` to `m x + r(x)`, where m is the slope of the
//! line through the middles of the columns. Let S be the integral of r from 0. The chord at `y` runs
//! from L to R, and parts the columns in three:
//!
//! ```text
//!        L        R
//!    ----+--------+----  y      Between L and R, a column has y - m x + r(x) above the line.
//!   left   between   right      Beside them it has all or none: r(x) ± r(x).
//! ```
//!
//! The common r(x) is a term in x alone. Integrating the rest up to x, with c for x clamped to L..R:
//!
//! ```text
//! G = c (y - m c / 2) ± S(min(x, L)) ± S(max(x, R))
//! ```
//!
//! S rises with x, so it can be clamped in place of its argument. It needs an arcsine, but only once
//! for each column and each end of a chord, and a corner costs a few clamps.
//!
//! A pie is summed along its boundary instead. Each clockwise piece, at the height Y(x), adds the
//! integral of `max(0, y - Y) dx`, which again is a primitive with its argument clamped twice: to the
//! piece's columns, and to where the piece is above the line.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x32, i32x16};

use super::{Borders, MAX_STRIPS, STRIP};
use crate::geometry::{BAND_ROWS, Measures, Oval, Sector};
use crate::simd::{FULL_COVERAGE, PerRow, counting};

/// Below this, single precision loses the chords of a slanted sliver. A thinner ellipse is drawn
/// this wide and fainter, which is within 3 levels.
pub(super) const MIN_RADIUS: f64 = 0.05;

/// One value for each horizontal pixel border of a band, with room to compute eight at a time.
type PerLine = [f32; BAND_ROWS + 8];

/// An x, and S there.
type Limit = [PerLine; 2];

/// What G takes from each horizontal border. Pairs are for the left and the right end of its chord.
#[repr(align(32))]
pub(super) struct Lines {
    y: PerLine,
    ends: [Limit; 2],
    /// 1 if the columns beside the chord are wholly above the line, and -1 if wholly below.
    signs: [PerLine; 2],
    /// Between which the ellipse's top half is above the line, and its bottom half below it.
    halves: [[Limit; 2]; 2],
}

impl Default for Lines {
    fn default() -> Self {
        let line = [0.0; _];
        Self { y: line, ends: [[line; 2]; 2], signs: [line; 2], halves: [[[line; 2]; 2]; 2] }
    }
}

/// G at the corners of a box, in units of coverage. Each line has a strip to spare for reading.
#[repr(align(32))]
pub(super) struct Grid([[f32; STRIP * (MAX_STRIPS + 1)]; BAND_ROWS + 1]);

impl Default for Grid {
    fn default() -> Self {
        Self([[0.0; _]; _])
    }
}

impl Grid {
    /// The coverage of a strip in four rows, from the row `first` on.
    #[inline(always)]
    pub(super) fn pixels<S: Simd>(&self, simd: S, strip: usize, first: usize) -> i16x32<S> {
        let mut lines = [f32x8::splat(simd, 0.0); 5];
        for (across, line) in lines.iter_mut().zip(&self.0[first..first + 5]) {
            *across = f32x8::from_slice(simd, &line[STRIP * strip + 1..][..STRIP])
                - f32x8::from_slice(simd, &line[STRIP * strip..][..STRIP]);
        }
        let [a, b, c, d, e] = lines;
        let upper: i32x16<S> = (b - a).combine(c - b).to_int();
        upper.saturating_narrow((d - c).combine(e - d).to_int())
    }

    /// Starts anew with a shape's area if it `is_first`, and otherwise takes the area away.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        lines: &mut Lines,
        borders: &Borders,
        oval: &Oval,
        sector: Option<&Sector>,
        is_first: bool,
    ) {
        let (mut oval, mut weight) =
            (*oval, f32::from(FULL_COVERAGE) * if is_first { 1.0 } else { -1.0 });
        if oval.rx.min(oval.ry) < MIN_RADIUS {
            let wider = oval.with_radii(oval.rx.max(MIN_RADIUS), oval.ry.max(MIN_RADIUS));
            weight *= (oval.rx.max(0.0) * oval.ry.max(0.0) / (wider.rx * wider.ry)) as f32;
            oval = wider;
        }
        let (oval, line_count) = (&oval, borders.rows.min(BAND_ROWS) + 1);
        let area = Area::of(oval);
        for at in (0..line_count).step_by(8) {
            let y =
                f32x8::from_ints(counting(simd, borders.first[1] + at as i32)) - borders.centre[1];
            area.chords(y, lines, at, sector.is_some());
        }
        let mut pie = None;
        if let Some(sector) = sector {
            pie = Some(Pie::new(simd, &area, oval, sector));
        }
        for strip in 0..(borders.columns / STRIP + 1).min(MAX_STRIPS) {
            let x = f32x8::from_ints(counting(simd, borders.first[0] + (STRIP * strip) as i32))
                - borders.centre[0];
            let (column, rows) = ([x, area.half_area(x)], &mut self.0[..line_count]);
            let mut is_new = is_first;
            if pie.as_ref().is_none_or(|pie| pie.is_gap) {
                for (line, row) in rows.iter_mut().enumerate() {
                    put(row, strip, area.unsliced(column, lines, line) * weight, is_new);
                }
                is_new = false;
            }
            if let Some(pie) = &pie {
                let (columns, weight) =
                    (pie.columns(column), if pie.is_gap { -weight } else { weight });
                for (line, row) in rows.iter_mut().enumerate() {
                    put(row, strip, pie.corners(&area, &columns, lines, line) * weight, is_new);
                }
            }
        }
    }
}

#[inline(always)]
fn put<S: Simd>(row: &mut [f32], strip: usize, mut values: f32x8<S>, is_new: bool) {
    let slot = &mut row[STRIP * strip..][..STRIP];
    if !is_new {
        values += f32x8::from_slice(values.simd, slot);
    }
    values.store_slice(slot);
}

/// Lengths are from the centre.
pub(super) struct Area {
    width: f32,
    height: f32,
    /// How far below the centre the rightmost point is.
    tip: f32,
    radii: f32,
    /// As for [`Chords`](crate::geometry::Chords).
    slope: f32,
    stretch: f32,
    /// m / 2.
    tilt: f32,
}

impl Area {
    #[inline(always)]
    fn of(oval: &Oval) -> Self {
        let (width, height) = (oval.half_width as f32, oval.half_height as f32);
        let (skew, radii) = (oval.skew as f32, (oval.rx * oval.ry) as f32);
        let (per_square, tip) = ((height * height).recip(), skew * width.recip());
        let (slope, stretch) = (skew * per_square, radii * per_square);
        Self { width, height, tip, radii, slope, stretch, tilt: 0.5 * tip * width.recip() }
    }

    #[inline(always)]
    pub(super) fn measured(measures: &Measures, at: usize) -> Self {
        let Measures { half_sides: [width, height], tip, radii, slope, stretch, .. } = measures;
        let [width, height, tip, radii, slope, stretch] =
            [width[at], height[at], tip[at], radii[at], slope[at], stretch[at]];
        Self { width, height, tip, radii, slope, stretch, tilt: 0.5 * tip * width.recip() }
    }

    /// `S(x) = rx ry (asin t + t √(1 - t²)) / 2` with `t = x / width`.
    #[inline(always)]
    pub(super) fn half_area<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let t = (x.abs() * self.width.recip()).min(1.0);
        (arc_integral(t) * (0.5 * self.radii)).copysign(x)
    }

    /// Fills in eight lines, from `at` on, for the heights `y`.
    #[inline(always)]
    pub(super) fn chords<S: Simd>(
        &self,
        y: f32x8<S>,
        lines: &mut Lines,
        at: usize,
        needs_halves: bool,
    ) {
        let (simd, y) = (y.simd, y.min(self.height).max(-self.height));
        let reach = ((y + self.height) * (-y + self.height)).sqrt() * self.stretch;
        y.store_slice(&mut lines.y[at..at + 8]);
        for (side, outward) in [(0, -1.0), (1, 1.0)] {
            let (x, below_tip) = (y * self.slope + reach * outward, y - self.tip * outward);
            f32x8::splat(simd, 1.0)
                .copysign(below_tip)
                .store_slice(&mut lines.signs[side][at..at + 8]);
            let tips = [self.width * outward, 0.5 * FRAC_PI_2 * self.radii * outward];
            for (part, end) in [x, self.half_area(x)].into_iter().enumerate() {
                end.store_slice(&mut lines.ends[side][part][at..at + 8]);
                if needs_halves {
                    let (is_on_top, tip) = (below_tip.simd_lt(0.0), f32x8::splat(simd, tips[part]));
                    is_on_top
                        .select(end, tip)
                        .store_slice(&mut lines.halves[0][side][part][at..at + 8]);
                    is_on_top
                        .select(tip, end)
                        .store_slice(&mut lines.halves[1][side][part][at..at + 8]);
                }
            }
        }
    }

    /// The unsliced ellipse's G on one line, for eight values of x and of S.
    #[inline(always)]
    pub(super) fn unsliced<S: Simd>(
        &self,
        [x, half_area]: [f32x8<S>; 2],
        lines: &Lines,
        line: usize,
    ) -> f32x8<S> {
        let [left, right] = &lines.ends;
        let x = x.max(left[0][line]).min(right[0][line]);
        let before = half_area.min(left[1][line]) * lines.signs[0][line];
        let after = half_area.max(right[1][line]) * lines.signs[1][line];
        x * (x * -self.tilt + lines.y[line]) + (before + after)
    }
}

/// The part of an ellipse in a convex wedge.
struct Pie {
    /// For the top and the bottom half: the columns that the arc has of it, as x and as S.
    arcs: [[[f32; 2]; 2]; 2],
    /// Where the first and the second ray meet the curve.
    corners: [[f32; 2]; 2],
    is_gap: bool,
}

/// What [`Pie::corners`] takes from eight vertical borders.
struct PieColumns<S: Simd> {
    /// x and S, clamped to each half's arc.
    arcs: [[f32x8<S>; 2]; 2],
    /// For each ray, the heights to which a line is clamped.
    rays: [[f32x8<S>; 2]; 2],
}

impl Pie {
    #[inline(always)]
    fn new<S: Simd>(simd: S, area: &Area, oval: &Oval, sector: &Sector) -> Self {
        let corners = sector.rays.map(|ray| oval.meets(ray)).map(|at| [at.x as f32, at.y as f32]);
        // Clockwise from the leftmost point, the top half is -w..w and the bottom half w..3w.
        let w = area.width;
        let [start, end] =
            corners.map(|[x, y]| if y < 2.0 * area.tilt * x { x } else { 2.0 * w - x });
        let end = if end < start - w { end + 4.0 * w } else { end.max(start) };
        let top = if start < w { [start, end.min(w)] } else { [-w, (end - 4.0 * w).max(-w)] };
        let bottom = [2.0 * w - end.clamp(w, 3.0 * w), 2.0 * w - start.max(w)];
        let limits =
            f32x8::load_array(simd, [top[0], top[1], bottom[0], bottom[1], 0.0, 0.0, 0.0, 0.0]);
        let [a, b, c, d, ..] = *area.half_area(limits);
        Self { arcs: [[top, [a, b]], [bottom, [c, d]]], corners, is_gap: sector.is_gap }
    }

    #[inline(always)]
    fn columns<S: Simd>(&self, column: [f32x8<S>; 2]) -> PieColumns<S> {
        let mut columns = PieColumns { arcs: [column; 2], rays: [column; 2] };
        for i in 0..2 {
            for (part, [low, high]) in columns.arcs[i].iter_mut().zip(self.arcs[i]) {
                *part = part.max(low).min(high);
            }
            // A ray that goes down is above a line until it crosses it, and one that goes up after.
            let [x, y] = self.corners[i];
            let share = (column[0] * nonzero(x).recip()).max(0.0).min(1.0);
            let (reached, limit) = (share * nonzero(y), nonzero(y).min(0.0));
            columns.rays[i] = [reached.min(limit), reached.max(limit)];
        }
        columns
    }

    #[inline(always)]
    fn corners<S: Simd>(
        &self,
        area: &Area,
        columns: &PieColumns<S>,
        lines: &Lines,
        line: usize,
    ) -> f32x8<S> {
        let (y, mut parts) = (lines.y[line], columns.arcs);
        for (half, [low, high]) in parts.iter_mut().zip(&lines.halves) {
            for part in 0..2 {
                half[part] = half[part].max(low[part][line]).min(high[part][line]);
            }
        }
        // The bottom half runs leftward, and max(0, y - Y) is y - Y less what is below the line.
        let [[top, top_area], [bottom, bottom_area]] = parts;
        let mut sum = (top + bottom - columns.arcs[1][0]) * y
            - (top * top + bottom * bottom) * area.tilt
            + (top_area - bottom_area);
        for (i, outward) in [(0, 1.0), (1, -1.0)] {
            let ([dx, dy], [low, high]) = (self.corners[i], columns.rays[i]);
            let height = low.max(y).min(high);
            sum += height * (0.5 * outward * dx.abs() / nonzero(dy)) * (-height + (y + y));
        }
        sum
    }
}

/// Something that can be divided by.
#[inline(always)]
fn nonzero(value: f32) -> f32 {
    value + 1e-20f32.copysign(value)
}

/// `asin t + t √(1 - t²)` for `t` in `0..=1`.
#[inline(always)]
fn arc_integral<S: Simd>(t: f32x8<S>) -> f32x8<S> {
    // What it lacks of π/2 is (1 - t)^1.5 (π/2 + t f(t)), for an f that is smooth. The polynomial
    // interpolates f at the five Chebyshev nodes of 0..1.
    const F: [f32; 5] =
        [0.356_192_77, -0.054_668_96, 0.018_700_1, -0.006_947_376_8, 0.001_546_316_1];
    let square = t * t;
    let smooth = ((t * F[4] + F[3]) * square + (t * F[2] + F[1])) * square + (t * F[0] + FRAC_PI_2);
    let rest = -t + 1.0;
    -(rest * rest.sqrt() * smooth) + FRAC_PI_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_is_within_a_few_roundings_of_the_arcsine() {
        for t in (0..=1000).map(|i| f64::from(i as f32 / 1000.0)) {
            let got = arc_integral(f32x8::splat(crate::simd::baseline(), t as f32))[0];
            assert!((f64::from(got) - t.asin() - t * (1.0 - t * t).sqrt()).abs() < 3e-6, "{t}");
        }
    }
}
