//! The `ellipses` command.

#![forbid(unsafe_code)]

mod arenas;
mod arguments;
mod commands;
mod failure;
mod setup;
mod signals;
mod slips;
mod terminal;
mod values;

use std::process::ExitCode;

use arguments::Command;
use failure::Failure;

fn main() -> ExitCode {
    arenas::share_one_if_limited();
    arguments::parse().and_then(run).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::View(arguments) => commands::view::run(&arguments),
        Command::Render(arguments) => commands::render::run(&arguments),
        Command::Bench(arguments) => commands::bench::run(&arguments),
        Command::Stress(arguments) => commands::stress::run(&arguments),
        Command::Trace(arguments) => commands::trace::run(&arguments),
        Command::Completions { shell } => {
            terminal::print(|out| out.write_all(&arguments::completions(shell)))
        }
    }
}
