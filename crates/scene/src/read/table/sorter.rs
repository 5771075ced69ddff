//! Sorting the rows of a played table into frames.

use std::collections::BTreeMap;

use crate::data::{Dataset, Frame, FrameValue, Paging};
use crate::{Backdrop, Notice, Problem};

/// Records each row's frame while a table is read.
#[derive(Default)]
pub(super) struct Sorter {
    /// Each frame's value, with the order in which it first appeared.
    arrivals: BTreeMap<FrameValue, u32>,
    current: u32,
    of_shapes: Vec<u32>,
}

impl Sorter {
    pub(super) fn add(&mut self, new_value: Option<FrameValue>, has_shape: bool) {
        if let Some(value) = new_value {
            let next = self.arrivals.len() as u32;
            self.current = *self.arrivals.entry(value).or_insert(next);
        }
        self.of_shapes.extend(has_shape.then_some(self.current));
    }

    /// Adds what another sorter has recorded of the rows that follow.
    pub(super) fn append(&mut self, later: Self) {
        let mut arrivals = vec![0; later.arrivals.len()];
        for (value, arrival) in later.arrivals {
            self.add(Some(value), false);
            arrivals[arrival as usize] = self.current;
        }
        self.current = arrivals.get(later.current as usize).copied().unwrap_or(self.current);
        self.of_shapes.extend(later.of_shapes.iter().map(|&arrival| arrivals[arrival as usize]));
    }

    /// Sorts the shapes by frame, and keeps their order within each frame.
    pub(super) fn sort(
        self,
        dataset: &mut Dataset,
        column: &str,
        counts_from_one: bool,
        backdrop: Option<&Backdrop>,
    ) -> Result<(), Problem> {
        // This is a counting sort. Count the shapes of each frame, and turn the counts into starts.
        let mut next = vec![0; self.arrivals.len()];
        self.of_shapes.iter().for_each(|&arrival| next[arrival as usize] += 1);
        let mut end = 0;
        for (value, arrival) in self.arrivals {
            let start = end;
            end += std::mem::replace(&mut next[arrival as usize], start);
            dataset.frames.push(Frame { value, rows: start..end });
        }
        let mut destinations = self.of_shapes;
        for destination in &mut destinations {
            let next = &mut next[*destination as usize];
            (*destination, *next) = (*next as u32, *next + 1);
        }
        dataset.rearrange(destinations)?;

        let Some((first, last)) = dataset.frames.first().zip(dataset.frames.last()) else {
            return Ok(());
        };
        let count = dataset.frames.len();
        dataset.notices.push(Notice::Playing { column: column.to_owned(), frames: count });
        if let Some(stack) = backdrop.filter(|backdrop| backdrop.pages() > 1) {
            let are_indices = dataset.frames.iter().all(|frame| frame.value.as_index().is_some());
            let range = first.value.as_index().zip(last.value.as_index()).filter(|_| are_indices);
            dataset.paging = Paging::new(stack, column, range, count, counts_from_one);
            dataset.notices.extend(dataset.paging.notices(
                stack,
                column,
                &first.value,
                Some((&last.value, count)),
            ));
        }
        Ok(())
    }
}
