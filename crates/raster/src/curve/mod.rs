//! The true geometry of an ellipse, for everything that does not snap to a box: rotation, thick
//! strokes and sectors.

mod dense;
mod flatten;
mod oval;
mod rotated;
mod sector;
mod thick;

pub(crate) use dense::{Sampling, Vertices};
pub(crate) use flatten::{Contour, Edges};
pub(crate) use oval::{Oval, Point};
pub(crate) use rotated::trace_rotated;
pub(crate) use sector::Sector;
pub(crate) use thick::trace_thick;
