//! Running the binary in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use image::RgbaImage;
use time_limit::TimeLimit;

const BINARY: &str = env!("CARGO_BIN_EXE_ellipses");

pub(crate) struct Folder {
    folder: tempfile::TempDir,
    /// Any test that waits for the binary would hang with it.
    _limit: TimeLimit,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), _limit: TimeLimit::start() }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Prepares the binary to run without a display. The arguments are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        // The emulator, where the binary is for another processor.
        let runner = std::env::var("ELLIPSES_TEST_RUNNER").ok().filter(|runner| !runner.is_empty());
        let mut command = Command::new(runner.as_deref().unwrap_or(BINARY));
        command.args(runner.map(|_| BINARY));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder.path())
            .stdin(Stdio::null());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Returns the standard output of a run that must succeed.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> Vec<u8> {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }

    #[allow(dead_code, reason = "not every test program draws")]
    #[track_caller]
    pub(crate) fn render(&self, arguments: &str) -> RgbaImage {
        image::load_from_memory(&self.run(&format!("render {arguments} -o -")))
            .unwrap()
            .into_rgba8()
    }
}

/// Waits for something that another process does. The limit only keeps a failure from hanging.
#[cfg(unix)]
#[allow(dead_code, reason = "not every test program waits")]
#[track_caller]
pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..1200 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    panic!("gave up waiting until {what}");
}
