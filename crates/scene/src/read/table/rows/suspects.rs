//! Rows that are labelled like a summary.

use super::{LINES_NAMED, Row, Rows};
use crate::read::table::fields::Fields;
use crate::read::table::grid::Grid;
use crate::read::table::summary::{Label, Suspect};
use crate::report::Fault;

impl Rows {
    /// Returns whether a row may be a [suspect](Self::suspect).
    #[inline(always)]
    pub(in crate::read::table) fn may_be_summary(&self, fields: &Fields) -> bool {
        self.grid.as_ref().is_none_or(|grid| grid.statistic(fields).is_some())
    }

    /// Returns a row as a suspect, if it is labelled like a summary.
    #[inline]
    pub(in crate::read::table) fn suspect(
        &mut self,
        fields: &Fields,
        line: u64,
    ) -> Option<Suspect> {
        let grid = self.grid.get_or_insert_with(|| Grid::new(&self.layout, fields));
        let (at, is_among_numbers) = grid.statistic(fields)?;
        Some(Suspect { fields: fields.clone(), line, at, is_among_numbers })
    }

    /// Skips the suspects that are a summary, and returns the others as rows.
    pub(in crate::read::table) fn settle(
        &mut self,
        block: &[Suspect],
        is_at_end: bool,
    ) -> Result<Vec<Row>, Fault> {
        let [x, y, size, ..] =
            self.layout.measurements.map(|column| column.map(|column| column + self.shift()));
        let (start, mut rows) =
            (self.moments.start_of_summary(block, is_at_end, [x, y, size]), Vec::new());
        for (index, suspect @ Suspect { fields, line, at, .. }) in block.iter().enumerate() {
            // A row with a word for its position, or without one, is no ellipse wherever it stands.
            let has_no_position = [x, y].into_iter().flatten().any(|column| {
                column == *at || !fields.get(column).contains(|c: char| c.is_ascii_digit())
            });
            let is_extreme =
                Label::of(suspect.word()) == Label::Extreme && !suspect.is_among_numbers;
            if index >= start || (has_no_position && !is_extreme) {
                self.summary_count += 1;
                self.summaries.extend(
                    (self.summaries.len() < LINES_NAMED)
                        .then(|| (*line, suspect.word().to_owned())),
                );
                continue;
            }
            if !is_extreme {
                self.drawn_summary.get_or_insert_with(|| (*line, suspect.word().to_owned()));
            }
            rows.push(self.parse(fields, *line).map_err(|problem| problem.at(*line))?);
        }
        Ok(rows)
    }
}
