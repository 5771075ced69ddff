//! The rows of a table, line after line.

use std::io::BufRead;

use super::fields::Fields;
use super::lookahead::Lookahead;
use super::parser::Parser;
use crate::report::Fault;
use crate::text::{Lines, check_idle_lines};

/// Feeds the lines under a header to a parser.
pub(super) struct Records<R> {
    pub(super) lines: Lines<R>,
    pub(super) parser: Parser,
    /// The first row, which finding the header has read, until it is parsed.
    first_row: Option<String>,
    line: String,
    fields: Fields,
    lookahead: Lookahead,
}

/// What the next line was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// A row, or something that is left out.
    Row,
    EmptyLine,
    End,
}

impl<R: BufRead> Records<R> {
    pub(super) fn new(lines: Lines<R>, first_row: Option<String>, parser: Parser) -> Self {
        Self {
            lines,
            parser,
            first_row,
            line: String::new(),
            fields: Fields::default(),
            lookahead: Lookahead::default(),
        }
    }

    #[inline(never)]
    pub(super) fn step(&mut self) -> Result<Step, Fault> {
        if self.read_ordinary()? { Ok(Step::Row) } else { self.read_any() }
    }

    /// Reads the next line where it stands in the lookahead, if it is a whole row and nothing
    /// special. Returns whether it did.
    #[inline(always)]
    fn read_ordinary(&mut self) -> Result<bool, Fault> {
        if self.first_row.is_some() || !self.parser.is_settled() {
            return Ok(false);
        }
        let Some((fields, len)) =
            self.lookahead.split(&mut self.lines, self.parser.format.separator)
        else {
            return Ok(false);
        };
        // An empty line or row, a comment and the end of a DOS file all show in the first field.
        let may_be_no_row = matches!(fields.get(0).as_bytes(), [] | [b'#' | 0x1a, ..]);
        if may_be_no_row || self.parser.may_be_summary(fields) {
            return Ok(false);
        }
        #[cfg(test)]
        super::tests::ORDINARY.set(super::tests::ORDINARY.get() + 1);
        self.lines.skip(1, len);
        let number = self.lines.number();
        check_idle_lines(number, self.parser.count).map_err(|problem| problem.at(number))?;
        self.parser.parse(fields, number).map(|()| true)
    }

    /// Reads the next line, whatever its form, by copying it.
    #[inline(never)]
    fn read_any(&mut self) -> Result<Step, Fault> {
        self.line.clear();
        match self.first_row.take() {
            Some(line) => self.line = line,
            None if self.lines.append_to(&mut self.line)? => {}
            None => return Ok(Step::End),
        }
        let number = self.lines.number();
        check_idle_lines(number, self.parser.count).map_err(|problem| problem.at(number))?;
        if self.line.trim_ascii_start().is_empty() {
            // Python's csv module ends each line in CR CR LF on Windows.
            return Ok(if self.lines.follows_lone_cr() { Step::Row } else { Step::EmptyLine });
        }
        if !self.parser.format.is_comment(&self.line) {
            self.fields.read(&mut self.line, &mut self.lines, self.parser.format.separator)?;
            // Old DOS programs end a file with Ctrl-Z.
            if !self.fields.iter().all(|field| field.is_empty() || field == "\u{1a}") {
                self.parser.add(&self.fields, number)?;
            }
        }
        Ok(Step::Row)
    }
}
