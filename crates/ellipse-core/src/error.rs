use core::fmt;

use crate::MAX_RADIUS;

/// Why an ellipse could not be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// This radius, rounded up, is above [`MAX_RADIUS`].
    RadiusTooLarge(u32),
    /// A side of the box would lie at this coordinate, which `i32` does not hold.
    OutOfRange(i64),
    /// The box's right or bottom side comes before its left or top side.
    InvertedBox {
        /// The coordinate of the left or top side.
        first: i32,
        /// The coordinate of the right or bottom side.
        last: i32,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RadiusTooLarge(radius) => {
                write!(f, "radius {radius} is above the limit of {MAX_RADIUS}")
            }
            Self::OutOfRange(side) => {
                write!(f, "the ellipse reaches coordinate {side}, which does not fit 32 bits")
            }
            Self::InvertedBox { first, last } => {
                write!(f, "the box ends at {last}, before it starts at {first}")
            }
        }
    }
}

impl core::error::Error for Error {}
