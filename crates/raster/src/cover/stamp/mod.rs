//! Small upright ellipses from *stamps*: their pixels as bits, walked once for each size.
//!
//! A loop over one stamp's rows ends in a mispredicted branch, which costs as much as a dot's pixels
//! and keeps their cache misses from overlapping. So a fixed number of each stamp's *pieces* is
//! copied to a queue, and the sink paints those of many stamps in one long loop.

mod cache;

use std::ops::Range;

use cache::{PIECES_AT_ONCE, Piece, Pieces};
pub(crate) use cache::{STAMP_SIDE, Stamp, StampId};
use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::{Batches, Shortcut, Surface, Visible};
use crate::color::Packed;
use crate::geometry::{Band, RowSet};
use crate::paint::Masks;
use crate::simd::Lanes;

/// The queue is painted once it has this many pieces, which keeps it in the L1 cache.
const PIECES_PER_QUEUE: usize = 256;
/// Where the last stamp's pieces may start: a power of two, so that a mask can stand in for checks.
const STARTS: usize = 2 * PIECES_PER_QUEUE;
const CAPACITY: usize = STARTS + PIECES_AT_ONCE;

/// A stamp that is placed so that it reaches a band.
#[derive(Clone, Copy)]
pub(crate) struct Imprint {
    pub(crate) id: StampId,
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) color: Packed,
    /// The band's rows outside of which it is hidden. There is at least one.
    pub(crate) rows: RowSet,
}

impl Imprint {
    /// Its pieces in a band, from the first row that shows to the last.
    #[inline(always)]
    fn pieces(&self, pieces: &Pieces, band: Band) -> Range<u8> {
        let (rows, top) = (self.rows.bounds(), self.top - band.top);
        pieces.above(rows.start as i32 - top)..pieces.above(band.height.min(rows.end as i32) - top)
    }
}

#[repr(C, align(64))]
pub(crate) struct StampQueue {
    places: [u32; CAPACITY],
    /// The piece itself, or its colour if it is a single pixel.
    words: [Piece; CAPACITY],
    /// Each piece's index in `colors`.
    layers: [u8; CAPACITY],
    colors: [Packed; Masks::MAX_LAYERS],
}

impl Default for StampQueue {
    fn default() -> Self {
        Self { places: [0; _], words: [0; _], layers: [0; _], colors: [Packed(0); _] }
    }
}

impl StampQueue {
    /// Paints `entries` for as long as they are stamps, and returns the rest.
    #[inline(never)]
    pub(super) fn paint<'a, L: Lanes, E>(
        &mut self,
        lanes: L,
        surface: &mut Surface<'_>,
        batches: &mut Batches,
        mut entries: &'a [E],
        as_stamp: impl Fn(&E) -> Option<Imprint> + Copy,
    ) -> &'a [E] {
        lanes.vectorize(
            #[inline(always)]
            || {
                while let Some(first) = entries.first().and_then(as_stamp) {
                    // An opaque outline is fastest by pixel: plain stores do not wait for old pixels.
                    let by_pixel = first.id.is_exact_outline() && surface.paint.hides(first.color);
                    let (count, len) = if by_pixel {
                        self.fill::<L, E, true>(lanes, surface, entries, as_stamp)
                    } else {
                        self.fill::<L, E, false>(lanes, surface, entries, as_stamp)
                    };
                    let (places, words) = (&self.places[..len], &self.words[..len]);
                    if count == 0 {
                        paint_clipped(surface, batches, first);
                    } else if by_pixel {
                        surface.probe.took(Shortcut::StampPixels);
                        surface.sink.pixels(places, words);
                    } else {
                        surface.probe.took(Shortcut::StampMasks);
                        let (layers, colors) = (&self.layers[..len], &self.colors[..count]);
                        surface.sink.masks(Masks { places, bits: words, layers, colors });
                    }
                    entries = &entries[count.max(1)..];
                }
                entries
            },
        )
    }

    /// Queues entries until one does not fit, and returns how many, and how many pieces they have.
    #[inline(always)]
    fn fill<L: Lanes, E, const BY_PIXEL: bool>(
        &mut self,
        lanes: L,
        surface: &Surface<'_>,
        entries: &[E],
        as_stamp: impl Fn(&E) -> Option<Imprint>,
    ) -> (usize, usize) {
        let (simd, &Surface { band, paint, addressing, .. }) = (lanes.math(), surface);
        // A stamp's last mask may start at its last pixel.
        let overhang = if BY_PIXEL { 0 } else { Masks::WIDTH as i32 - 1 };
        let last_right = (band.width - overhang).max(0) as u64;
        let mut len = 0;
        for (number, entry) in entries.iter().take(Masks::MAX_LAYERS).enumerate() {
            let Some(imprint @ Imprint { id, left, top, color, .. }) = as_stamp(entry) else {
                return (number, len);
            };
            if len >= PIECES_PER_QUEUE
                || (BY_PIXEL && !(id.is_exact_outline() && paint.hides(color)))
                || u64::from(left as u32) + u64::from(id.width()) > last_right
            {
                return (number, len);
            }
            self.colors[number] = color;
            // Outlines touch so many cache lines that their own pieces do not stay in the L1 cache.
            if BY_PIXEL && let Some(later) = entries.get(number + 2).and_then(&as_stamp) {
                let pieces = std::ptr::from_ref(&Stamp::get(later.id).pixels).cast::<[u8; 64]>();
                for line in 0..6 {
                    lanes.prefetch(pieces.wrapping_add(line));
                }
            }
            let source = if BY_PIXEL { &Stamp::get(id).pixels } else { &Stamp::get(id).masks };
            let Range { mut start, end } = imprint.pieces(source, band);
            let corner = addressing.place(top - band.top, left);
            let mut to = len;
            len += usize::from(end - start);
            loop {
                for half in [0, 8] {
                    let (from, to) = (usize::from(start) + half, to % STARTS + half);
                    let pieces = u32x8::from_slice(simd, &source.all[from..from + 8]);
                    (addressing.places(pieces >> 8 & 0xff, pieces & 0xff) + corner)
                        .store_slice(&mut self.places[to..to + 8]);
                    let words = if BY_PIXEL { u32x8::splat(simd, color.0) } else { pieces };
                    words.store_slice(&mut self.words[to..to + 8]);
                }
                if !BY_PIXEL {
                    self.layers[to % STARTS..][..PIECES_AT_ONCE].fill(number as u8);
                }
                (start, to) = (start.wrapping_add(PIECES_AT_ONCE as u8), to + PIECES_AT_ONCE);
                if to >= len {
                    break;
                }
            }
        }
        (entries.len().min(Masks::MAX_LAYERS), len)
    }
}

/// For stamps at a side of the canvas.
fn paint_clipped(surface: &mut Surface<'_>, batches: &mut Batches, imprint: Imprint) {
    let (pieces, band) = (&Stamp::get(imprint.id).masks, surface.band);
    let mut out = surface.output(imprint.color, Visible::ALL, batches);
    let Range { start, end } = imprint.pieces(pieces, band);
    for piece in &pieces.all[start.into()..end.into()] {
        let [offset, row, _, bits] = piece.to_le_bytes();
        let (x, row) =
            (imprint.left + i32::from(offset), (imprint.top + i32::from(row) - band.top) as usize);
        let mut mask = u32::from(bits)
            & u32::MAX << (-x).clamp(0, 8)
            & !(u32::MAX << (band.width - x).clamp(0, 8));
        while mask != 0 {
            let start = mask.trailing_zeros();
            let len = (mask >> start).trailing_ones();
            out.span(row, x + start as i32, len as usize);
            mask &= u32::MAX << (start + len);
        }
    }
    out.flush();
}
