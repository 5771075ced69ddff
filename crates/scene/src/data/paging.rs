//! Which page of a stack is shown behind which frame of a table.

use super::frames::FrameValue;
use crate::{Backdrop, Notice};

/// The rule that gives each frame its page.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Paging {
    /// The value that stands for the first page. Without one, frames take the pages in turn.
    first_value: Option<usize>,
    /// The number of pages, of other channels and slices, between one frame's page and the next.
    skipped: usize,
}

impl Paging {
    /// Chooses the rule for `count` frames. `range` holds their least and greatest value, if all
    /// values are whole numbers.
    pub(crate) fn new(
        stack: &Backdrop,
        column: &str,
        range: Option<(usize, usize)>,
        count: usize,
        counts_from_one: bool,
    ) -> Self {
        let is_slice = column.eq_ignore_ascii_case("slice");
        // A frame without rows leaves a gap, so the values tell the page where they can.
        let by_value = |(stride, len): (usize, usize)| {
            let (least, greatest) = range?;
            let is_from_one =
                least > 0 && (counts_from_one || is_slice || least == 1 || greatest == len);
            let first_value = usize::from(is_from_one);
            (greatest - first_value < len)
                .then_some(Self { first_value: Some(first_value), skipped: stride - 1 })
        };
        let (axis @ (stride, len), all) = (stack.axis(is_slice), (1, stack.pages()));
        let in_turn =
            Self { first_value: None, skipped: if count <= len { stride - 1 } else { 0 } };
        by_value(axis).or_else(|| by_value(all)).unwrap_or(in_turn)
    }

    /// Returns the page for a frame, which may be past the last page.
    pub(crate) fn page(self, frame: usize, value: &FrameValue) -> usize {
        let step = self
            .first_value
            .zip(value.as_index())
            .map_or(frame, |(first, value)| value.saturating_sub(first));
        step.saturating_mul(self.skipped + 1)
    }

    /// Returns the notices that explain the rule. `last` is the last frame's value and the number
    /// of frames, if they are known.
    pub(crate) fn notices(
        self,
        stack: &Backdrop,
        column: &str,
        first: &FrameValue,
        last: Option<(&FrameValue, usize)>,
    ) -> Vec<Notice> {
        let (value, pages) = (format!("{column} {first}"), stack.pages());
        let mut notices = vec![Notice::Paged { value, page: self.page(0, first) + 1, pages }];
        if let Some((_, frames)) =
            last.filter(|&(value, count)| self.page(count - 1, value) >= pages)
        {
            notices.push(Notice::TooFewPages { frames, pages });
        }
        notices
    }
}
