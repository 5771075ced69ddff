//! The rows of a table, one after another.

use std::collections::VecDeque;
use std::io::BufRead;

use super::lookahead::Lookahead;
use super::rows::{Row, Rows};
use super::summary::{MAX_BLOCK, Suspect};
use super::{fields, header};
use crate::Settings;
use crate::report::Fault;
use crate::text::{Lines, check_idle_lines};

/// A table whose header has been read.
pub(super) struct Table<R> {
    pub(super) lines: Lines<R>,
    line: String,
    /// Whether `line` holds the first row, which finding the header has read.
    is_ahead: bool,
    fields: fields::Fields,
    lookahead: Lookahead,
    pub(super) rows: Rows,
    pub(super) end: End,
    /// The last rows, for as long as they are labelled like a summary.
    suspects: Vec<Suspect>,
    /// What has been read, and comes before the next line.
    ready: VecDeque<Next>,
}

/// Where a summary may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    OfInput,
    /// At an empty line too, as at the end of a frame of a pipe.
    OfFrame,
    /// The input is only a part of the table, so what follows it is not known.
    Unknown,
}

pub(super) enum Next {
    Row(Row),
    EmptyLine,
}

impl<R: BufRead> Table<R> {
    pub(super) fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let (mut lines, mut line) = (Lines::new(input), String::new());
        let layout = header::find(&mut lines, &mut line, settings)?;
        Ok(Self {
            line,
            is_ahead: true,
            end: End::OfInput,
            ..Self::with(lines, Rows::new(layout, settings)?)
        })
    }

    /// Reads rows without a header, and counts their lines from 1.
    pub(super) fn continuing(input: R, rows: Rows) -> Self {
        Self::with(Lines::new(input), rows)
    }

    fn with(lines: Lines<R>, rows: Rows) -> Self {
        let (line, is_ahead, fields, lookahead, suspects, ready) = Default::default();
        Self { lines, line, is_ahead, fields, lookahead, rows, end: End::Unknown, suspects, ready }
    }

    /// Returns whether every row that has been read has also been returned.
    pub(super) fn is_settled(&self) -> bool {
        self.suspects.is_empty() && self.ready.is_empty()
    }

    /// Reads the next line where it stands in the lookahead, if it is a whole row and nothing
    /// special. Otherwise this reads nothing and returns `None`, and [`Self::next`] must read on.
    #[inline(always)]
    pub(super) fn next_ordinary(&mut self) -> Result<Option<Row>, Fault> {
        if self.is_ahead || !self.is_settled() {
            return Ok(None);
        }
        let separator = self.rows.layout.separator;
        let Some((fields, len)) = self.lookahead.split(&mut self.lines, separator) else {
            return Ok(None);
        };
        // An empty line or row, a comment and the end of a DOS file all show in the first field.
        let may_be_no_row = matches!(fields.get(0).as_bytes(), [] | [b'#' | 0x1a, ..]);
        if may_be_no_row || self.rows.may_be_summary(fields) {
            return Ok(None);
        }
        #[cfg(test)]
        super::tests::ORDINARY.set(super::tests::ORDINARY.get() + 1);
        self.lines.skip(1, len);
        let number = self.lines.number();
        check_idle_lines(number, self.rows.count().into()).map_err(|problem| problem.at(number))?;
        self.rows.parse(fields, number).map(Some).map_err(|problem| problem.at(number))
    }

    /// Reads the next row or empty line, whatever its form, by copying it a line at a time.
    #[inline(never)]
    pub(super) fn next(&mut self) -> Result<Option<Next>, Fault> {
        loop {
            if !self.ready.is_empty() {
                return Ok(self.ready.pop_front());
            }
            if !std::mem::take(&mut self.is_ahead) {
                self.line.clear();
                if !self.lines.append_to(&mut self.line)? {
                    if self.end != End::Unknown {
                        self.settle(true)?;
                    }
                    return Ok(self.ready.pop_front());
                }
            }
            let number = self.lines.number();
            check_idle_lines(number, self.rows.count().into())
                .map_err(|problem| problem.at(number))?;
            if self.line.trim_ascii_start().is_empty() {
                // Python's csv module ends each line in CR CR LF on Windows.
                if self.lines.follows_lone_cr() {
                    continue;
                }
                if self.end == End::OfFrame && !self.suspects.is_empty() {
                    self.settle(true)?;
                    self.ready.push_back(Next::EmptyLine);
                    continue;
                }
                return Ok(Some(Next::EmptyLine));
            }
            if self.rows.layout.is_comment(&self.line) {
                continue;
            }
            self.fields.read(&mut self.line, &mut self.lines, self.rows.layout.separator)?;
            // Old DOS programs end a file with Ctrl-Z.
            if self.fields.iter().all(|field| field.is_empty() || field == "\u{1a}") {
                return Ok(Some(Next::Row(Row::default())));
            }
            if let Some(suspect) = self.rows.suspect(&self.fields, number) {
                if self.suspects.len() == MAX_BLOCK {
                    self.settle(false)?;
                }
                self.suspects.push(suspect);
                continue;
            }
            if !self.suspects.is_empty() {
                self.settle(false)?;
            }
            let row = Next::Row(
                self.rows.parse(&self.fields, number).map_err(|problem| problem.at(number))?,
            );
            if self.ready.is_empty() {
                return Ok(Some(row));
            }
            self.ready.push_back(row);
        }
    }

    /// Decides which of the suspects are a summary, and parses the others as rows.
    #[cold]
    fn settle(&mut self, is_at_end: bool) -> Result<(), Fault> {
        let rows = self.rows.settle(&std::mem::take(&mut self.suspects), is_at_end)?;
        self.ready.extend(rows.into_iter().map(Next::Row));
        Ok(())
    }
}
