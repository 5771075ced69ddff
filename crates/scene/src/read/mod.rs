//! From bytes to a dataset, by whichever reader their content calls for.

mod pipe;
mod progress;
mod regions;
mod sniff;
mod svg;
mod table;

use std::io::{BufRead, Read};

pub(crate) use pipe::Pipe;
pub(crate) use progress::Counted;
use sniff::is_markup;
pub(crate) use svg::{css_blend, length_to_ray};

use crate::data::Dataset;
use crate::report::Fault;
use crate::{Notice, Problem, Settings, text};

/// Reads a table, an SVG file or DS9 regions to the end.
pub(crate) fn dataset(input: &mut dyn Read, settings: &Settings) -> Result<Dataset, Fault> {
    settings.check()?;
    let mut input = text::open(input, text::Sniff::Plenty)?;
    let start = input.fill_buf()?;
    let mut dataset = match (is_markup(start), regions::recognises(start)) {
        (false, false) => table::read(input, settings)?,
        _ if settings.play.is_some() => return Err(Problem::NotPlayable.into()),
        _ if settings.color_by.is_some() => return Err(Problem::NotColorable.into()),
        (true, _) => svg::read(input, settings)?,
        (_, true) => regions::read(input, settings)?,
    };
    if dataset.shapes.is_empty() {
        dataset.notices.push(Notice::NoEllipses);
    }
    dataset.add_notices_of(settings.backdrop.as_ref());
    Ok(dataset)
}
