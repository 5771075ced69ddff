//! Where things are: the ellipse, its offsets and sectors, and the bands of a canvas.

mod arc;
mod band;
mod chords;
mod distance;
mod layer;
mod measures;
mod oval;
mod point;
mod rows;
mod sector;
mod shift;
mod spans;
mod upright;

pub(crate) use arc::Arcs;
pub(crate) use band::{BAND_ROWS, Band};
pub(crate) use chords::Chords;
pub(crate) use distance::{Distance, Lead};
pub(crate) use layer::Layer;
pub(crate) use measures::{BATCH, Measures};
pub(crate) use oval::{Local, Oval, offset_slack};
pub(crate) use point::Point;
pub(crate) use rows::RowSet;
pub(crate) use sector::{Sector, Wedge};
pub(crate) use shift::Shift;
pub(crate) use spans::{Ring, Spans};
pub(crate) use upright::{Size, Upright, snap};
