use core::fmt;

use crate::Point;

/// The part of the quadrant that a step is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// The curve is flatter than 45°, and x grows at every step.
    One,
    /// The curve is steeper than 45°, and y falls at every step.
    Two,
}

impl Region {
    /// Returns the region's number, 1 or 2.
    pub const fn number(self) -> u8 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }
}

/// Which of the four increments turns a parameter into the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Increment {
    /// Region 1 with p < 0: y stays.
    A,
    /// Region 1 with p ≥ 0: y falls.
    B,
    /// Region 2 with p > 0: x stays.
    C,
    /// Region 2 with p ≤ 0: x grows.
    D,
}

impl Increment {
    /// Returns the increment's letter: `a`, `b`, `c` or `d`.
    pub const fn letter(self) -> char {
        (b'a' + self as u8) as char
    }

    /// Returns the increment's formula in ASCII, in terms of the pixel (x, y) that was just chosen.
    pub const fn formula(self) -> &'static str {
        match self {
            Self::A => "2 ry^2 x + ry^2",
            Self::B => "2 ry^2 x - 2 rx^2 y + ry^2",
            Self::C => "rx^2 - 2 rx^2 y",
            Self::D => "2 ry^2 x - 2 rx^2 y + rx^2",
        }
    }
}

/// A value of the decision function, which is a multiple of ¼. It displays as an exact decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameter(pub(super) i128);

impl Parameter {
    /// Returns four times the value, which is a whole number.
    pub const fn quarters(self) -> i128 {
        self.0
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let quarters = self.0.unsigned_abs();
        let fraction = ["", ".25", ".5", ".75"][(quarters % 4) as usize];
        write!(f, "{sign}{}{fraction}", quarters / 4)
    }
}

/// One decision of the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// The region in which the decision was made.
    pub region: Region,
    /// The number of earlier steps in that region.
    pub k: u32,
    /// The decision function at the midpoint between the two [`candidates`](Self::candidates).
    pub parameter: Parameter,
    /// The pixel that the walk came from.
    pub from: Point,
    /// The candidate that the parameter chose.
    pub pixel: Point,
    /// The increment that follows from the choice.
    pub increment: Increment,
    /// The value of that increment.
    pub change: Parameter,
}

impl Step {
    /// Returns the two pixels that the step chose between: first the straight move, and then the
    /// diagonal one.
    pub const fn candidates(&self) -> [Point; 2] {
        let Point { x, y } = self.from;
        let straight = match self.region {
            Region::One => Point::new(x + 1, y),
            Region::Two => Point::new(x, y - 1),
        };
        [straight, Point::new(x + 1, y - 1)]
    }
}
