//! The rows of an ellipse, and the rule that decides their pixels.

use core::iter::FusedIterator;

use crate::boundary::{Boundary, Crossing, pixel_within, reach};
use crate::textbook::Turn;
use crate::{Ellipse, Point, Span};

/// The pixels of an ellipse in one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Row {
    /// Everything from the leftmost to the rightmost outline pixel.
    pub fill: Span,
    /// The middle part of the fill that is not outline.
    pub hole: Option<Span>,
}

/// The rows of an ellipse, from [`Ellipse::rows`].
#[derive(Clone, Debug)]
pub struct Rows {
    top_left: Point,
    a: i64,
    b: i64,
    /// The doubled offset of the next row from the centre.
    t: i64,
    /// The walk, which stands half a row above `t`.
    boundary: Boundary,
    /// Where the textbook walk turns, if that rule applies.
    turn: Option<Turn>,
}

impl Rows {
    pub(crate) fn new(ellipse: &Ellipse) -> Self {
        let (a, b) = ellipse.doubled_radii();
        let turn = ellipse.turn();
        let boundary = Boundary::new(a, b, -b);
        Self { top_left: ellipse.top_left(), a, b, t: -b, boundary, turn }
    }

    /// Skips the rows above `y`, at the cost of one integer square root.
    #[must_use]
    pub fn starting_at(mut self, y: i32) -> Self {
        let t = (2 * (i64::from(y) - i64::from(self.top_left.y)) - self.b).min(self.b + 2);
        if t > self.t {
            self.t = t;
            self.boundary = Boundary::new(self.a, self.b, t);
        }
        self
    }
}

impl Iterator for Rows {
    type Item = Row;

    #[inline(always)]
    fn next(&mut self) -> Option<Row> {
        let Self { a, b, t, .. } = *self;
        if t > b {
            return None;
        }
        self.t += 2;
        let Crossing { first, last, starts_sooner, ends_later } = self.boundary.cross_row(a, b, t);
        let (mut inner, mut outer) =
            (first - 2 * i64::from(starts_sooner), last + 2 * i64::from(ends_later));
        if let Some(turn) = self.turn {
            // The pixel nearest the row's own crossing is the last one whose inner midpoint is not
            // outside.
            let nearest =
                || if inner == outer { outer } else { pixel_within(reach(a, b, t) + 1, a) };
            (inner, outer) = turn.run(t.abs(), nearest, first, last);
        }

        // Mirror the right half's run. Every result is inside the box, so it fits `i32`.
        let y = (i64::from(self.top_left.y) + ((b + t) >> 1)) as i32;
        let column = |s: i64| (i64::from(self.top_left.x) + ((a + s) >> 1)) as i32;
        let between = |s: i64| Span { y, left: column(-s), right: column(s) };
        Some(Row { fill: between(outer), hole: (inner >= 2).then(|| between(inner - 2)) })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let rows = usize::try_from((self.b - self.t) / 2 + 1).ok();
        (rows.unwrap_or(usize::MAX), rows)
    }
}

impl FusedIterator for Rows {}
