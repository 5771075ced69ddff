//! Colouring, filtering and playing the caller's own shapes by the columns of a table.

use std::sync::Arc;

use super::header::Header;
use super::paint::{filter, filter_notice, paint};
use super::sorter::Sorter;
use crate::data::Dataset;
use crate::report::Fault;
use crate::table::Marks;
use crate::{Cell, Problem, Settings, Table};

/// Returns a styled copy of some shapes, whose numbers are their rows in the table.
pub(crate) fn style_batch(
    shapes: &Dataset,
    table: &Table,
    settings: &Settings,
) -> Result<Dataset, Fault> {
    let header = Header::new(table.names().map(str::to_owned).collect());
    let column = |name: &str, dataset: &Dataset| {
        let unknown =
            || Problem::UnknownColumn { name: name.to_owned(), found: header.names.join(", ") };
        let index = header.named(name).ok_or_else(unknown)?;
        let (all, len) = (table.column_at(index)?, dataset.shapes.len());
        let own = if all.len() == len {
            all
        } else {
            Arc::new(all.select((0..len).map(|at| dataset.number(at) as usize - 1)))
        };
        Ok::<_, Fault>((&*header.names[index], own))
    };
    let mut dataset = shapes.try_clone()?;
    if let Some(name) = &settings.color_by {
        let (name, values) = column(name, &dataset)?;
        paint(&mut dataset, (name, &values), None, settings)?;
    }
    dataset.widen_hairlines(settings.stroke_width);
    let columns = settings
        .filters
        .iter()
        .map(|each| Ok(column(&each.column, &dataset)?.1))
        .collect::<Result<Vec<_>, Fault>>()?;
    if let Some(passes) = filter(&mut dataset, &settings.filters, columns)? {
        dataset.notices.push(filter_notice(&dataset, &settings.filters, passes.len()));
    }
    if let Some(name) = &settings.play {
        let ((name, values), mut sorter) = (column(name, &dataset)?, Sorter::default());
        let has_frame =
            Vec::from_iter((0..values.len()).map(|row| values.cell(row) != Cell::Missing));
        dataset.retain(&has_frame)?;
        for row in (0..values.len()).filter(|&row| has_frame[row]) {
            sorter.arrive(&values.text(row), None);
            sorter.add_shape();
        }
        sorter.sort(&mut dataset, (name, &Marks::default()), None, settings.backdrop.as_ref())?;
    }
    Ok(dataset)
}
