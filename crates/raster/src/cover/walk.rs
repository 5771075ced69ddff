//! Upright ellipses: the midpoint walk of `ellipse-core`, for eight rows at once.
//!
//! As there, lengths are doubled and `a` and `b` are the radii. The sign of the decision function
//! `F(s, t) = b²s² + a²t² - a²b²` changes on line `t` at `s = (a / b) √(b² - t²)`, so each midpoint
//! test asks on which side of that root a midpoint lies. Single precision answers nearly all of
//! them for certain. Where a midpoint is within its error, the core decides the rows in integers.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::crisp::Tracer;
use super::{Output, Shortcut, Strategy, Visible};
use crate::color::Packed;
use crate::geometry::{Layer, Ring, Spans, Upright};
use crate::simd::{Lanes, counting};

/// A bound on the error of a column, as a share of the box's width. It allows for eight roundings
/// of 2⁻²⁴ each.
const DOUBT: f32 = 5e-7;

/// The walk of one ellipse. Its floats count pixels from the left side of the box.
pub(super) struct Walk<S: Simd> {
    upright: Upright,
    /// The doubled row of the centre.
    middle_row: i32x8<S>,
    b: f32x8<S>,
    /// The number of columns for each unit of the root.
    aspect: f32x8<S>,
    /// The middle column, at both ends of the error.
    middle: [f32x8<S>; 2],
    /// Under the textbook rule, the last pixel of its first region.
    turn: Option<[i32; 2]>,
    needs_hole: bool,
    /// Whether the curve is steeper than 45° in all rows that are asked for.
    is_steep: bool,
}

impl<S: Simd> Walk<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, upright: Upright, needs_hole: bool) -> Self {
        let (a, b) = ((upright.size.width - 1) as f32, (upright.size.height - 1) as f32);
        // A single row has no root to go by, so all of it is in doubt.
        let doubt = DOUBT * (a + 2.0) + f32::from(u8::from(b == 0.0));
        Self {
            upright,
            middle_row: i32x8::splat(simd, 2 * upright.top + upright.size.height - 1),
            b: f32x8::splat(simd, b),
            aspect: f32x8::splat(simd, 0.5 * a / (b + f32::from(u8::from(b == 0.0)))),
            middle: [f32x8::splat(simd, 0.5 * a - doubt), f32x8::splat(simd, 0.5 * a + doubt)],
            turn: upright.size.textbook_turn().map(|pixel| [pixel.x, pixel.y]),
            needs_hole,
            is_steep: false,
        }
    }

    /// Returns the last column that is within `reach` of the middle. It sets bits in `doubt` where
    /// rounding could give another.
    #[inline(always)]
    fn column(&self, reach: f32x8<S>, doubt: &mut i32x8<S>) -> i32x8<S> {
        let (low, high): (i32x8<S>, i32x8<S>) =
            ((reach + self.middle[0]).to_int(), (reach + self.middle[1]).to_int());
        *doubt |= low ^ high;
        low
    }
}

/// Returns the four sides of the ring in eight rows, as the core computes them in integers.
#[cold]
#[inline(never)]
fn decide(Upright { left, top, size }: Upright, first_row: i32) -> [[i32; 8]; 4] {
    let mut sides = [[0; 8]; 4];
    for row in size.ellipse().rows().starting_at(first_row - top) {
        let lane = (top + row.fill.y - first_row) as usize;
        if lane >= 8 {
            break;
        }
        let hole = row.hole.map_or([0, 0], |hole| [hole.left, hole.right + 1]);
        for (side, column) in
            sides.iter_mut().zip([row.fill.left, row.fill.right + 1, hole[0], hole[1]])
        {
            side[lane] = left + column;
        }
    }
    sides
}

impl<S: Simd> Tracer<S> for Walk<S> {
    #[inline(always)]
    fn bounds(&self) -> [Range<i32>; 2] {
        let Upright { left, top, size } = self.upright;
        [left..left + size.width, top..top + size.height]
    }

    #[inline(always)]
    fn ring(&self, y: i32x8<S>) -> Ring<S> {
        let (simd, Upright { left, size, .. }) = (y.simd, self.upright);
        let line = (y + y - self.middle_row).abs();
        let t: f32x8<S> = line.to_float();
        // Compute b² - t² on the row. The two midlines half a row from it follow by an addition.
        let room = (self.b - t).max(0.0) * (self.b + t);
        let is_in_box = t.simd_le(self.b).to_vector();
        // The pixel nearest the row's own crossing is the last whose inner midpoint is not outside.
        let nearest = room.sqrt() * self.aspect + 0.5;
        // The columns whose crossings are nearest this row lie between the two midlines.
        let last = (room + (t + t - 1.0).max(0.0)).sqrt() * self.aspect;
        let mut doubt = i32x8::splat(simd, 0);
        // Where the curve is steep, the columns' crossings are all nearest that same pixel.
        let mut outer =
            self.column(if self.is_steep { nearest } else { last.max(nearest) }, &mut doubt);
        let mut inner = outer;
        if !self.is_steep && (self.needs_hole || self.turn.is_some()) {
            let further = room - (t + t + 1.0);
            let first = further.max(0.0).sqrt() * self.aspect + 1.0;
            // The first and last row have no hole.
            let has_hole = further.simd_ge(0.0).to_vector();
            let mut hole_doubt = i32x8::splat(simd, 0);
            inner = self.column(first.min(nearest), &mut hole_doubt) & has_hole;
            if let Some([turn_x, turn_y]) = self.turn {
                // Region 1 follows the columns up to the turn. Region 2 follows the rows, but never
                // moves back, nor faster than a diagonal.
                let (turn, row) = (size.width / 2 + turn_x, line >> 1);
                let first = self.column(first, &mut hole_doubt) & has_hole;
                let later = self.column(nearest, &mut doubt).max(turn).min(-row + (turn + turn_y));
                let (is_earlier, is_later) = (row.simd_gt(turn_y), row.simd_lt(turn_y));
                inner = is_later.select(later, is_earlier.select(first, first.min(turn)));
                outer = is_earlier.select(self.column(last, &mut doubt).min(turn - 1), later);
            }
            doubt |= hole_doubt & has_hole;
        }

        if (doubt & is_in_box).simd_ne(0).any_true() {
            let sides = decide(self.upright, y[0]);
            let spans = |at: usize| Spans {
                left: i32x8::load_array(simd, sides[at]),
                right: i32x8::load_array(simd, sides[at + 1]),
            };
            return Ring { outer: spans(0), hole: spans(2) };
        }
        // The left side mirrors the right.
        let end = left + size.width;
        Ring {
            outer: Spans { left: -outer + (end - 1), right: outer + (left + 1) },
            hole: Spans { left: -inner + end, right: inner + left },
        }
    }
}

/// An ellipse without a sector under the exact rule, which is fully described by its box.
#[derive(Clone, Copy)]
pub(crate) struct Boxed {
    pub(crate) upright: Upright,
    pub(crate) layer: Layer,
    pub(crate) color: Packed,
    pub(crate) visible: Visible,
}

/// Covers `entries` for as long as they are boxes, and returns the rest.
#[inline(never)]
pub(crate) fn cover_boxes<'a, L: Lanes, E>(
    lanes: L,
    out: &mut Output<'_>,
    mut entries: &'a [E],
    as_box: impl Fn(&E) -> Option<Boxed>,
) -> &'a [E] {
    out.probe.ran(Strategy::Walk);
    out.probe.took(Shortcut::BoxEntry);
    out.end_paint();
    out.flush_masks();
    lanes.vectorize(
        #[inline(always)]
        || {
            while let Some(Boxed { upright, layer, color, visible }) =
                entries.first().and_then(&as_box)
            {
                out.begin_layer(color, visible);
                let (simd, Upright { top, size, .. }, band) = (lanes.math(), upright, out.band);
                // The curve is at 45° where t² (a² + b²) = b⁴. Adding 2 to t allows for a midline
                // and for rounding.
                let above = 2 * (top - band.top) + size.height - 1;
                let t = (above.abs().max((2 * (band.height - 1) - above).abs()) + 2) as f32;
                let (a, b) = ((size.width - 1) as f32, (size.height - 1) as f32);
                // With constant flags, each call is compiled for its own case.
                match (t * t * (a * a + b * b) < (b * b) * (b * b), layer) {
                    (true, _) => runs(
                        simd,
                        out,
                        Walk { is_steep: true, ..Walk::new(simd, upright, layer == Layer::Stroke) },
                    ),
                    (false, Layer::Fill | Layer::Body) => {
                        runs(simd, out, Walk::new(simd, upright, false))
                    }
                    (false, Layer::Stroke) => runs(simd, out, Walk::new(simd, upright, true)),
                }
                out.flush_runs();
                entries = &entries[1..];
            }
            entries
        },
    )
}

/// Sends one or two runs for each row, which always fit in one batch.
#[inline(always)]
fn runs<S: Simd>(simd: S, out: &mut Output<'_>, walk: Walk<S>) {
    let [_, rows] = walk.bounds();
    let rows = out.band.rows_between(rows.start, rows.end) & out.visible.rows;
    let (clip, mut count) = (out.clip(simd, rows), 0);
    let mut y = counting(simd, out.band.top + rows.bounds().start as i32);
    for top in rows.bounds().step_by(8) {
        count = out.set_ring(count, &clip.rows(out, top), walk.ring(y), walk.needs_hole);
        y += 8;
    }
}
