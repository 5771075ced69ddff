use std::ops::{BitAnd, Range};

/// Some of a band's rows, a bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowSet(pub(crate) u32);

impl RowSet {
    pub(crate) const ALL: Self = Self(u32::MAX);

    /// Both ends must be in `0..=32`.
    #[inline(always)]
    pub(crate) fn range(start: i32, end: i32) -> Self {
        Self((u64::MAX << start & !(u64::MAX << end)) as u32)
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// From the first row to just past the last.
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
