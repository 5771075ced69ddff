//! Splitting a reader of rows off for a later part of the table, and joining it again.

use super::{LINES_NAMED, Rows};
use crate::Problem;
use crate::read::table::coloring::Value;

impl Rows {
    /// Returns a reader for later rows, which knows what this one has learnt so far.
    pub(in crate::read::table) fn fork(&self) -> Result<Self, Problem> {
        let mut fork = Self::new(self.layout.clone(), &self.settings)?;
        fork.numbers.learn(self.numbers.knowledge());
        fork.grid.clone_from(&self.grid);
        fork.assumed = (self.numbers.knowledge(), self.grid.clone());
        Ok(fork)
    }

    /// Returns whether this reader would read the next rows just as a fork has.
    pub(in crate::read::table) fn agrees_with(&self, fork: &Self) -> bool {
        fork.assumed.0 == self.numbers.knowledge() && fork.assumed.1 == self.grid
    }

    /// Returns the number of rows so far, including skipped ones.
    pub(in crate::read::table) fn count(&self) -> u32 {
        self.count
    }

    /// Takes over what a fork has found in the rows that follow the first `lines` lines.
    pub(in crate::read::table) fn merge(&mut self, fork: Self, lines: u64) -> Result<(), Problem> {
        // Every field is named, so that a new one cannot be forgotten here.
        let Self {
            layout: _,
            settings: _,
            units: _,
            finishes: _,
            assumed: _,
            numbers,
            grid,
            played,
            area,
            evidence,
            moments,
            drawn_summary,
            foreign_column,
            other_sizes: _,
            keeps_angle: _,
            skipped,
            first_skipped,
            summaries,
            summary_count,
            has_unpainted,
            count,
            unused_finishes,
            coloring,
            values,
        } = fork;
        self.numbers.merge(numbers, lines);
        self.grid = grid;
        self.played = played.filter(|(_, last)| !last.is_empty()).or(self.played.take());
        self.area =
            self.area.zip(area).map(|((column, before), (_, after))| (column, before && after));
        self.evidence.merge(evidence);
        self.moments.merge(moments);
        self.drawn_summary =
            self.drawn_summary.take().or(drawn_summary.map(|(line, word)| (lines + line, word)));
        self.foreign_column = self.foreign_column.or(foreign_column);
        self.skipped += skipped;
        self.first_skipped.extend(first_skipped.iter().map(|line| lines + line));
        self.first_skipped.truncate(LINES_NAMED);
        self.summaries.extend(summaries.into_iter().map(|(line, word)| (lines + line, word)));
        self.summaries.truncate(LINES_NAMED);
        self.summary_count += summary_count;
        self.has_unpainted |= has_unpainted;
        self.count = self.count.saturating_add(count);
        if let Some((line, flaw, count)) = unused_finishes {
            self.unused_finishes.get_or_insert((lines + line, flaw, 0)).2 += count;
        }
        if let Some(((_, own), (_, later))) = self.coloring.as_mut().zip(coloring) {
            let (texts, total) = (own.adopt(later, lines), self.values.len() + values.len());
            self.values.try_reserve(values.len()).map_err(|_| Problem::OutOfMemory(total))?;
            let adopt =
                |value| if let Value::Text(at) = value { texts[at as usize] } else { value };
            self.values.extend(values.into_iter().map(adopt));
        }
        Ok(())
    }
}
