//! The loop for [`Strategy::Rotated`], which sets up several shapes at once.

use super::{Output, Scratch, Strategy, Visible, rotated};
use crate::Shape;
use crate::geometry::{BATCH, Layer, Measures};
use crate::simd::Lanes;

/// A layer whose strategy is [`Strategy::Rotated`].
#[derive(Clone, Copy)]
pub(crate) struct Batched<'a> {
    pub(crate) index: u32,
    pub(crate) shape: &'a Shape,
    pub(crate) layer: Layer,
    pub(crate) visible: Visible,
}

/// Covers `entries` for as long as they are batched, and returns the rest.
#[inline(never)]
pub(crate) fn cover_batches<'a, 's, L: Lanes, E>(
    lanes: L,
    out: &mut Output<'_>,
    scratch: &mut Scratch,
    mut entries: &'a [E],
    as_batched: impl Fn(&E) -> Option<Batched<'s>>,
) -> &'a [E] {
    while let Some(first) = entries.first().and_then(&as_batched) {
        let (mut batch, mut count) = ([first; BATCH], 0);
        while count < BATCH
            && let Some(batched) = entries.get(count).and_then(&as_batched)
        {
            // Prefetch, because nearly every shape is a cache miss.
            if let Some(later) = entries.get(count + 2 * BATCH).and_then(&as_batched) {
                lanes.prefetch(&later.shape.x);
                lanes.prefetch(&later.shape.stroke);
                if let Some(finish) = out.paints.batch.finishes.get(later.index as usize) {
                    lanes.prefetch(finish);
                }
            }
            batch[count] = batched;
            count += 1;
        }
        cover_batch(lanes, out, scratch, &batch[..count]);
        entries = &entries[count..];
    }
    entries
}

/// Covers one batch. It is not inlined, so that it is compiled once for all kinds of entry.
#[inline(never)]
fn cover_batch<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    scratch: &mut Scratch,
    batch: &[Batched<'_>],
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, mut numbers) = (lanes.math(), [[1.0; _]; _]);
            for (at, Batched { shape, .. }) in (0..BATCH).zip(batch) {
                let own = [shape.x, shape.y, shape.rx, shape.ry, shape.angle];
                for (all, number) in numbers.iter_mut().zip(own) {
                    all[at] = number;
                }
            }
            let measures = &Measures::new(simd, &numbers, out.band.shift);
            for (at, &Batched { index, shape, layer, visible }) in (0..BATCH).zip(batch) {
                out.probe.ran(Strategy::Rotated);
                out.begin_shape(index, shape, layer, visible);
                rotated::cover(lanes, out, (measures, at), shape, layer, &mut scratch.traced);
            }
        },
    );
}
