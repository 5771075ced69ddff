//! Crisp layers that are not stamps: the thin curve, its thick stroke and its sector, as spans.

use super::rotated::trace_rotated;
use super::thick::trace_thick;
use super::{Output, Tables, Task};
use crate::Rule;
use crate::geometry::{Band, Layer, Oval, Ring, RowSet, Sector, Spans, Upright, Vertices};
use crate::simd::Lanes;

/// From this half width on, a stroke holds every pixel of the outline: an upright one, snapped or
/// by the textbook, is within 1.25 px of the true curve, and a rotated one within 0.75.
const HOLDS_SNAPPED_OUTLINE: f32 = 1.5;
const HOLDS_OUTLINE: f32 = 0.75;

#[inline(always)]
pub(super) fn paint<L: Lanes>(
    lanes: L,
    tables: &Tables,
    rule: Rule,
    out: &mut Output<'_>,
    task: Task<'_>,
    vertices: &mut Vertices,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let Task { shape, layer, .. } = task;
            let upright = Upright::of(lanes.math(), shape, rule);
            let band = &{ out.band };
            let wedge;
            let wedge = if shape.is_whole() {
                None
            } else {
                wedge = Sector::new(shape).spans(band);
                Some(&wedge)
            };
            let brush = Brush { lanes, wedge };

            if !layer.is_thick(shape) {
                let mut thin = Ring::EMPTY;
                let rows = trace_thin(lanes, tables, band, task, upright, &mut thin);
                match layer {
                    Layer::Fill => brush.paint(out, rows, &thin.outer),
                    Layer::Stroke => brush.paint_both(out, rows, &thin.sides()),
                }
                return;
            }

            let half_width = layer.half_width(shape);
            let thick = trace_thick(lanes, band, &Oval::new(shape), half_width.into(), vertices);
            brush.paint_both(out, task.rows & band.rows_between(0, i32::MAX), &thick.sides());
            if half_width < if upright.is_some() { HOLDS_SNAPPED_OUTLINE } else { HOLDS_OUTLINE } {
                let mut thin = Ring::EMPTY;
                let rows = trace_thin(lanes, tables, band, task, upright, &mut thin);
                for side in &thin.sides() {
                    brush.paint_both(out, rows, &side.without(&thick.outer));
                    brush.paint(
                        out,
                        rows,
                        &side.intersection(&thick.outer).intersection(&thick.hole),
                    );
                }
            }
        },
    );
}

/// Fills `ring` with the curve's own pixels, and returns the rows that it holds.
#[inline(always)]
fn trace_thin<L: Lanes>(
    lanes: L,
    tables: &Tables,
    band: &Band,
    task: Task<'_>,
    upright: Option<Upright>,
    ring: &mut Ring,
) -> RowSet {
    let Some(upright) = upright else {
        return task.rows & trace_rotated(lanes, band, task.shape, ring);
    };
    let rows = task.rows & band.rows_between(upright.top, upright.top + upright.size.height);
    if !rows.is_empty() {
        tables.trace(upright, band, rows, ring);
    }
    rows
}

/// Paints spans, cut to the sector if there is one.
struct Brush<'a, L> {
    lanes: L,
    wedge: Option<&'a [Spans; 2]>,
}

impl<L: Lanes> Brush<'_, L> {
    #[inline(always)]
    fn paint(&self, out: &mut Output<'_>, rows: RowSet, spans: &Spans) {
        match self.wedge {
            None => self.paint_whole(out, rows, spans),
            Some(parts) => {
                for part in parts {
                    self.paint_whole(out, rows, &spans.intersection(part));
                }
            }
        }
    }

    #[inline(always)]
    fn paint_both(&self, out: &mut Output<'_>, rows: RowSet, sides: &[Spans; 2]) {
        for side in sides {
            self.paint(out, rows, side);
        }
    }

    #[inline(never)]
    fn paint_whole(&self, out: &mut Output<'_>, rows: RowSet, spans: &Spans) {
        self.lanes.vectorize(
            #[inline(always)]
            || out.spans(self.lanes.math(), rows, spans),
        );
    }
}
