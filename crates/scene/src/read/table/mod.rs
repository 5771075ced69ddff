//! Tables of ellipses: the project's own CSV, and other tools' measurements.

mod blocks;
mod calibration;
mod coloring;
mod conventions;
mod decimal;
mod evidence;
mod fields;
mod finishes;
mod grid;
mod guess;
mod header;
mod layout;
mod missing;
mod names;
mod numbered;
mod numbers;
mod order;
mod parts;
mod records;
mod rows;
mod sorter;
mod stream;
mod summary;
#[cfg(test)]
mod tests;

use std::io::BufRead;

pub(crate) use calibration::misfits;
use parts::Part;
pub(crate) use stream::Stream;

use crate::Settings;
use crate::data::Dataset;
use crate::report::Fault;

/// The bytes of a table that one task parses. With the shapes that they give, they fit an L2 cache.
const BLOCK_BYTES: usize = 256 << 10;

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Dataset, Fault> {
    read_in_blocks(input, settings, BLOCK_BYTES)
}

/// Returns whether a file that starts with these bytes has a table's header.
pub(crate) fn has_header(start: &[u8], settings: &Settings) -> bool {
    header::find(&mut crate::text::Lines::new(start), &mut String::new(), settings).is_ok()
}

fn read_in_blocks(
    input: impl BufRead,
    settings: &Settings,
    block_bytes: usize,
) -> Result<Dataset, Fault> {
    let Part { mut table, mut dataset, sorter } = parts::read_all(input, settings, block_bytes)?;
    dataset.notices = table.rows.notices()?;
    table.rows.color_by_value(&mut dataset);
    calibration::line_up(&mut dataset, &table.rows)?;
    if let Some((sorter, column)) = sorter.zip(table.rows.played()) {
        let counts_from_one = table.rows.layout.convention.origin > 0.0;
        sorter.sort(
            &mut dataset,
            (column, &table.rows.numbers),
            counts_from_one,
            settings.backdrop.as_ref(),
        )?;
    }
    Ok(dataset)
}
