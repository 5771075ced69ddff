//! The integer type in which a walk keeps its decision parameter.

use core::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// The largest radius whose walks fit `i64`.
///
/// A walk stays within two pixels of the curve, where 4F and its increments are below 32 r³.
pub(crate) const NARROW_RADIUS: u32 = 1 << 18;

pub(crate) trait Word:
    Copy
    + Ord
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;

    /// Converts a value that is known to fit, although computing it needed 128 bits.
    fn narrow(value: i128) -> Self;
}

impl Word for i64 {
    const ZERO: Self = 0;

    #[inline]
    fn narrow(value: i128) -> Self {
        debug_assert!(Self::try_from(value).is_ok());
        value as Self
    }
}

impl Word for i128 {
    const ZERO: Self = 0;

    #[inline]
    fn narrow(value: i128) -> Self {
        value
    }
}

/// A walk in whichever word its radii need.
#[derive(Clone, Debug)]
pub(crate) enum ByWidth<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}
