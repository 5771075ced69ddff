//! Geometry without pixels or colours: the ellipse, its offsets and sectors, and the bands of a
//! canvas.

mod arc;
mod band;
mod chords;
mod distance;
mod group;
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
pub(crate) use band::{BAND_ROWS, Band, STRIP_ROWS};
pub(crate) use chords::Chords;
pub(crate) use distance::{Distance, Lead};
pub(crate) use group::{Centres, Directions, GROUP, Group, MAX_GROUP_ANGLE, Ovals};
pub(crate) use layer::Layer;
pub(crate) use measures::{BATCH, Measures};
pub(crate) use oval::{Local, Oval};
pub(crate) use point::Point;
pub(crate) use rows::RowSet;
pub(crate) use sector::{Sector, Wedge};
pub(crate) use shift::Shift;
pub(crate) use spans::{Ring, Spans};
use upright::snap;
pub(crate) use upright::{Size, Upright};
