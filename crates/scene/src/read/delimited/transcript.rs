//! A record of a table's text, in which any line can be found again without keeping it all in
//! memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use crate::read::file::SharedFile;
use crate::text::Lines;

/// The most bytes of text that stay in memory.
const IN_MEMORY: usize = if cfg!(test) { 2000 } else { 4 << 20 };
/// The bytes from one bookmark to the next, which is about how much is read to find a line.
const SPACING: usize = if cfg!(test) { 300 } else { 64 << 10 };
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A file that holds the same text as the input, for as long as it does not change.
pub(crate) struct Original {
    file: SharedFile,
    /// The number of bytes before the text.
    skipped: u64,
}

impl Original {
    /// Opens a file again, unless its bytes differ from the `start` of its text because they are
    /// packed or encoded.
    pub(crate) fn open(path: &Path, start: &[u8]) -> Option<Self> {
        let (file, mut raw) = (SharedFile::open(path)?, Vec::new());
        file.at(0).take((BYTE_ORDER_MARK.len() + start.len()) as u64).read_to_end(&mut raw).ok()?;
        let text = raw.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&raw);
        let skipped = (raw.len() - text.len()) as u64;
        text.starts_with(start).then_some(Self { file, skipped })
    }
}

enum Store {
    Memory(Vec<u8>),
    Original(Original),
    Temporary(File),
    /// The temporary file could not be written. The table is drawn all the same.
    Lost,
}

impl Store {
    fn append(&mut self, text: &[u8], original: &mut Option<Original>) -> io::Result<()> {
        match self {
            Self::Memory(kept) if kept.len() + text.len() <= IN_MEMORY => {
                kept.extend_from_slice(text)
            }
            Self::Memory(kept) => {
                *self = match original.take() {
                    Some(original) => Self::Original(original),
                    None => {
                        let mut file = tempfile::tempfile()?;
                        file.write_all(kept).and_then(|()| file.write_all(text))?;
                        Self::Temporary(file)
                    }
                }
            }
            Self::Temporary(file) => file.write_all(text)?,
            Self::Original(_) | Self::Lost => {}
        }
        Ok(())
    }

    fn reader(&self, offset: u64) -> Option<Box<dyn BufRead + '_>> {
        match self {
            Self::Memory(text) => Some(Box::new(text.get(offset as usize..)?)),
            Self::Original(Original { file, skipped }) => {
                file.check().ok()?;
                Some(Box::new(BufReader::with_capacity(SPACING, file.at(skipped + offset))))
            }
            Self::Temporary(_) | Self::Lost => None,
        }
    }

    /// Ends the writing of a temporary file, so that it can be read.
    fn close(self) -> Self {
        let Self::Temporary(file) = self else { return self };
        SharedFile::new(file)
            .map_or(Self::Lost, |file| Self::Original(Original { file, skipped: 0 }))
    }
}

/// The start of a line: the number of lines before it, and its offset in the store.
#[derive(Clone, Copy)]
struct Bookmark {
    lines: u64,
    offset: u64,
}

/// Some consecutive lines of a table.
pub(super) struct Transcript {
    store: Store,
    bookmarks: Vec<Bookmark>,
    end: Bookmark,
}

impl Transcript {
    fn after(lines: u64) -> Self {
        let end = Bookmark { lines, offset: 0 };
        Self { store: Store::Memory(Vec::new()), bookmarks: Vec::new(), end }
    }

    /// Calls `read` with the text from shortly before a line on, and with the number of lines
    /// before that text. Returns `None` if the transcript does not have the line, or can no longer
    /// be read.
    pub(super) fn read_near<T>(
        &self,
        line: u64,
        read: impl FnOnce(&mut Lines<Box<dyn BufRead + '_>>, u64) -> Option<T>,
    ) -> Option<T> {
        let earlier = self.bookmarks.partition_point(|bookmark| bookmark.lines < line);
        let bookmark = self.bookmarks[..earlier].last().filter(|_| line <= self.end.lines + 1)?;
        read(&mut Lines::new(self.store.reader(bookmark.offset)?), bookmark.lines)
    }

    /// Calls `read` with all the text, unless that can no longer be read.
    pub(super) fn read_all<T>(&self, read: impl FnOnce(Box<dyn BufRead + '_>) -> T) -> Option<T> {
        self.store.reader(0).map(read)
    }
}

/// A transcript that is being written.
struct Draft {
    transcript: Transcript,
    original: Option<Original>,
    /// The text since the last bookmark.
    pending: Vec<u8>,
    /// Whether the last transcript ended in a CR, whose LF may still come.
    after_cr: bool,
}

impl Draft {
    fn record(&mut self, bytes: &[u8]) {
        let has_late_lf =
            !bytes.is_empty() && std::mem::take(&mut self.after_cr) && bytes[0] == b'\n';
        self.pending.extend_from_slice(&bytes[usize::from(has_late_lf)..]);
        if self.pending.len() >= SPACING {
            // A CR in the last byte may be the first half of a line end.
            let text = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
            self.store(memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1));
        }
    }

    /// Moves the first `len` pending bytes to the store.
    fn store(&mut self, len: usize) {
        let (text, Transcript { store, bookmarks, end }) =
            (&self.pending[..len], &mut self.transcript);
        if store.append(text, &mut self.original).is_err() {
            *store = Store::Lost;
        }
        bookmarks.extend((len > 0).then_some(*end));
        let lone_crs =
            memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
        end.lines += (memchr::memchr_iter(b'\n', text).count() + lone_crs.count()) as u64;
        end.offset += len as u64;
        self.pending.drain(..len);
    }
}

/// A reader that makes a transcript of what is taken from it, if one is wanted.
pub(super) struct Recorder<R> {
    input: R,
    draft: Option<Box<Draft>>,
}

impl<R> Recorder<R> {
    pub(super) fn new(input: R, is_wanted: bool, original: Option<Original>) -> Self {
        let transcript = Transcript::after(0);
        let draft = Draft { transcript, original, pending: Vec::new(), after_cr: false };
        Self { input, draft: is_wanted.then(|| Box::new(draft)) }
    }

    /// Returns the transcript of the lines since the last cut.
    pub(super) fn cut(&mut self) -> Option<Transcript> {
        let draft = self.draft.as_mut()?;
        draft.after_cr |= draft.pending.ends_with(b"\r");
        draft.store(draft.pending.len());
        let next = Transcript::after(draft.transcript.end.lines);
        let done = std::mem::replace(&mut draft.transcript, next);
        Some(Transcript { store: done.store.close(), ..done })
    }
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.draft.iter_mut().for_each(|draft| draft.record(&buffer[..len]));
        Ok(len)
    }
}

impl<R: BufRead> BufRead for Recorder<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        // The bytes are in the buffer already, so asking for them again reads nothing.
        if let Some(draft) = self.draft.as_mut().filter(|_| amount > 0)
            && let Ok(buffer) = self.input.fill_buf()
        {
            draft.record(&buffer[..amount]);
        }
        self.input.consume(amount);
    }
}
