//! Writing a file so that it is either whole or as it was, whatever happens.

mod draft;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use draft::Draft;
use same_file::Handle;

use crate::Failure;
use crate::terminal::STDOUT;

/// The files that a command reads.
pub(crate) struct Inputs(Vec<Handle>);

impl Inputs {
    pub(crate) fn new<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let handle = |path: &Path| {
            if path.as_os_str() == "-" { Handle::stdin().ok() } else { regular_file(path) }
        };
        Self(paths.into_iter().filter_map(handle).collect())
    }

    /// Fails if `path` is one of the inputs, under whatever name.
    pub(crate) fn protect(&self, path: &Path) -> Result<(), Failure> {
        match regular_file(path) {
            Some(output) if self.0.contains(&output) => {
                Err(Failure::WouldOverwrite(path.display().to_string()))
            }
            _ => Ok(()),
        }
    }
}

/// Opens `path` only if it is a regular file, because opening a pipe may block.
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

/// Returns the file descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor(path: &Path) -> Option<u32> {
    links(path).find_map(|link| match link.to_str()? {
        "/dev/stdout" => Some(1),
        "/dev/stderr" => Some(2),
        name => name.strip_prefix("/dev/fd/").or(name.strip_prefix("/proc/self/fd/"))?.parse().ok(),
    })
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-" || descriptor(path) == Some(1)
}

pub(crate) fn make_folder_for(path: &Path) -> Result<(), Failure> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| Failure::Write(folder.display().to_string(), error))
}

/// Gives `content` a writer for `path`, or for standard output if that is what it names.
pub(crate) fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), Stop>,
) -> Result<(), Failure> {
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
        Stop::Io(error) => Failure::Write(
            if is_stdout { STDOUT.to_owned() } else { path.display().to_string() },
            error,
        ),
        Stop::Other(failure) => failure,
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<(), Stop>) -> Result<(), Stop> {
    // A link stays a link, and what it points to is replaced, or made if it is not there yet.
    let target = links(path).last().unwrap_or_default();
    let permissions = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    let mut draft = Draft::begin(folder_of(&target)?)?;
    if let Some(permissions) = permissions {
        draft.file.set_permissions(permissions)?;
    }
    fill(&mut draft.file)?;
    Ok(draft.finish(&target)?)
}

/// Returns the folder that a file is to be written in, if there is such a folder.
pub(crate) fn folder_of(file: &Path) -> io::Result<&Path> {
    let folder =
        file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause));
    }
    Ok(folder)
}

/// Returns a path, and each path that its symbolic links lead to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}
