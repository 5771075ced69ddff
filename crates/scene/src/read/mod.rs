//! From bytes to a dataset, by whichever reader their content calls for.

mod delimited;
mod file;
#[cfg(feature = "fits")]
mod fits_table;
#[cfg(feature = "parquet")]
mod parquet;
mod pipe;
mod progress;
mod regions;
mod sniff;
mod svg;
#[cfg(feature = "xlsx")]
mod workbook;

use std::io::{BufRead, Read};
use std::path::Path;
use std::sync::Arc;

pub(crate) use pipe::Pipe;
pub(crate) use progress::Counted;
pub(crate) use svg::{css_blend, length_to_ray};

use crate::data::Dataset;
use crate::mapping::{AngleRange, Guess, Header, Layout, Made, Mapper, Origin};
use crate::report::Fault;
use crate::{Notice, Problem, Settings, Table, text};

/// Reads a table, a workbook, an SVG file or DS9 regions to the end. `path` is the input's file, if
/// it has one.
pub(crate) fn dataset(
    input: &mut dyn Read,
    path: Option<&Path>,
    settings: &Settings,
) -> Result<Made, Fault> {
    settings.check()?;
    let (start, mut input) = text::unpack(input, text::Sniff::Plenty)?;
    let (dataset, origin) = match sniff::other_format(&start) {
        #[cfg(feature = "parquet")]
        _ if start.starts_with(sniff::PARQUET_MARK) => map(
            &parquet::open(file::SharedFile::of_input(&mut input, path, sniff::PARQUET_MARK)?)?,
            settings,
        )?,
        #[cfg(feature = "fits")]
        _ if start.starts_with(sniff::FITS_MARK) => {
            read_fits(&file::SharedFile::of_input(&mut input, path, sniff::FITS_MARK)?, settings)?
        }
        #[cfg(feature = "xlsx")]
        Some(problem) if start.starts_with(sniff::ZIP_MARK) => {
            workbook::read(&mut input, settings)?.ok_or(problem)?
        }
        Some(problem) => return Err(problem.into()),
        None => read_text(text::open(&mut input, text::Sniff::Plenty)?, path, settings)?,
    };
    Ok((with_last_notices(dataset, settings), origin))
}

/// Makes the ellipses of the caller's own table.
pub(crate) fn of_table(table: &Table, settings: &Settings) -> Result<Made, Fault> {
    settings.check()?;
    map(table, settings).map(|(dataset, origin)| (with_last_notices(dataset, settings), origin))
}

pub(crate) fn with_last_notices(mut dataset: Dataset, settings: &Settings) -> Dataset {
    if dataset.shapes.is_empty()
        && !dataset.notices.iter().any(|notice| matches!(notice, Notice::NoMatch(_)))
    {
        dataset.notices.push(Notice::NoEllipses);
    }
    dataset.add_notices_of(settings.backdrop.as_ref());
    dataset
}

/// Finds the ellipses among a table's columns.
fn layout(table: &Table, settings: &Settings) -> Result<Layout, Problem> {
    if table.headings.is_empty() {
        return Err(Problem::Empty);
    }
    let mut header = Header::new(table.names().map(str::to_owned).collect());
    for (unit, heading) in header.units.iter_mut().zip(&*table.headings) {
        *unit = heading.unit.clone().or(unit.take());
    }
    let is_number =
        |name: &str| name.parse::<usize>().is_ok() && table.names().all(|own| own != name);
    header.is_numbered =
        settings.columns.iter().flat_map(|columns| columns.geometry()).any(is_number);
    let refusal =
        || Guess::new(&header).refusal(&header, settings.columns.as_ref(), AngleRange::default());
    header.layout(settings)?.ok_or_else(refusal)
}

fn map(table: &Table, settings: &Settings) -> Result<Made, Fault> {
    let layout = layout(table, settings)?;
    if table.store.rows().is_some_and(|rows| rows > ellipse_raster::MAX_SHAPES) {
        return Err(Problem::TOO_MANY_SHAPES.into());
    }
    let (drawn, mut mapper) = (layout.drawn(), Mapper::new(layout, settings)?);
    let columns = Vec::from_iter(mapper.wanted().iter().map(|want| want.column));
    table.scan(&columns, !settings.single_thread, &mut |chunk| mapper.add(chunk))?;
    let own = table.clone();
    let remake = Arc::new(move |settings: &Settings| Ok(map(&own, settings)?.0));
    Ok((
        mapper.finish(Vec::new())?,
        Some(Origin { table: table.clone(), drawn, remake: Some(remake) }),
    ))
}

/// Reads the first table of a FITS file that has ellipses. If none has, the error is that of the
/// one with the most columns.
#[cfg(feature = "fits")]
fn read_fits(file: &file::SharedFile, settings: &Settings) -> Result<Made, Fault> {
    let tables = fits_table::open(file)?;
    let fitting = Vec::from_iter(tables.iter().filter(|table| layout(table, settings).is_ok()));
    let remedy = "give a picture as the image, beside a table of ellipses";
    let table = fitting.first().copied().or(tables.iter().max_by_key(|table| table.headings.len()));
    let (mut dataset, origin) = map(
        table.ok_or(Problem::OtherFormat { format: "a FITS file without a table", remedy })?,
        settings,
    )?;
    let others =
        format!("the file has {} tables of ellipses, and only the first is drawn", fitting.len());
    dataset.notices.extend((fitting.len() > 1).then_some(Notice::Assumed(others)));
    Ok((dataset, origin))
}

fn read_text(
    mut input: impl BufRead,
    path: Option<&Path>,
    settings: &Settings,
) -> Result<Made, Fault> {
    let start = input.fill_buf()?;
    let (is_markup, json) =
        (sniff::is_markup(start), sniff::json(start).or_else(|| sniff::other_markup(start)));
    let is_other = is_markup || regions::recognises(start) || json.is_some();
    // A title may look like anything, so a header below it decides.
    let is_sure = sniff::is_surely_markup(start) || start.starts_with(regions::MARK.as_bytes());
    if !is_other || (!is_sure && delimited::has_header(start, settings)) {
        let original = path
            .filter(|_| settings.keep_cells)
            .and_then(|path| delimited::Original::open(path, start));
        return delimited::read(input, settings, original);
    }
    let mut dataset = match json {
        Some(problem) => return Err(problem.into()),
        _ if settings.play.is_some() => return Err(Problem::NotPlayable.into()),
        _ if settings.color_by.is_some() => return Err(Problem::NotColorable.into()),
        _ if !settings.filters.is_empty() => return Err(Problem::NotFilterable.into()),
        _ if is_markup => svg::read(input, settings)?,
        _ => regions::read(input, settings)?,
    };
    dataset.widen_hairlines(settings.stroke_width.filter(|_| !is_markup));
    dataset.notices.extend(settings.radius.map(|_| Notice::RadiusUnused));
    // The first pixel of a page has its corner at 0, and not its centre.
    dataset.axes = dataset.axes.or(is_markup.then_some([[1.0; 2], [-0.5; 2]]));
    Ok((dataset, None))
}
