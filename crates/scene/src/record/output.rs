//! Writing a file so that it is either whole or as it was, whatever happens.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use atomic_write_file::AtomicWriteFile;
use same_file::Handle;

use super::error::{Error, Stop};

/// A file that is being written. Whoever takes it out either commits or discards it.
type Draft = Mutex<Option<AtomicWriteFile>>;

static DRAFTS: Mutex<Vec<Weak<Draft>>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Discards every unfinished file, and lets no other begin until `exit` returns. Call it when a
/// signal is about to end the process. Most file systems of Linux need none of this, for such a
/// file has no name there.
pub fn abandon_files(exit: impl FnOnce()) {
    let drafts = lock(&DRAFTS);
    drafts.iter().filter_map(Weak::upgrade).for_each(|draft| drop(lock(&draft).take()));
    exit();
}

/// The files that a program reads, and so must not overwrite.
#[derive(Debug, Default)]
pub struct Inputs(Vec<Handle>);

impl Inputs {
    /// Takes note of some files. The name `-` stands for standard input.
    pub fn new<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let handle = |path: &Path| {
            if path.as_os_str() == "-" { Handle::stdin().ok() } else { regular_file(path) }
        };
        Self(paths.into_iter().filter_map(handle).collect())
    }

    /// Fails if `path` is one of the inputs, under whatever name.
    ///
    /// # Errors
    ///
    /// The error is [`Error::WouldOverwrite`].
    pub fn protect(&self, path: &Path) -> Result<(), Error> {
        match regular_file(path) {
            Some(output) if self.0.contains(&output) => {
                Err(Error::WouldOverwrite(path.display().to_string()))
            }
            _ => Ok(()),
        }
    }
}

/// Opens `path` only if it is a regular file, because opening a pipe may block.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

/// Returns the file descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor(path: &Path) -> Option<u32> {
    links(path).find_map(|link| match link.to_str()? {
        "/dev/stdout" => Some(1),
        "/dev/stderr" => Some(2),
        name => name.strip_prefix("/dev/fd/").or(name.strip_prefix("/proc/self/fd/"))?.parse().ok(),
    })
}

/// Returns whether a path stands for standard output, as `-` and `/dev/stdout` do.
pub fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-" || descriptor(path) == Some(1)
}

/// Writes a file so that it is either whole or as it was. A device or a pipe is simply written to.
///
/// # Errors
///
/// Fails if `content` does, or if the file cannot be written.
pub fn write_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    write(path, |out| Ok(content(out)?))
}

pub(super) fn write<E: From<Error>>(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), Stop<E>>,
) -> Result<(), E> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        content(&mut out).and_then(|()| Ok(out.flush()?))
    };
    let (is_stdout, is_open) = (is_stdout(path), descriptor(path).is_some());
    let written = if is_stdout {
        fill(&mut io::stdout().lock())
    } else if is_open || (path.exists() && !path.is_file()) {
        // A device, a pipe or what the shell has opened cannot be replaced, and must not be.
        let file = File::options().write(true).append(is_open).open(path);
        file.map_err(Stop::Io).and_then(|mut file| fill(&mut file))
    } else {
        replace(path, fill)
    };
    written.map_err(|stop| match stop {
        Stop::Io(error) if is_stdout => Error::Write("to standard output".to_owned(), error).into(),
        Stop::Io(error) => Error::Write(path.display().to_string(), error).into(),
        Stop::Other(error) => error,
    })
}

fn replace<E>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Stop<E>>,
) -> Result<(), Stop<E>> {
    // A link stays a link, and what it points to is replaced, or made if it is not there yet.
    let target = links(path).last().unwrap_or_default();
    if fs::metadata(&target).is_ok_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    check_folder(&target)?;
    let (mut file, draft) = {
        let (mut drafts, atomic) = (lock(&DRAFTS), AtomicWriteFile::open(&target)?);
        let (file, draft) = (atomic.as_file().try_clone()?, Arc::new(Mutex::new(Some(atomic))));
        drafts.retain(|draft| draft.strong_count() > 0);
        drafts.push(Arc::downgrade(&draft));
        (file, draft)
    };
    fill(&mut file)?;
    let mut draft = lock(&draft);
    Ok(draft.take().ok_or(io::Error::from(io::ErrorKind::Interrupted))?.commit()?)
}

/// Checks that a file's folder exists, before time is spent on its content.
///
/// # Errors
///
/// Fails if it does not.
pub fn check_folder(file: &Path) -> io::Result<()> {
    let folder =
        file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause));
    }
    Ok(())
}

/// Returns a path, and each path that its symbolic links lead to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}
