use core::cmp::Ordering;

use crate::textbook::Turn;
use crate::{Error, FillSpans, OutlinePoints, OutlineSpans, Point, Rows};

/// The largest radius that an ellipse may have, which is 2³⁰.
pub const MAX_RADIUS: u32 = 1 << 30;

/// The rule that decides which pixels stand for the curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Lights the pixel nearest each crossing of the curve with a row or a column, with ties going
    /// outward. No pixel is ever more than half a pixel off.
    #[default]
    Exact,
    /// Lights the pixels of [`textbook::Walk`](crate::textbook::Walk), defects included. It needs a
    /// whole centre and whole radii, so other ellipses follow the exact rule.
    Textbook,
}

/// Where a point lies relative to the ideal curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    /// The point is inside the curve, where the decision function is negative.
    Inside,
    /// The point is exactly on the curve, where the decision function is zero.
    On,
    /// The point is outside the curve, where the decision function is positive.
    Outside,
}

/// An unrotated ellipse that fills a box of whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ellipse {
    top_left: Point,
    bottom_right: Point,
    rule: Rule,
}

impl Ellipse {
    /// Creates the ellipse around a pixel. One zero radius gives a line, and two give that pixel
    /// alone.
    ///
    /// # Errors
    ///
    /// Fails if a radius is above [`MAX_RADIUS`], or the ellipse leaves the range of `i32`.
    pub fn new(center: Point, rx: u32, ry: u32) -> Result<Self, Error> {
        check_radius(rx.max(ry))?;
        let side = |middle: i32, offset: i64| {
            let side = i64::from(middle) + offset;
            i32::try_from(side).map_err(|_| Error::OutOfRange(side))
        };
        let (rx, ry) = (i64::from(rx), i64::from(ry));
        Self::from_box(
            Point::new(side(center.x, -rx)?, side(center.y, -ry)?),
            Point::new(side(center.x, rx)?, side(center.y, ry)?),
        )
    }

    /// Creates the ellipse whose outermost pixels lie on the sides of a box. Both corners are part
    /// of the box.
    ///
    /// ```
    /// use ellipse_core::{Ellipse, Point};
    ///
    /// let even = Ellipse::from_box(Point::new(1, 1), Point::new(6, 6))?;
    /// assert_eq!(even.fill_spans().map(|span| span.columns().count()).max(), Some(6));
    /// # Ok::<(), ellipse_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the corners are in the wrong order, or a radius is above [`MAX_RADIUS`].
    pub fn from_box(top_left: Point, bottom_right: Point) -> Result<Self, Error> {
        for (first, last) in [(top_left.x, bottom_right.x), (top_left.y, bottom_right.y)] {
            if last < first {
                return Err(Error::InvertedBox { first, last });
            }
            check_radius(last.abs_diff(first).div_ceil(2))?;
        }
        Ok(Self { top_left, bottom_right, rule: Rule::Exact })
    }

    /// Returns this ellipse with its pixels chosen by `rule`.
    #[must_use]
    pub const fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Returns the top left pixel of the ellipse's box.
    pub const fn top_left(&self) -> Point {
        self.top_left
    }

    /// Returns the bottom right pixel of the ellipse's box.
    pub const fn bottom_right(&self) -> Point {
        self.bottom_right
    }

    /// Returns whether the centre of a pixel is inside the ideal curve, on it, or outside it.
    ///
    /// ```
    /// use ellipse_core::{Ellipse, Point, Position};
    ///
    /// let circle = Ellipse::new(Point::new(0, 0), 5, 5)?;
    /// assert_eq!(circle.position(Point::new(3, 4)), Position::On);
    /// assert_eq!(circle.position(Point::new(4, 4)), Position::Outside);
    /// # Ok::<(), ellipse_core::Error>(())
    /// ```
    pub fn position(&self, point: Point) -> Position {
        let (a, b) = self.doubled_radii();
        let s = 2 * (i64::from(point.x) - i64::from(self.top_left.x)) - a;
        let t = 2 * (i64::from(point.y) - i64::from(self.top_left.y)) - b;
        // Beyond the box F could overflow, and with a zero radius it is zero along a whole axis.
        if s.abs() > a || t.abs() > b {
            return Position::Outside;
        }
        let square = |n: i64| i128::from(n) * i128::from(n);
        match (square(b * s) + square(a * t)).cmp(&square(a * b)) {
            Ordering::Less => Position::Inside,
            Ordering::Equal => Position::On,
            Ordering::Greater => Position::Outside,
        }
    }

    /// Returns the outline and the fill together, row by row from the top.
    pub fn rows(&self) -> Rows {
        Rows::new(self)
    }

    /// Returns the filled ellipse as one span for each row, from the top.
    pub fn fill_spans(&self) -> FillSpans {
        FillSpans::new(self.rows())
    }

    /// Returns the outline as one or two spans for each row, from the top.
    pub fn outline_spans(&self) -> OutlineSpans {
        OutlineSpans::new(self.rows())
    }

    /// Returns every pixel of the outline once, in reading order.
    pub fn outline_points(&self) -> OutlinePoints {
        OutlinePoints::new(self.outline_spans())
    }

    /// Returns the last pixel of the textbook walk's first region, counted from the centre. It is
    /// `None` unless the [textbook rule](Rule::Textbook) applies.
    ///
    /// ```
    /// use ellipse_core::{Ellipse, Point, Rule};
    ///
    /// let ellipse = Ellipse::new(Point::new(20, 20), 8, 6)?.with_rule(Rule::Textbook);
    /// assert_eq!(ellipse.textbook_turn(), Some(Point::new(7, 3)));
    /// # Ok::<(), ellipse_core::Error>(())
    /// ```
    pub fn textbook_turn(&self) -> Option<Point> {
        self.turn().map(Turn::pixel)
    }

    #[inline]
    pub(crate) fn turn(&self) -> Option<Turn> {
        let (a, b) = self.doubled_radii();
        (self.rule == Rule::Textbook && a % 2 == 0 && b % 2 == 0).then(|| Turn::find(a, b))
    }

    pub(crate) fn doubled_radii(&self) -> (i64, i64) {
        (
            i64::from(self.bottom_right.x) - i64::from(self.top_left.x),
            i64::from(self.bottom_right.y) - i64::from(self.top_left.y),
        )
    }
}

pub(crate) fn check_radius(radius: u32) -> Result<(), Error> {
    if radius > MAX_RADIUS { Err(Error::RadiusTooLarge(radius)) } else { Ok(()) }
}
