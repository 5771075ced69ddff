//! What stands in for the window in a build without the `viewer` feature.

use crate::Failure;
use crate::arguments::{Trace, View};

pub(crate) fn run(_: &View) -> Result<(), Failure> {
    Err(missing())
}

pub(crate) fn inspect(_: &Trace) -> Result<(), Failure> {
    Err(missing())
}

fn missing() -> Failure {
    Failure::NoWindow(
        "this build has no window: it was made without the `viewer` feature".to_owned(),
    )
}
