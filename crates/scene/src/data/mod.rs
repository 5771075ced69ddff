//! The ellipses that a reader has found, and the frames that they fall into.

mod dataset;
mod frames;
mod geometry;
mod index;
mod numbering;
mod paging;
mod preview;

pub(crate) use dataset::{Dataset, retain};
pub(crate) use frames::Frame;
pub(crate) use geometry::{Geometry, MAX_VALUE, TOO_LARGE};
pub(crate) use index::Index;
pub(crate) use paging::Paging;
pub use preview::Preview;
