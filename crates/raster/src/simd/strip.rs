//! A band's pixel memory, with bounds checked once for a shape instead of once for each row.
//!
//! A row of an outline is two stores, and checking it would take several times as many instructions.

#![expect(unsafe_code, reason = "rows are sliced unchecked, after one check for all of them")]

use std::ops::Range;

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use super::{Ink, Lanes, WithInk};
use crate::band::{BAND_ROWS, RowSet, Spans};

/// Invariant: each of `rows` has `width` pixels within `bytes`, from `row * stride` on.
pub(crate) struct Strip<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    width: i32,
    rows: RowSet,
}

impl<'a> Strip<'a> {
    pub(crate) fn new(bytes: &'a mut [u8], stride: usize, width: u16, height: usize) -> Self {
        assert!((1..=BAND_ROWS).contains(&height));
        let end = stride
            .checked_mul(height - 1)
            .and_then(|last| last.checked_add(4 * usize::from(width)));
        assert!(end.is_some_and(|end| end <= bytes.len()));
        Self { bytes, stride, width: width.into(), rows: RowSet::range(0, height as i32) }
    }

    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> Strip<'_> {
        Strip { bytes: self.bytes, ..*self }
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// All bytes from an offset on.
    #[inline(always)]
    pub(crate) fn at(&mut self, offset: usize) -> &mut [u8] {
        &mut self.bytes[offset..]
    }

    #[inline(always)]
    pub(crate) fn bytes(&mut self, offset: usize, len: usize) -> &mut [u8] {
        &mut self.bytes[offset..offset + len]
    }

    /// All bytes from a pixel on.
    #[inline(always)]
    pub(crate) fn tail(&mut self, row: usize, x: i32) -> &mut [u8] {
        self.at(row * self.stride + 4 * x as usize)
    }

    /// `len` bytes from a pixel on.
    #[inline(always)]
    pub(crate) fn window(&mut self, row: usize, x: i32, len: usize) -> &mut [u8] {
        self.bytes(row * self.stride + 4 * x as usize, len)
    }

    /// The parts of `spans` that are within `rows`, `columns` and the strip.
    #[inline(always)]
    pub(crate) fn runs<L: Lanes>(
        &mut self,
        lanes: L,
        spans: &Spans,
        rows: RowSet,
        columns: Range<i32>,
    ) -> Runs<'_> {
        let (simd, rows) = (lanes.math(), rows & self.rows);
        let (first, end) = (columns.start.clamp(0, self.width), columns.end.clamp(0, self.width));
        let (mut left, mut len) = ([0; BAND_ROWS], [0; BAND_ROWS]);
        let mut longer_than = [0; 3];
        for at in (0..BAND_ROWS).step_by(8) {
            let from = i32x8::from_slice(simd, &spans.left[at..at + 8]).max(first).min(self.width);
            let count = i32x8::from_slice(simd, &spans.right[at..at + 8]).min(end).max(from) - from;
            from.cast_unsigned().store_slice(&mut left[at..at + 8]);
            count.cast_unsigned().store_slice(&mut len[at..at + 8]);
            for (rows, limit) in longer_than.iter_mut().zip([0, 2, L::COUNT as i32 - 1]) {
                *rows |= (count.simd_gt(limit).to_bitmask() as u32) << at;
            }
        }
        let strip = self.reborrow();
        Runs { strip, left, len, longer_than: longer_than.map(|longer| rows & RowSet(longer)) }
    }
}

/// Invariant: `left + len` is at most the strip's width, and all rows are the strip's.
pub(crate) struct Runs<'a> {
    strip: Strip<'a>,
    left: [u32; BAND_ROWS],
    len: [u32; BAND_ROWS],
    /// The rows with more than no pixels, than two, and than one short of a vector. Each length gets
    /// a loop of its own, so that no branch depends on it.
    longer_than: [RowSet; 3],
}

impl Runs<'_> {
    /// # Safety
    ///
    /// `row` must be one of the strip's, and `left + len` at most its width.
    #[inline(always)]
    unsafe fn pixels(&mut self, row: usize, left: u32, len: u32) -> &mut [u8] {
        let start = row * self.strip.stride + 4 * left as usize;
        // SAFETY: by the strip's invariant and the caller's promise.
        unsafe { self.strip.bytes.get_unchecked_mut(start..start + 4 * len as usize) }
    }

    /// # Safety
    ///
    /// `row` must be one of the strip's, and its run must have `at_least` pixels.
    #[inline(always)]
    unsafe fn whole_run(&mut self, row: usize, at_least: u32) -> &mut [u8] {
        let (left, len) = (self.left[row], self.len[row]);
        // SAFETY: by the caller's promise and the invariant.
        unsafe {
            std::hint::assert_unchecked(len >= at_least && len <= u16::MAX.into());
            self.pixels(row, left, len)
        }
    }
}

impl<L: Lanes> WithInk<L> for &mut Runs<'_> {
    #[inline(always)]
    fn run<I: Ink<L>>(self, ink: I) {
        let [some, over_two, long] = self.longer_than;
        for row in long {
            // SAFETY: `long` has the strip's rows whose runs fill a vector.
            ink.long_span(unsafe { self.whole_run(row, L::COUNT as u32) });
        }
        let mut short = some.without(long);
        // Most of an outline. Two plain stores need not wait for the old pixels.
        if let Some(pixel) = ink.solid() {
            for row in short.without(over_two) {
                // SAFETY: `short` has only rows of the strip, with runs that are not empty.
                let run = unsafe { self.whole_run(row, 1) };
                let last = run.len() - 4;
                run[..4].copy_from_slice(&pixel);
                run[last..].copy_from_slice(&pixel);
            }
            short = short & over_two;
        }
        let Some(last_window) = (self.strip.width as u32).checked_sub(L::COUNT as u32) else {
            for row in short {
                ink.span(self.strip.tail(row, self.left[row] as i32), self.len[row] as usize);
            }
            return;
        };
        for row in short {
            let (left, len) = (self.left[row], self.len[row]);
            let window = left.min(last_window);
            // SAFETY: the row is the strip's by the invariant, and the window ends within its width.
            let pixels = unsafe { self.pixels(row, window, L::COUNT as u32) };
            ink.masked(pixels, ((1 << len) - 1) << (left - window), 0);
        }
    }
}
