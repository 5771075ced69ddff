//! The incremental midpoint walk behind every row of pixels.
//!
//! All lengths here are doubled, so that pixel centres and the midpoints between them are both
//! whole numbers, for odd and even boxes alike. With `a` and `b` the doubled radii, the decision
//! function is `F(s, t) = b²s² + a²t² - a²b²`.

use core::hint::select_unpredictable;

use crate::word::{ByWidth, NARROW_RADIUS, Word};

/// The value of [`reach`] on a line that misses the ellipse.
const MISSED: i64 = -1;

/// The number of one-pixel steps that are tried before a square root takes over, which costs about
/// as much. Without this limit, one row of a very flat ellipse could take a billion steps.
const STEPS_BEFORE_ROOT: u32 = 32;

/// Returns the largest `s` with `F(s, t) <= 0`, straight from the definition.
pub(crate) fn reach(a: i64, b: i64, t: i64) -> i64 {
    if t.abs() > b {
        return MISSED;
    }
    if b == 0 {
        return a;
    }
    let square = u128::from((a * a) as u64) * u128::from((b * b - t * t) as u64);
    let root = u64::try_from(square).map_or_else(|_| square.isqrt() as u64, u64::isqrt);
    root as i64 / b
}

/// Returns the last pixel centre at or before `s`, in a box of doubled radius `a`.
#[inline]
pub(crate) fn pixel_within(s: i64, a: i64) -> i64 {
    s - ((s - a) & 1)
}

/// What the walk finds in one row of the right half.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    /// The columns whose crossings are nearest this row: those between the midlines around it.
    /// There are none if `last` is less than `first`.
    pub(crate) first: i64,
    pub(crate) last: i64,
    /// The pixel nearest the row's own crossing is among those columns or next to them, so one
    /// midpoint at each end tells whether it adds to them.
    pub(crate) starts_sooner: bool,
    pub(crate) ends_later: bool,
}

/// Follows the last pixel centre inside the curve down the midlines between rows.
pub(crate) type Boundary = ByWidth<Cursor<i64>, Cursor<i128>>;

impl Boundary {
    /// Starts on the midline above row `t`.
    pub(crate) fn new(a: i64, b: i64, t: i64) -> Self {
        if a.max(b) <= 2 * i64::from(NARROW_RADIUS) {
            Self::Narrow(Cursor::new(a, b, t - 1))
        } else {
            Self::Wide(Cursor::new(a, b, t - 1))
        }
    }

    /// Moves on to the midline below row `t`.
    #[inline(always)]
    pub(crate) fn cross_row(&mut self, a: i64, b: i64, t: i64) -> Crossing {
        match self {
            Self::Narrow(cursor) => cursor.cross_row(a, b, t),
            Self::Wide(cursor) => cursor.cross_row(a, b, t),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<W> {
    /// The last pixel centre inside the curve, which is negative if the midline has none.
    s: i64,
    /// The value of F there, and how much greater it is half a pixel to the right and half a row
    /// down.
    f: W,
    rightward: W,
    downward: W,
    /// How much those two differences grow from one half step to the next, which is 2b² and 2a².
    rightward_growth: W,
    downward_growth: W,
}

impl<W: Word> Cursor<W> {
    #[inline(never)]
    fn new(a: i64, b: i64, t: i64) -> Self {
        let s = pixel_within(reach(a, b, t), a);
        let f =
            i128::from(b * b) * i128::from(s * s - a * a) + i128::from(a * a) * i128::from(t * t);
        let (a_squared, b_squared) = (W::from(a * a), W::from(b * b));
        Self {
            s,
            f: W::narrow(f),
            rightward: b_squared * W::from(2 * s + 1),
            downward: a_squared * W::from(2 * t + 1),
            rightward_growth: b_squared + b_squared,
            downward_growth: a_squared + a_squared,
        }
    }

    #[inline(always)]
    fn cross_row(&mut self, a: i64, b: i64, t: i64) -> Crossing {
        // On each midline, note the pixel and whether the midpoint to its right on the row is
        // inside.
        let above = (self.s, self.f + self.rightward + self.downward <= W::ZERO);
        let half = self.downward + self.downward_growth;
        self.f += self.downward + half;
        self.downward = half + self.downward_growth;
        if !(if t < 0 { self.step_outward() } else { self.step_inward() }) {
            *self = Self::new(a, b, t + 1);
        }
        let below = (self.s, self.f + self.rightward - half <= W::ZERO);

        let (far, near) = if t < 0 { (above, below) } else { (below, above) };
        // The middle row reaches further than either of its midlines.
        let (last, ends_later) = if t == 0 { (a, false) } else { near };
        Crossing { first: far.0 + 2, last, starts_sooner: !far.1, ends_later }
    }

    /// Steps for as long as the next pixel centre is inside, unless that takes too many.
    #[inline(always)]
    fn step_outward(&mut self) -> bool {
        let growth = self.rightward_growth;
        // In a steep row the first step is unpredictable and there is no second, so the first has
        // no branch.
        let change = self.rightward + self.rightward + growth;
        let is_inside = self.f + change <= W::ZERO;
        self.s += 2 * i64::from(is_inside);
        self.f += select_unpredictable(is_inside, change, W::ZERO);
        self.rightward += select_unpredictable(is_inside, growth + growth, W::ZERO);
        for _ in 0..STEPS_BEFORE_ROOT {
            let next = self.f + self.rightward + self.rightward + growth;
            if next > W::ZERO {
                return true;
            }
            (self.s, self.f, self.rightward) = (self.s + 2, next, self.rightward + growth + growth);
        }
        false
    }

    /// Steps back for as long as the pixel centre is outside, unless that takes too many.
    #[inline(always)]
    fn step_inward(&mut self) -> bool {
        let growth = self.rightward_growth;
        let (is_outside, before) =
            ((self.f > W::ZERO) & (self.s >= 0), self.rightward - growth - growth);
        self.s -= 2 * i64::from(is_outside);
        self.f -= select_unpredictable(is_outside, before + before + growth, W::ZERO);
        self.rightward = select_unpredictable(is_outside, before, self.rightward);
        for _ in 0..STEPS_BEFORE_ROOT {
            if self.f <= W::ZERO || self.s < 0 {
                return true;
            }
            (self.s, self.rightward) = (self.s - 2, self.rightward - growth - growth);
            self.f -= self.rightward + self.rightward + growth;
        }
        false
    }
}
