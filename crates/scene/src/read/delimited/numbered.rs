//! Tables whose columns the user names by their numbers, as for one that has no header.

use super::fields::Fields;
use crate::Settings;
use crate::mapping::Header;
use crate::text::peek_number;

/// Returns the columns of the geometry, if the settings give them all by their numbers.
pub(super) fn columns(settings: &Settings) -> Option<Vec<usize>> {
    let mapped = settings.columns.as_ref()?.geometry().filter(|name| *name != "none");
    mapped.map(|name| name.parse::<usize>().ok()?.checked_sub(1)).collect()
}

/// Returns whether some fields have numbers in those columns.
pub(super) fn is_row(fields: &Fields, columns: &[usize]) -> bool {
    columns.iter().filter(|&&column| peek_number(fields.get(column)).is_some()).count() >= 2
}

/// Returns the header for a table's first row, unless that is a header itself. The fields `above`
/// it give the other columns their names if there is one for each.
pub(super) fn header(above: &Fields, first: &Fields, columns: &[usize]) -> Option<Header> {
    let is_named = |column: &usize| first.iter().any(|name| name == (column + 1).to_string());
    if is_counting(first) && columns.iter().all(is_named) {
        return None;
    }
    let names = (0..first.len()).map(|at| match above.get(at) {
        name if above.len() == first.len() && !name.is_empty() => name.to_owned(),
        _ => format!("column {}", at + 1),
    });
    let mut header = Header::new(names.collect());
    header.is_numbered = true;
    Some(header)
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
