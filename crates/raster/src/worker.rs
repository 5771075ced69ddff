//! One thread's work on one band: find what is hidden, clear, and cover the rest in order.

use crate::bin::{BandPlan, Bins, Culler, Entry, Frame, Unpacked};
use crate::cover::{
    self, Batched, Batches, Boxed, Output, Overdraw, PlacedStamp, Shortcut, Task, Visible,
};
use crate::geometry::{Oval, Shift};
use crate::paint::{self, Target};
use crate::simd::Lanes;
use crate::{Batch, Shape};

/// Shapes that are read and measured before any of them is covered. Each is a long chain of
/// dependencies from a likely cache miss, and in a loop of their own the chains overlap.
const MEASURED_AT_ONCE: usize = 16;

/// A thread's working memory, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    picked: Vec<Entry>,
    culler: Culler,
    paint: paint::Scratch,
    batches: Batches,
    scratch: cover::Scratch,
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
        let (Self { picked, culler, paint, batches, scratch }, band) = (self, plan.band);
        let mut chunks = bins.chunks();
        let overdraw = frame.probe.forced_overdraw().unwrap_or(plan.overdraw);

        // Front to back, until everything behind is hidden or there is no room for more survivors.
        culler.reset();
        let mut is_covered = false;
        if overdraw == Overdraw::Culled {
            culler.open_up(&band);
            while !is_covered
                && culler.has_room()
                && let Some(chunk) = chunks.split_off_last()
            {
                is_covered =
                    culler.sift(lanes.finder(), frame, &band, chunk.entries(plan.number, picked));
            }
        }

        let is_segmented = overdraw == Overdraw::Segmented
            && frame.options.background.is_some()
            && frame.coats.suit_segments();
        if is_segmented {
            frame.probe.took(Shortcut::Segments);
        }
        frame.coats.with_sink(lanes, (band, target), paint, is_segmented, &mut |sink| {
            let Frame { coats, probe, options } = *frame;
            if is_covered {
                probe.took(Shortcut::CoveredBand);
                chunks = &[];
            } else if let Some(background) = options.background {
                sink.clear(coats.paint.format.encode(background.premultiplied()));
            }
            let out = &mut Output::new(band, coats, probe, sink, batches);
            for chunk in chunks {
                cover_all(lanes.finder(), frame, out, scratch, chunk.entries(plan.number, picked));
            }
            cover_all(lanes.finder(), frame, out, scratch, culler.survivors());
            out.flush_masks();
        });
    }
}

/// An entry straight from a bin, or one that culling has narrowed down.
trait Listed: Copy {
    fn parts(self) -> (Unpacked, Visible);

    #[inline(always)]
    fn as_stamp(&self) -> Option<PlacedStamp> {
        let (Unpacked::Stamp { id, left, top, color }, Visible { rows, .. }) = self.parts() else {
            return None;
        };
        Some(PlacedStamp { id, left, top, color, rows })
    }

    #[inline(always)]
    fn as_box(&self) -> Option<Boxed> {
        let (Unpacked::Box { upright, layer, color }, visible) = self.parts() else { return None };
        Some(Boxed { upright, layer, color, visible })
    }

    #[inline(always)]
    fn as_batched<'a>(&self, shapes: &'a [Shape]) -> Option<Batched<'a>> {
        let (Unpacked::Shape { index, strategy, layer }, visible) = self.parts() else {
            return None;
        };
        let shape = shapes.get(index as usize).filter(|_| strategy.is_batched())?;
        Some(Batched { index, shape, layer, strategy, visible })
    }
}

impl Listed for Entry {
    #[inline(always)]
    fn parts(self) -> (Unpacked, Visible) {
        (self.unpack(), Visible::ALL)
    }
}

impl Listed for (Entry, Visible) {
    #[inline(always)]
    fn parts(self) -> (Unpacked, Visible) {
        (self.0.unpack(), self.1)
    }
}

fn cover_all<L: Lanes>(
    lanes: L,
    frame: &Frame<'_>,
    out: &mut Output<'_>,
    scratch: &mut cover::Scratch,
    mut entries: &[impl Listed],
) {
    let mut ovals = [Oval::default(); MEASURED_AT_ONCE];
    while let Some(entry) = entries.first() {
        entries = match entry.parts() {
            (Unpacked::Stamp { .. }, _) => {
                cover::cover_stamps(lanes, out, entries, Listed::as_stamp)
            }
            (Unpacked::Box { .. }, _) => cover::cover_boxes(lanes, out, entries, Listed::as_box),
            (Unpacked::Shape { strategy, .. }, _) if strategy.is_batched() => {
                cover::cover_batches(lanes, out, scratch, entries, |entry| {
                    entry.as_batched(frame.coats.batch.shapes)
                })
            }
            (Unpacked::Shape { .. }, _) => {
                let count = measure(lanes, frame.coats.batch, out.band.shift, entries, &mut ovals);
                for (entry, oval) in entries[..count].iter().zip(&ovals) {
                    if let (Unpacked::Shape { index, strategy, layer }, visible) = entry.parts() {
                        let (shape, rule) =
                            (&frame.coats.batch.shapes[index as usize], frame.options.rule);
                        let task = Task { index, shape, oval, layer, strategy, rule, visible };
                        cover::cover_layer(lanes, out, task, scratch);
                    }
                }
                &entries[count..]
            }
        };
    }
}

/// Fills `ovals` for as long as `entries` are shapes that need one, and returns how many.
fn measure<L: Lanes>(
    lanes: L,
    batch: Batch<'_>,
    shift: Shift,
    entries: &[impl Listed],
    ovals: &mut [Oval],
) -> usize {
    lanes.vectorize(
        #[inline(always)]
        || {
            let shape_of = |at: usize| match entries.get(at)?.parts().0 {
                Unpacked::Shape { index, strategy, .. } if !strategy.is_batched() => {
                    if let Some(finish) = batch.finishes.get(index as usize) {
                        lanes.prefetch(finish);
                    }
                    batch.shapes.get(index as usize)
                }
                _ => None,
            };
            for (at, oval) in ovals.iter_mut().enumerate() {
                let Some(shape) = shape_of(at) else { return at };
                if let Some(later) = shape_of(at + MEASURED_AT_ONCE) {
                    lanes.prefetch(&later.x);
                    lanes.prefetch(&later.stroke);
                }
                *oval = Oval::new(shape, shift);
            }
            ovals.len()
        },
    )
}
