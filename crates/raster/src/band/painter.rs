//! Painting entries in order, each by the strategy that fits it.

use super::{Band, Job, Ring, RowSet, Task, crisp};

use crate::binning::{Entry, Mark};
use crate::curve::Vertices;
use crate::layer::Layer;
use crate::simd::{Lanes, Paint};
use crate::smooth;
use crate::upright::{Imprint, StampQueue};

/// How many entries ahead tables and shapes are fetched. Each would otherwise wait for the L3 cache.
const LOOKAHEAD: usize = 2;

/// The part of a band in which a layer may show.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    pub(super) rows: RowSet,
    pub(super) left: u16,
    pub(super) right: u16,
}

impl Exposure {
    pub(super) const WHOLE: Self = Self { rows: RowSet::ALL, left: 0, right: u16::MAX };

    #[inline(always)]
    fn columns(self) -> std::ops::Range<i32> {
        self.left.into()..self.right.into()
    }
}

/// An entry from a bin, or one that culling has narrowed down.
pub(super) trait Exposed: Copy {
    fn parts(self) -> (Mark, Exposure);

    #[inline(always)]
    fn as_stamp(&self) -> Option<Imprint> {
        let (Mark::Stamp { id, left, top, color }, Exposure { rows, .. }) = self.parts() else {
            return None;
        };
        Some(Imprint { id, left, top, color, rows })
    }
}

impl Exposed for Entry {
    #[inline(always)]
    fn parts(self) -> (Mark, Exposure) {
        (self.unpack(), Exposure::WHOLE)
    }
}

impl Exposed for (Entry, Exposure) {
    #[inline(always)]
    fn parts(self) -> (Mark, Exposure) {
        (self.0.unpack(), self.1)
    }
}

#[derive(Default)]
pub(super) struct Painter {
    vertices: Vertices,
    smooth: smooth::Scratch,
    stamps: StampQueue,
}

impl Painter {
    pub(super) fn paint<L: Lanes>(
        &mut self,
        lanes: L,
        job: &Job<'_>,
        band: &mut Band<'_>,
        mut entries: &[impl Exposed],
    ) {
        let blend = job.options.blend;
        while let [entry, later @ ..] = entries {
            let (mark, exposure) = entry.parts();
            if let Mark::Stamp { .. } = mark {
                entries =
                    self.stamps.paint(lanes.narrow(), band, blend, entries, Exposed::as_stamp);
                continue;
            }
            entries = later;
            match later.get(LOOKAHEAD - 1).map(|entry| entry.parts().0) {
                Some(Mark::Table { id, top, .. }) => job.tables.prefetch(lanes, id, top, band),
                Some(Mark::Shape { index, .. }) => {
                    let shape = &job.shapes[index as usize];
                    lanes.prefetch(&shape.x);
                    lanes.prefetch(&shape.stroke);
                }
                _ => {}
            }
            match mark {
                Mark::Shape { index, layer } => {
                    let shape = &job.shapes[index as usize];
                    let task = Task {
                        shape,
                        layer,
                        paint: Paint { color: layer.color(shape), blend },
                        rows: exposure.rows,
                    };
                    if job.options.smooth {
                        smooth::paint(lanes, band, task, &mut self.vertices, &mut self.smooth);
                    } else {
                        crisp::paint(
                            lanes,
                            job,
                            band,
                            task,
                            exposure.columns(),
                            &mut self.vertices,
                        );
                    }
                }
                Mark::Table { id, layer, left, top, color } => lanes.vectorize(
                    #[inline(always)]
                    || {
                        let rows =
                            exposure.rows & band.rows_between(top, top + job.tables.size(id)[1]);
                        let (mut ring, paint) = (Ring::EMPTY, Paint { color, blend });
                        job.tables.place(id, [left, top], band, &mut ring);
                        if layer == Layer::Fill {
                            return ring.outer.paint(
                                lanes,
                                band,
                                (rows, exposure.columns()),
                                paint,
                            );
                        }
                        for side in &ring.sides() {
                            side.paint(lanes, band, (rows, exposure.columns()), paint);
                        }
                    },
                ),
                Mark::Stamp { .. } => {}
            }
        }
    }
}
