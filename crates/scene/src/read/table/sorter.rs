//! Sorting the rows of a played table into frames.

use std::collections::HashMap;

use super::numbers::Numbers;
use super::order::Order;
use crate::data::{Dataset, Frame, Paging};
use crate::{Backdrop, Notice, Problem};

/// Records each row's frame while a table is read.
#[derive(Default)]
pub(super) struct Sorter {
    /// Each frame's value, with the order in which it first appeared.
    arrivals: HashMap<String, u32>,
    current: u32,
    of_shapes: Vec<u32>,
}

impl Sorter {
    pub(super) fn add(&mut self, new_value: Option<String>, has_shape: bool) {
        if let Some(value) = new_value {
            let next = self.arrivals.len() as u32;
            self.current = *self.arrivals.entry(value).or_insert(next);
        }
        self.of_shapes.extend(has_shape.then_some(self.current));
    }

    /// Returns the values in the order in which they first appeared.
    fn values(&self) -> Vec<&str> {
        let mut values = vec![""; self.arrivals.len()];
        self.arrivals.iter().for_each(|(value, &arrival)| values[arrival as usize] = value);
        values
    }

    /// Adds what another sorter has recorded of the rows that follow.
    pub(super) fn append(&mut self, later: Self) {
        let mut arrivals = Vec::new();
        for value in later.values() {
            self.add(Some(value.to_owned()), false);
            arrivals.push(self.current);
        }
        self.current = arrivals.get(later.current as usize).copied().unwrap_or(self.current);
        self.of_shapes.extend(later.of_shapes.iter().map(|&arrival| arrivals[arrival as usize]));
    }

    /// Sorts the shapes by frame, and keeps their order within each frame.
    pub(super) fn sort(
        self,
        dataset: &mut Dataset,
        (column, numbers): (&str, &Numbers),
        counts_from_one: bool,
        backdrop: Option<&Backdrop>,
    ) -> Result<(), Problem> {
        // This is a counting sort. Count the shapes of each frame, and turn the counts into starts.
        let Order { ranks, values, doubt } = Order::of(&self.values(), numbers);
        let (mut next, mut destinations) = (vec![0; values.len()], self.of_shapes);
        for destination in &mut destinations {
            *destination = ranks[*destination as usize];
            next[*destination as usize] += 1;
        }
        let mut end = 0;
        for (value, next) in values.into_iter().zip(&mut next) {
            let start = end;
            end += std::mem::replace(next, start);
            dataset.frames.push(Frame { value, rows: start..end });
        }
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
        dataset.notices.extend(doubt.map(Notice::OrderInDoubt));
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
