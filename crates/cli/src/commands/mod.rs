//! One module for each command, and the measuring that two of them share.

pub(crate) mod bench;
mod measure;
pub(crate) mod render;
pub(crate) mod stress;
pub(crate) mod trace;
#[cfg_attr(not(feature = "viewer"), path = "no_view.rs")]
pub(crate) mod view;
