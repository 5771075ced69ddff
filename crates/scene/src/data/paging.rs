//! Which page of a stack is shown behind which frame of a table.

use std::sync::Arc;

use super::frames::Frame;
use crate::table::Category;
use crate::{Backdrop, Notice};

/// The rule that gives each frame its page.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paging {
    /// The value that stands for the first page. Without one, frames take the pages in turn.
    first_value: Option<usize>,
    /// The number of pages, of other channels and slices, between one frame's page and the next.
    skipped: usize,
    /// The number in each page's file name, if those are the frames' values.
    numbers: Option<Arc<[usize]>>,
}

impl Paging {
    /// Chooses the rule for `count` frames. `range` holds their least and greatest value, if all
    /// values are whole numbers. `first_frame` is the number that the table's tool counts from.
    pub(crate) fn new(
        stack: &Backdrop,
        column: &str,
        range: Option<(usize, usize)>,
        count: usize,
        first_frame: Option<usize>,
    ) -> Self {
        let are_values = |numbers: &Arc<[usize]>| {
            range.is_some_and(|(least, greatest)| {
                numbers.contains(&least) && numbers.contains(&greatest)
            })
        };
        if let Some(numbers) =
            stack.page_numbers().filter(|numbers| first_frame.is_none() && are_values(numbers))
        {
            return Self { numbers: Some(numbers), ..Self::default() };
        }
        let is_slice = column.eq_ignore_ascii_case("slice");
        // A frame without rows leaves a gap, so the values tell the page where they can.
        let by_value = |(stride, len): (usize, usize)| {
            let (least, greatest) = range?;
            let looks_so = is_slice || least == 1 || greatest == len;
            let is_from_one = least > 0 && first_frame.map_or(looks_so, |first| first == 1);
            let first_value = usize::from(is_from_one);
            (greatest - first_value < len).then_some(Self {
                first_value: Some(first_value),
                skipped: stride - 1,
                numbers: None,
            })
        };
        let (axis @ (stride, len), all) = (stack.axis(is_slice), (1, stack.pages()));
        let in_turn = Self {
            first_value: None,
            skipped: if count <= len { stride - 1 } else { 0 },
            numbers: None,
        };
        by_value(axis).or_else(|| by_value(all)).unwrap_or(in_turn)
    }

    /// Returns the page for a frame, which may be past the last page.
    pub(crate) fn page(&self, frame: usize, value: &Category) -> usize {
        if let Some((numbers, value)) = self.numbers.as_ref().zip(value.as_index()) {
            return numbers.partition_point(|&number| number <= value).saturating_sub(1);
        }
        let step = self
            .first_value
            .zip(value.as_index())
            .map_or(frame, |(first, value)| value.saturating_sub(first));
        step.saturating_mul(self.skipped + 1)
    }

    /// Returns the notices that explain the rule. `last` is the last frame's value and the number
    /// of frames, if they are known.
    pub(crate) fn notices(
        &self,
        stack: &Backdrop,
        column: &str,
        first: &Frame,
        last: Option<(&Category, usize)>,
    ) -> Vec<Notice> {
        let (value, pages) = (format!("{column} {}", first.value), stack.pages());
        let mut notices =
            vec![Notice::Paged { value, page: self.page(0, &first.index) + 1, pages }];
        if let Some((_, frames)) =
            last.filter(|&(value, count)| self.page(count - 1, value) >= pages)
        {
            notices.push(Notice::TooFewPages { frames, pages });
        }
        notices
    }
}
