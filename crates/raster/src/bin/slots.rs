//! A chunk's visible entries before they are sorted, as one array per word so that vectors can add
//! sixteen at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16};

use super::entry::SHAPE;
use super::{Entry, Unpacked};
use crate::geometry::GROUP;
use crate::simd::Lanes;

/// Sixteen entries, as a vector for each array of [`Slots`].
pub(super) type Words<S> = [i32x16<S>; 4];

/// The memory for [`Slots`].
#[derive(Default)]
pub(super) struct SlotMemory {
    words: Vec<u32>,
}

/// An array for each word of an [`Entry`], of which `len` slots are filled.
pub(super) struct Slots<'a> {
    pub(super) kinds: &'a mut [u32],
    pub(super) corners: &'a mut [u32],
    pub(super) payloads: &'a mut [u32],
    /// The first and last row on the canvas, as two `u16`. Sorting turns them into bands.
    pub(super) reaches: &'a mut [u32],
    pub(super) len: usize,
    /// Whether any entry has a grouped strategy.
    pub(super) has_grouped: bool,
    /// Whether any entry is a smooth fill that [veils](crate::cover::choice::veils) others.
    pub(super) has_veils: bool,
    pub(super) canvas: [i32; 2],
}

impl SlotMemory {
    /// Returns empty slots for both layers of this many shapes, on a canvas of this size.
    pub(super) fn slots(&mut self, shapes: usize, canvas: [i32; 2]) -> Slots<'_> {
        // Vectors write past the last slot. An odd number of extra cache lines also keeps the four
        // arrays from competing for the same cache sets.
        let room = 2 * shapes + 48;
        if self.words.len() < 4 * room {
            self.words.resize(4 * room, 0);
        }
        let (kinds, rest) = self.words.split_at_mut(room);
        let (corners, rest) = rest.split_at_mut(room);
        let (payloads, rest) = rest.split_at_mut(room);
        Slots {
            kinds,
            corners,
            payloads,
            reaches: &mut rest[..room],
            len: 0,
            has_grouped: false,
            has_veils: false,
            canvas,
        }
    }
}

impl Slots<'_> {
    /// Keeps `entry` if the box with these sides shows on the canvas.
    #[inline(always)]
    pub(super) fn push(&mut self, entry: Unpacked, [left, top, right, bottom]: [i32; 4]) {
        let (top, bottom) = (top.max(0), bottom.min(self.canvas[1] - 1));
        if top <= bottom && right >= 0 && left < self.canvas[0] {
            let (Entry { kind, corner, payload }, at) = (Entry::pack(entry), self.len);
            (self.kinds[at], self.corners[at], self.payloads[at]) = (kind, corner, payload);
            self.reaches[at] = (top | bottom << 16) as u32;
            self.has_grouped |= matches!(entry, Unpacked::Grouped(_));
            self.len += 1;
        }
    }

    /// Makes the entries that refer to their shapes count those from `first`. Returns whether there
    /// are any.
    pub(super) fn count_from(&mut self, first: u32) -> bool {
        let kinds = &self.kinds[..self.len];
        let refers = kinds.iter().fold(0, |all, kind| all | kind) & SHAPE != 0;
        if refers {
            for (payload, kind) in self.payloads.iter_mut().zip(kinds) {
                *payload += if kind & SHAPE != 0 { first } else { 0 };
            }
        }
        refers
    }

    /// Keeps the entries in the lanes that are `chosen`.
    #[inline(always)]
    pub(super) fn push_chosen<L: Lanes>(
        &mut self,
        lanes: L,
        words: Words<L::Math>,
        chosen: mask32x16<L::Math>,
    ) {
        let (at, count) = (self.len, chosen.to_bitmask().count_ones() as usize);
        let arrays = [&mut *self.kinds, self.corners, self.payloads, self.reaches];
        for (words, array) in words.into_iter().zip(arrays) {
            let array: &mut [i32] = bytemuck::cast_slice_mut(&mut array[at..at + GROUP]);
            if count == GROUP {
                words.store_slice(array)
            } else {
                lanes.store_chosen_of_sixteen(array, words, chosen)
            }
        }
        self.len += count;
    }

    /// Keeps the chosen entries of two sets, lane by lane. In each lane the first set comes first.
    #[inline(always)]
    pub(super) fn push_in_turn<L: Lanes>(
        &mut self,
        lanes: L,
        [mut low, mut high]: [Words<L::Math>; 2],
        chosen: [mask32x16<L::Math>; 2],
    ) {
        for (low, high) in low.iter_mut().zip(&mut high) {
            (*low, *high) = low.interleave(*high);
        }
        let chosen = chosen[0].to_vector().interleave(chosen[1].to_vector());
        self.push_chosen(lanes, low, chosen.0.simd_lt(0));
        self.push_chosen(lanes, high, chosen.1.simd_lt(0));
    }

    /// Returns each entry with its first and last row, or band after sorting.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (Entry, [u16; 2])> {
        let words = self.kinds[..self.len]
            .iter()
            .zip(&*self.corners)
            .zip(self.payloads.iter().zip(&*self.reaches));
        words.map(|((&kind, &corner), (&payload, &reach))| {
            (Entry { kind, corner, payload }, [reach as u16, (reach >> 16) as u16])
        })
    }
}
