//! The area under edges of any length, one at a time.

use super::Accumulator;
use crate::geometry::{Edges, Oval, Point};
use crate::simd::FULL_COVERAGE;

const FULL: f64 = FULL_COVERAGE as f64;

/// Adds a clockwise outline to an accumulator.
pub(super) struct AreaEdges<'a> {
    /// The ellipse's centre, where pixel (x, y) is the square from there to (x + 1, y + 1).
    centre: Point,
    accumulator: &'a mut Accumulator,
}

impl<'a> AreaEdges<'a> {
    pub(super) fn new(oval: &Oval, accumulator: &'a mut Accumulator) -> Self {
        Self { centre: Point { x: oval.x + 0.5, y: oval.y + 0.5 }, accumulator }
    }

    /// Adds the part of an edge within one row, which spans `left..right` and is `height` tall.
    #[inline]
    fn add_to_row(&mut self, row: i32, left: f64, right: f64, height: f64) {
        let Accumulator { cells, stride, columns, rows, .. } = &mut *self.accumulator;
        let cells = &mut cells[(row - rows.start) as usize * *stride..][..*stride];
        // The integral of a ramp that rises from 0 to 1 over one pixel.
        let ramp = |t: f64| if t >= 1.0 { t - 0.5 } else { t.max(0.0).powi(2) / 2.0 };

        let first = (floor(left) as i32).clamp(columns.start, columns.end);
        let end = (floor(right) as i32 + 1).clamp(columns.start, columns.end);
        let mut so_far = 0;
        for x in first..=end {
            let border = f64::from(x + 1);
            let share = if x == end {
                1.0
            } else if right - left < 1e-6 {
                (border - left).clamp(0.0, 1.0)
            } else {
                (ramp(border - left) - ramp(border - right)) / (right - left)
            };
            let covered = (share * height) as i16;
            let cell = &mut cells[(x - columns.start) as usize];
            *cell = cell.wrapping_add(covered - so_far);
            so_far = covered;
        }
    }
}

impl Edges for AreaEdges<'_> {
    fn edge(&mut self, from: Point, to: Point) {
        // Always from the upper end, so that an edge and its reverse cancel exactly.
        let (upper, lower, sign) = if from.y <= to.y { (from, to, -1.0) } else { (to, from, 1.0) };
        let level = |point: Point| floor((self.centre.y + point.y) * FULL);
        let (top, bottom) = (level(upper), level(lower));
        let rows = &self.accumulator.rows;
        let first = (top.div_euclid(FULL_COVERAGE.into()) as i32).max(rows.start);
        let last = ((bottom - 1).div_euclid(FULL_COVERAGE.into()) as i32).min(rows.end - 1);
        if top == bottom || first > last {
            return;
        }
        let (start, slope) = (self.centre.x + upper.x, (lower.x - upper.x) / (bottom - top) as f64);
        for row in first..=last {
            let line = i64::from(row) * i64::from(FULL_COVERAGE);
            let (y0, y1) = (top.max(line), bottom.min(line + i64::from(FULL_COVERAGE)));
            let (x0, x1) = (start + slope * (y0 - top) as f64, start + slope * (y1 - top) as f64);
            self.add_to_row(row, x0.min(x1), x0.max(x1), sign * (y1 - y0) as f64);
        }
    }
}

/// Without the library call that `f64::floor` is on plain x86-64.
#[inline]
fn floor(value: f64) -> i64 {
    let truncated = value as i64;
    truncated - i64::from(truncated as f64 > value)
}
