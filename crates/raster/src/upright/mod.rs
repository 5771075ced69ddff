//! Crisp unrotated ellipses. `ellipse-core` decides their pixels; this module remembers them by
//! size, as bit masks for small boxes and as row tables for middling ones.

mod snap;
mod stamp;
mod tables;

pub(crate) use snap::{Size, Upright, snap};
pub(crate) use stamp::{STAMP_SIDE, Stamp, StampId, Stamps};
pub(crate) use tables::Tables;
