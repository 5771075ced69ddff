//! Results on standard output; progress and warnings on standard error. Neither panics when closed.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use ellipse_scene::Printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Failure;

pub(crate) const STDOUT: &str = "to standard output";

pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|error| Failure::Write(STDOUT.to_owned(), error))
}

/// Writes a line to standard error. It may hold a file's own text, so control characters are spelt
/// out.
pub(crate) fn tell(text: impl Display) {
    for line in text.to_string().split('\n') {
        let _ = writeln!(io::stderr(), "{}", Printable(line));
    }
}

/// Returns a progress bar that shows only on a terminal, and is cleared when it is dropped.
pub(crate) fn progress(len: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(len)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}
