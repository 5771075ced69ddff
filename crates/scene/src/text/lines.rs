//! Splitting text into lines.

use std::borrow::Cow;
use std::io::{BufRead, ErrorKind};

use encoding_rs::WINDOWS_1252;

use crate::Problem;
use crate::report::Fault;

/// The most bytes in a line of a table, or in a row whose quotes join several lines.
pub(crate) const MAX_LINE: usize = 1 << 20;
pub(crate) const LINE_TOO_LONG: Problem =
    Problem::PastLimit { limit: MAX_LINE as u64, what: "bytes in a line" };

/// Decodes bytes as UTF-8 if they are valid, and otherwise as Windows-1252, in which any bytes are
/// text.
#[inline]
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Lines that end in LF, CR LF or CR, in bounded memory.
pub(crate) struct Lines<R> {
    input: R,
    bytes: Vec<u8>,
    after_cr: bool,
    follows_lone_cr: bool,
    number: u64,
    /// The number of bytes that have been consumed.
    offset: u64,
    /// Whether the input's buffer is known to hold more, so that a look at it does not wait.
    has_buffered: bool,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            after_cr: false,
            follows_lone_cr: false,
            number: 0,
            offset: 0,
            has_buffered: false,
        }
    }

    /// Returns the number of the last line read, counted from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Returns the number of bytes before the next line.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// Returns some of the next bytes, or none if that could mean waiting for the input.
    pub(crate) fn peek(&mut self) -> &[u8] {
        if self.has_buffered { self.input.fill_buf().unwrap_or_default() } else { &[] }
    }

    /// Consumes `count` lines of `len` bytes in all, which the caller has read by other means. They
    /// must be in the input's buffer.
    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u64, len: usize) {
        self.consume(len);
        self.number += count;
    }

    #[inline(always)]
    fn consume(&mut self, len: usize) {
        self.input.consume(len);
        (self.offset, self.has_buffered) = (self.offset + len as u64, false);
    }

    /// Returns whether the input stands at the start of a line, with no LF left of a CR LF.
    pub(crate) fn is_between_lines(&self) -> bool {
        !self.after_cr
    }

    pub(crate) fn input(&self) -> &R {
        &self.input
    }

    pub(crate) fn input_mut(&mut self) -> &mut R {
        self.has_buffered = false;
        &mut self.input
    }

    /// Returns whether the line before the last one read ended in CR alone.
    pub(crate) fn follows_lone_cr(&self) -> bool {
        self.follows_lone_cr
    }

    /// Adds the next line to `text`, without its end. Returns whether there was one.
    #[inline]
    pub(crate) fn append_to(&mut self, text: &mut String) -> Result<bool, Fault> {
        self.bytes.clear();
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            self.follows_lone_cr = self.after_cr && !buffer.starts_with(b"\n");
            if std::mem::take(&mut self.after_cr) && buffer.starts_with(b"\n") {
                self.consume(1);
                continue;
            }
            if buffer.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let len = end.unwrap_or(buffer.len());
            if self.bytes.len() + len > MAX_LINE {
                return Err(LINE_TOO_LONG.at(self.number + 1));
            }
            let is_complete = end.is_some() || len == 0;
            if is_complete && self.bytes.is_empty() {
                text.push_str(&decode(&buffer[..len]));
            } else {
                self.bytes.extend_from_slice(&buffer[..len]);
                text.extend(is_complete.then(|| decode(&self.bytes)));
            }
            // The LF of a CR LF may not have arrived yet, and must not be waited for.
            let is_cr_lf = buffer[len..].starts_with(b"\r\n");
            self.after_cr = buffer.get(len) == Some(&b'\r') && !is_cr_lf;
            let used = len + usize::from(end.is_some()) + usize::from(is_cr_lf);
            let has_more = used < buffer.len();
            self.consume(used);
            self.has_buffered = has_more;
            if is_complete {
                self.number += 1;
                return Ok(true);
            }
        }
    }
}

/// Fails if a file has far more lines than rows. A few packed kilobytes can hold millions of empty
/// lines.
#[inline]
pub(crate) fn check_idle_lines(lines: u64, rows: u64) -> Result<(), Problem> {
    // A spreadsheet may be saved with all of its million empty rows.
    const IDLE_LINES: u64 = 4_000_000;
    const LINES_PER_ROW: u64 = 16;
    if lines > IDLE_LINES + LINES_PER_ROW * rows {
        return Err(Problem::PastLimit { limit: IDLE_LINES, what: "empty lines and comments" });
    }
    Ok(())
}
