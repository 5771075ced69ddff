//! The bins of one run of consecutive shapes.

use super::classify::{Classifier, Entry, Item};
use crate::simd::Lanes;
use crate::upright::Size;
use crate::{Error, Shape};

/// The most copies of an entry that are stored, on average. Taller shapes are stored once, and each
/// band picks out its own; their many rows dwarf that search. This bounds bins whatever the scene.
const MAX_COPIES: usize = 4;

#[derive(Default)]
pub(crate) struct Chunk {
    entries: Vec<Entry>,
    /// If sorted, band `b` has `entries[ends[b - 1]..ends[b]]`. Otherwise this is empty.
    ends: Vec<u32>,
    /// If not sorted, the first and last band of each entry.
    bands: Vec<[u16; 2]>,
    missing_tables: Vec<Size>,
}

impl Chunk {
    pub(super) fn fill<L: Lanes>(
        &mut self,
        lanes: L,
        classifier: &Classifier<'_>,
        shapes: &[Shape],
        first_index: usize,
        items: &mut Vec<Item>,
    ) -> Result<(), Error> {
        self.missing_tables.clear();
        let items =
            classifier.classify(lanes, shapes, first_index, items, &mut self.missing_tables)?;

        // Each item adds one to a range of bands, so mark where ranges open and close, then sum.
        let band_count = classifier.plan.bands().len();
        self.ends.clear();
        self.ends.resize(band_count.next_power_of_two() * 2, 0);
        let (opened, closed) = self.ends.split_at_mut(band_count.next_power_of_two());
        for &Item { bands: [first, last], .. } in items {
            opened[usize::from(first)] += 1;
            closed[usize::from(last)] += 1;
        }
        let (mut total, mut open) = (0, 0);
        for (start, closed) in opened.iter_mut().zip(closed).take(band_count) {
            open += std::mem::replace(start, total);
            total += open;
            open -= *closed;
        }

        if total as usize > MAX_COPIES * items.len() {
            self.keep_unsorted(items);
        } else {
            self.sort(items, total as usize);
        }
        Ok(())
    }

    fn keep_unsorted(&mut self, items: &[Item]) {
        self.ends.clear();
        self.entries.clear();
        self.entries.extend(items.iter().map(|item| item.entry));
        self.bands.clear();
        self.bands.extend(items.iter().map(|item| item.bands));
    }

    /// A counting sort, which turns each band's start in `ends` into its end.
    fn sort(&mut self, items: &[Item], total: usize) {
        if self.entries.len() < total {
            // With room to spare, so that a moving scene does not allocate again.
            self.entries.reserve_exact(total + total / 4 - self.entries.len());
            self.entries.resize(self.entries.capacity(), Entry::BLANK);
        }
        let (entries, ends) = (&mut self.entries[..], &mut self.ends[..]);
        for &Item { entry, bands: [first, last] } in items {
            for next in &mut ends[usize::from(first)..=usize::from(last)] {
                entries[*next as usize] = entry;
                *next += 1;
            }
        }
    }

    /// The entries of one band, in order. `picked` is scratch space.
    #[inline(always)]
    pub(crate) fn entries<'a>(&'a self, band: usize, picked: &'a mut Vec<Entry>) -> &'a [Entry] {
        if let Some(&end) = self.ends.get(band) {
            let start = band.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            return &self.entries[start as usize..end as usize];
        }
        if picked.len() < self.entries.len() {
            picked.resize(self.entries.len(), Entry::BLANK);
        }
        let mut count = 0;
        for (&entry, &[first, last]) in self.entries.iter().zip(&self.bands) {
            // Always written, since a branch here would be a coin toss.
            picked[count] = entry;
            count += usize::from((band as u16).wrapping_sub(first) <= last - first);
        }
        &picked[..count]
    }

    pub(super) fn missing_tables(&self) -> impl Iterator<Item = Size> {
        self.missing_tables.iter().copied()
    }
}
