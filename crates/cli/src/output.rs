//! Writing a file so that it is either whole or as it was, whatever happens.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;
use tempfile::TempPath;

use crate::Failure;
use crate::terminal::STDOUT;

/// The temporary file being written. Whoever takes it from here removes it or puts it in place.
static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The files that a command reads.
pub(crate) struct Inputs(Vec<Handle>);

impl Inputs {
    pub(crate) fn new<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let handle = |path: &Path| {
            if path.as_os_str() == "-" { Handle::stdin().ok() } else { regular_file(path) }
        };
        Self(paths.into_iter().filter_map(handle).collect())
    }

    /// Fails if `path` is one of them, under whatever name.
    pub(crate) fn protect(&self, path: &Path) -> Result<(), Failure> {
        match regular_file(path) {
            Some(output) if self.0.contains(&output) => {
                Err(Failure::WouldOverwrite(path.display().to_string()))
            }
            _ => Ok(()),
        }
    }
}

/// Opening anything else, such as a pipe, may block.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

/// Why writing stopped.
pub(crate) enum Stop {
    Io(io::Error),
    Other(Failure),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Other(failure)
    }
}

/// Gives `content` a writer for `path`, or for standard output if that is `-`.
pub(crate) fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), Stop>,
) -> Result<(), Failure> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        content(&mut out).and_then(|()| Ok(out.flush()?))
    };
    let is_stdout = path.as_os_str() == "-";
    let written = if is_stdout {
        fill(&mut io::stdout().lock())
    } else if path.exists() && !path.is_file() {
        // A device or a pipe cannot be replaced, and must not be.
        File::options()
            .write(true)
            .open(path)
            .map_err(Stop::Io)
            .and_then(|mut file| fill(&mut file))
    } else {
        let replaced = replace(path, fill);
        unfinished().take();
        replaced
    };
    written.map_err(|stop| match stop {
        Stop::Io(error) => Failure::Write(
            if is_stdout { STDOUT.to_owned() } else { path.display().to_string() },
            error,
        ),
        Stop::Other(failure) => failure,
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<(), Stop>) -> Result<(), Stop> {
    #[cfg(unix)]
    clean_up_on_signals();
    let target = follow_links(path);
    let permissions = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            format!("there is no folder {}", folder.display()),
        )
        .into());
    }
    let mut file = {
        let mut slot = unfinished();
        // Made like any other file, so that it gets the usual permissions.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".ellipses-")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        *slot = Some(temporary);
        file
    };
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    fill(&mut file)?;
    // Some file systems only report a full disk here.
    file.sync_all()?;
    drop(file);
    let mut slot = unfinished();
    slot.take().map_or(Ok(()), |temporary| {
        temporary.persist(&target).map_err(|failure| failure.error.into())
    })
}

/// A link stays a link, and what it points to is replaced, or made if it is not there yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40).last().unwrap_or_default()
}

/// Without this an interrupt still leaves the old file whole, but the temporary one beside it.
#[cfg(unix)]
fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    static INSTALLED: std::sync::Once = std::sync::Once::new();
    INSTALLED.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])
        else {
            return;
        };
        std::thread::spawn(move || {
            // With its signal caught, a file past the size limit is an ordinary failed write.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                // The lock stays held, so that no other file is begun.
                let mut slot = unfinished();
                slot.take();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
