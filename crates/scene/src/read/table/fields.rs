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
pub(super) struct Fields {
    text: String,
    ranges: Vec<Range<usize>>,
}

impl Fields {
    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    /// Returns a field without the space around it, or an empty one if the row has no such field.
    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        let text = self.ranges.get(index).map_or("", |range| &self.text[range.clone()]);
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
        if self.split_bare(line.as_bytes(), separator) {
            std::mem::swap(line, &mut self.text);
            return Ok(());
        }
        let (number, mut from) = (lines.number(), 0);
        loop {
            match self.split_from(line, &mut from, separator) {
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

    /// Splits a line without quotes, as programs write by the million. Returns `false` for any
    /// other line.
    #[inline]
    fn split_bare(&mut self, line: &[u8], separator: Separator) -> bool {
        let Separator::Byte(separator) = separator else { return false };
        let mut start = 0;
        for first in (0..line.len()).step_by(64) {
            let [mut separators, quotes] = find_bytes(line, first, [separator, b'"']);
            if quotes != 0 {
                self.ranges.clear();
                return false;
            }
            while separators != 0 {
                let end = first + separators.trailing_zeros() as usize;
                self.ranges.push(std::mem::replace(&mut start, end + 1)..end);
                separators &= separators - 1;
            }
        }
        self.ranges.push(start..line.len());
        true
    }

    /// Splits a single line.
    pub(super) fn split(&mut self, line: &str, separator: Separator) -> Result<(), Malformed> {
        self.ranges.clear();
        line.clone_into(&mut self.text);
        self.split_from(line, &mut 0, separator).map(|()| self.unescape())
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

    /// Adds the fields from byte `at` on. After an error, `at` is the start of the malformed field.
    #[inline]
    fn split_from(
        &mut self,
        line: &str,
        at: &mut usize,
        separator: Separator,
    ) -> Result<(), Malformed> {
        let bytes = line.as_bytes();
        let is_padding =
            |byte: &&u8| **byte == b' ' || (**byte == b'\t' && separator != Separator::Byte(b'\t'));
        let after_padding = |at: usize| at + bytes[at..].iter().take_while(is_padding).count();
        while *at <= bytes.len() {
            let start = after_padding(*at);
            let end = if bytes.get(start) == Some(&b'"') {
                let quote = closing_quote(bytes, start + 1).ok_or(Malformed::OpenQuote)?;
                let end = if separator == Separator::Blanks {
                    quote + 1
                } else {
                    after_padding(quote + 1)
                };
                if bytes.get(end).is_some_and(|&byte| !separator.matches(byte)) {
                    return Err(Malformed::TextAfterQuote);
                }
                self.ranges.push(start + 1..quote);
                end
            } else {
                let end = start
                    + bytes[start..].iter().take_while(|&&byte| !separator.matches(byte)).count();
                if separator != Separator::Blanks || end > start {
                    self.ranges.push(start..end);
                }
                end
            };
            *at = end + 1;
        }
        Ok(())
    }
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

/// Returns, for each wanted byte, a bit for each of the up to 64 bytes from `first` on that equals
/// it.
#[inline]
fn find_bytes(line: &[u8], first: usize, wanted: [u8; 2]) -> [u64; 2] {
    let end = line.len().min(first + 64);
    if line.len() < 16 {
        return wanted.map(|wanted| {
            line.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(byte == wanted))
        });
    }
    fearless_simd::dispatch!(Level::baseline(), simd => {
        let mut found = [0; 2];
        for at in (first..end).step_by(16) {
            // The last vector starts early so that it ends with the line, and those bytes are
            // dropped.
            let from = at.min(line.len() - 16);
            let bytes = u8x16::from_slice(simd, &line[from..from + 16]);
            for (found, wanted) in found.iter_mut().zip(wanted) {
                *found |= bytes.simd_eq(wanted).to_bitmask() >> (at - from) << (at - first);
            }
        }
        found
    })
}
