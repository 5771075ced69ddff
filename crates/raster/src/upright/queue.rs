//! Painting stamps in two steps: queue their pieces, then paint the queue.
//!
//! A loop over one stamp's rows ends in a mispredicted branch, which costs as much as a dot's pixels
//! and keeps their cache misses from overlapping. Queueing copies a fixed number of pieces, and one
//! long loop then paints those of many stamps.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::stamp::{FIRST_ROW, PIECES_AT_ONCE, Piece, Pieces};
use super::{Stamp, StampId};
use crate::Blend;
use crate::band::{Band, RowSet};
use crate::color::Packed;
use crate::simd::{Add, Ink, Lanes, Opaque, Over};

const STAMPS_PER_QUEUE: usize = 32;
/// The queue is painted once it has this many pieces, which keeps it in the L1 cache.
const PIECES_PER_QUEUE: usize = 256;
/// Where the last stamp's pieces may start: a power of two, so that a mask can stand in for checks.
const STARTS: usize = 2 * PIECES_PER_QUEUE;
const CAPACITY: usize = STARTS + PIECES_AT_ONCE;

/// A stamp that reaches a band.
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
    fn pieces(&self, pieces: &Pieces, band_top: i32, band_height: i32) -> Range<u8> {
        let rows = self.rows.bounds();
        let above = |row: i32| {
            pieces.row_starts
                [(FIRST_ROW + row + band_top - self.top) as usize % pieces.row_starts.len()]
        };
        above(rows.start as i32)..above(band_height.min(rows.end as i32))
    }
}

#[repr(C, align(64))]
pub(crate) struct StampQueue {
    /// Each piece's first byte in the band.
    offsets: [u32; CAPACITY],
    /// The piece itself, or its colour if it is a single opaque pixel.
    pieces: [Piece; CAPACITY],
    /// The number of its stamp in the queue.
    stamps: [u8; CAPACITY],
}

impl Default for StampQueue {
    fn default() -> Self {
        Self { offsets: [0; CAPACITY], pieces: [0; CAPACITY], stamps: [0; CAPACITY] }
    }
}

impl StampQueue {
    /// Paints `entries` for as long as they are stamps, and returns the rest.
    #[inline(never)]
    pub(crate) fn paint<'a, L: Lanes, E>(
        &mut self,
        lanes: L,
        band: &mut Band<'_>,
        blend: Blend,
        mut entries: &'a [E],
        as_stamp: impl Fn(&E) -> Option<Imprint> + Copy,
    ) -> &'a [E] {
        lanes.vectorize(
            #[inline(always)]
            || {
                while let Some(first) = entries.first().and_then(as_stamp) {
                    let done = match (blend, first.color.alpha(), first.id.is_exact_outline()) {
                        (Blend::Add, ..) => {
                            self.paint_some::<L, Add<L>, E, false>(lanes, band, entries, as_stamp)
                        }
                        (Blend::Over, 255, true) => {
                            self.paint_some::<L, Opaque<L>, E, true>(lanes, band, entries, as_stamp)
                        }
                        (Blend::Over, 255, false) => self
                            .paint_some::<L, Opaque<L>, E, false>(lanes, band, entries, as_stamp),
                        (Blend::Over, ..) => {
                            self.paint_some::<L, Over<L>, E, false>(lanes, band, entries, as_stamp)
                        }
                    };
                    entries = &entries[done..];
                }
                entries
            },
        )
    }

    /// Paints at least the first entry, for which `I` must do, and returns how many.
    ///
    /// An opaque outline is fastest `BY_PIXEL`: plain stores do not wait for the old pixels.
    #[inline(always)]
    fn paint_some<L: Lanes, I: Ink<L>, E, const BY_PIXEL: bool>(
        &mut self,
        lanes: L,
        band: &mut Band<'_>,
        entries: &[E],
        as_stamp: impl Fn(&E) -> Option<Imprint>,
    ) -> usize {
        let mut inks = [I::new(lanes, Packed(0)); STAMPS_PER_QUEUE];
        let (count, len) =
            self.fill::<L, I, E, BY_PIXEL>(lanes, band, entries, &mut inks, &as_stamp);
        self.drain::<L, I, BY_PIXEL>(band.pixels.at(0), len, &inks);
        let Some(imprint) = entries.first().and_then(as_stamp).filter(|_| count == 0) else {
            return count;
        };
        paint_clipped(I::new(lanes, imprint.color), band, imprint);
        1
    }

    /// Queues entries until one does not fit, and returns how many, and how many pieces they have.
    #[inline(always)]
    fn fill<L: Lanes, I: Ink<L>, E, const BY_PIXEL: bool>(
        &mut self,
        lanes: L,
        band: &mut Band<'_>,
        entries: &[E],
        inks: &mut [I; STAMPS_PER_QUEUE],
        as_stamp: impl Fn(&E) -> Option<Imprint>,
    ) -> (usize, usize) {
        let (simd, stride, band_top, band_height) =
            (lanes.math(), band.pixels.stride() as u32, band.top, band.height);
        if L::COUNT != 8 || u32::try_from(band.pixels.at(0).len()).is_err() {
            return (0, 0);
        }
        // A stamp's last piece may start at its last pixel.
        let last_right = (band.width - 7).max(0) as u64;
        let mut len = 0;
        for (number, (entry, ink)) in entries.iter().zip(inks).enumerate() {
            let Some(imprint @ Imprint { id, left, top, color, .. }) = as_stamp(entry) else {
                return (number, len);
            };
            if len >= PIECES_PER_QUEUE
                || !I::takes(color)
                || (BY_PIXEL && !id.is_exact_outline())
                || u64::from(left as u32) + u64::from(id.width()) > last_right
            {
                return (number, len);
            }
            *ink = I::new(lanes, color);
            // Outlines touch so many cache lines that their own pieces do not stay in the L1 cache.
            if BY_PIXEL && let Some(later) = entries.get(number + 2).and_then(&as_stamp) {
                let pieces = std::ptr::from_ref(&Stamp::get(later.id).pixels).cast::<[u8; 64]>();
                for line in 0..6 {
                    lanes.prefetch(pieces.wrapping_add(line));
                }
            }
            let source = if BY_PIXEL { &Stamp::get(id).pixels } else { &Stamp::get(id).vectors };
            let Range { mut start, end } = imprint.pieces(source, band_top, band_height);
            let corner =
                ((top - band_top) as u32).wrapping_mul(stride).wrapping_add(4 * left as u32);
            let mut to = len;
            len += usize::from(end - start);
            loop {
                for half in [0, 8] {
                    let (from, to) = (usize::from(start) + half, to % STARTS + half);
                    let pieces = u32x8::from_slice(simd, &source.all[from..from + 8]);
                    ((pieces >> 8 & 0xff) * stride + (pieces & 0xff) + corner)
                        .store_slice(&mut self.offsets[to..to + 8]);
                    let words = if BY_PIXEL { u32x8::splat(simd, color.0) } else { pieces };
                    words.store_slice(&mut self.pieces[to..to + 8]);
                }
                if !BY_PIXEL {
                    self.stamps[to % STARTS..][..PIECES_AT_ONCE].fill(number as u8);
                }
                (start, to) = (start.wrapping_add(PIECES_AT_ONCE as u8), to + PIECES_AT_ONCE);
                if to >= len {
                    break;
                }
            }
        }
        (entries.len().min(STAMPS_PER_QUEUE), len)
    }

    #[inline(always)]
    fn drain<L: Lanes, I: Ink<L>, const BY_PIXEL: bool>(
        &self,
        bytes: &mut [u8],
        len: usize,
        inks: &[I; STAMPS_PER_QUEUE],
    ) {
        // Four to a round, or counting takes a quarter of the instructions.
        let len = len % STARTS;
        for four in 0..len / 4 {
            for at in 0..4 {
                self.paint_piece::<L, I, BY_PIXEL>(bytes, 4 * four + at, inks);
            }
        }
        for at in len & !3..len {
            self.paint_piece::<L, I, BY_PIXEL>(bytes, at, inks);
        }
    }

    #[inline(always)]
    fn paint_piece<L: Lanes, I: Ink<L>, const BY_PIXEL: bool>(
        &self,
        bytes: &mut [u8],
        at: usize,
        inks: &[I; STAMPS_PER_QUEUE],
    ) {
        let (offset, word) = (self.offsets[at] as usize, self.pieces[at]);
        if BY_PIXEL {
            bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
        } else {
            inks[usize::from(self.stamps[at]) % STAMPS_PER_QUEUE].masked(
                &mut bytes[offset..offset + L::BYTES],
                word,
                24,
            );
        }
    }
}

/// For stamps at a side of the canvas, and for the scalar level.
#[inline(always)]
fn paint_clipped<L: Lanes>(ink: impl Ink<L>, band: &mut Band<'_>, imprint: Imprint) {
    let pieces = &Stamp::get(imprint.id).vectors;
    let Range { start, end } = imprint.pieces(pieces, band.top, band.height);
    for piece in &pieces.all[start.into()..end.into()] {
        let [offset, row, _, bits] = piece.to_le_bytes();
        let (x, row) = (
            imprint.left + i32::from(offset / 4),
            (imprint.top + i32::from(row) - band.top) as usize,
        );
        let mut mask = u32::from(bits)
            & u32::MAX << (-x).clamp(0, 8)
            & !(u32::MAX << (band.width - x).clamp(0, 8));
        while mask != 0 {
            let start = mask.trailing_zeros();
            let len = (mask >> start).trailing_ones();
            ink.span(band.pixels.tail(row, x + start as i32), len as usize);
            mask &= u32::MAX << (start + len);
        }
    }
}
