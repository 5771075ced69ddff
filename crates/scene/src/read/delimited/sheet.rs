//! The rows of a sheet, whose cells have their types already.

use super::fields::{Fields, Separator};
use super::format::Format;
use super::numbered;
use super::parser::Parser;
use super::search::{MAX_PREAMBLE, Search, take_subheading};
use crate::mapping::{Kind, Made, Mapper, Origin, Want};
use crate::report::Fault;
use crate::table::Gatherer;
use crate::text::peek_number;
use crate::{Problem, Settings, Table};

/// A sheet has no separator. This one is that of tables whose numbers have points.
const SEPARATOR: Separator = Separator::Byte(b',');

/// A row that has any cell, with its number from 1.
pub(in crate::read) type Row = (u64, Fields);
pub(in crate::read) type Rows<'a> = &'a mut dyn FnMut() -> Result<Option<Row>, Problem>;

/// A sheet's header, and the row after it.
pub(in crate::read) struct Start(Format, Option<Row>);

/// Reads rows up to the first one under a header. Without a header, the inner error says why.
pub(in crate::read) fn find_header(
    rows: Rows<'_>,
    settings: &Settings,
) -> Result<Result<Start, Problem>, Fault> {
    let (mut search, mut found, mut above) =
        (Search::new(settings), None::<Format>, Fields::default());
    let (columns, mut subheadings) = (numbered::columns(settings), 0);
    while let Some((line, fields)) =
        rows()?.filter(|(line, _)| *line <= MAX_PREAMBLE || found.is_some())
    {
        if found
            .as_mut()
            .is_some_and(|format| take_subheading(&mut format.layout, &fields, subheadings))
        {
            subheadings += 1;
            continue;
        }
        if let Some(columns) =
            columns.as_ref().filter(|columns| found.is_none() && numbered::is_row(&fields, columns))
            && let Some(header) = numbered::header(&above, &fields, columns)
            && let Some(layout) = header.layout(settings).map_err(|problem| problem.at(line))?
        {
            return Ok(Ok(Start(
                Format { layout, separator: SEPARATOR, is_catalogue: false },
                Some((line, fields)),
            )));
        }
        search.note_angle(&fields);
        let names = fields.iter().enumerate().map(|(at, name)| {
            if at == 0 { name.trim_start_matches(['#', ' ']) } else { name }.to_owned()
        });
        match (
            search
                .in_names(names.collect(), SEPARATOR, true)
                .map_err(|problem| problem.at(line))?,
            found.take(),
        ) {
            (None, Some(format)) => return Ok(Ok(Start(format, Some((line, fields))))),
            (format, _) => (found, above) = (format, fields),
        }
    }
    Ok(found.map(|format| Start(format, None)).ok_or_else(|| search.refusal()))
}

/// Reads the rows under a header. Cells to the right of it are notes, and are left out.
pub(in crate::read) fn read(
    Start(format, mut first): Start,
    rows: Rows<'_>,
    settings: &Settings,
) -> Result<Made, Fault> {
    let (layout, mut mapper) =
        (format.layout.clone(), Mapper::new(format.layout.clone(), settings)?);
    let (width, used) = (layout.header.names.len(), mapper.wanted().len());
    let others = (0..if settings.keep_cells { width } else { 0 })
        .map(|column| Want { column, kind: Kind::Given });
    let mut kept = Vec::from_iter(others.clone().map(|_| Gatherer::default()));
    let mut parser = Parser::new(
        format,
        mapper.wanted().iter().copied().chain(others).collect(),
        settings.decimal,
    );
    let mut flush = |parser: &mut Parser| {
        let chunk = parser.take(parser.chunk.len);
        kept.iter_mut()
            .zip(&chunk.columns[used..])
            .try_for_each(|(all, column)| all.extend(column, 0..chunk.len))?;
        mapper.add(chunk)
    };
    while let Some((line, mut fields)) =
        first.take().map_or_else(&mut *rows, |first| Ok(Some(first)))?
    {
        fields.truncate(width);
        let has_position = layout.measurements[..2]
            .iter()
            .flatten()
            .all(|&column| peek_number(fields.get(column)).is_some());
        let is_comment = fields.get(0).starts_with("# ") && !has_position;
        if !(is_comment || fields.iter().all(str::is_empty)) {
            parser.add(&fields, line).or_else(|fault| flush(&mut parser).and(Err(fault)))?;
        }
        if parser.is_full() {
            flush(&mut parser)?;
        }
    }
    parser.settle(true)?;
    flush(&mut parser)?;

    let dataset = mapper.finish(parser.notices()?)?;
    let columns = layout.header.headings(0).into_iter().zip(kept);
    let table = Table::new(columns.map(|(heading, all)| {
        (heading.name, all.column.with_unit(&heading.unit.unwrap_or_default()))
    }))?;
    Ok((
        dataset,
        settings.keep_cells.then(|| Origin { table, drawn: layout.drawn(), remake: None }),
    ))
}
