//! Looking a row's cells up again, long after the table was read.

use std::sync::Arc;

use super::fields::{Fields, Separator};
use super::rows::Rows;
use super::transcript::Transcript;
use crate::data::Cells;

struct Lookup {
    transcripts: Vec<Arc<Transcript>>,
    separator: Separator,
    /// The index and the name of each field that is shown.
    columns: Vec<(usize, String)>,
}

/// Returns the cells of the rows that `rows` has read, if there is a transcript of them.
pub(super) fn cells(
    rows: &Rows,
    transcripts: impl IntoIterator<Item = Arc<Transcript>>,
) -> Option<Box<dyn Cells>> {
    let transcripts = Some(Vec::from_iter(transcripts)).filter(|all| !all.is_empty())?;
    Some(Box::new(Lookup {
        transcripts,
        separator: rows.layout.separator,
        columns: rows.other_columns(),
    }))
}

impl Cells for Lookup {
    fn of_line(&self, line: u64) -> Option<Vec<(String, String)>> {
        let (mut fields, mut text) = (Fields::default(), String::new());
        self.transcripts.iter().find_map(|transcript| {
            transcript.read_from(line, |lines| {
                lines.append_to(&mut text).ok().filter(|&has_line| has_line)?;
                fields.read(&mut text, lines, self.separator).ok()
            })
        })?;
        let cells =
            self.columns.iter().map(|(field, name)| (name.clone(), fields.get(*field).to_owned()));
        Some(cells.filter(|(_, text)| !text.is_empty()).collect())
    }
}
