//! Crisp geometry within a band, as one run of columns per row.

use std::ops::Range;

use super::BAND_ROWS;

/// Beyond every column that a shape reaches.
const FAR: i32 = 1 << 28;

/// The columns `left..right` in each row; none if `right <= left`.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Spans {
    pub(crate) left: [i32; BAND_ROWS],
    pub(crate) right: [i32; BAND_ROWS],
}

impl Spans {
    pub(crate) const EVERYWHERE: Self = Self::columns(-FAR..FAR);
    pub(crate) const NOWHERE: Self = Self::columns(FAR..FAR);

    #[inline(always)]
    pub(crate) const fn columns(columns: Range<i32>) -> Self {
        Self { left: [columns.start; BAND_ROWS], right: [columns.end; BAND_ROWS] }
    }

    #[inline(always)]
    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let mut both = *self;
        for row in 0..BAND_ROWS {
            both.left[row] = self.left[row].max(other.left[row]);
            both.right[row] = self.right[row].min(other.right[row]);
        }
        both
    }

    /// What lies left of `gap`, and what lies right of it. They never overlap.
    #[inline(always)]
    pub(crate) fn without(&self, gap: &Self) -> [Self; 2] {
        let [mut before, mut after] = [*self; 2];
        for row in 0..BAND_ROWS {
            before.right[row] = self.right[row].min(gap.left[row]);
            after.left[row] = self.left[row].max(gap.left[row].max(gap.right[row]));
        }
        [before, after]
    }
}

/// A convex region and a hole in it. For a thin curve, they are its fill and what its outline encloses.
pub(crate) struct Ring {
    pub(crate) outer: Spans,
    pub(crate) hole: Spans,
}

impl Ring {
    pub(crate) const EMPTY: Self = Self { outer: Spans::NOWHERE, hole: Spans::NOWHERE };

    #[inline(always)]
    pub(crate) fn sides(&self) -> [Spans; 2] {
        self.outer.without(&self.hole)
    }
}
