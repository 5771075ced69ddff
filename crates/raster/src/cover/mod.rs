//! From one layer in one band to runs, masks and coverage. Each [`Strategy`] has a file.

mod crisp;
mod output;
mod probe;
mod rotated;
mod smooth;
mod stamp;
mod strategy;
mod tables;
mod thick;

use output::{Batches, Output};
pub(crate) use probe::{Probe, Shortcut};
pub(crate) use stamp::{Imprint, STAMP_SIDE, Stamp, StampId, StampQueue};
pub(crate) use strategy::{Candidate, Strategy};
pub(crate) use tables::{TableId, Tables};

use crate::color::Packed;
use crate::geometry::{Band, Layer, Ring, RowSet, Vertices};
use crate::paint::{Addressing, Paint, Sink};
use crate::simd::Lanes;
use crate::{Rule, Shape};

/// The part of a band outside of which a layer is known to be hidden.
#[derive(Clone, Copy)]
pub(crate) struct Visible {
    pub(crate) rows: RowSet,
    pub(crate) left: u16,
    pub(crate) right: u16,
}

impl Visible {
    pub(crate) const ALL: Self = Self { rows: RowSet::ALL, left: 0, right: u16::MAX };
}

/// A band that is being drawn.
pub(crate) struct Surface<'a> {
    pub(crate) band: Band,
    pub(crate) paint: Paint,
    pub(crate) sink: &'a mut dyn Sink,
    pub(crate) addressing: Addressing,
    pub(crate) probe: &'a Probe,
    pub(crate) tables: &'a Tables,
    pub(crate) rule: Rule,
}

#[derive(Clone, Copy)]
struct Task<'a> {
    shape: &'a Shape,
    layer: Layer,
    rows: RowSet,
}

/// A thread's working memory for all strategies.
#[derive(Default)]
pub(crate) struct Coverer {
    batches: Batches,
    vertices: Vertices,
    smooth: smooth::Scratch,
    stamps: StampQueue,
}

impl Surface<'_> {
    #[inline(always)]
    fn output<'a>(
        &'a mut self,
        color: Packed,
        visible: Visible,
        batches: &'a mut Batches,
    ) -> Output<'a> {
        let columns = visible.left.into()..self.band.width.min(visible.right.into());
        Output {
            sink: self.sink,
            addressing: self.addressing,
            band: self.band,
            color,
            columns,
            batches,
        }
    }
}

impl Coverer {
    /// Paints `entries` for as long as they are stamps, and returns the rest.
    pub(crate) fn stamps<'a, L: Lanes, E>(
        &mut self,
        lanes: L,
        surface: &mut Surface<'_>,
        entries: &'a [E],
        as_stamp: impl Fn(&E) -> Option<Imprint> + Copy,
    ) -> &'a [E] {
        surface.probe.ran(Strategy::Stamp);
        self.stamps.paint(lanes.narrow(), surface, &mut self.batches, entries, as_stamp)
    }

    pub(crate) fn table<L: Lanes>(
        &mut self,
        lanes: L,
        surface: &mut Surface<'_>,
        (id, layer, [left, top], color): (TableId, Layer, [i32; 2], Packed),
        visible: Visible,
    ) {
        surface.probe.ran(Strategy::Walk);
        let (tables, band) = (surface.tables, surface.band);
        let mut out = surface.output(color, visible, &mut self.batches);
        lanes.vectorize(
            #[inline(always)]
            || {
                let rows = visible.rows & band.rows_between(top, top + tables.size(id)[1]);
                let mut ring = Ring::EMPTY;
                tables.place(id, [left, top], &band, &mut ring);
                if layer == Layer::Fill {
                    return out.spans(lanes.math(), rows, &ring.outer);
                }
                for side in &ring.sides() {
                    out.spans(lanes.math(), rows, side);
                }
            },
        );
        out.flush();
    }

    pub(crate) fn layer<L: Lanes>(
        &mut self,
        lanes: L,
        surface: &mut Surface<'_>,
        (shape, layer, strategy): (&Shape, Layer, Strategy),
        visible: Visible,
    ) {
        surface.probe.ran(strategy);
        let (tables, rule, task) =
            (surface.tables, surface.rule, Task { shape, layer, rows: visible.rows });
        let mut out = surface.output(layer.color(shape), visible, &mut self.batches);
        match strategy {
            Strategy::Stamp | Strategy::Walk | Strategy::Turned | Strategy::Thick => {
                crisp::paint(lanes, tables, rule, &mut out, task, &mut self.vertices);
            }
            _ => {
                smooth::paint(lanes, strategy, &mut out, task, &mut self.vertices, &mut self.smooth)
            }
        }
        out.flush();
    }
}
