//! One thread's work on one band: find what is hidden, clear, and cover the rest in order.

use std::mem::take;

use crate::bin::{BandPlan, Bins, Culler, Entry, Frame, Unpacked};
use crate::cover::{
    self, BandFloors, Batched, Batches, Boxed, Floors, Grouped, Output, Overdraw, PlacedPair,
    PlacedStamp, Shortcut, Strategy, Task, Visible, Window,
};
use crate::geometry::{Layer, Oval, STRIP_ROWS, Shift};
use crate::paint::{self, Converter, Destination, RemainderStore, Remainders, Sums, Target};
use crate::pile::Specks;
use crate::simd::Lanes;
use crate::{Batch, PixelFormat, Shape};

/// This many shapes are read and measured before any of them is covered. Measuring one is a long
/// chain of dependencies that starts with a likely cache miss, and in a loop of their own the
/// chains overlap.
const MEASURED_AT_ONCE: usize = 16;

/// A chunk may have only a few entries for a band, which would leave groups half empty. So the
/// entries of several chunks are gathered until there are this many.
const GATHERED: usize = 4096;

/// A thread's working memory, on cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    picked: Vec<Entry>,
    gathered: Vec<Entry>,
    /// The entries of a chunk that floors do not hide, and the memory of those floors.
    unhidden: Vec<Entry>,
    highest: Vec<i32>,
    window: Box<Window>,
    culler: Culler,
    converter: Converter,
    remainders: RemainderStore,
    sums: Sums,
    paint: paint::Scratch,
    batches: Batches,
    scratch: cover::Scratch,
}

/// One band of a pass.
pub(crate) struct BandWork<'a, 'r> {
    pub(crate) plan: &'a BandPlan,
    pub(crate) target: Target<'a>,
    pub(crate) format: PixelFormat,
    /// The band's remainders, if they last beyond this pass.
    pub(crate) remainders: Option<Remainders<'r>>,
    pub(crate) specks: &'a [Specks],
    /// The floors of the canvas, and the number of shapes before this pass.
    pub(crate) floors: (&'a Floors, usize),
}

impl Worker {
    pub(crate) fn draw<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        bins: &Bins,
        work: BandWork<'_, '_>,
    ) {
        let BandWork { plan, target, format, remainders, specks, floors: (floors, first) } = work;
        let (top, size) = (plan.band.top as usize, [target.width, target.height]);
        let has_specks = specks.iter().any(|specks| specks.reach(top..top + target.height));
        // A band that nothing changes is not worth converting.
        if frame.options.background.is_none()
            && format != PixelFormat::ColorDensity
            && !has_specks
            && bins.chunks().iter().all(|chunk| chunk.misses(plan.number))
        {
            return;
        }
        let (mut converter, mut store) = (take(&mut self.converter), take(&mut self.remainders));
        let mut remainders = remainders.unwrap_or_else(|| store.own(size));
        let mut highest = take(&mut self.highest);
        let plan = (plan, floors.of_band(plan.band, first, &mut highest));
        let (compositor, options) = (frame.paints.compositor, frame.options);
        converter.with_band(
            lanes.finder(),
            (target, format),
            (options, &mut remainders),
            &mut |mut target, remainders| {
                if !compositor.sums_colors() {
                    self.paint(
                        lanes,
                        frame,
                        bins,
                        plan,
                        Destination::Pixels(target.reborrow(), remainders),
                    );
                    if !has_specks {
                        return;
                    }
                }
                let mut sums = take(&mut self.sums);
                sums.prepare(size, compositor.sums_colors());
                if compositor.sums_colors() {
                    self.paint(lanes, frame, bins, plan, Destination::Sums(&mut sums));
                    if let Some(background) = options.background.filter(|_| format.is_color()) {
                        target.fill(compositor.format.encode(background.premultiplied()));
                    }
                }
                // Straight alpha needs more digits of a faint pixel than its bytes have.
                let is_straight = format == PixelFormat::StraightRgba && !options.leaves_opaque();
                for strip in
                    (top / STRIP_ROWS * STRIP_ROWS..top + target.height).step_by(STRIP_ROWS)
                {
                    let rows =
                        strip.saturating_sub(top)..target.height.min(strip + STRIP_ROWS - top);
                    for specks in specks {
                        let kind = (compositor.format, options.smooth);
                        specks.add_strip(lanes.finder(), (&mut sums, top), rows.clone(), kind);
                    }
                    sums.resolve(
                        lanes.finder(),
                        compositor,
                        rows,
                        (&mut target, is_straight.then(|| remainders.get())),
                    );
                }
                self.sums = sums;
            },
        );
        (self.converter, self.remainders, self.highest) = (converter, store, highest);
    }

    fn paint<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        bins: &Bins,
        (plan, floors): (&BandPlan, Option<BandFloors<'_>>),
        destination: Destination<'_, '_>,
    ) {
        let (
            Self { picked, gathered, unhidden, window, culler, paint, batches, scratch, .. },
            band,
        ) = (self, plan.band);
        let hidden = floors.map_or(0, |floors| floors.hidden as usize);
        let mut chunks = bins.chunks();
        chunks = &chunks[chunks.partition_point(|chunk| chunk.indices.end <= hidden)..];
        let overdraw = frame.probe.forced_overdraw().unwrap_or(plan.overdraw);

        // Cull from front to back, until everything behind is hidden or there is no room for more
        // survivors.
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

        // Clearing brings a band into the cache. Otherwise one sweep does, far faster than the
        // misses of scattered shapes would.
        if let Destination::Pixels(target, _) = &destination
            && frame.options.background.is_none()
            && plan.is_busy
            && !is_covered
        {
            let rows = target.bytes.chunks(target.stride);
            let row_len = 4 * target.width;
            let lines =
                rows.map(|row| row[..row_len].iter().step_by(64).fold(0, |all, byte| all | byte));
            std::hint::black_box(lines.fold(0, |all, byte| all | byte));
        }

        // Paint from back to front: first the chunks that culling did not reach, and then its
        // survivors.
        let is_segmented = overdraw == Overdraw::Segmented
            && frame.options.background.is_some()
            && frame.paints.allow_segments();
        if is_segmented {
            frame.probe.took(Shortcut::Segments);
        }
        let has_overflowed = frame.paints.with_blitter(
            lanes,
            (band, destination),
            paint,
            is_segmented,
            &mut |blitter| {
                let Frame { paints, probe, options, stop } = *frame;
                if is_covered {
                    probe.took(Shortcut::CoveredBand);
                    chunks = &[];
                } else if let Some(background) = options.background {
                    blitter.clear(paints.compositor.format.encode(background.premultiplied()));
                }
                let out = &mut Output::new(band, paints, probe, blitter, batches);
                out.floors = floors.as_ref();
                let lanes = lanes.finder();
                gathered.clear();
                for chunk in chunks.iter().take_while(|_| !stop.is_requested()) {
                    let mut entries = chunk.entries(plan.number, picked);
                    if let Some(floors) = &floors {
                        entries =
                            without_hidden(floors, (paints.batch, band.shift), entries, unhidden);
                    }
                    if gathered.is_empty() && !chunk.has_grouped {
                        cover_one_by_one(lanes, frame, out, scratch, entries);
                        continue;
                    }
                    for entries in entries.chunks(GATHERED) {
                        gathered.reserve(2 * GATHERED - gathered.len());
                        gathered.extend_from_slice(entries);
                        if gathered.len() >= GATHERED {
                            // The last entries wait, so that the window before them fetches their
                            // shapes.
                            let done = cover_all(
                                lanes,
                                frame,
                                out,
                                (window, scratch),
                                gathered,
                                2 * Window::LEN,
                            );
                            gathered.drain(..done);
                        }
                    }
                }
                cover_all(lanes, frame, out, (window, scratch), gathered, 0);
                cover_all(lanes, frame, out, (window, scratch), culler.survivors(), 0);
                out.flush_masks();
            },
        );
        if has_overflowed {
            frame.probe.took(Shortcut::SegmentOverflow);
        }
    }
}

/// Returns the entries that are not plainly behind the floors. `kept` is scratch space.
#[inline(never)]
fn without_hidden<'a>(
    floors: &BandFloors<'_>,
    (batch, shift): (Batch<'_>, Shift),
    entries: &[Entry],
    kept: &'a mut Vec<Entry>,
) -> &'a [Entry] {
    kept.resize(kept.len().max(entries.len()), Entry::default());
    let mut count = 0;
    for &entry in entries {
        let index = entry.unpack().as_layer().map(|(index, ..)| index);
        let is_hidden = index.is_some_and(|at| floors.hide(&batch.shapes[at as usize], at, shift));
        (kept[count], count) = (entry, count + usize::from(!is_hidden));
    }
    &kept[..count]
}

/// An entry straight from a bin, or one that culling has narrowed down.
trait Listed: Copy {
    fn entry(self) -> (Entry, Visible);

    #[inline(always)]
    fn parts(self) -> (Unpacked, Visible) {
        (self.entry().0.unpack(), self.entry().1)
    }

    #[inline(always)]
    fn as_grouped(&self) -> Grouped {
        self.entry().0.grouped()
    }

    #[inline(always)]
    fn as_stamp(&self) -> Option<PlacedStamp> {
        let (Unpacked::Stamp { id, left, top, color }, Visible { rows, .. }) = self.parts() else {
            return None;
        };
        Some(PlacedStamp { id, left, top, color, rows })
    }

    #[inline(always)]
    fn as_pair(&self) -> Option<PlacedPair> {
        if let (Unpacked::Pair(pair), _) = self.parts() { Some(pair) } else { None }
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
        let shape = shapes.get(index as usize).filter(|_| strategy == Strategy::Rotated)?;
        Some(Batched { index, shape, layer, visible })
    }

    /// Returns the shape's index, the layer and the strategy of an entry that is covered on its
    /// own.
    #[inline(always)]
    fn as_single(&self) -> Option<(u32, Layer, Strategy)> {
        self.parts().0.as_layer().filter(|&(.., strategy)| strategy != Strategy::Rotated)
    }
}

impl Listed for Entry {
    #[inline(always)]
    fn entry(self) -> (Entry, Visible) {
        (self, Visible::ALL)
    }
}

impl Listed for (Entry, Visible) {
    #[inline(always)]
    fn entry(self) -> (Entry, Visible) {
        self
    }
}

/// Covers and paints entries in order, a window at a time, until at most `left_over` remain.
/// Returns how many it did.
fn cover_all<L: Lanes>(
    lanes: L,
    frame: &Frame<'_>,
    out: &mut Output<'_>,
    (window, scratch): (&mut Window, &mut cover::Scratch),
    all: &[impl Listed],
    left_over: usize,
) -> usize {
    let mut entries = all;
    while entries.len() > left_over {
        // A window starts at a grouped entry, so that a run without any costs nothing more.
        let others = entries
            .iter()
            .take_while(|entry| entry.as_grouped().kind == Grouped::NONE.kind)
            .count();
        cover_one_by_one(lanes, frame, out, scratch, &entries[..others]);
        entries = &entries[others..];
        if entries.is_empty() {
            break;
        }
        let (len, mut done) = (window.open(lanes, out, entries, Listed::as_grouped), 0);
        while done < len {
            let painted = window.paint(out, done);
            done = window.end_of_uncovered(painted);
            cover_one_by_one(lanes, frame, out, scratch, &entries[painted..done]);
        }
        entries = &entries[len..];
    }
    all.len() - entries.len()
}

/// Covers and paints entries one after another.
fn cover_one_by_one<L: Lanes>(
    lanes: L,
    frame: &Frame<'_>,
    out: &mut Output<'_>,
    scratch: &mut cover::Scratch,
    mut entries: &[impl Listed],
) {
    while let Some(entry) = entries.first() {
        entries = match entry.parts() {
            (Unpacked::Stamp { .. }, _) => {
                cover::cover_stamps(lanes, out, entries, Listed::as_stamp)
            }
            (Unpacked::Pair(_), _) => cover::cover_pairs(out, entries, Listed::as_pair),
            (Unpacked::Box { .. }, _) => cover::cover_boxes(lanes, out, entries, Listed::as_box),
            (Unpacked::Shape { strategy: Strategy::Rotated, .. }, _) => {
                cover::cover_batches(lanes, out, scratch, entries, |entry| {
                    entry.as_batched(frame.paints.batch.shapes)
                })
            }
            (Unpacked::Shape { .. } | Unpacked::Grouped(_), _) => {
                let mut ovals = [Oval::default(); MEASURED_AT_ONCE];
                let count = measure(lanes, frame.paints.batch, out.band.shift, entries, &mut ovals);
                for (entry, oval) in entries[..count].iter().zip(&ovals) {
                    if let Some((index, layer, strategy)) = entry.as_single() {
                        let visible = entry.parts().1;
                        let (shape, rule) =
                            (&frame.paints.batch.shapes[index as usize], frame.options.rule);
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
            let shape_of = |at: usize| {
                let (index, ..) = entries.get(at)?.as_single()?;
                if let Some(finish) = batch.finishes.get(index as usize) {
                    lanes.prefetch(finish);
                }
                batch.shapes.get(index as usize)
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
