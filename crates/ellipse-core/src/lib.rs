//! The integer midpoint ellipse algorithm: one ellipse in, points and spans out.
//!
//! The crate is `no_std`, never allocates, and uses no floating point. Coordinates are pixels, x to
//! the right and y down. Radii go up to [`MAX_RADIUS`].
//!
//! ```
//! use ellipse_core::{Ellipse, Point};
//!
//! let ellipse = Ellipse::new(Point::new(4, 2), 4, 2)?;
//! let mut picture = [[b'.'; 9]; 5];
//! for point in ellipse.outline_points() {
//!     picture[point.y as usize][point.x as usize] = b'#';
//! }
//! assert_eq!(&picture[0], b"..#####..");
//! assert_eq!(&picture[1], b".#.....#.");
//! assert_eq!(&picture[2], b"#.......#");
//! # Ok::<(), ellipse_core::Error>(())
//! ```
//!
//! [`Ellipse`] gives pixels row by row under either [`Rule`], and can start at any row.
//! [`textbook::Walk`] shows the classic algorithm one decision at a time.
//!
//! The `embedded-graphics` feature adds `Ellipse::filled` and `Ellipse::outlined`, which are
//! `Drawable` on any target.

#![no_std]
#![forbid(unsafe_code)]

mod boundary;
mod ellipse;
#[cfg(feature = "embedded-graphics")]
mod embedded;
mod error;
mod point;
mod rows;
mod spans;
pub mod textbook;
mod word;

pub use ellipse::{Ellipse, MAX_RADIUS, Position, Rule};
#[cfg(feature = "embedded-graphics")]
pub use embedded::Styled;
pub use error::Error;
pub use point::Point;
pub use rows::{Row, Rows};
pub use spans::{FillSpans, OutlinePoints, OutlineSpans, Span};
