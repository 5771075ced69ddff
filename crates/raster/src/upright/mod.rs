//! Crisp unrotated ellipses. `ellipse-core` decides their pixels; this module remembers them by
//! size, as bit masks for small boxes and as row tables for middling ones.

mod queue;
mod snap;
mod stamp;
mod tables;

pub(crate) use queue::{Imprint, StampQueue};
pub(crate) use snap::{Size, Upright, snap, to_columns};
pub(crate) use stamp::{STAMP_SIDE, Stamp, StampId};
pub(crate) use tables::{TableId, Tables};
