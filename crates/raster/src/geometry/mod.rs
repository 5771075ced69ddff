//! Where things are: the ellipse, its offsets and sectors, and the bands of a canvas.

mod band;
mod dense;
mod flatten;
mod layer;
mod oval;
mod rows;
mod sector;
mod spans;
mod upright;

pub(crate) use band::{BAND_ROWS, Band};
pub(crate) use dense::{Sampling, Vertices};
pub(crate) use flatten::{Contour, Edges};
pub(crate) use layer::Layer;
pub(crate) use oval::{Oval, Point};
pub(crate) use rows::RowSet;
pub(crate) use sector::Sector;
pub(crate) use spans::{Ring, Spans};
pub(crate) use upright::{Size, Upright, snap, to_columns};
