//! Sorting the rows of a played table into frames.

use std::collections::HashMap;

use super::order::Order;
use crate::data::{Dataset, Frame, Paging};
use crate::table::{Category, Marks};
use crate::{Backdrop, Notice, Problem};

/// Records each row's frame while a table is read.
#[derive(Default)]
pub(super) struct Sorter {
    /// Each frame's value, with the order in which it first appeared.
    arrivals: HashMap<String, u32>,
    /// The page that each has in the tool's own column for that, in the same order.
    pages: Vec<Option<f64>>,
    current: (String, u32),
    pub(super) of_shapes: Vec<u32>,
}

impl Sorter {
    /// Notes the value and the page of the next row.
    pub(super) fn arrive(&mut self, value: &str, page: Option<f64>) {
        if value != self.current.0 {
            let next = self.arrivals.len() as u32;
            let arrival = self.arrivals.get(value).copied().unwrap_or_else(|| {
                self.pages.push(page);
                *self.arrivals.entry(value.to_owned()).or_insert(next)
            });
            value.clone_into(&mut self.current.0);
            self.current.1 = arrival;
        }
    }

    /// Notes that the last row has a shape.
    pub(super) fn add_shape(&mut self) {
        self.of_shapes.push(self.current.1);
    }

    /// Returns the values in the order in which they first appeared.
    fn values(&self) -> Vec<&str> {
        let mut values = vec![""; self.arrivals.len()];
        self.arrivals.iter().for_each(|(value, &arrival)| values[arrival as usize] = value);
        values
    }

    /// Sorts the shapes by frame, and keeps their order within each frame.
    pub(super) fn sort(
        self,
        dataset: &mut Dataset,
        (column, marks): (&str, &Marks),
        first_frame: Option<usize>,
        backdrop: Option<&Backdrop>,
    ) -> Result<(), Problem> {
        // This is a counting sort. Count the shapes of each frame, and turn the counts into starts.
        let Order { ranks, values, doubt } = Order::of(&self.values(), marks);
        let (mut next, mut destinations) = (vec![0; values.len()], self.of_shapes);
        for destination in &mut destinations {
            *destination = ranks[*destination as usize];
            next[*destination as usize] += 1;
        }
        let mut end = 0;
        for (value, next) in values.into_iter().zip(&mut next) {
            let start = end;
            end += std::mem::replace(next, start);
            dataset.frames.push(Frame { index: value.clone(), value, rows: start..end });
        }
        for (&rank, page) in ranks.iter().zip(self.pages) {
            if let Some(page) = page {
                dataset.frames[rank as usize].index = Category::Number(page);
            }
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
            let are_indices = dataset.frames.iter().all(|frame| frame.index.as_index().is_some());
            let range = first.index.as_index().zip(last.index.as_index()).filter(|_| are_indices);
            dataset.paging = Paging::new(stack, column, range, count, first_frame);
            dataset.notices.extend(dataset.paging.notices(
                stack,
                column,
                first,
                Some((&last.index, count)),
            ));
        }
        Ok(())
    }
}
