//! One module for each command, and the timing that two of them share.

pub(crate) mod bench;
mod conditions;
pub(crate) mod render;
pub(crate) mod stress;
mod timing;
pub(crate) mod trace;
#[cfg_attr(not(feature = "viewer"), path = "no_view.rs")]
pub(crate) mod view;
