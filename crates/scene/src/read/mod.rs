//! From bytes to a dataset, by whichever reader their content calls for.

mod pipe;
mod progress;
mod regions;
mod sniff;
mod svg;
mod table;
#[cfg(feature = "xlsx")]
mod workbook;

use std::io::{BufRead, Read};
use std::path::Path;

pub(crate) use pipe::Pipe;
pub(crate) use progress::Counted;
pub(crate) use svg::{css_blend, length_to_ray};

use crate::data::Dataset;
use crate::report::Fault;
use crate::{Notice, Problem, Settings, text};

/// Reads a table, a workbook, an SVG file or DS9 regions to the end. `path` is the input's file, if
/// it has one.
pub(crate) fn dataset(
    input: &mut dyn Read,
    path: Option<&Path>,
    settings: &Settings,
) -> Result<Dataset, Fault> {
    settings.check()?;
    let (start, input) = text::unpack(input, text::Sniff::Plenty)?;
    let mut dataset = match sniff::other_format(&start) {
        #[cfg(feature = "xlsx")]
        Some(problem) if start.starts_with(sniff::ZIP_MARK) => {
            workbook::read(input, settings)?.ok_or(problem)?
        }
        Some(problem) => return Err(problem.into()),
        None => read_text(text::open(input, text::Sniff::Plenty)?, path, settings)?,
    };
    if dataset.shapes.is_empty() {
        dataset.notices.push(Notice::NoEllipses);
    }
    dataset.add_notices_of(settings.backdrop.as_ref());
    Ok(dataset)
}

fn read_text(
    mut input: impl BufRead,
    path: Option<&Path>,
    settings: &Settings,
) -> Result<Dataset, Fault> {
    let start = input.fill_buf()?;
    let (is_markup, json) = (sniff::is_markup(start), sniff::json(start));
    let is_other = is_markup || regions::recognises(start) || json.is_some();
    // A title may look like anything, so a header below it decides.
    let is_sure = sniff::is_surely_markup(start) || start.starts_with(regions::MARK.as_bytes());
    if !is_other || (!is_sure && table::has_header(start, settings)) {
        let original = path
            .filter(|_| settings.keep_cells)
            .and_then(|path| table::Original::open(path, start));
        return table::read(input, settings, original);
    }
    let mut dataset = match json {
        Some(problem) => return Err(problem.into()),
        _ if settings.play.is_some() => return Err(Problem::NotPlayable.into()),
        _ if settings.color_by.is_some() => return Err(Problem::NotColorable.into()),
        _ if is_markup => svg::read(input, settings)?,
        _ => regions::read(input, settings)?,
    };
    dataset.widen_hairlines(settings.stroke_width.filter(|_| !is_markup));
    dataset.notices.extend(settings.radius.map(|_| Notice::RadiusUnused));
    Ok(dataset)
}
