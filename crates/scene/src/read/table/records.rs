//! The rows of a table, one after another.

use std::io::BufRead;

use super::rows::{Row, Rows};
use super::{fields, header};
use crate::Settings;
use crate::report::Fault;
use crate::text::Lines;

/// A table whose header has been read.
pub(super) struct Table<R> {
    pub(super) lines: Lines<R>,
    line: String,
    /// Whether `line` holds the first row, which finding the header has read.
    is_ahead: bool,
    fields: fields::Fields,
    pub(super) rows: Rows,
}

pub(super) enum Next {
    Row(Row),
    EmptyLine,
}

impl<R: BufRead> Table<R> {
    pub(super) fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let (mut lines, mut line) = (Lines::new(input), String::new());
        let layout = header::find(&mut lines, &mut line, settings.columns.as_ref())?;
        let rows = Rows::new(layout, settings)?;
        Ok(Self { lines, line, is_ahead: true, fields: fields::Fields::default(), rows })
    }

    /// Reads rows without a header, and counts their lines from 1.
    pub(super) fn continuing(input: R, rows: Rows) -> Self {
        let (lines, fields) = (Lines::new(input), fields::Fields::default());
        Self { lines, line: String::new(), is_ahead: false, fields, rows }
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Next>, Fault> {
        loop {
            if !std::mem::take(&mut self.is_ahead) {
                self.line.clear();
                if !self.lines.append_to(&mut self.line)? {
                    return Ok(None);
                }
            }
            let number = self.lines.number();
            if self.line.trim_ascii_start().is_empty() {
                // Python's csv module ends each line in CR CR LF on Windows.
                if self.lines.follows_lone_cr() {
                    continue;
                }
                return Ok(Some(Next::EmptyLine));
            }
            if !self.rows.layout.is_comment(&self.line) {
                self.fields.read(&mut self.line, &mut self.lines, self.rows.layout.separator)?;
                let row = self.rows.parse(&self.fields, number);
                return Ok(Some(Next::Row(row.map_err(|problem| problem.at(number))?)));
            }
        }
    }
}
