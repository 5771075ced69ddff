//! Tables of ellipses: the project's own CSV, and other tools' measurements.

mod columns;
mod conventions;
mod fields;
mod header;
mod numbers;
mod rows;

use std::io::BufRead;

pub use columns::Columns;

use crate::Settings;
use crate::error::Fault;
use crate::still::Still;
use crate::text::Lines;

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Still, Fault> {
    let (mut lines, mut line) = (Lines::new(input), String::new());
    let layout = header::find(&mut lines, &mut line, settings.columns.as_ref())?;
    let mut rows = rows::Rows::new(&layout, settings);
    let mut fields = fields::Fields::default();
    loop {
        let number = lines.number();
        if !layout.is_comment(&line) {
            fields.read(&mut line, &mut lines, layout.separator)?;
            rows.add(&fields, number).map_err(|problem| problem.at(number))?;
        }
        line.clear();
        if !lines.append_to(&mut line)? {
            return rows.finish();
        }
    }
}
