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
mod lookahead;
mod lookup;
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
mod transcript;

use std::io::BufRead;
use std::sync::Arc;

pub(crate) use calibration::misfits;
use parts::Part;
pub(crate) use stream::Stream;
pub(crate) use transcript::Original;
use transcript::Recorder;

use crate::Settings;
use crate::data::Dataset;
use crate::report::Fault;

/// The bytes of a table that one task parses. With the shapes that they give, they fit an L2 cache.
const BLOCK_BYTES: usize = 256 << 10;

/// Reads a table. `original` is a file with the same text, which spares keeping a copy of it.
pub(crate) fn read(
    input: impl BufRead,
    settings: &Settings,
    original: Option<Original>,
) -> Result<Dataset, Fault> {
    read_in_blocks(Recorder::new(input, settings.keep_cells, original), settings, BLOCK_BYTES)
}

/// Returns whether a file that starts with these bytes has a table's header.
pub(crate) fn has_header(start: &[u8], settings: &Settings) -> bool {
    header::find(&mut crate::text::Lines::new(start), &mut String::new(), settings).is_ok()
}

fn read_in_blocks(
    mut input: Recorder<impl BufRead>,
    settings: &Settings,
    block_bytes: usize,
) -> Result<Dataset, Fault> {
    let Part { table: records::Table { mut rows, .. }, mut dataset, sorter } =
        parts::read_all(&mut input, settings, block_bytes)?;
    dataset.cells = lookup::cells(&rows, input.cut().map(Arc::new));
    dataset.notices = rows.notices()?;
    rows.restyle(&mut dataset);
    calibration::line_up(&mut dataset, &rows)?;
    if let Some((sorter, column)) = sorter.zip(rows.played()) {
        let counts_from_one = rows.layout.convention.origin > 0.0;
        sorter.sort(
            &mut dataset,
            (column, &rows.numbers),
            counts_from_one,
            settings.backdrop.as_ref(),
        )?;
    }
    Ok(dataset)
}
