//! Small smooth layers, from the exact area of an ellipse or a pie in each pixel of its box.
//!
//! A stroke is one such area less another, if its offset curves are as good as ellipses.

mod dot;
mod integral;

use std::ops::Range;

pub(super) use dot::cover_dot;
use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u64x8};
use integral::{Grid, Lines, MIN_RADIUS};

use super::Output;
use crate::Shape;
use crate::geometry::{BAND_ROWS, Layer, Oval, Sector, offset_slack};
use crate::simd::{FULL_COVERAGE, LEAST_COVERAGE, Lanes, floor, set_bits};

/// Coverage is a difference of areas as large as the ellipse. Up to this radius, single precision
/// keeps it within a quarter of a level.
const MAX_RADIUS: f32 = 26.0;
/// How far an offset curve may stray from its ellipse. Half of it is made up for, which leaves a
/// stroke within 4 levels.
const MAX_SLACK: f32 = 0.011;

/// Columns are taken in strips of a vector's width, which is two quads.
const STRIP: usize = 8;
/// The box, a column that rounding may add on each side, and one more border than columns.
const MAX_STRIPS: usize = (2 * MAX_RADIUS as usize + 4).div_ceil(STRIP);
const MAX_QUADS: usize = (2 * BAND_ROWS * MAX_STRIPS).next_power_of_two();

#[inline(always)]
pub(super) fn accepts(shape: &Shape, layer: Layer) -> bool {
    let (a, b, h) = (shape.major_radius(), shape.minor_radius(), layer.half_width(shape));
    // Widening a sliver would move area across a sector's rays.
    let is_sliver = !shape.is_whole() && f64::from((b - h).abs().min(b + h)) < MIN_RADIUS;
    // The inner curve, if there is one, strays more than the outer.
    a + h <= MAX_RADIUS
        && !is_sliver
        && (layer == Layer::Fill || offset_slack(a, b, if b > h { -h } else { h }) <= MAX_SLACK)
}

/// A thread's working memory.
pub(super) struct Scratch {
    lines: Lines,
    grid: Grid,
    /// For each row of a dot, the areas up to the borders of the strip to the right.
    beside: [[f32; STRIP]; BAND_ROWS],
    places: [u32; MAX_QUADS + 16],
    coverage: [[i16; 4]; MAX_QUADS + 16],
}

impl Default for Scratch {
    fn default() -> Self {
        let (lines, grid) = Default::default();
        Self { lines, grid, beside: [[0.0; _]; _], places: [0; _], coverage: [[0; 4]; _] }
    }
}

/// The pixel borders at which areas are taken: those of a box, from the ellipse's centre.
#[derive(Clone, Copy)]
struct Borders {
    /// The left and top border are these whole numbers less `centre`. Counting from the pixel at
    /// the centre makes each border round alike in every band.
    first: [i32; 2],
    centre: [f32; 2],
    columns: usize,
    rows: usize,
}

/// Covers all within `half_width` of the ellipse, or of its curve if the layer `is_hollow`.
#[inline(always)]
pub(super) fn cover<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    oval: &Oval,
    (half_width, is_hollow): (f32, bool),
    sector: Option<&Sector>,
    scratch: &mut Scratch,
) {
    let ([columns, rows], band) =
        (oval.bounds_of(sector, half_width.into(), 0.5 + MIN_RADIUS), out.band);
    let rows = (band.rows_between(rows.start, rows.end) & out.visible.rows).bounds();
    let columns = columns.start.max(0)..columns.end.min(band.width);
    if rows.is_empty() || columns.is_empty() {
        return;
    }
    let origin = [floor(oval.x), floor(oval.y)];
    let borders = Borders {
        first: [columns.start - origin[0], band.top + rows.start as i32 - origin[1]],
        centre: [
            (oval.x + 0.5 - f64::from(origin[0])) as f32,
            (oval.y + 0.5 - f64::from(origin[1])) as f32,
        ],
        columns: columns.len().min(STRIP * MAX_STRIPS - 1),
        rows: rows.len().min(BAND_ROWS),
    };

    let (a, b) = (oval.rx.max(oval.ry) as f32, oval.rx.min(oval.ry) as f32);
    let mut ovals = [*oval; 2];
    let count = if is_hollow && b > half_width { 2 } else { 1 };
    if half_width > 0.0 {
        for (grown, offset) in ovals[..count].iter_mut().zip([half_width, -half_width]) {
            let halfway = offset + offset_slack(a, b, offset).copysign(offset) / 2.0;
            *grown = oval.grown(halfway.into());
        }
    }
    for (i, oval) in ovals[..count].iter().enumerate() {
        scratch.grid.add(lanes.math(), &mut scratch.lines, &borders, oval, sector, i == 0);
    }
    paint(lanes, out, columns, rows, scratch);
}

/// Full coverage for a strip's first `columns`. Those beyond the box hold what an earlier shape left.
#[inline(always)]
fn most_coverage<S: Simd>(simd: S, columns: i32) -> i16x8<S> {
    i16x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]).simd_lt(columns as i16).to_vector()
        & FULL_COVERAGE
}

/// Takes the differences of the grid, and paints the quads that have any coverage.
#[inline(always)]
fn paint<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    columns: Range<i32>,
    rows: Range<usize>,
    scratch: &mut Scratch,
) {
    out.flush_masks();
    let (simd, Scratch { grid, places, coverage, .. }, mut len) = (lanes.math(), scratch, 0);
    for (strip, x) in columns.clone().step_by(STRIP).enumerate().take(MAX_STRIPS) {
        let most = most_coverage(simd, columns.end - x);
        let most = most.combine(most).combine(most.combine(most));
        // Of sixteen quads, two to a row.
        let room = out.band.width - x;
        let whole = if room >= 8 {
            0xffff
        } else if room >= 4 {
            0x5555
        } else {
            0
        };
        for first in (0..rows.len().min(BAND_ROWS)).step_by(8) {
            let (mut shares, mut lit) = ([most; 2], 0);
            for (half, shares) in shares.iter_mut().enumerate() {
                *shares = grid.pixels(simd, strip, first + 4 * half).max(0).min(most);
                let levels = (*shares & -LEAST_COVERAGE).bitcast::<u64x8<_>>();
                lit |= levels.simd_ne(0).to_bitmask() << (8 * half);
            }
            lit &= (1 << (2 * (rows.len() - first).min(8))) - 1;
            for quad in set_bits(lit & !whole) {
                let (row, x) = (rows.start + first + quad / 2, x + 4 * (quad % 2) as i32);
                out.clipped_quads(
                    row as i32,
                    x,
                    &shares[quad / 8].as_slice()[4 * (quad % 8)..][..4],
                );
            }
            let left = out.row_places(simd, rows.start + first) + out.addressing.place(0, x);
            let (low, high) = left.interleave(left + out.addressing.place(0, 4));
            let (at, chosen) = (len % MAX_QUADS, (lit & whole) as u16);
            let slots = (&mut places[at..at + 16], &mut coverage[at..at + 16]);
            lanes.store_chosen_quads(slots, (low.combine(high), shares), chosen);
            len += chosen.count_ones() as usize;
        }
    }
    out.sink.quads(out.color, &places[..len], &coverage[..len]);
}
