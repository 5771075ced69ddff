//! One thread's work on one band: find what is hidden, clear, and cover the rest in order.

use crate::bin::{BandPlan, Bins, Culler, Entry, Frame, Mark};
use crate::cover::{Coverer, Imprint, Shortcut, Surface, Visible};
use crate::paint::Target;
use crate::simd::Lanes;

/// How many entries ahead a shape is fetched, which would otherwise wait for the L3 cache.
const LOOKAHEAD: usize = 2;

/// A thread's working memory, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    picked: Vec<Entry>,
    culler: Culler,
    coverer: Coverer,
}

impl Worker {
    pub(crate) fn draw<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        bins: &Bins,
        plan: &BandPlan,
        target: Target<'_>,
    ) {
        let (Self { picked, culler, coverer }, band) = (self, plan.band);
        let mut chunks = bins.chunks();

        // Front to back, until everything behind is hidden or there is no room for more survivors.
        culler.reset();
        let mut is_covered = false;
        if frame.probe.forced_culling().unwrap_or(plan.cull) {
            culler.open_up(&band);
            while !is_covered
                && culler.has_room()
                && let Some(chunk) = chunks.split_off_last()
            {
                is_covered = culler.sift(lanes, frame, &band, chunk.entries(plan.number, picked));
            }
        }

        frame.paint.with_sink(lanes, target, |sink| {
            let Frame { paint, probe, tables, options, .. } = *frame;
            let addressing = sink.addressing();
            let surface =
                &mut Surface { band, paint, sink, addressing, probe, tables, rule: options.rule };
            if is_covered {
                probe.took(Shortcut::CoveredBand);
            } else {
                if let Some(background) = options.background {
                    surface.sink.clear(background);
                }
                for chunk in chunks {
                    cover(lanes, frame, surface, coverer, chunk.entries(plan.number, picked));
                }
            }
            cover(lanes, frame, surface, coverer, culler.survivors());
        });
    }
}

/// An entry straight from a bin, or one that culling has narrowed down.
trait Listed: Copy {
    fn parts(self) -> (Mark, Visible);

    #[inline(always)]
    fn as_stamp(&self) -> Option<Imprint> {
        let (Mark::Stamp { id, left, top, color }, Visible { rows, .. }) = self.parts() else {
            return None;
        };
        Some(Imprint { id, left, top, color, rows })
    }
}

impl Listed for Entry {
    #[inline(always)]
    fn parts(self) -> (Mark, Visible) {
        (self.unpack(), Visible::ALL)
    }
}

impl Listed for (Entry, Visible) {
    #[inline(always)]
    fn parts(self) -> (Mark, Visible) {
        (self.0.unpack(), self.1)
    }
}

fn cover<L: Lanes>(
    lanes: L,
    frame: &Frame<'_>,
    surface: &mut Surface<'_>,
    coverer: &mut Coverer,
    mut entries: &[impl Listed],
) {
    while let [entry, later @ ..] = entries {
        match later.get(LOOKAHEAD - 1).map(|entry| entry.parts().0) {
            Some(Mark::Table { id, top, .. }) => {
                frame.tables.prefetch(lanes, id, top, &surface.band)
            }
            Some(Mark::Shape { index, .. }) => {
                let shape = &frame.shapes[index as usize];
                lanes.prefetch(&shape.x);
                lanes.prefetch(&shape.stroke);
            }
            _ => {}
        }
        entries = match entry.parts() {
            (Mark::Stamp { .. }, _) => coverer.stamps(lanes, surface, entries, Listed::as_stamp),
            (Mark::Table { id, layer, left, top, color }, visible) => {
                frame.probe.took(Shortcut::BoxEntry);
                coverer.table(lanes, surface, (id, layer, [left, top], color), visible);
                later
            }
            (Mark::Shape { index, layer, strategy }, visible) => {
                coverer.layer(
                    lanes,
                    surface,
                    (&frame.shapes[index as usize], layer, strategy),
                    visible,
                );
                later
            }
        };
    }
}
