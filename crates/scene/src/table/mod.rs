//! Tables of ellipses: the project's own CSV, and other tools' measurements.

mod calibration;
mod coloring;
mod columns;
mod conventions;
mod fields;
mod finishes;
mod grid;
mod guess;
mod header;
mod layout;
mod missing;
mod numbers;
mod rows;
mod stream;

use std::io::BufRead;

pub(crate) use calibration::strays;
pub use columns::Columns;
use rows::{Row, Rows};
pub(crate) use stream::Stream;

use crate::Settings;
use crate::error::Fault;
use crate::frames::Sorter;
use crate::still::Still;
use crate::text::Lines;

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Still, Fault> {
    let mut table = Table::open(input, settings)?;
    let (mut still, mut sorter) =
        (Still::default(), settings.play.as_ref().map(|_| Sorter::default()));
    while let Some(next) = table.next()? {
        let Next::Row(Row { frame, ellipse }) = next else { continue };
        if let Some(sorter) = &mut sorter {
            sorter.add(frame, ellipse.is_some());
        }
        if let Some(ellipse) = ellipse {
            table.rows.store(ellipse, &mut still)?;
        }
    }
    still.notices = table.rows.notices()?;
    table.rows.color_by_value(&mut still);
    calibration::line_up(&mut still, &table.rows)?;
    if let Some((sorter, column)) = sorter.zip(table.rows.played()) {
        let counts_from_one = table.rows.layout.convention.origin > 0.0;
        sorter.sort(&mut still, column, counts_from_one, settings.backdrop.as_ref());
    }
    Ok(still)
}

/// A table whose header has been read.
struct Table<R> {
    lines: Lines<R>,
    line: String,
    /// Whether `line` holds the first row, which finding the header has read.
    is_ahead: bool,
    fields: fields::Fields,
    rows: Rows,
}

enum Next {
    Row(Row),
    EmptyLine,
}

impl<R: BufRead> Table<R> {
    fn open(input: R, settings: &Settings) -> Result<Self, Fault> {
        let (mut lines, mut line) = (Lines::new(input), String::new());
        let layout = header::find(&mut lines, &mut line, settings.columns.as_ref())?;
        let rows = Rows::new(layout, settings)?;
        Ok(Self { lines, line, is_ahead: true, fields: fields::Fields::default(), rows })
    }

    #[inline]
    fn next(&mut self) -> Result<Option<Next>, Fault> {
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
