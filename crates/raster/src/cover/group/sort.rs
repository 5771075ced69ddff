//! Sorting a window's layers by strategy and size, so that the members of a group are alike.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, u32x16};

use crate::cover::Strategy;
use crate::geometry::{BAND_ROWS, GROUP};
use crate::paint::Block;
use crate::simd::{Lanes, lane_numbers};

/// The most entries in a window. More would fill the groups better, but push the blocks out of the
/// cache before they are painted.
pub(super) const LEN: usize = 512;

/// Layers are sorted by their width and height in blocks, up to these counts. A group takes as long
/// as its largest box.
const WIDTHS: usize = 16;
const HEIGHTS: usize = BAND_ROWS / Block::SIDE;
const SIZES: usize = WIDTHS * HEIGHTS;
/// The sort key of the entries that are not grouped, which is after all others.
pub(super) const OTHER: usize = Strategy::GROUPED.len() * SIZES;
const KEYS: usize = (OTHER + 1).next_power_of_two();
/// Most neighbours have the same key. They take turns among this many counters, so that one count
/// need not wait for the last.
const BANKS: usize = 4;

const STRATEGIES: usize = Strategy::GROUPED.len();

/// Returns the sort keys of layers. It takes the index of each strategy in [`Strategy::GROUPED`],
/// and the number of blocks after the first in each direction.
#[inline(always)]
pub(super) fn keys<S: Simd>(
    strategies: i32x16<S>,
    across: i32x16<S>,
    down: i32x16<S>,
) -> i32x16<S> {
    // Heights rise and fall in turn, so that neighbours in the order are always alike.
    let column = across.min(WIDTHS as i32 - 1);
    let size = column << HEIGHTS.ilog2()
        | (down.min(HEIGHTS as i32 - 1) ^ (-(column & 1) & (HEIGHTS as i32 - 1)));
    strategies << SIZES.ilog2() | size
}

/// A window's entries in drawing order. The first is grouped, and the keys are [`OTHER`] from the
/// window's end to the next multiple of sixteen.
pub(super) struct Unsorted<'a> {
    pub(super) keys: &'a [i32; LEN],
    pub(super) indices: &'a [u32; LEN],
    pub(super) kinds: &'a [u32; LEN],
}

/// A window's grouped entries, with equal keys next to each other.
pub(super) struct Sorted {
    /// The index, the kind and the position in the window of each entry.
    pub(super) words: [[u32; LEN + GROUP]; 3],
    /// The positions of the entries that are left for the counting sort.
    rest: [i32; LEN + GROUP],
}

impl Default for Sorted {
    fn default() -> Self {
        Self { words: [[0; _]; _], rest: [0; _] }
    }
}

impl Sorted {
    /// Sorts the first `len` entries. Returns ranges of `words` that have one strategy each.
    #[inline(always)]
    pub(super) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        entries: &Unsorted<'_>,
        len: usize,
    ) -> impl Iterator<Item = (Strategy, Range<usize>)> + use<L> {
        let first_key = entries.keys[0];
        let split = lanes.vectorize(
            #[inline(always)]
            || {
                let count = entries.keys[..len].iter().filter(|&&key| key == first_key).count();
                if 2 * count > len { self.split_off(lanes, entries, len) } else { [0, len] }
            },
        );
        let starts = match split {
            [_, 0] => [0; STRATEGIES + 1],
            [0, _] => counting_sort(entries, 0..len, &mut self.words, 0),
            [common, rest] => {
                let rest = self.rest[..rest].iter().map(|&at| at as usize);
                counting_sort(entries, rest, &mut self.words, common)
            }
        };
        let first = (Strategy::GROUPED[first_key as usize / SIZES], 0..split[0]);
        let range = move |number: usize| starts[number]..starts[number + 1];
        std::iter::once(first).chain(Strategy::GROUPED.into_iter().zip((0..).map(range)))
    }

    /// Moves the entries that have the key of the first to the start of `words`. If they are the
    /// majority, that is much faster than sorting them. It lists the other grouped entries in
    /// `rest`, and returns how many it moved and how many it listed.
    #[inline(always)]
    fn split_off<L: Lanes>(&mut self, lanes: L, entries: &Unsorted<'_>, len: usize) -> [usize; 2] {
        let (simd, mut common, mut rest) = (lanes.math(), 0, 0);
        for at in (0..len).step_by(GROUP) {
            let keys = i32x16::from_slice(simd, &entries.keys[at..at + GROUP]);
            let indices = u32x16::from_slice(simd, &entries.indices[at..at + GROUP]).cast_signed();
            let kinds = u32x16::from_slice(simd, &entries.kinds[at..at + GROUP]).cast_signed();
            let positions = lane_numbers(simd) + at as i32;
            let is_common = keys.simd_eq(entries.keys[0]);
            for (sorted, words) in self.words.iter_mut().zip([indices, kinds, positions]) {
                let slots = bytemuck::cast_slice_mut(&mut sorted[common..]);
                lanes.store_chosen_of_sixteen(slots, words, is_common);
            }
            let is_rest = !is_common & keys.simd_lt(OTHER as i32);
            lanes.store_chosen_of_sixteen(&mut self.rest[rest..], positions, is_rest);
            common += is_common.to_bitmask().count_ones() as usize;
            rest += is_rest.to_bitmask().count_ones() as usize;
        }
        [common, rest]
    }
}

/// Sorts the entries at some positions into `words`, from `start` on. Returns where the entries of
/// each strategy start.
#[inline(always)]
fn counting_sort(
    entries: &Unsorted<'_>,
    positions: impl Iterator<Item = usize> + Clone,
    words: &mut [[u32; LEN + GROUP]; 3],
    start: usize,
) -> [usize; STRATEGIES + 1] {
    /// Multiplying four packed counts by this gives their running sums.
    const ONES: u64 = 0x0001_0001_0001_0001;
    // Step 1: count the entries of each key, and note each one's rank among them.
    let (mut ranks, mut starts) = ([0; LEN], [[0u16; BANKS]; KEYS]);
    let key = |at: usize| entries.keys[at % LEN] as usize % KEYS;
    for (turn, (at, rank)) in positions.clone().zip(&mut ranks).enumerate() {
        let count = &mut starts[key(at)][turn % BANKS];
        (*rank, *count) = (*count, *count + 1);
    }

    // Step 2: turn the counts into starts.
    let mut total = start as u64;
    for sizes in starts[..=OTHER].chunks_mut(SIZES) {
        // Most strategies have no entries, and only their first start is needed.
        let is_used =
            sizes.iter().fold(0, |any, &counts| any | bytemuck::cast::<_, u64>(counts)) != 0;
        for counts in sizes.iter_mut().take(if is_used { SIZES } else { 1 }) {
            let sums = bytemuck::cast::<_, u64>(*counts).wrapping_mul(ONES);
            *counts = bytemuck::cast((sums << 16) + total * ONES);
            total += sums >> 48;
        }
    }

    // Step 3: put each entry at its start plus its rank.
    for (turn, (at, &rank)) in positions.zip(&ranks).enumerate() {
        let (slot, at) = (usize::from(starts[key(at)][turn % BANKS] + rank) % LEN, at % LEN);
        let [indices, kinds, origins] = words;
        (indices[slot], kinds[slot], origins[slot]) =
            (entries.indices[at], entries.kinds[at], at as u32);
    }
    std::array::from_fn(|number| starts[number * SIZES][0].into())
}
