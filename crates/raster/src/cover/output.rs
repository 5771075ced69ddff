//! What every strategy writes to: it clips to what may show, and batches for the sink.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i32x8, u32x8};

use crate::color::Packed;
use crate::geometry::{Band, RowSet, Spans};
use crate::paint::{Addressing, Runs, Sink};

pub(crate) struct Batches {
    runs: Runs,
    singles: usize,
    places: [u32; 256],
    coverage: [[i16; 4]; 256],
    quads: usize,
}

impl Default for Batches {
    fn default() -> Self {
        Self { runs: Runs::default(), singles: 0, places: [0; _], coverage: [[0; 4]; _], quads: 0 }
    }
}

/// One layer's way to the pixels of one band.
pub(super) struct Output<'a> {
    pub(super) sink: &'a mut dyn Sink,
    pub(super) addressing: Addressing,
    pub(super) band: Band,
    pub(super) color: Packed,
    pub(super) columns: Range<i32>,
    pub(super) batches: &'a mut Batches,
}

impl Output<'_> {
    #[inline(always)]
    pub(super) fn spans<S: Simd>(&mut self, simd: S, rows: RowSet, spans: &Spans) {
        for at in (rows.bounds().start & !7..rows.bounds().end).step_by(8) {
            let left = i32x8::from_slice(simd, &spans.left[at..at + 8]).max(self.columns.start);
            let right = i32x8::from_slice(simd, &spans.right[at..at + 8]).min(self.columns.end);
            let shows = (u32x8::load_array(simd, [1, 2, 4, 8, 16, 32, 64, 128]) & (rows.0 >> at))
                .simd_ne(0);
            let row = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + at as u32;
            let runs = &mut self.batches.runs;
            runs.places[runs.groups] = *self.addressing.places(row, left.cast_unsigned());
            runs.lengths[runs.groups] = *shows.select(right - left, i32x8::splat(simd, 0));
            runs.groups += 1;
            if runs.groups == Runs::GROUPS {
                self.flush();
            }
        }
    }

    #[inline(always)]
    pub(super) fn span(&mut self, row: usize, x: i32, len: usize) {
        let Batches { runs, singles, .. } = &mut *self.batches;
        if *singles % 8 == 0 {
            runs.lengths[runs.groups] = [0; 8];
            runs.groups += 1;
        }
        runs.places.as_flattened_mut()[*singles] = self.addressing.place(row as i32, x);
        runs.lengths.as_flattened_mut()[*singles] = len as i32;
        *singles += 1;
        if *singles == 8 * Runs::GROUPS {
            self.flush();
        }
    }

    #[inline(always)]
    pub(super) fn quad(&mut self, row: usize, x: i32, coverage: [i16; 4]) {
        if x < 0 || x + 4 > self.band.width {
            let (first, end) = (x.max(0), (x + 4).min(self.band.width));
            if first < end {
                let place = self.addressing.place(row as i32, first);
                self.sink.short_quad(
                    self.color,
                    place,
                    &coverage[(first - x) as usize..(end - x) as usize],
                );
            }
            return;
        }
        let Batches { places, coverage: shares, quads, .. } = &mut *self.batches;
        (places[*quads], shares[*quads]) = (self.addressing.place(row as i32, x), coverage);
        *quads += 1;
        if *quads == places.len() {
            self.flush();
        }
    }

    #[inline(always)]
    pub(super) fn block<S: Simd>(&mut self, (row, x): (usize, i32), coverage: i16x8<S>) {
        let [a, b, c, d, e, f, g, h] = *coverage;
        self.quad(row, x, [a, b, c, d]);
        self.quad(row, x + 4, [e, f, g, h]);
    }

    pub(super) fn flush(&mut self) {
        let Batches { runs, singles, places, coverage, quads } = &mut *self.batches;
        if *quads > 0 {
            self.sink.quads(self.color, &places[..*quads], &coverage[..*quads]);
        }
        if runs.groups > 0 {
            self.sink.runs(self.color, runs);
        }
        (runs.groups, *singles, *quads) = (0, 0, 0);
    }
}
