//! Deep translucent fills, blended once for each stretch of equal pixels and not for each pixel.
//!
//! On a cleared row, the pixels between two neighbouring ends of runs all get the same colours in
//! the same order. Call them a *segment*. This blitter first only records its calls, and marks
//! where segments start. Then it replays the record on a short row that has one pixel for each
//! segment, and stretches that row to the full width. The arithmetic is the same as usual, and so
//! are the bytes.

use super::remainders::Remainder;
use super::{Addressing, Blitter, Ink, Masks, Runs, Surface, Target};
use crate::color::Packed;
use crate::simd::Lanes;

const WORD: usize = u64::BITS as usize;
/// A record of this many runs or quads takes about 2 MiB, and has a segment for nearly every pixel.
/// So it is painted then, and the rest of the band goes straight to the pixels.
const MAX_RECORDED: usize = 1 << 17;

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Record {
    /// A bit for each column at which a segment starts, row after row. A recorded address is the
    /// index of such a bit.
    starts: Vec<u64>,
    /// For each word of `starts`, the address on the target of the first pixel that stands for it.
    addresses: Vec<u32>,
    calls: Vec<Call>,
    /// For each run, the address of its first pixel and of the one after its last.
    runs: Vec<[u32; 2]>,
    quads: Vec<u32>,
    coverage: Vec<[i16; 4]>,
    spare: Vec<u8>,
}

/// A recorded call, with its number of runs or quads. A short quad has its number of pixels.
#[derive(Clone, Copy)]
enum Call {
    Runs(Ink, u32),
    Quads(Ink, u32),
    ShortQuad(Ink, u32),
}

pub(super) struct Segments<'a, L> {
    lanes: L,
    pixels: &'a mut dyn Surface,
    record: &'a mut Record,
    /// The number of words of `starts` in each row. A row has one spare column, at which runs may
    /// end.
    words: usize,
    height: usize,
    /// The colour that the band was cleared to, until the record is painted.
    background: Option<[u8; 4]>,
    /// Whether the record grew too long, and was painted before the band was done.
    pub(super) has_overflowed: bool,
}

impl<'a, L: Lanes> Segments<'a, L> {
    pub(super) fn new(lanes: L, pixels: &'a mut dyn Surface, record: &'a mut Record) -> Self {
        let Target { width, height, .. } = pixels.target();
        Self {
            lanes,
            pixels,
            record,
            words: width / WORD + 1,
            height,
            background: None,
            has_overflowed: false,
        }
    }

    /// Paints what has been recorded.
    pub(super) fn finish(&mut self) {
        let Some(background) = self.background.take() else {
            return self.replay::<false>();
        };
        self.pixels.clear(background);
        self.replay::<true>();
        let Record { starts, spare, .. } = &mut *self.record;
        let Target { bytes, stride, width, .. } = self.pixels.target();
        for (row, starts) in bytes.chunks_mut(stride).zip(starts.chunks(self.words)) {
            stretch(self.lanes.narrow(), &mut row[..4 * width], starts, spare);
        }
        let rows = self.pixels.remainders().into_iter().flat_map(|all| all.chunks_mut(width));
        for (row, starts) in rows.zip(starts.chunks(self.words)) {
            stretch_remainders(row, starts);
        }
    }

    /// Passes the recorded calls on, and empties the record. If `IS_SHORT`, each segment becomes
    /// one column.
    fn replay<const IS_SHORT: bool>(&mut self) {
        let (words, addressing, pixels) = (self.words, self.pixels.addressing(), &mut *self.pixels);
        let Record { starts, addresses, calls, runs, quads, coverage, .. } = &mut *self.record;
        self.lanes.vectorize(
            #[inline(always)]
            || {
                // Find where each word of `starts` begins on the target. Counting bits then gives
                // any other address.
                addresses.clear();
                for (row, starts) in starts.chunks(words).enumerate() {
                    addresses.extend(starts.iter().scan(0, |column, word| {
                        let address = addressing.address(row as i32, *column);
                        *column += if IS_SHORT { word.count_ones() } else { u64::BITS } as i32;
                        Some(address)
                    }));
                }
                let (starts, addresses) = (&starts[..], &addresses[..starts.len()]);
                let on_target = |address: u32| {
                    let (word, bit) = locate(address);
                    let columns =
                        if IS_SHORT { (starts[word] & ((1 << bit) - 1)).count_ones() } else { bit };
                    addresses[word] + (columns << addressing.column_shift)
                };
                for address in quads.iter_mut() {
                    *address = on_target(*address);
                }
                let (mut batch, mut next_run, mut next_quad) = (Runs::default(), 0, 0);
                for &call in calls.iter() {
                    match call {
                        Call::Runs(ink, count) => {
                            let recorded = &runs[next_run..][..count as usize];
                            batch.groups = recorded.len().div_ceil(8);
                            batch.lengths[batch.groups - 1] = [0; 8];
                            let slots = batch
                                .addresses
                                .as_flattened_mut()
                                .iter_mut()
                                .zip(batch.lengths.as_flattened_mut());
                            for (&[first, end], (address, length)) in recorded.iter().zip(slots) {
                                *address = on_target(first);
                                *length =
                                    ((on_target(end) - *address) >> addressing.column_shift) as i32;
                            }
                            pixels.runs(ink, &batch);
                            next_run += recorded.len();
                        }
                        Call::Quads(ink, count) => {
                            let range = next_quad..next_quad + count as usize;
                            pixels.quads(ink, &quads[range.clone()], &coverage[range]);
                            next_quad += count as usize;
                        }
                        Call::ShortQuad(ink, count) => {
                            pixels.short_quad(
                                ink,
                                quads[next_quad],
                                &coverage[next_quad][..count as usize],
                            );
                            next_quad += 1;
                        }
                    }
                }
            },
        );
        calls.clear();
        runs.clear();
        quads.clear();
        coverage.clear();
    }

    fn end_call(&mut self, call: Call) {
        self.record.calls.push(call);
        if self.background.is_none()
            || self.record.runs.len() + self.record.quads.len() > MAX_RECORDED
        {
            self.has_overflowed = true;
            self.finish();
        }
    }

    /// Starts a segment at each of `count` columns from an address on.
    #[inline(always)]
    fn mark(&mut self, address: u32, count: u32) {
        let ((word, bit), ones) = (locate(address), (1u64 << count) - 1);
        self.record.starts[word] |= ones << bit;
        if bit + count > u64::BITS {
            self.record.starts[word + 1] |= ones >> (u64::BITS - bit);
        }
    }

    #[inline(always)]
    fn run(&mut self, address: u32, length: u32) {
        self.mark(address, 1);
        self.mark(address + length, 1);
        self.record.runs.push([address, address + length]);
    }
}

/// Stretches a short row to its full width, so that all of segment i gets pixel i.
fn stretch<L: Lanes>(lanes: L, row: &mut [u8], starts: &[u64], spare: &mut Vec<u8>) {
    /// The number of bytes in eight pixels.
    const BYTES: usize = 32;
    let segments = starts.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let used = (4 * segments).min(row.len());
    spare.resize(row.len() + BYTES, 0);
    spare[..used].copy_from_slice(&row[..used]);
    lanes.vectorize(
        #[inline(always)]
        || {
            let (short, mut next) = (&spare[..], 0);
            let eights = starts.iter().flat_map(|word| word.to_le_bytes());
            for (long, starts) in row.chunks_mut(BYTES).zip(eights) {
                let first = next + usize::from(starts & 1) - 1;
                let pixels = lanes.repeat(&short[4 * first..], starts >> 1);
                match long.first_chunk_mut() {
                    Some(whole) => *whole = pixels,
                    None => long.copy_from_slice(&pixels[..long.len()]),
                }
                next += starts.count_ones() as usize;
            }
        },
    );
}

/// Does for remainders what [`stretch`] does for pixels. It goes from the right, and so in place.
fn stretch_remainders(row: &mut [Remainder], starts: &[u64]) {
    let mut segments: usize = starts.iter().map(|word| word.count_ones() as usize).sum();
    let starts_at = |column: usize| (starts[column / WORD] >> (column % WORD) & 1) as usize;
    segments -= starts_at(row.len());
    for column in (0..row.len()).rev() {
        row[column] = row[segments - 1];
        segments -= starts_at(column);
    }
}

/// Returns the word and the bit of `starts` that an address stands for.
#[inline(always)]
fn locate(address: u32) -> (usize, u32) {
    (address as usize / WORD, address % u64::BITS)
}

impl<L: Lanes> Blitter for Segments<'_, L> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: (self.words * WORD) as u32, column_shift: 0 }
    }

    fn clear(&mut self, pixel: [u8; 4]) {
        self.background = Some(pixel);
        self.record.starts.clear();
        self.record.starts.resize(self.words * self.height, 0);
        self.record.starts.iter_mut().step_by(self.words).for_each(|first| *first = 1);
    }

    fn runs(&mut self, ink: Ink, runs: &Runs) {
        let (lanes, Record { starts, runs: recorded, .. }) = (self.lanes, &mut *self.record);
        let some = lanes.vectorize(
            #[inline(always)]
            || {
                let [some] = runs.longer_than(lanes.math(), [0]);
                let (starts, mut rest) = (&mut starts[..], some);
                recorded.extend((0..some.count_ones()).map(|_| {
                    let run = rest.trailing_zeros() as usize % WORD;
                    rest &= rest - 1;
                    let first = runs.addresses.as_flattened()[run];
                    let ends = [first, first + runs.lengths.as_flattened()[run] as u32];
                    for (word, bit) in ends.map(locate) {
                        starts[word] |= 1 << bit;
                    }
                    ends
                }));
                some
            },
        );
        if some != 0 {
            self.end_call(Call::Runs(ink, some.count_ones()));
        }
    }

    /// Each pixel of a quad is a segment, so it is a quad on the short row too.
    fn quads(&mut self, ink: Ink, addresses: &[u32], coverage: &[[i16; 4]]) {
        addresses.iter().for_each(|&address| self.mark(address, 5));
        self.record.quads.extend_from_slice(addresses);
        self.record.coverage.extend_from_slice(coverage);
        self.end_call(Call::Quads(ink, addresses.len() as u32));
    }

    fn short_quad(&mut self, ink: Ink, address: u32, coverage: &[i16]) {
        self.mark(address, coverage.len() as u32 + 1);
        self.record.quads.push(address);
        self.record.coverage.push(std::array::from_fn(|i| coverage.get(i).copied().unwrap_or(0)));
        self.end_call(Call::ShortQuad(ink, coverage.len() as u32));
    }

    fn masks(&mut self, masks: Masks<'_>) {
        for ((&address, &bits), &layer) in masks.addresses.iter().zip(masks.bits).zip(masks.layers)
        {
            for (first, length) in Masks::runs(bits) {
                self.run(address + first, length);
                self.end_call(Call::Runs(Ink::plain(masks.colors[usize::from(layer)]), 1));
            }
        }
    }

    fn pixels(&mut self, addresses: &[u32], colors: &[u32]) {
        for (&address, &color) in addresses.iter().zip(colors) {
            self.run(address, 1);
            self.end_call(Call::Runs(Ink::plain(Packed(color)), 1));
        }
    }
}
