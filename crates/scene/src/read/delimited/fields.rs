//! Splitting a row into fields.
//!
//! The `csv` crate does not fit here: it cannot split on runs of spaces, takes a quote after a
//! space as text, and lets an unclosed quote swallow the rest of the file without an error.

use std::io::BufRead;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, u8x16};

use crate::Problem;
use crate::report::Fault;
use crate::text::{LINE_TOO_LONG, Lines, MAX_LINE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// Every separator, in the order in which they are tried on a header.
    pub(super) const ALL: [Self; 5] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b','), Self::Byte(b'|'), Self::Blanks];

    #[inline]
    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Blanks => byte == b' ' || byte == b'\t',
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Malformed {
    OpenQuote,
    TextAfterQuote,
}

#[derive(Clone, Default)]
pub(in crate::read) struct Fields {
    text: String,
    ranges: Vec<Range<usize>>,
    /// The number in each cell of a sheet, or NaN where it has none. It is empty for a line of
    /// text.
    numbers: Vec<f64>,
}

impl Fields {
    /// Adds a cell of a sheet in a column after those so far, with its number if it has one.
    #[cfg(feature = "xlsx")]
    pub(in crate::read) fn push(&mut self, column: usize, text: &str, number: Option<f64>) {
        self.ranges.resize(column, 0..0);
        self.numbers.resize(column, f64::NAN);
        self.ranges.push(self.text.len()..self.text.len() + text.len());
        self.numbers.push(number.unwrap_or(f64::NAN));
        self.text += text;
    }

    #[cfg(feature = "xlsx")]
    pub(super) fn truncate(&mut self, len: usize) {
        self.ranges.truncate(len);
    }

    /// Returns the number in a field, if it was never text.
    #[inline(always)]
    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.numbers.get(index).copied().filter(|number| !number.is_nan())
    }

    pub(in crate::read) fn len(&self) -> usize {
        self.ranges.len()
    }

    /// Returns a field without the space around it, or an empty one if the row has no such field.
    #[inline(always)]
    pub(in crate::read) fn get(&self, index: usize) -> &str {
        let Some(range) = self.ranges.get(index) else { return "" };
        let text = &self.text[range.clone()];
        match text.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
            _ => text.trim(),
        }
    }

    pub(super) fn is_quoted(&self, index: usize) -> bool {
        self.ranges.get(index).is_some_and(|range| self.text[..range.start].ends_with('"'))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Splits the row that starts with `line`, and reads more lines while a quote is open. `line`
    /// holds nothing of use afterwards.
    #[inline]
    pub(super) fn read(
        &mut self,
        line: &mut String,
        lines: &mut Lines<impl BufRead>,
        separator: Separator,
    ) -> Result<(), Fault> {
        self.ranges.clear();
        if split_bare(line.as_bytes(), 0, separator, &mut self.ranges).is_some() {
            std::mem::swap(line, &mut self.text);
            return Ok(());
        }
        let (number, mut from) = (lines.number(), 0);
        loop {
            match split_from(line, &mut from, separator, &mut self.ranges) {
                Ok(()) => {
                    std::mem::swap(line, &mut self.text);
                    self.unescape();
                    return Ok(());
                }
                Err(Malformed::TextAfterQuote) => return Err(Problem::BrokenQuote.at(number)),
                Err(Malformed::OpenQuote) => {}
            }
            // Split again only once the quote closes. Otherwise a long field would take quadratic
            // time.
            let mut is_closed = false;
            while !is_closed {
                line.push('\n');
                let old = line.len();
                if !lines.append_to(line)? {
                    return Err(Problem::BrokenQuote.at(number));
                }
                if line.len() > MAX_LINE {
                    return Err(LINE_TOO_LONG.at(number));
                }
                is_closed = closing_quote(line.as_bytes(), old).is_some();
            }
        }
    }

    /// Keeps whole lines, for [`Self::split_line_at`].
    pub(super) fn hold(&mut self, lines: &str) {
        self.ranges.clear();
        lines.clone_into(&mut self.text);
    }

    /// Splits the held line that starts at byte `start`, and returns its length with its end.
    /// Returns `None` if it is malformed or ends in CR alone.
    #[inline(always)]
    pub(super) fn split_line_at(&mut self, start: usize, separator: Separator) -> Option<usize> {
        self.ranges.clear();
        let end = match split_bare(self.text.as_bytes(), start, separator, &mut self.ranges) {
            Some(end) => end,
            None => self.split_bytewise_at(start, separator)?,
        };
        match self.text.as_bytes()[end..] {
            [b'\n', ..] => Some(end + 1 - start),
            [b'\r', b'\n', ..] => Some(end + 2 - start),
            _ => None,
        }
    }

    /// Splits a held line that has quotes or blanks, and returns where it ends.
    #[inline(never)]
    fn split_bytewise_at(&mut self, mut start: usize, separator: Separator) -> Option<usize> {
        let end = start + memchr::memchr2(b'\n', b'\r', &self.text.as_bytes()[start..])?;
        split_from(&self.text[..end], &mut start, separator, &mut self.ranges).ok()?;
        self.unescape();
        Some(end)
    }

    /// Splits a single line.
    pub(super) fn split(&mut self, line: &str, separator: Separator) -> Result<(), Malformed> {
        self.ranges.clear();
        line.clone_into(&mut self.text);
        split_from(line, &mut 0, separator, &mut self.ranges).map(|()| self.unescape())
    }

    /// Makes the doubled quotes in quoted fields single. Each such field gets a copy at the end of
    /// the text.
    fn unescape(&mut self) {
        for index in 0..self.len() {
            let field = &self.text[self.ranges[index].clone()];
            if field.contains('"') && self.is_quoted(index) {
                let single = field.replace("\"\"", "\"");
                self.text.push('"');
                self.ranges[index] = self.text.len()..self.text.len() + single.len();
                self.text += &single;
            }
        }
    }
}

/// Splits a line without quotes, as programs write by the million. It starts at byte `start`, and
/// this returns where it ends. For any other line this leaves `ranges` empty, and returns `None`.
#[inline(always)]
fn split_bare(
    text: &[u8],
    mut start: usize,
    separator: Separator,
    ranges: &mut Vec<Range<usize>>,
) -> Option<usize> {
    let Separator::Byte(separator) = separator else { return None };
    let mut first = start;
    loop {
        let [mut separators, stops] = find_marks(&text[first..], separator);
        // Only the bits below the first stop belong to this line.
        separators &= stops.wrapping_sub(1) & !stops;
        while separators != 0 {
            let end = first + separators.trailing_zeros() as usize;
            ranges.push(std::mem::replace(&mut start, end + 1)..end);
            separators &= separators - 1;
        }
        first += stops.trailing_zeros() as usize;
        if stops != 0 {
            break;
        }
    }
    if text.get(first) == Some(&b'"') {
        ranges.clear();
        return None;
    }
    ranges.push(start..first);
    Some(first)
}

/// Adds the fields from byte `at` on. After an error, `at` is the start of the malformed field.
#[inline]
fn split_from(
    line: &str,
    at: &mut usize,
    separator: Separator,
    ranges: &mut Vec<Range<usize>>,
) -> Result<(), Malformed> {
    let bytes = line.as_bytes();
    let is_padding =
        |byte: &&u8| **byte == b' ' || (**byte == b'\t' && separator != Separator::Byte(b'\t'));
    let after_padding = |at: usize| at + bytes[at..].iter().take_while(is_padding).count();
    while *at <= bytes.len() {
        let start = after_padding(*at);
        let end = if bytes.get(start) == Some(&b'"') {
            let quote = closing_quote(bytes, start + 1).ok_or(Malformed::OpenQuote)?;
            let end =
                if separator == Separator::Blanks { quote + 1 } else { after_padding(quote + 1) };
            if bytes.get(end).is_some_and(|&byte| !separator.matches(byte)) {
                return Err(Malformed::TextAfterQuote);
            }
            ranges.push(start + 1..quote);
            end
        } else {
            let end =
                start + bytes[start..].iter().take_while(|&&byte| !separator.matches(byte)).count();
            if separator != Separator::Blanks || end > start {
                ranges.push(start..end);
            }
            end
        };
        *at = end + 1;
    }
    Ok(())
}

/// Returns the offset of the first quote from `at` on that is not doubled.
fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Looks at the first 64 bytes of a text. Returns a bit for each separator, and a bit for each
/// stop, which is a quote, a line end or a byte past the text.
#[inline(always)]
fn find_marks(text: &[u8], separator: u8) -> [u64; 2] {
    let mut padded;
    let bytes = match text.first_chunk::<64>() {
        Some(bytes) => bytes,
        None => {
            padded = [b'\n'; 64];
            padded[..text.len()].copy_from_slice(text);
            &padded
        }
    };
    fearless_simd::dispatch!(Level::baseline(), simd => {
        let (mut separators, mut stops) = (0, 0);
        for at in [0, 16, 32, 48] {
            let bytes = u8x16::from_slice(simd, &bytes[at..at + 16]);
            let is_stop = bytes.simd_eq(b'"') | bytes.simd_eq(b'\n') | bytes.simd_eq(b'\r');
            separators |= bytes.simd_eq(separator).to_bitmask() << at;
            stops |= is_stop.to_bitmask() << at;
        }
        [separators, stops]
    })
}
