use std::ops::{BitAnd, Range};

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

/// A set of rows of a band, with one bit for each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowSet(pub(crate) u32);

impl RowSet {
    pub(crate) const ALL: Self = Self(u32::MAX);

    /// Returns the rows `start..end`. Both ends must be in `0..=32`.
    #[inline(always)]
    pub(crate) fn range(start: i32, end: i32) -> Self {
        Self((u64::MAX << start & !(u64::MAX << end)) as u32)
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Removes and returns the first eight rows. If there are fewer, the other lanes hold 32.
    #[inline(always)]
    pub(crate) fn take_eight<S: Simd>(&mut self, simd: S) -> i32x8<S> {
        let mut rows = [0; 8];
        for row in &mut rows {
            (*row, self.0) = (self.0.trailing_zeros() as i32, self.0 & self.0.wrapping_sub(1));
        }
        i32x8::load_array(simd, rows)
    }

    /// Returns the range from the first row to just past the last.
    #[inline(always)]
    pub(crate) fn bounds(self) -> Range<usize> {
        self.0.trailing_zeros() as usize..32 - self.0.leading_zeros() as usize
    }
}

impl BitAnd for RowSet {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
