//! The two-region midpoint walk as textbooks give it, one decision at a time.
//!
//! The walk covers one quadrant in the textbook's own coordinates: the centre is the origin, and it
//! goes from `(0, ry)` until y is 0. Its decision function is `F(x, y) = ry²x² + rx²y² - rx²ry²`.
//! [`Point::mirrored`](crate::Point::mirrored) gives the other three quadrants.
//!
//! ```
//! use ellipse_core::{Point, textbook::{Region, Walk}};
//!
//! let first = Walk::new(8, 6)?.next().unwrap();
//! assert_eq!((first.region, first.pixel), (Region::One, Point::new(1, 6)));
//! assert_eq!(first.parameter.to_string(), "-332");
//!
//! // One of the textbook's defects: a flat ellipse stops short of its tip.
//! assert_eq!(Walk::new(100, 1)?.last().unwrap().pixel, Point::new(87, 0));
//! # Ok::<(), ellipse_core::Error>(())
//! ```

mod step;
mod turn;
mod walk;

pub use step::{Increment, Parameter, Region, Step};
pub(crate) use turn::Turn;
pub use walk::Walk;
