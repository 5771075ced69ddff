//! Regions within eight rows, as one stretch of columns in each.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, mask32x8};

/// A column beyond any that a shape reaches.
const FAR: i32 = 1 << 28;

/// The columns `left..right` in each of eight rows; none if `right <= left`.
#[derive(Clone, Copy)]
pub(crate) struct Spans<S: Simd> {
    pub(crate) left: i32x8<S>,
    pub(crate) right: i32x8<S>,
}

impl<S: Simd> Spans<S> {
    #[inline(always)]
    pub(crate) fn columns(simd: S, left: i32, right: i32) -> Self {
        Self { left: i32x8::splat(simd, left), right: i32x8::splat(simd, right) }
    }

    #[inline(always)]
    pub(crate) fn nowhere(simd: S) -> Self {
        Self::columns(simd, FAR, FAR)
    }

    /// Returns what lies left of `cut` in each row if `is_left`, or else what lies from `cut` on.
    #[inline(always)]
    pub(crate) fn beside(cut: i32x8<S>, is_left: bool) -> Self {
        // This uses arithmetic, because a branch on the side would often be mispredicted.
        let far = if is_left { -FAR } else { FAR };
        Self { left: cut.min(far), right: cut.max(far) }
    }

    #[inline(always)]
    pub(crate) fn has_pixels(self) -> mask32x8<S> {
        self.right.simd_gt(self.left)
    }

    /// Keeps the spans in the chosen rows, and empties the others.
    #[inline(always)]
    pub(crate) fn only(self, rows: mask32x8<S>) -> Self {
        Self { right: rows.select(self.right, self.left), ..self }
    }

    #[inline(always)]
    pub(crate) fn shifted(self, columns: i32) -> Self {
        Self { left: self.left + columns, right: self.right + columns }
    }

    #[inline(always)]
    pub(crate) fn intersection(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.min(other.right) }
    }

    /// Returns what lies left of `gap`, and what lies right of it. The two never overlap.
    #[inline(always)]
    pub(crate) fn without(self, gap: Self) -> [Self; 2] {
        let after_gap = gap.left.max(gap.right);
        [
            Self { right: self.right.min(gap.left), ..self },
            Self { left: self.left.max(after_gap), ..self },
        ]
    }
}

/// A convex region and a hole in it. For a thin curve, they are its fill and what its outline
/// encloses.
#[derive(Clone, Copy)]
pub(crate) struct Ring<S: Simd> {
    pub(crate) outer: Spans<S>,
    pub(crate) hole: Spans<S>,
}

impl<S: Simd> Ring<S> {
    #[inline(always)]
    pub(crate) fn solid(outer: Spans<S>) -> Self {
        Self { outer, hole: Spans::nowhere(outer.left.simd) }
    }

    #[inline(always)]
    pub(crate) fn sides(self) -> [Spans<S>; 2] {
        self.outer.without(self.hole)
    }
}
