//! A table's rows as the frames of an animation, and the pages of a stack that go with them.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use crate::still::Still;
use crate::{Backdrop, Notice};

/// What the rows of one frame have in the played column. Numbers sort by value, before any text,
/// and text by its letters and the value of its digits.
#[derive(Clone, Debug)]
pub(crate) enum FrameValue {
    Number(f64),
    Text(String),
}

impl FrameValue {
    pub(crate) fn new(text: &str, number: Option<f64>) -> Self {
        // Adding zero makes -0 equal to 0.
        number.map_or_else(|| Self::Text(text.to_owned()), |number| Self::Number(number + 0.0))
    }

    pub(crate) fn as_index(&self) -> Option<usize> {
        let Self::Number(number) = *self else { return None };
        (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
    }
}

/// Runs of digits and of other bytes, with a longer number after a shorter one.
fn pieces(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run))
}

impl Ord for FrameValue {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.total_cmp(b),
            (Self::Text(a), Self::Text(b)) => pieces(a).cmp(pieces(b)),
            (Self::Number(_), _) => Ordering::Less,
            (_, Self::Number(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for FrameValue {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for FrameValue {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for FrameValue {}

impl fmt::Display for FrameValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// One frame of a table whose rows are sorted.
pub(crate) struct Frame {
    pub(crate) value: FrameValue,
    pub(crate) rows: Range<usize>,
}

/// Notes each row's frame while a table is read.
#[derive(Default)]
pub(crate) struct Sorter {
    /// Each value, and how many others came before its first row.
    arrivals: BTreeMap<FrameValue, u32>,
    current: u32,
    of_shapes: Vec<u32>,
}

impl Sorter {
    pub(crate) fn add(&mut self, new_value: Option<FrameValue>, has_shape: bool) {
        if let Some(value) = new_value {
            let next = self.arrivals.len() as u32;
            self.current = *self.arrivals.entry(value).or_insert(next);
        }
        self.of_shapes.extend(has_shape.then_some(self.current));
    }

    /// Puts the shapes in the order of their frames, and within a frame as they were.
    pub(crate) fn sort(
        self,
        still: &mut Still,
        column: &str,
        counts_from_one: bool,
        backdrop: Option<&Backdrop>,
    ) {
        let mut next = vec![0; self.arrivals.len()];
        self.of_shapes.iter().for_each(|&arrival| next[arrival as usize] += 1);
        let mut end = 0;
        for (value, arrival) in self.arrivals {
            let start = end;
            end += std::mem::replace(&mut next[arrival as usize], start);
            still.frames.push(Frame { value, rows: start..end });
        }
        let mut places = self.of_shapes;
        for place in &mut places {
            let next = &mut next[*place as usize];
            (*place, *next) = (*next as u32, *next + 1);
        }
        still.rearrange(places);

        let Some((first, last)) = still.frames.first().zip(still.frames.last()) else { return };
        let count = still.frames.len();
        still.notices.push(Notice::Playing { column: column.to_owned(), frames: count });
        if let Some(stack) = backdrop.filter(|backdrop| backdrop.pages() > 1) {
            let are_indices = still.frames.iter().all(|frame| frame.value.as_index().is_some());
            let range = first.value.as_index().zip(last.value.as_index()).filter(|_| are_indices);
            still.paging = Paging::new(stack, column, range, count, counts_from_one);
            still.notices.extend(still.paging.notices(
                stack,
                column,
                &first.value,
                Some((&last.value, count)),
            ));
        }
    }
}

/// Which page of a stack goes with which frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Paging {
    /// The value that stands for the first page. Without one, frames take the pages in turn.
    first_value: Option<usize>,
    /// The pages of other channels and slices between one frame's and the next.
    skipped: usize,
}

impl Paging {
    /// `range` has the least and greatest value of `count` frames, if all are whole numbers.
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

    /// It may be past the last page.
    pub(crate) fn page(self, frame: usize, value: &FrameValue) -> usize {
        let step = self
            .first_value
            .zip(value.as_index())
            .map_or(frame, |(first, value)| value.saturating_sub(first));
        step.saturating_mul(self.skipped + 1)
    }

    /// `last` is the last frame's value and the number of frames, if they are known.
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
