//! A *window*: a run of a band's entries, whose small layers are covered before any is painted.

use std::ops::Range;

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::blocks::{BlockStore, Covered};
use super::sort::{self, LEN, OTHER, Sorted, Unsorted};
use super::{Grouped, Members, Scratch};
use crate::PixelFormat;
use crate::color::Packed;
use crate::cover::{Output, Shortcut, Strategy, Visible};
use crate::geometry::{Band, GROUP};
use crate::paint::{Block, BlockLayer, Blocks, Ink};
use crate::simd::{Lanes, lane_numbers, set_bits};

/// A window ends early once its boxes have this many blocks, which is 256 KiB of coverage at most.
const ENOUGH_BLOCKS: i32 = 8192;

/// A bit for each position in a window, and a word to spare so that every run ends.
#[derive(Clone, Copy, Default)]
struct Positions([u64; LEN / 64 + 1]);

impl Positions {
    #[inline(always)]
    fn insert(&mut self, first: usize, bits: u64) {
        self.0[first / 64] |= bits << (first % 64);
    }

    #[inline(always)]
    fn has(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    /// Returns the first position from `at` on that is in the set if `wanted`, or else not in it.
    #[inline(always)]
    fn find(&self, mut at: usize, wanted: bool) -> usize {
        while let Some(&word) = self.0.get(at / 64) {
            let rest = (if wanted { word } else { !word }) >> (at % 64);
            if rest != 0 {
                return at + rest.trailing_zeros() as usize;
            }
            at = (at | 63) + 1;
        }
        at
    }
}

/// A thread's working memory.
#[repr(C, align(64))]
pub(crate) struct Window {
    /// The fields of [`Grouped`], for each entry in order.
    kinds: [u32; LEN],
    extents: [u32; LEN],
    indices: [u32; LEN],
    keys: [i32; LEN],
    sorted: Sorted,
    /// The shapes of the next window, which are fetched into the cache during this one.
    upcoming: [u32; LEN],
    painted: [BlockLayer; LEN],
    len: usize,
    /// The entries that have no blocks, and must be covered in their turn.
    uncovered: Positions,
    /// The entries whose blocks must be clipped to the band.
    overhanging: Positions,
    /// Both of those, and the entries whose shapes have a finish.
    exceptions: Positions,
    scratch: Scratch,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            kinds: [0; _],
            extents: [0; _],
            indices: [0; _],
            keys: [0; _],
            sorted: Sorted::default(),
            upcoming: [0; _],
            painted: [BlockLayer { ink: Ink::plain(Packed(0)), start: 0, end: 0 }; _],
            len: 0,
            uncovered: Positions::default(),
            overhanging: Positions::default(),
            exceptions: Positions::default(),
            scratch: Scratch::default(),
        }
    }
}

impl Window {
    /// The most entries that [`open`](Self::open) takes.
    pub(crate) const LEN: usize = LEN;

    /// Takes the first of `entries`, covers those that are grouped, and returns how many it took.
    /// `as_grouped` must give [`Grouped::NONE`] for the others.
    pub(crate) fn open<L: Lanes, E>(
        &mut self,
        lanes: L,
        out: &Output<'_>,
        entries: &[E],
        as_grouped: impl Fn(&E) -> Grouped,
    ) -> usize {
        lanes.vectorize(
            #[inline(always)]
            || {
                let available = entries.len().min(LEN);
                for (at, entry) in entries[..available].iter().enumerate() {
                    let Grouped { kind, extent, index } = as_grouped(entry);
                    (self.kinds[at], self.extents[at], self.indices[at]) = (kind, extent, index);
                }
                self.find_keys(lanes.math(), out.band, available);
                for (upcoming, entry) in
                    self.upcoming[..self.len].iter_mut().zip(&entries[self.len..])
                {
                    *upcoming = as_grouped(entry).index;
                }
            },
        );
        self.cover(lanes, out);
        self.len
    }

    /// Finds the sort key of each entry, until the window is full.
    #[inline(always)]
    fn find_keys<S: Simd>(&mut self, simd: S, band: Band, available: usize) {
        let (mut blocks, mut len) = (i32x16::splat(simd, 0), 0);
        self.uncovered = Positions::default();
        while len < available && blocks.reduce_sum() < ENOUGH_BLOCKS {
            let kinds =
                i32x16::from_slice(simd, bytemuck::cast_slice(&self.kinds[len..len + GROUP]));
            let extents =
                i32x16::from_slice(simd, bytemuck::cast_slice(&self.extents[len..len + GROUP]));
            let ([top, width, height], number) =
                (Grouped::boxes(extents), Grouped::group_numbers(kinds));
            let rows = (top + height).min(band.top + band.height) - top.max(band.top);
            let [across, down] = [(width - 1).max(0), (rows - 1).max(0)];
            let [across, down] = [across >> Block::SIDE.ilog2(), down >> Block::SIDE.ilog2()];
            let is_grouped =
                number.simd_ge(0) & lane_numbers(simd).simd_lt((available - len) as i32);
            let keys = is_grouped
                .select(sort::keys(number, across, down), i32x16::splat(simd, OTHER as i32));
            keys.store_slice(&mut self.keys[len..len + GROUP]);
            self.uncovered.insert(len, (!is_grouped).to_bitmask() & 0xffff);
            blocks += ((across + 1) * (down + 1)) & is_grouped.to_vector();
            len += GROUP;
        }
        self.len = len.min(available);
    }

    /// Covers the grouped layers, in order of strategy and size.
    #[inline(never)]
    fn cover<L: Lanes>(&mut self, lanes: L, out: &Output<'_>) {
        let entries = Unsorted { keys: &self.keys, indices: &self.indices, kinds: &self.kinds };
        let runs = self.sorted.fill(lanes, &entries, self.len);
        (self.exceptions, self.overhanging) = (self.uncovered, Positions::default());
        self.scratch.blocks.len = 0;
        for (strategy, run) in runs {
            self.cover_run(lanes, out, strategy, run);
        }
    }

    /// Covers a range of `sorted` whose layers share a strategy, sixteen at a time.
    #[inline(always)]
    fn cover_run<L: Lanes>(
        &mut self,
        lanes: L,
        out: &Output<'_>,
        strategy: Strategy,
        run: Range<usize>,
    ) {
        for first in run.clone().step_by(GROUP) {
            let count = (run.end - first).min(GROUP);
            let [indices, kinds, positions] =
                self.sorted.words.each_ref().map(|words| &words[first..first + GROUP]);
            let next = &self.sorted.words[0][first + count..][..GROUP];
            let upcoming = &self.upcoming[first..first + count];
            let members = Members { strategy, count, indices, kinds, next, upcoming };
            let (covered, words, alphas) = super::cover(lanes, out, &members, &mut self.scratch);
            for (lane, &at) in (0..GROUP).zip(&positions[..count]) {
                let (start, end) = (covered.starts[lane], covered.ends[lane]);
                self.painted[at as usize % LEN] = BlockLayer {
                    ink: Ink { word: Packed(words[lane]), alpha: alphas[lane] },
                    start,
                    end,
                };
            }
            self.note_exceptions(out, first..first + count, &covered);
        }
    }

    /// Notes the layers of a group that cannot be painted as they are. They are a range of
    /// `sorted`.
    #[inline(always)]
    fn note_exceptions(&mut self, out: &Output<'_>, group: Range<usize>, covered: &Covered) {
        let batch = out.paints.batch;
        let suspects =
            if batch.finishes.is_empty() { covered.overhangs | covered.doubts } else { u16::MAX };
        for lane in set_bits(u64::from(suspects) & ((1 << group.len()) - 1)) {
            let at = self.sorted.words[2][group.start + lane] as usize;
            if covered.doubts >> lane & 1 == 1 {
                out.probe.took(Shortcut::DoubtfulSpeck);
                self.uncovered.insert(at, 1);
            } else if covered.overhangs >> lane & 1 == 1 {
                self.overhanging.insert(at, 1);
            } else if batch.finish(self.indices[at] as usize).is_none() {
                continue;
            }
            self.exceptions.insert(at, 1);
        }
    }

    /// Returns the end of the entries from a position on that have no blocks. They are left to the
    /// caller.
    pub(crate) fn end_of_uncovered(&self, from: usize) -> usize {
        self.uncovered.find(from, false).min(self.len)
    }

    /// Paints entries from a position on for as long as they have blocks, and returns where they
    /// end.
    pub(crate) fn paint(&self, out: &mut Output<'_>, mut at: usize) -> usize {
        let BlockStore { blocks, corners, .. } = &self.scratch.blocks;
        while at < self.len && !self.uncovered.has(at) {
            let end = self.exceptions.find(at, true).min(self.len);
            if end > at {
                out.end_paint();
                out.flush_masks();
                out.blitter.blocks(Blocks { blocks, corners, layers: &self.painted[at..end] });
                at = end;
                continue;
            }
            let grouped = Grouped { kind: self.kinds[at], extent: 0, index: self.indices[at] };
            let (shape, mut layer) =
                (&out.paints.batch.shapes[grouped.index as usize], self.painted[at]);
            out.begin_shape(grouped.index, shape, grouped.layer(), Visible::ALL);
            out.flush_masks();
            // A finish may change the colour, but not the weight that a density takes in its place.
            if out.compositor.format != PixelFormat::Density {
                layer.ink.word = out.ink.word;
            }
            if self.overhanging.has(at) {
                out.probe.took(Shortcut::ClippedBlocks);
                let range = layer.start as usize..layer.end as usize;
                out.clipped_blocks(layer.ink, &blocks[range.clone()], &corners[range]);
            } else {
                out.blitter.blocks(Blocks { blocks, corners, layers: &[layer] });
            }
            at += 1;
        }
        at
    }
}
