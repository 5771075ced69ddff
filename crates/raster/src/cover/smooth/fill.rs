//! Smooth fills of ordinary size, from their exact [`Area`].

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, i16x8, i32x8};

use super::area::{Area, FULL, Lines};
use super::{Output, Task};
use crate::Shape;
use crate::geometry::Oval;
use crate::geometry::{BAND_ROWS, RowSet};
use crate::simd::{FULL_COVERAGE, Lanes, counting};

/// Coverage is a difference of areas as large as the ellipse, so beyond this radius and this
/// product of radii single precision is off by more than [`NOISE`].
const MAX_RADIUS: f32 = 96.0;
const MAX_PRODUCT: f32 = 5000.0;
/// Below this, single precision loses the chords of a slanted sliver.
const MIN_RADIUS: f32 = 0.05;
/// Up to this half width it is faster to compute the whole box than to follow the edge.
const BOX_HALF_WIDTH: f32 = 11.5;
/// A share of a pixel by which coverage is stretched at each end, so that rounding never leaves a
/// trace on a pixel that is wholly outside or inside.
const NOISE: f32 = 1.0 / 400.0;

#[inline(always)]
pub(crate) fn takes(shape: &Shape) -> bool {
    let is_ordinary = |radius| (MIN_RADIUS..=MAX_RADIUS).contains(&radius);
    is_ordinary(shape.rx)
        && is_ordinary(shape.ry)
        && shape.rx * shape.ry <= MAX_PRODUCT
        && shape.is_whole()
}

#[inline(never)]
pub(super) fn paint<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    task: Task<'_>,
    scratch: &mut Scratch,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (oval, Scratch { lines, edges, columns, coverage }) =
                (Oval::new(task.shape), scratch);
            let band = &{ out.band };
            let rows = (task.rows & oval.rows(band, 0.5)).bounds();
            if rows.is_empty() {
                return;
            }
            // Positions count from the pixel at the centre, so that they round alike in every band.
            let (area, column, row) = (Area::of(&oval), oval.x.floor(), oval.y.floor());
            let first_line = (band.top + rows.start as i32 - row as i32) as f32;
            for at in (0..=rows.len()).step_by(8) {
                area.chords(
                    counting(lanes.math(), first_line + at as f32) - (oval.y - row + 0.5) as f32,
                    lines,
                    at,
                );
            }
            let is_narrow = area.width <= BOX_HALF_WIDTH;
            let (origin, offset) = (column as i32, (oval.x - column + 0.5) as f32);
            let fill = Fill { out, area, lines, rows, origin, offset };
            if is_narrow {
                fill.by_columns(lanes)
            } else {
                ByRows { fill, edges, columns, coverage }.run(lanes)
            }
        },
    );
}

struct Fill<'a, 'b> {
    out: &'a mut Output<'b>,
    area: Area,
    /// From the top of the first of `rows`.
    lines: &'a Lines,
    rows: Range<usize>,
    /// The centre is `offset` right of the left border of the column `origin`.
    origin: i32,
    offset: f32,
}

#[inline(always)]
fn to_coverage<S: Simd>(share: f32x8<S>) -> i16x8<S> {
    let (low, high) = share.to_int::<i32x8<S>>().split();
    let coverage: i16x8<S> = low.saturating_narrow(high);
    coverage.max(0).min(FULL_COVERAGE)
}

impl Fill<'_, '_> {
    /// The first and last column of the box, counted from the origin.
    #[inline(always)]
    fn columns(&self) -> (i32, i32) {
        ((self.offset - self.area.width).floor() as i32, (self.offset + self.area.width) as i32)
    }

    /// The right borders of eight columns, from the centre.
    #[inline(always)]
    fn borders<S: Simd>(&self, simd: S, column: i32) -> f32x8<S> {
        counting(simd, (column + 1) as f32) - self.offset
    }

    /// Every pixel of the box, in strips of eight columns. Each corner serves two rows.
    #[inline(always)]
    fn by_columns<L: Lanes>(self, lanes: L) {
        let ((first, last), lines) = (self.columns(), self.lines);
        // For each row, its area left of the strip.
        let mut before: [f32; BAND_ROWS] =
            std::array::from_fn(|line| lines.outside[line + 1] - lines.outside[line]);
        for column in (first..=last).step_by(8) {
            let borders = self.borders(lanes.math(), column);
            let half_area = self.area.half_area(borders);
            let mut above = self.area.corners(borders, half_area, lines, 0);
            for (line, row) in self.rows.clone().enumerate().take(BAND_ROWS) {
                let below = self.area.corners(borders, half_area, lines, line + 1);
                let so_far = below - above;
                let share = so_far - so_far.shift_elements_right::<1>(before[line]);
                (above, before[line]) = (below, so_far[7]);
                self.out.block((row, self.origin + column), to_coverage(share));
            }
        }
    }

    #[inline(always)]
    fn find_edges<S: Simd>(&self, simd: S, edges: &mut Edges) {
        edges.steep = 0;
        for at in (0..self.rows.len().min(BAND_ROWS)).step_by(8) {
            let ([top, bottom], left, right) = (
                borders_of_rows(simd, &self.lines.y, at),
                borders_of_rows(simd, &self.lines.left, at),
                borders_of_rows(simd, &self.lines.right, at),
            );
            let (tip, width) = (self.area.tip * FULL, f32x8::splat(simd, self.area.width));
            let leftmost =
                (top.simd_le(-tip) & bottom.simd_ge(-tip)).select(-width, left[0].min(left[1]));
            let rightmost =
                (top.simd_le(tip) & bottom.simd_ge(tip)).select(width, right[0].max(right[1]));
            let (start, solid_start) = (
                (leftmost + self.offset).floor(),
                (left[0].max(left[1]) + self.offset).floor() + 1.0,
            );
            let (solid_end, end) = (
                (right[0].min(right[1]) + self.offset).floor(),
                (rightmost + self.offset).floor() + 1.0,
            );
            for (place, columns) in
                [start, solid_start, solid_end, end].iter().zip(&mut edges.columns)
            {
                place.to_int::<i32x8<S>>().store_slice(&mut columns[at..at + 8]);
            }
            let (outside, inside) = (
                borders_of_rows(simd, &self.lines.outside, at),
                borders_of_rows(simd, &self.lines.inside, at),
            );
            (outside[1] - outside[0]).store_slice(&mut edges.before[0][at..at + 8]);
            (inside[1] - inside[0] + (solid_end - self.offset) * (bottom - top))
                .store_slice(&mut edges.before[1][at..at + 8]);

            let is_steep = (solid_start - start).simd_le(4.0)
                & (end - solid_end).simd_le(4.0)
                & (solid_end - start).simd_gt(4.0);
            let is_on_canvas = start.simd_ge(-self.origin as f32)
                & solid_end.simd_le((self.out.band.width - 4 - self.origin) as f32);
            edges.steep |= ((is_steep & is_on_canvas).to_bitmask() as u32) << at;
        }
    }
}

/// The values at the tops of eight rows, and at their bottoms.
#[inline(always)]
fn borders_of_rows<S: Simd>(simd: S, lines: &[f32], at: usize) -> [f32x8<S>; 2] {
    [f32x8::from_slice(simd, &lines[at..at + 8]), f32x8::from_slice(simd, &lines[at + 1..at + 9])]
}

/// Four values from each of two places.
#[inline(always)]
fn both_sides<S: Simd>(simd: S, values: &[f32], left: usize, right: usize) -> f32x8<S> {
    f32x4::from_slice(simd, &values[left..left + 4])
        .combine(f32x4::from_slice(simd, &values[right..right + 4]))
}

/// A thread's working memory, kept so that it need not be cleared for each shape.
pub(super) struct Scratch {
    lines: Lines,
    edges: Edges,
    /// Each column's right border and its value of S. With room for any `u8`, no index needs a check.
    columns: [[f32; 256 + 8]; 2],
    coverage: [[i16; 8]; BAND_ROWS],
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            lines: Lines::default(),
            edges: Edges::default(),
            columns: [[0.0; _]; 2],
            coverage: [[0; 8]; _],
        }
    }
}

/// Where the curve is in each row, counted from the first row to paint.
#[derive(Default)]
struct Edges {
    /// The columns from the origin at which the row starts, turns solid, stops being solid, and ends.
    columns: [[i32; BAND_ROWS]; 4],
    /// The row's area left of its start, and left of where it stops being solid.
    before: [[f32; BAND_ROWS]; 2],
    /// The rows in which each side has four pixels or fewer, so that both fit one vector.
    steep: u32,
}

/// Row by row: blocks of coverage along the edges, and a plain span between them.
struct ByRows<'a, 'b> {
    fill: Fill<'a, 'b>,
    edges: &'a mut Edges,
    columns: &'a mut [[f32; 256 + 8]; 2],
    coverage: &'a mut [[i16; 8]; BAND_ROWS],
}

impl ByRows<'_, '_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { fill, edges, columns: [borders, half_areas], coverage } = self;
        let (simd, lines) = (lanes.math(), fill.lines);
        fill.find_edges(simd, edges);
        let Edges { columns: [starts, solid_starts, solid_ends, ends], before, steep } = &*edges;

        // From a column before the box, which rounding may reach.
        let (first, last) = fill.columns();
        let place = |column: i32| usize::from((column + 1 - first) as u8);
        for at in (0..place(last + 10)).step_by(8) {
            let x = fill.borders(simd, first - 1 + at as i32);
            x.store_slice(&mut borders[at..at + 8]);
            fill.area.half_area(x).store_slice(&mut half_areas[at..at + 8]);
        }

        // Three short loops overlap their rows far better than one long chain of dependencies.
        let all = RowSet::range(0, fill.rows.len() as i32);
        let steep = all & RowSet(*steep);
        for line in steep {
            let (left, right) = (place(starts[line]), place(solid_ends[line]));
            let (x, half_area) =
                (both_sides(simd, borders, left, right), both_sides(simd, half_areas, left, right));
            let so_far = fill.area.corners(x, half_area, lines, line + 1)
                - fill.area.corners(x, half_area, lines, line);
            let before =
                f32x4::splat(simd, before[0][line]).combine(f32x4::splat(simd, before[1][line]));
            coverage[line] =
                *to_coverage(denoised(so_far - before.slide_within_blocks::<3>(so_far)));
        }
        for line in steep {
            let ([a, b, c, d, e, f, g, h], row) = (coverage[line], fill.rows.start + line);
            fill.out.quad(row, fill.origin + starts[line], [a, b, c, d]);
            fill.out.quad(row, fill.origin + solid_ends[line], [e, f, g, h]);
            fill.out.span(
                row,
                fill.origin + starts[line] + 4,
                (solid_ends[line] - starts[line] - 4) as usize,
            );
        }

        for line in all.without(steep) {
            let (row, mut column, solid) =
                (fill.rows.start + line, starts[line], solid_starts[line]..solid_ends[line]);
            // The row's area left of `column`, in the last lane.
            let mut so_far = f32x8::splat(simd, before[0][line]);
            while column < ends[line] {
                let (at, previous) = (place(column), so_far);
                let (x, half_area) = (
                    f32x8::from_slice(simd, &borders[at..at + 8]),
                    f32x8::from_slice(simd, &half_areas[at..at + 8]),
                );
                so_far = fill.area.corners(x, half_area, lines, line + 1)
                    - fill.area.corners(x, half_area, lines, line);
                let coverage = to_coverage(denoised(so_far - previous.slide::<7>(so_far)));
                fill.out.block((row, fill.origin + column), coverage);
                column += 8;
                if solid.contains(&column) {
                    let (left, right) = (
                        (fill.origin + column).max(0),
                        (fill.origin + solid.end).min(fill.out.band.width),
                    );
                    if left < right {
                        fill.out.span(row, left, (right - left) as usize);
                    }
                    (so_far, column) = (f32x8::splat(simd, before[1][line]), solid.end);
                }
            }
        }
    }
}

#[inline(always)]
fn denoised<S: Simd>(share: f32x8<S>) -> f32x8<S> {
    share * (1.0 + 2.0 * NOISE) - NOISE * FULL
}
