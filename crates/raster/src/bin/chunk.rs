//! The bins of one *chunk*: a run of consecutive shapes, which one thread sorts into bands.

use std::collections::TryReserveError;
use std::ops::Range;

use super::slots::Slots;
use super::{Entry, Plan};
use crate::cover::{Probe, Shortcut};

/// Returns how many copies of an entry a chunk may store on average, one for each band that it
/// reaches. A chunk of taller shapes is stored once instead, and each band picks out its own
/// entries. That bounds the memory of the bins for any scene. With many bands most of that search
/// would find nothing, so more copies are allowed there.
fn max_copies(band_count: usize) -> usize {
    (band_count / 8).clamp(4, 16)
}

/// If at most one entry in this many reaches a second band, a branch on that is well predicted.
const RARELY: usize = 16;

/// Stores an entry in a band's next slot.
#[inline(always)]
fn put(entries: &mut [Entry], next: &mut u32, entry: Entry) {
    entries[*next as usize] = entry;
    *next += 1;
}

#[derive(Default)]
pub(crate) struct Chunk {
    entries: Vec<Entry>,
    /// If the entries are sorted, band `b` has `entries[ends[b - 1]..ends[b]]`. Otherwise this is
    /// empty.
    ends: Vec<u32>,
    /// The first and last band of each entry, if the entries are not sorted.
    bands: Vec<[u16; 2]>,
    /// Whether any entry has a grouped strategy.
    pub(crate) has_grouped: bool,
    pub(super) has_veils: bool,
    /// Whether any entry refers to its shape.
    pub(super) refers: bool,
    /// The indices of its shapes in the pass.
    pub(crate) indices: Range<usize>,
}

impl Chunk {
    pub(super) fn store(
        &mut self,
        slots: &mut Slots<'_>,
        plan: &Plan,
        probe: &Probe,
    ) -> Result<(), TryReserveError> {
        (self.has_grouped, self.has_veils) = (slots.has_grouped, slots.has_veils);
        // Count the entries of each band. An entry adds one to a range of bands, so it is enough to
        // mark where each range opens and closes, and then to sum. The vector grows in powers of
        // two, because the number of bands changes with the scene.
        let (band_count, band_of_row) = (plan.bands().len(), plan.band_of_row());
        self.ends.clear();
        self.ends.resize(2 * band_count.next_power_of_two(), 0);
        let (opened, closed) = self.ends.split_at_mut(band_count.next_power_of_two());
        for reach in &mut slots.reaches[..slots.len] {
            let (first, last) =
                (band_of_row[*reach as usize & 0xffff], band_of_row[*reach as usize >> 16]);
            opened[usize::from(first)] += 1;
            closed[usize::from(last)] += 1;
            *reach = u32::from(first) | u32::from(last) << 16;
        }
        let (mut total, mut open) = (0, 0);
        for (start, closed) in opened.iter_mut().zip(closed).take(band_count) {
            open += std::mem::replace(start, total);
            total += open;
            open -= *closed;
        }

        if total as usize > max_copies(band_count) * slots.len {
            probe.took(Shortcut::UnsortedChunk);
            self.keep_unsorted(slots)
        } else {
            self.sort(slots, total as usize)
        }
    }

    fn keep_unsorted(&mut self, slots: &Slots<'_>) -> Result<(), TryReserveError> {
        self.ends.clear();
        self.entries.clear();
        self.entries.try_reserve(slots.len)?;
        self.entries.extend(slots.iter().map(|(entry, _)| entry));
        self.bands.clear();
        self.bands.try_reserve(slots.len)?;
        self.bands.extend(slots.iter().map(|(_, bands)| bands));
        Ok(())
    }

    /// Sorts the entries into bands with a counting sort. That turns each band's start in `ends`
    /// into its end.
    fn sort(&mut self, slots: &Slots<'_>, total: usize) -> Result<(), TryReserveError> {
        if self.entries.len() < total {
            // Leave room to spare, so that a moving scene does not allocate again.
            self.entries.try_reserve_exact(total + total / 4 - self.entries.len())?;
            self.entries.resize(self.entries.capacity(), Entry::default());
        }
        let (entries, ends) = (&mut self.entries[..total], &mut self.ends[..]);
        // One sweep brings the memory into the cache far faster than scattered stores would.
        entries.fill(Entry::default());
        if total - slots.len <= slots.len / RARELY {
            for (entry, [first, last]) in slots.iter() {
                put(entries, &mut ends[usize::from(first)], entry);
                if last > first {
                    for next in &mut ends[usize::from(first) + 1..=usize::from(last)] {
                        put(entries, next, entry);
                    }
                }
            }
            return Ok(());
        }
        for (entry, bands) in slots.iter() {
            // A branch on whether a shape has one band or two would often be mispredicted, so both
            // slots are always written. With one band they are the same slot.
            let [first, last] = bands.map(usize::from);
            let (first_slot, last_slot) = (ends[first], ends[last]);
            (entries[first_slot as usize], entries[last_slot as usize]) = (entry, entry);
            (ends[first], ends[last]) = (first_slot + 1, last_slot + 1);
            if last > first + 1 {
                for next in &mut ends[first + 1..last] {
                    put(entries, next, entry);
                }
            }
        }
        Ok(())
    }

    /// Returns whether the chunk is known to have no entry in a band.
    pub(crate) fn misses(&self, band: usize) -> bool {
        self.ends.get(band).is_some_and(|&end| {
            end == band.checked_sub(1).map_or(0, |previous| self.ends[previous])
        })
    }

    /// Returns the entries of one band in drawing order. `picked` is scratch space.
    #[inline(always)]
    pub(crate) fn entries<'a>(&'a self, band: usize, picked: &'a mut Vec<Entry>) -> &'a [Entry] {
        if let Some(&end) = self.ends.get(band) {
            let start = band.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            return &self.entries[start as usize..end as usize];
        }
        if picked.len() < self.entries.len() {
            picked.resize(self.entries.len(), Entry::default());
        }
        let mut count = 0;
        for (&entry, &[first, last]) in self.entries.iter().zip(&self.bands) {
            // The entry is always written, because a branch here would often be mispredicted.
            picked[count] = entry;
            count += usize::from((band as u16).wrapping_sub(first) <= last - first);
        }
        &picked[..count]
    }
}
