//! A file that is read again later, from any thread and at any offset.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use crate::Problem;

#[derive(Clone)]
pub(super) struct SharedFile {
    file: Arc<Mutex<File>>,
    /// Its length and the time of its last change, when it was opened.
    version: (u64, Option<SystemTime>),
}

fn version_of(file: &File) -> io::Result<(u64, Option<SystemTime>)> {
    file.metadata().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

impl SharedFile {
    pub(super) fn new(file: File) -> io::Result<Self> {
        Ok(Self { version: version_of(&file)?, file: Arc::new(Mutex::new(file)) })
    }

    /// Opens a path, unless it is a pipe or a device, which cannot be read twice.
    pub(super) fn open(path: &Path) -> Option<Self> {
        path.is_file().then(|| File::open(path).and_then(Self::new).ok())?
    }

    /// Opens the `path` of an input that starts with `mark`. If it has none or is packed, this
    /// makes a temporary copy of the input.
    #[cfg(any(feature = "parquet", feature = "fits"))]
    pub(super) fn of_input(
        input: &mut dyn Read,
        path: Option<&Path>,
        mark: &[u8],
    ) -> Result<Self, Problem> {
        /// A few packed megabytes could otherwise fill the disk.
        const MAX_BYTES: u64 = 4 << 30;
        let is_plain = |file: &Self| {
            let mut start = vec![0; mark.len()];
            file.at(0).read_exact(&mut start).is_ok() && start == mark
        };
        if let Some(file) = path.and_then(Self::open).filter(is_plain) {
            return Ok(file);
        }
        let mut copy = tempfile::tempfile()?;
        if io::copy(&mut input.take(MAX_BYTES + 1), &mut copy)? > MAX_BYTES {
            return Err(Problem::PastLimit {
                limit: MAX_BYTES,
                what: "bytes in a table that is packed or piped; unpack it to a file",
            });
        }
        Ok(Self::new(copy)?)
    }

    #[cfg(any(feature = "parquet", feature = "fits"))]
    pub(super) fn len(&self) -> u64 {
        self.version.0
    }

    /// Fails if the file has changed since it was opened.
    pub(super) fn check(&self) -> Result<(), Problem> {
        let now = version_of(&self.file.lock().unwrap_or_else(PoisonError::into_inner))?;
        if now == self.version { Ok(()) } else { Err(Problem::Changed) }
    }

    /// Returns a reader from an offset on, which has a position of its own.
    pub(super) fn at(&self, offset: u64) -> Reader {
        Reader { shared: self.clone(), offset }
    }
}

pub(super) struct Reader {
    shared: SharedFile,
    offset: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.shared.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|&len| self.offset += len as u64)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Start(offset) = to else { return Err(io::ErrorKind::Unsupported.into()) };
        self.offset = offset;
        Ok(offset)
    }
}
