//! Finding the rows of a large table that are near a part of the canvas.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::camera::Bounds;
use crate::data::{Dataset, Index};

/// Fetching a row by its index costs several times as much as reading it in order. So the index is
/// only used while it finds at most one row in this many.
const SELECTIVE: usize = 8;

/// The spatial index of a table, which is built in the background once it looks worth it.
#[derive(Default)]
pub(super) struct Nearby {
    index: OnceLock<Index>,
    has_drawn: AtomicBool,
    has_begun: AtomicBool,
}

impl Nearby {
    /// Notes that the table is being drawn or searched. From the second time on the index is being
    /// built, so neither the first picture nor a program that only draws one has to pay for it.
    pub(super) fn note_use(self: &Arc<Self>, dataset: &Arc<Dataset>) {
        if !self.has_drawn.swap(true, Ordering::Relaxed)
            || self.has_begun.swap(true, Ordering::Relaxed)
        {
            return;
        }
        let (dataset, nearby) = (Arc::clone(dataset), Arc::clone(self));
        // It has a thread of its own, so that no frame waits for it. Without one, there is no
        // index.
        let _ = std::thread::Builder::new().name("index".into()).spawn(move || {
            Index::new(&dataset).map(|index| nearby.index.set(index));
        });
    }

    /// Fills `rows` with those of the first `count` that may reach into `region`, in drawing order.
    /// Returns `false` if there is no index yet, or if it is faster to go through all rows.
    pub(super) fn find(&self, region: Bounds, count: usize, rows: &mut Vec<u32>) -> bool {
        let Some(leaves) = self.index.get().map(|index| index.near(region)) else { return false };
        let found: usize = leaves.clone().map(<[u32]>::len).sum();
        rows.clear();
        if found > count / SELECTIVE || rows.try_reserve(found).is_err() {
            return false;
        }
        let indices = leaves.flatten().copied().filter(|&index| (index as usize) < count);
        let words = count.div_ceil(64);
        if 8 * found < words {
            rows.extend(indices);
            rows.sort_unstable();
            return true;
        }
        // Many rows are sorted faster by setting a bit for each.
        let mut bits = vec![0u64; words];
        indices.for_each(|index| bits[index as usize / 64] |= 1 << (index % 64));
        for (first, mut word) in (0..).step_by(64).zip(bits) {
            while word != 0 {
                rows.push(first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        true
    }

    /// Builds the index now, so that a test need not wait for it.
    #[cfg(test)]
    pub(super) fn build(&self, dataset: &Dataset) {
        self.has_begun.store(true, Ordering::Relaxed);
        self.index.get_or_init(|| Index::new(dataset).unwrap());
    }
}
