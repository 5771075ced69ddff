//! The textbook's pixels in any one row, without walking there.
//!
//! In region 1 the walk lights the pixel nearest each column's crossing, except that its last step
//! falls by one row at most. In region 2 it lights the pixel nearest each row's crossing, but never
//! moves back, nor faster than a diagonal. So the pixel at which it turns decides all the others.
//! Lengths are doubled, as in [`boundary`](crate::boundary).

use crate::Point;
use crate::boundary::{pixel_within, reach};

/// The last pixel of region 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    s: i64,
    t: i64,
}

impl Turn {
    pub(crate) fn find(a: i64, b: i64) -> Self {
        let height = |x: i64| pixel_within(reach(b, a, 2 * x) + 1, b);
        let in_region_one = |x: i64| {
            i128::from(b * b) * i128::from(2 * x) < i128::from(a * a) * i128::from(height(x))
        };
        // The ideal curve turns at x = rx² / √(rx² + ry²), and the walk nearly always next to that.
        let ideal = a * a / (2 * (a * a / 4 + b * b / 4).isqrt()).max(1) / 2;
        let (mut x, mut beyond, mut middle, mut stride) = (0, a / 2, ideal, 1);
        while x < beyond {
            if !(x..beyond).contains(&middle) {
                middle = (x + beyond) / 2;
            }
            if in_region_one(middle) {
                (x, middle) = (middle + 1, middle + stride);
            } else {
                (beyond, middle) = (middle, middle - stride);
            }
            stride = (2 * stride).min(a);
        }
        let t = if x == 0 { b } else { height(x).max(height(x - 1) - 2) };
        Self { s: 2 * x, t }
    }

    pub(crate) fn pixel(self) -> Point {
        Point::new((self.s / 2) as i32, (self.t / 2) as i32)
    }

    /// Returns the first and the last pixel in row `t` of the quadrant, from the values that the
    /// exact rule uses.
    #[inline]
    pub(crate) fn run(
        self,
        t: i64,
        nearest: impl FnOnce() -> i64,
        first: i64,
        last: i64,
    ) -> (i64, i64) {
        if t > self.t {
            (first, last.min(self.s - 2))
        } else if t == self.t {
            (first.min(self.s), self.s)
        } else {
            let s = nearest().max(self.s).min(self.s + self.t - t);
            (s, s)
        }
    }
}
