//! The incremental midpoint walk behind every row of pixels.
//!
//! All lengths here are doubled, so that pixel centres and the midpoints between them are both
//! whole numbers, for odd and even boxes alike. With `a` and `b` the doubled radii, the decision
//! function is `F(s, t) = b²s² + a²t² - a²b²`.

use crate::word::{ByWidth, NARROW_RADIUS, Word};

/// The reach on a line that misses the ellipse.
pub(crate) const MISSED: i64 = -1;

/// Unit steps tried before a square root takes over, which costs about as much as this many.
/// Without it, one row of a very flat ellipse could take a billion steps.
const STEPS_BEFORE_ROOT: u32 = 24;

/// The largest `s` with `F(s, t) <= 0`, straight from the definition.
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

/// The last pixel centre at or before `s`, in a box of doubled radius `a`.
#[inline]
pub(crate) fn pixel_within(s: i64, a: i64) -> i64 {
    s - ((s - a) & 1)
}

/// Follows [`reach`] down the ellipse, half a row at a time.
pub(crate) type Boundary = ByWidth<Cursor<i64>, Cursor<i128>>;

impl Boundary {
    pub(crate) fn new(a: i64, b: i64, t: i64) -> Self {
        if a.max(b) <= 2 * i64::from(NARROW_RADIUS) {
            Self::Narrow(Cursor::new(a, b, t))
        } else {
            Self::Wide(Cursor::new(a, b, t))
        }
    }

    /// The reach on the current line, on the next and on the one after, where the walk then is.
    #[inline]
    pub(crate) fn cross_row(&mut self) -> [i64; 3] {
        match self {
            Self::Narrow(cursor) => [cursor.s, cursor.advance(), cursor.advance()],
            Self::Wide(cursor) => [cursor.s, cursor.advance(), cursor.advance()],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor<W> {
    a: i64,
    b: i64,
    a_squared: W,
    b_squared: W,
    s: i64,
    t: i64,
    /// `F(s, t)`, unless `s` is [`MISSED`].
    f: W,
}

impl<W: Word> Cursor<W> {
    fn new(a: i64, b: i64, t: i64) -> Self {
        let (a_squared, b_squared) = (W::from(a * a), W::from(b * b));
        let (s, f) = Self::locate(a, b, t);
        Self { a, b, a_squared, b_squared, s, t, f }
    }

    fn locate(a: i64, b: i64, t: i64) -> (i64, W) {
        let s = reach(a, b, t);
        if s == MISSED {
            return (s, W::ZERO);
        }
        let f =
            i128::from(b * b) * i128::from(s * s - a * a) + i128::from(a * a) * i128::from(t * t);
        (s, W::narrow(f))
    }

    #[inline(always)]
    fn advance(&mut self) -> i64 {
        self.t += 1;
        if self.s == MISSED || self.t > self.b || !self.step_to_curve() {
            (self.s, self.f) = Self::locate(self.a, self.b, self.t);
        }
        self.s
    }

    /// Moves `s` onto the new line's reach by unit steps, unless that takes too many.
    #[inline(always)]
    fn step_to_curve(&mut self) -> bool {
        self.f += self.a_squared * W::from(2 * self.t - 1);
        if self.t <= 0 {
            for _ in 0..STEPS_BEFORE_ROOT {
                let further = self.f + self.b_squared * W::from(2 * self.s + 1);
                if further > W::ZERO {
                    return true;
                }
                (self.s, self.f) = (self.s + 1, further);
            }
        } else {
            for _ in 0..STEPS_BEFORE_ROOT {
                if self.f <= W::ZERO {
                    return true;
                }
                self.f -= self.b_squared * W::from(2 * self.s - 1);
                self.s -= 1;
            }
        }
        false
    }
}
