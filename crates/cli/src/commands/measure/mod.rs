//! What `bench` and `stress` share: timing frames, comparing them with a saved run, and reporting.

pub(super) mod baseline;
pub(super) mod change;
pub(super) mod chart;
pub(super) mod conditions;
pub(super) mod report;
pub(super) mod timing;
mod yardstick;
