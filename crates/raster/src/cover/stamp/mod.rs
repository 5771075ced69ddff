//! Small upright ellipses from *stamps*: their pixels as bits, made once for each size and style.
//!
//! A fixed number of each stamp's *pieces* is copied to the queue of masks, so that no branch
//! depends on its size.

mod cache;
mod id;

use std::ops::Range;

use cache::Pieces;
pub(crate) use cache::Stamp;
use fearless_simd::prelude::*;
use fearless_simd::u32x8;
pub(crate) use id::{STAMP_SIDE, StampId};

use super::output::MaskQueue;
use super::{Output, Shortcut, Strategy, Visible};
use crate::color::Packed;
use crate::geometry::{BAND_ROWS, Band, RowSet, Spans};
use crate::paint::Masks;
use crate::simd::Lanes;

/// The number of cache lines that hold the pixels of an outline of middling size.
const PREFETCHED_LINES: usize = 5;

/// A stamp that is placed so that it reaches a band.
#[derive(Clone, Copy)]
pub(crate) struct PlacedStamp {
    pub(crate) id: StampId,
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) color: Packed,
    /// The band's rows in which the stamp may show. There is at least one.
    pub(crate) rows: RowSet,
}

impl PlacedStamp {
    /// Returns the range of the stamp's pieces in a band, from the first row that shows to the
    /// last.
    #[inline(always)]
    fn pieces(&self, pieces: &Pieces, band: Band) -> Range<u8> {
        let (rows, top) = (self.rows.bounds(), self.top - band.top);
        pieces.above(rows.start as i32 - top)..pieces.above(band.height.min(rows.end as i32) - top)
    }
}

/// Covers `entries` for as long as they are stamps, and returns the rest.
#[inline(never)]
pub(crate) fn cover_stamps<'a, L: Lanes, E>(
    lanes: L,
    out: &mut Output<'_>,
    mut entries: &'a [E],
    as_stamp: impl Fn(&E) -> Option<PlacedStamp> + Copy,
) -> &'a [E] {
    out.probe.ran(Strategy::Stamp);
    out.end_paint();
    lanes.narrow().vectorize(
        #[inline(always)]
        || {
            while let Some(first) = entries.first().and_then(as_stamp) {
                // An opaque outline is fastest pixel by pixel, because plain stores do not wait for
                // the old pixels.
                let by_pixel = first.id.is_exact_outline() && out.compositor.is_opaque(first.color);
                if by_pixel || out.batches.masks.is_full() {
                    out.flush_masks();
                }
                let count = if by_pixel {
                    let (count, len) = queue::<_, E, true>(lanes.narrow(), out, entries, as_stamp);
                    let MaskQueue { addresses, bits: colors, .. } = &out.batches.masks;
                    out.probe.took(Shortcut::StampPixels);
                    out.blitter.pixels(&addresses[..len], &colors[..len]);
                    count
                } else {
                    let (count, len) = queue::<_, E, false>(lanes.narrow(), out, entries, as_stamp);
                    out.probe.took(Shortcut::StampMasks);
                    out.batches.masks.layer_count += count;
                    out.batches.masks.len = len;
                    count
                };
                if count == 0 {
                    cover_clipped(lanes, out, first);
                }
                entries = &entries[count.max(1)..];
            }
            entries
        },
    )
}

/// Covers a stamp that a side of the canvas cuts.
#[inline(never)]
fn cover_clipped<L: Lanes>(lanes: L, out: &mut Output<'_>, placed: PlacedStamp) {
    let (pieces, mut rows) = (&Stamp::get(placed.id).masks, [0u64; BAND_ROWS]);
    let Range { start, end } = placed.pieces(pieces, out.band);
    for piece in &pieces.all[start.into()..end.into()] {
        let [column, row, _, bits] = piece.to_le_bytes();
        rows[(placed.top + i32::from(row) - out.band.top) as usize] |= u64::from(bits) << column;
    }
    out.flush_masks();
    out.begin_layer(placed.color, Visible::ALL);
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, clip) = (lanes.math(), out.clip(lanes.math(), RowSet::ALL));
            for (top, rows) in (0..).step_by(8).zip(rows.as_chunks_mut::<8>().0) {
                while *rows != [0; 8] {
                    let mut spans = Spans::nowhere(simd);
                    for (lane, bits) in rows.iter_mut().enumerate().filter(|(_, bits)| **bits != 0)
                    {
                        // Adding the lowest bit carries through the first run.
                        let carried = *bits + (1 << bits.trailing_zeros());
                        (spans.left[lane], spans.right[lane]) =
                            (bits.trailing_zeros() as i32, carried.trailing_zeros() as i32);
                        *bits &= carried;
                    }
                    out.runs(&clip.rows(out, top), spans.shifted(placed.left));
                }
            }
        },
    );
    out.flush_runs();
}

/// Writes stamps to the queue until one does not fit. Returns how many it wrote, and the queue's
/// new length. A piece that is a single pixel has its colour in place of its bits.
#[inline(always)]
fn queue<L: Lanes, E, const BY_PIXEL: bool>(
    lanes: L,
    out: &mut Output<'_>,
    entries: &[E],
    as_stamp: impl Fn(&E) -> Option<PlacedStamp>,
) -> (usize, usize) {
    let (simd, &mut Output { band, compositor, addressing, .. }) = (lanes.math(), &mut *out);
    let queue = &mut out.batches.masks;
    // A stamp's last mask may start at its last pixel.
    let overhang = if BY_PIXEL { 0 } else { Masks::WIDTH as i32 - 1 };
    let last_right = (band.width - overhang).max(0) as u64;
    let (mut len, first_layer) = (queue.len, queue.layer_count);
    let room = entries.len().min(Masks::MAX_LAYERS - first_layer);
    for (number, entry) in entries[..room].iter().enumerate() {
        let Some(placed @ PlacedStamp { id, left, top, color, .. }) = as_stamp(entry) else {
            return (number, len);
        };
        if len >= MaskQueue::ENOUGH
            || (BY_PIXEL && !(id.is_exact_outline() && compositor.is_opaque(color)))
            || u64::from(left as u32) + u64::from(id.width()) > last_right
        {
            return (number, len);
        }
        let layer = (first_layer + number) % Masks::MAX_LAYERS;
        queue.colors[layer] = color;
        // Outlines touch so many cache lines that their own pieces do not stay in the L1 cache.
        if BY_PIXEL
            && let Some(later) = entries.get(number + 2).and_then(&as_stamp)
            && later.id.is_exact_outline()
        {
            let pixels = std::ptr::from_ref(Pieces::of_outline(later.id)).cast::<[u8; 64]>();
            for line in 0..PREFETCHED_LINES {
                lanes.prefetch(pixels.wrapping_add(line));
            }
        }
        let source = if BY_PIXEL { Pieces::of_outline(id) } else { &Stamp::get(id).masks };
        let Range { mut start, end } = placed.pieces(source, band);
        let corner = addressing.address(top - band.top, left);
        let mut to = len;
        len += usize::from(end - start);
        loop {
            for half in [0, 8] {
                let (from, to) = (usize::from(start) + half, to % MaskQueue::STARTS + half);
                let pieces = u32x8::from_slice(simd, &source.all[from..from + 8]);
                let positions = if BY_PIXEL { pieces } else { pieces & 0xffff };
                (addressing.addresses_of_bytes(positions) + corner)
                    .store_slice(&mut queue.addresses[to..to + 8]);
                let words = if BY_PIXEL { u32x8::splat(simd, color.0) } else { pieces };
                words.store_slice(&mut queue.bits[to..to + 8]);
            }
            if !BY_PIXEL {
                queue.layers[to % MaskQueue::STARTS..][..MaskQueue::AT_ONCE].fill(layer as u8);
            }
            (start, to) = (start.wrapping_add(MaskQueue::AT_ONCE as u8), to + MaskQueue::AT_ONCE);
            if to >= len {
                break;
            }
        }
    }
    (room, len)
}
