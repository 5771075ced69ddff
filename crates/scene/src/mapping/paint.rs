//! Colouring and filtering shapes by columns that have a cell for each.

use std::borrow::Borrow;

use crate::data::Dataset;
use crate::{ColorScale, Column, Filter, Notice, Problem, Settings};

/// Colours shapes by a named column, and adds the notices. `scale` is that of
/// the earlier frames of a pipe.
pub(super) fn paint(
    dataset: &mut Dataset,
    (name, values): (&str, &Column),
    scale: Option<ColorScale>,
    settings: &Settings,
) -> Result<(), Problem> {
    let (coloring, column) = (settings.coloring(), || name.to_owned());
    let scale = match scale {
        Some(mut scale) => {
            dataset
                .notices
                .extend(scale.follow(values, &coloring)?.then(|| Notice::Outgrown(column())));
            scale
        }
        None => ColorScale::fit(name, values, &coloring)?,
    };
    dataset
        .notices
        .extend(scale.describe().map(|values| Notice::Colored { column: column(), values }));
    let count = dataset.recolor(scale.clone(), scale.of_rows(values), settings.single_thread);
    dataset.notices.extend((count > 0).then(|| Notice::Uncolored { column: column(), count }));
    Ok(())
}

/// Keeps the shapes that meet every condition, each in its own column. Returns which those are, if
/// there is any condition.
pub(super) fn filter(
    dataset: &mut Dataset,
    filters: &[Filter],
    columns: impl IntoIterator<Item = impl Borrow<Column>>,
) -> Result<Option<Vec<bool>>, Problem> {
    if filters.is_empty() {
        return Ok(None);
    }
    let mut passes = vec![true; dataset.shapes.len()];
    filters
        .iter()
        .zip(columns)
        .try_for_each(|(filter, column)| filter.apply(column.borrow(), &mut passes))?;
    dataset.retain(&passes)?;
    Ok(Some(passes))
}

pub(super) fn filter_notice(dataset: &Dataset, filters: &[Filter], total: usize) -> Notice {
    match dataset.shapes.len() as u64 {
        0 => Notice::NoMatch(filters.iter().map(ToString::to_string).collect()),
        count => Notice::Filtered { count, total: total as u64 },
    }
}
