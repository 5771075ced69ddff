//! A file that is being written, and that leaves nothing behind unless it is finished.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The draft's temporary name, if it has one. Whoever takes it from here must remove the file or
/// put it in place.
static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is being written. There is only one at a time.
pub(super) struct Draft {
    pub(super) file: File,
    folder: PathBuf,
}

/// Calls `make` with a free name in `folder`, and records that as the draft's name.
fn under_free_name<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<T> {
    let mut slot = unfinished();
    let (made, name) =
        tempfile::Builder::new().prefix(".ellipses-").make_in(folder, make)?.into_parts();
    *slot = Some(name);
    Ok(made)
}

impl Draft {
    pub(super) fn begin(folder: &Path) -> io::Result<Self> {
        let nameless = nameless::create(folder);
        #[cfg(unix)]
        clean_up_on_signals(nameless.is_none());
        #[cfg(windows)]
        clean_up_on_ctrl_c();
        // The file is created like any other, so that it gets the usual permissions.
        let file =
            nameless.map_or_else(|| under_free_name(folder, |path| File::create_new(path)), Ok)?;
        Ok(Self { file, folder: folder.to_owned() })
    }

    pub(super) fn finish(self, target: &Path) -> io::Result<()> {
        // Some file systems only report a full disk here.
        self.file.sync_all()?;
        if unfinished().is_none() {
            under_free_name(&self.folder, |path| nameless::link(&self.file, path))?;
        }
        let mut slot = unfinished();
        slot.take().map_or(Ok(()), |name| name.persist(target).map_err(|failure| failure.error))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        unfinished().take();
    }
}

/// Files without a name. They vanish however the process ends, even by an abort or a kill.
#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn by_descriptor(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        Some(file).filter(|file| Path::new(&by_descriptor(file)).exists())
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, by_descriptor(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Returns whether a signal is ignored, as under `nohup`. Where the system does not tell, a hang-up
/// is taken to be ignored when there is no terminal.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_detached =
        || signal == signal_hook::consts::SIGHUP && !io::IsTerminal::is_terminal(&io::stderr());
    mask.map_or_else(is_detached, |mask| mask >> (signal - 1) & 1 == 1)
}

/// Removes the draft when a signal ends the process. Without this, an interrupt would leave the old
/// file whole but the temporary one beside it.
#[cfg(unix)]
fn clean_up_on_signals(has_name: bool) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    static INSTALLED: std::sync::Once = std::sync::Once::new();
    INSTALLED.call_once(|| {
        // A file without a name needs no care.
        let ends = [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
            .into_iter()
            .filter(|&end| has_name && !is_ignored(end));
        let wanted = ends.chain([SIGXFSZ]);
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        let _ = std::thread::Builder::new().spawn(move || {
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

/// Removes the draft when Ctrl-C or Ctrl-Break ends the process.
#[cfg(windows)]
fn clean_up_on_ctrl_c() {
    /// The exit code that the system's own handler gives.
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    // From the second file on this fails, because the handler is already there.
    let _ = ctrlc::set_handler(|| {
        let mut slot = unfinished();
        slot.take();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
