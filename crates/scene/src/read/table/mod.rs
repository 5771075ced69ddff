//! Tables of ellipses: the project's own CSV, and other tools' measurements.

mod calibration;
mod coloring;
mod conventions;
mod fields;
mod finishes;
mod grid;
mod guess;
mod header;
mod layout;
mod missing;
mod names;
mod numbers;
mod records;
mod rows;
mod sorter;
mod stream;

use std::io::BufRead;

pub(crate) use calibration::strays;
use records::{Next, Table};
use rows::Row;
use sorter::Sorter;
pub(crate) use stream::Stream;

use crate::Settings;
use crate::data::Dataset;
use crate::report::Fault;

pub(crate) fn read(input: impl BufRead, settings: &Settings) -> Result<Dataset, Fault> {
    let mut table = Table::open(input, settings)?;
    let (mut dataset, mut sorter) =
        (Dataset::default(), settings.play.as_ref().map(|_| Sorter::default()));
    while let Some(next) = table.next()? {
        let Next::Row(Row { frame, ellipse }) = next else { continue };
        if let Some(sorter) = &mut sorter {
            sorter.add(frame, ellipse.is_some());
        }
        if let Some(ellipse) = ellipse {
            table.rows.store(ellipse, &mut dataset)?;
        }
    }
    dataset.notices = table.rows.notices()?;
    table.rows.color_by_value(&mut dataset);
    calibration::line_up(&mut dataset, &table.rows)?;
    if let Some((sorter, column)) = sorter.zip(table.rows.played()) {
        let counts_from_one = table.rows.layout.convention.origin > 0.0;
        sorter.sort(&mut dataset, column, counts_from_one, settings.backdrop.as_ref());
    }
    Ok(dataset)
}
