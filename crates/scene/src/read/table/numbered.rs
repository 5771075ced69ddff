//! Tables whose columns the user names by their numbers, as for one that has no header.

use super::fields::{Fields, Separator};
use super::layout::Layout;
use super::names::Header;
use super::numbers::Numbers;
use crate::{Problem, Settings};

/// Returns the layout if the settings number the columns, and `line` is the first row. `above` is
/// the line before it, which gives the other columns their names if it has one for each.
pub(super) fn layout(
    above: &str,
    line: &str,
    settings: &Settings,
) -> Result<Option<Layout>, Problem> {
    let mapped = settings
        .columns
        .iter()
        .flat_map(|columns| columns.geometry())
        .filter(|name| *name != "none");
    let Some(columns) =
        mapped.map(|name| name.parse::<usize>().ok()?.checked_sub(1)).collect::<Option<Vec<_>>>()
    else {
        return Ok(None);
    };
    let mut fields = Fields::default();
    for separator in Separator::ALL {
        let is_row = fields.split(line, separator).is_ok()
            && columns
                .iter()
                .filter(|&&column| Numbers::peek(fields.get(column)).is_some())
                .count()
                >= 2;
        if !is_row {
            continue;
        }
        if is_counting(&fields)
            && columns
                .iter()
                .all(|column| fields.iter().any(|name| name == (column + 1).to_string()))
        {
            return Ok(None);
        }
        let count = fields.len();
        let has_names = fields.split(above, separator).is_ok() && fields.len() == count;
        let names = (0..count).map(|at| match fields.get(at) {
            name if has_names && !name.is_empty() => name.to_owned(),
            _ => format!("column {}", at + 1),
        });
        return Header { is_numbered: true, ..Header::new(names.collect()) }
            .layout(settings, separator);
    }
    Ok(None)
}

/// Returns whether fields count up from 0 or 1, as the header does that pandas writes for unnamed
/// columns.
fn is_counting(fields: &Fields) -> bool {
    let numbers =
        || fields.iter().skip_while(|field| field.is_empty()).map(|field| field.parse().ok());
    [0, 1].into_iter().any(|first| {
        numbers().zip(first..).all(|(number, wanted): (_, usize)| number == Some(wanted))
    })
}
