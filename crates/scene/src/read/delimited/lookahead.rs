//! Splitting rows without first taking each line out of the input.
//!
//! Finding, checking and copying a short line costs almost as much as parsing its numbers. So many
//! lines are checked and copied at once, and each row is then split where it stands.

use std::io::BufRead;

use super::fields::{Fields, Separator};
use crate::text::Lines;

/// The most bytes in a copy, which leave room for the rows in the first-level cache.
const MAX_BYTES: usize = 16 << 10;

/// A copy of the next whole lines of the input, as far as they are valid UTF-8.
#[derive(Default)]
pub(super) struct Lookahead {
    fields: Fields,
    /// The offsets in the input at which the copy starts and ends.
    start: u64,
    end: u64,
}

impl Lookahead {
    /// Splits the next line without consuming it, and returns its fields and its length in bytes
    /// with its end. Returns `None` if the line is not at hand, ends in CR alone, or is not a
    /// whole row.
    #[inline(always)]
    pub(super) fn split(
        &mut self,
        lines: &mut Lines<impl BufRead>,
        separator: Separator,
    ) -> Option<(&Fields, usize)> {
        let offset = lines.offset();
        if !lines.is_between_lines() || (offset >= self.end && !self.load(offset, lines.peek())) {
            return None;
        }
        let len = self.fields.split_line_at((offset - self.start) as usize, separator)?;
        Some((&self.fields, len))
    }

    /// Copies the lines at the start of `bytes`, and returns whether there were any.
    #[inline(never)]
    fn load(&mut self, offset: u64, bytes: &[u8]) -> bool {
        let whole_lines = |bytes: &[u8]| memchr::memrchr(b'\n', bytes).map_or(0, |end| end + 1);
        let bytes = &bytes[..bytes.len().min(MAX_BYTES)];
        let text = str::from_utf8(&bytes[..whole_lines(bytes)])
            .or_else(|error| str::from_utf8(&bytes[..whole_lines(&bytes[..error.valid_up_to()])]))
            .unwrap_or_default();
        self.fields.hold(text);
        (self.start, self.end) = (offset, offset + text.len() as u64);
        !text.is_empty()
    }
}
