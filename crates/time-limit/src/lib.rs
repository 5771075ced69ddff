//! A time limit for tests that would hang if what they test were broken.
//!
//! `cargo test` has no such limit, and the crates that add one take longer to build than most of
//! the tests take to run.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

/// This is no speed goal. It leaves room for a busy machine and for an emulator.
const LIMIT: Duration = Duration::from_secs(300);

/// Fails the test program, and names the current test, unless it is dropped in time.
#[derive(Debug)]
#[must_use = "the limit only holds until this is dropped"]
pub struct TimeLimit {
    _alive: Sender<()>,
}

impl TimeLimit {
    /// Starts the clock for the test on this thread.
    pub fn start() -> Self {
        let (alive, dropped) = mpsc::channel();
        let test = thread::current().name().unwrap_or("a test").to_owned();
        thread::spawn(move || {
            if dropped.recv_timeout(LIMIT) == Err(RecvTimeoutError::Timeout) {
                // A thread cannot be stopped, and `eprintln` would go to the captured output.
                let _ = writeln!(std::io::stderr(), "{test} hangs: it has run for {LIMIT:?}");
                std::process::exit(101);
            }
        });
        Self { _alive: alive }
    }
}
