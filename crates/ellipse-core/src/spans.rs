//! Rows, cut into spans and points.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use crate::{Point, Rows};

/// A run of pixels in one row, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The row.
    pub y: i32,
    /// The first column.
    pub left: i32,
    /// The last column.
    pub right: i32,
}

impl Span {
    /// Returns the columns from `left` to `right`.
    pub const fn columns(&self) -> RangeInclusive<i32> {
        self.left..=self.right
    }
}

/// The spans of a filled ellipse, from [`Ellipse::fill_spans`](crate::Ellipse::fill_spans).
#[derive(Clone, Debug)]
pub struct FillSpans(Rows);

impl FillSpans {
    pub(crate) fn new(rows: Rows) -> Self {
        Self(rows)
    }

    /// Skips the rows above `y`, at the cost of one integer square root.
    #[must_use]
    pub fn starting_at(self, y: i32) -> Self {
        Self(self.0.starting_at(y))
    }
}

impl Iterator for FillSpans {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        self.0.next().map(|row| row.fill)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl FusedIterator for FillSpans {}

/// The spans of an outline, from [`Ellipse::outline_spans`](crate::Ellipse::outline_spans).
#[derive(Clone, Debug)]
pub struct OutlineSpans {
    rows: Rows,
    right_side: Option<Span>,
}

impl OutlineSpans {
    pub(crate) fn new(rows: Rows) -> Self {
        Self { rows, right_side: None }
    }

    /// Skips the rows above `y`, at the cost of one integer square root.
    #[must_use]
    pub fn starting_at(self, y: i32) -> Self {
        let right_side = self.right_side.filter(|span| span.y >= y);
        Self { rows: self.rows.starting_at(y), right_side }
    }
}

impl Iterator for OutlineSpans {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        if let Some(span) = self.right_side.take() {
            return Some(span);
        }
        let row = self.rows.next()?;
        let Some(hole) = row.hole else { return Some(row.fill) };
        self.right_side = Some(Span { left: hole.right + 1, ..row.fill });
        Some(Span { right: hole.left - 1, ..row.fill })
    }

    /// Goes row by row, which keeps the walk in registers. `for_each`, `count` and `sum` all use
    /// this.
    #[inline]
    fn fold<B, F: FnMut(B, Span) -> B>(self, init: B, mut f: F) -> B {
        let init = self.right_side.into_iter().fold(init, &mut f);
        self.rows.fold(init, |sum, row| {
            let Some(hole) = row.hole else { return f(sum, row.fill) };
            let sum = f(sum, Span { right: hole.left - 1, ..row.fill });
            f(sum, Span { left: hole.right + 1, ..row.fill })
        })
    }
}

impl FusedIterator for OutlineSpans {}

/// The pixels of an outline, from [`Ellipse::outline_points`](crate::Ellipse::outline_points).
#[derive(Clone, Debug)]
pub struct OutlinePoints {
    spans: OutlineSpans,
    rest_of_span: Option<Span>,
}

impl OutlinePoints {
    pub(crate) fn new(spans: OutlineSpans) -> Self {
        Self { spans, rest_of_span: None }
    }

    /// Skips the rows above `y`, at the cost of one integer square root.
    #[must_use]
    pub fn starting_at(self, y: i32) -> Self {
        let rest_of_span = self.rest_of_span.filter(|span| span.y >= y);
        Self { spans: self.spans.starting_at(y), rest_of_span }
    }
}

impl Iterator for OutlinePoints {
    type Item = Point;

    #[inline]
    fn next(&mut self) -> Option<Point> {
        let span = self.rest_of_span.or_else(|| self.spans.next())?;
        self.rest_of_span = (span.left < span.right).then(|| Span { left: span.left + 1, ..span });
        Some(Point::new(span.left, span.y))
    }
}

impl FusedIterator for OutlinePoints {}
