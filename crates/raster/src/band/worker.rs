//! One thread's work on one band: cull, clear, then paint each entry by the strategy that fits it.

use super::cull::{Culler, Exposure};
use super::{Band, RowSet, Task, crisp};
use crate::binning::{Bins, Entry, Plan};
use crate::curve::Vertices;
use crate::layer::Layer;
use crate::simd::{Lanes, Paint};
use crate::smooth::{self, Accumulator};
use crate::upright::{Stamps, Tables};
use crate::{Options, Shape};

/// What all bands of a frame share.
pub(crate) struct Job<'a> {
    pub(crate) shapes: &'a [Shape],
    pub(crate) options: Options,
    pub(crate) plan: &'a Plan,
    pub(crate) bins: &'a Bins,
    pub(crate) tables: &'a Tables,
}

/// A thread's working memory, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    picked: Vec<Entry>,
    culler: Culler,
    painter: Painter,
}

impl Worker {
    pub(crate) fn draw<L: Lanes>(&mut self, lanes: L, job: &Job<'_>, mut band: Band<'_>) {
        let Self { picked, culler, painter } = self;
        let mut chunks = job.bins.chunks();

        // Front to back, until everything behind is hidden or there is no room for more survivors.
        culler.reset();
        let mut is_covered = false;
        if job.plan.bands()[band.number].cull {
            culler.open_up(&band);
            while !is_covered
                && culler.has_room()
                && let Some(chunk) = chunks.split_off_last()
            {
                is_covered = culler.sift(lanes, job, &band, chunk.entries(band.number, picked));
            }
        }

        if !is_covered {
            if let Some(background) = job.options.background {
                clear(lanes, &mut band, background.premultiplied());
            }
            let everything = Exposure { rows: RowSet::ALL, left: 0, right: band.width as u16 };
            for chunk in chunks {
                let entries = chunk.entries(band.number, picked).iter();
                painter.paint(lanes, job, &mut band, entries.map(|entry| (entry, everything)));
            }
        }
        let survivors = culler.survivors().iter().rev();
        painter.paint(lanes, job, &mut band, survivors.map(|(entry, exposure)| (entry, *exposure)));
    }
}

fn clear<L: Lanes>(lanes: L, band: &mut Band<'_>, pixel: [u8; 4]) {
    lanes.vectorize(
        #[inline(always)]
        || {
            for row in 0..band.height as usize {
                Paint::clear(lanes, band.window(row, 0, 4 * band.width as usize), pixel);
            }
        },
    );
}

#[derive(Default)]
struct Painter {
    vertices: Vertices,
    accumulator: Accumulator,
}

impl Painter {
    fn paint<'a, L: Lanes>(
        &mut self,
        lanes: L,
        job: &Job<'_>,
        band: &mut Band<'_>,
        entries: impl Iterator<Item = (&'a Entry, Exposure)>,
    ) {
        let (stamps, blend) = (Stamps::shared(), job.options.blend);
        lanes.vectorize(
            #[inline(always)]
            || {
                for (entry, exposure) in entries {
                    match *entry {
                        Entry::Stamp { id, left, top, color } => {
                            let (stamp, top) = (stamps.get(id), i32::from(top));
                            let rows = exposure.rows & band.rows_between(top, top + stamp.height);
                            stamp.paint(
                                lanes,
                                band,
                                (left.into(), top),
                                rows,
                                Paint { color, blend },
                            );
                        }
                        Entry::Shape { index, layer } => {
                            self.paint_shape(lanes, job, band, (index, layer), exposure);
                        }
                    }
                }
            },
        );
    }

    /// Kept out of the loop above, whose registers the stamps need.
    #[inline(never)]
    fn paint_shape<L: Lanes>(
        &mut self,
        lanes: L,
        job: &Job<'_>,
        band: &mut Band<'_>,
        (index, layer): (u32, Layer),
        exposure: Exposure,
    ) {
        let shape = &job.shapes[index as usize];
        let paint = Paint { color: layer.color(shape), blend: job.options.blend };
        let task = Task { shape, layer, paint, rows: exposure.rows };
        if job.options.smooth {
            smooth::paint(lanes, band, task, &mut self.vertices, &mut self.accumulator);
        } else {
            let columns = exposure.left.into()..exposure.right.into();
            crisp::paint(lanes, job, band, task, columns, &mut self.vertices);
        }
    }
}
