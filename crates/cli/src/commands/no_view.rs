//! What stands in for the window in a build without the `viewer` feature.

use crate::arguments::{Trace, View};
use crate::{Failure, slips};

pub(crate) fn run(arguments: &View) -> Result<(), Failure> {
    let name = arguments.scene.display().to_string();
    Err(match slips::command_like(&name).filter(|_| !arguments.scene.exists()) {
        Some(command) => Failure::UnknownCommand(name, command),
        None => missing(),
    })
}

pub(crate) fn inspect(_: &Trace) -> Result<(), Failure> {
    Err(missing())
}

fn missing() -> Failure {
    Failure::NoWindow(
        "this build has no window: it was made without the `viewer` feature".to_owned(),
    )
}
