//! One thread's work on one band: cull, clear, paint.

use super::Band;
use super::cull::Culler;
use super::painter::Painter;
use crate::binning::{Bins, Entry, Plan};
use crate::simd::{Lanes, Paint};
use crate::upright::Tables;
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

            for chunk in chunks {
                let entries = chunk.entries(band.number, picked);
                painter.paint(lanes, job, &mut band, entries);
            }
        }
        painter.paint(lanes, job, &mut band, culler.survivors());
    }
}

fn clear<L: Lanes>(lanes: L, band: &mut Band<'_>, pixel: [u8; 4]) {
    lanes.vectorize(
        #[inline(always)]
        || {
            for row in 0..band.height as usize {
                Paint::clear(lanes, band.pixels.window(row, 0, 4 * band.width as usize), pixel);
            }
        },
    );
}
