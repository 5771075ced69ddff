//! The chords in which pixel rows cross an ellipse, for eight rows at a time.
//!
//! Take W and H for half the sides of its box and K for its [skew](Oval::skew). From its centre it
//! is `H²x² - 2Kxy + W²y² = rx²ry²`, and since `W²H² - K² = rx²ry²`, solving for x gives
//!
//! ```text
//! x = (K / H²) y ± (rx ry / H²) √(H² - y²)
//!      slope         stretch
//! ```

use fearless_simd::prelude::*;

use super::{Oval, Spans};
use crate::simd::PerRow;

/// The constants of that formula for one ellipse. Heights are counted from its centre.
#[derive(Clone, Copy)]
pub(crate) struct Chords<F> {
    half_width: F,
    pub(crate) half_height: F,
    /// How far below the centre the rightmost point is.
    pub(crate) tip: F,
    slope: F,
    stretch: F,
}

impl<F> Chords<F> {
    #[inline(always)]
    pub(crate) fn new<S: Simd>(simd: S, oval: &Oval) -> Self
    where
        F: PerRow<S>,
    {
        let scale = 1.0 / (oval.half_height * oval.half_height);
        Self {
            half_width: F::of(simd, oval.half_width),
            half_height: F::of(simd, oval.half_height),
            tip: F::of(simd, oval.skew / oval.half_width),
            slope: F::of(simd, oval.skew * scale),
            stretch: F::of(simd, oval.rx * oval.ry * scale),
        }
    }

    /// Returns the left and right end of each chord. A row that misses the ellipse gets its top or
    /// bottom point.
    #[inline(always)]
    pub(crate) fn ends<S: Simd>(&self, dy: F) -> (F, F)
    where
        F: PerRow<S>,
    {
        let dy = dy.min(self.half_height).max(-self.half_height);
        let reach = ((self.half_height + dy) * (self.half_height - dy)).sqrt() * self.stretch;
        (dy * self.slope - reach, dy * self.slope + reach)
    }

    /// Returns the pixels whose centres are inside the ellipse, whose own centre is in column `x`.
    #[inline(always)]
    pub(crate) fn holding<S: Simd>(&self, x: F, dy: F) -> Spans<S>
    where
        F: PerRow<S>,
    {
        let (left, right) = self.ends(dy);
        between(x + left, x + right, self.half_height - dy.abs())
    }

    /// Puts a square of half side `reach` around each pixel's centre. Returns the pixels whose
    /// square meets the ellipse, and those whose square is wholly inside it.
    #[inline(always)]
    pub(crate) fn squares<S: Simd>(&self, x: F, dy: F, reach: F) -> [Spans<S>; 2]
    where
        F: PerRow<S>,
    {
        let (top, bottom, room) =
            (self.ends(dy - reach), self.ends(dy + reach), self.half_height - dy.abs());
        // A side is furthest out at the square's top or bottom, unless its tip is between them.
        let left =
            (dy + self.tip).abs().simd_le(reach).select(-self.half_width, top.0.min(bottom.0));
        let right =
            (dy - self.tip).abs().simd_le(reach).select(self.half_width, top.1.max(bottom.1));
        let (less, more) = (x - reach, x + reach);
        [
            between(less + left, more + right, room + reach),
            between(more + top.0.max(bottom.0), less + top.1.min(bottom.1), room - reach),
        ]
    }
}

/// Returns the pixels whose centres lie from `left` to `right`, in the rows where `room` is not
/// negative.
#[inline(always)]
fn between<S: Simd, F: PerRow<S>>(left: F, right: F, room: F) -> Spans<S> {
    Spans { left: left.ceil_to_int(), right: right.floor_to_int() + 1 }
        .only(room.is_at_least_zero())
}
