//! The names of a table's columns, and how well they fit each tool's convention.

use super::conventions::{self, Convention, MEASUREMENTS, STYLE, TIMES};
use crate::Columns;
use crate::settings::normalised;

/// The names of the columns.
#[derive(Clone)]
pub(super) struct Header {
    pub(super) names: Vec<String>,
    /// The [`normalised`] form of each name.
    pub(super) keys: Vec<String>,
    /// The columns `r`, `g` and `b`, if there are all three.
    pub(super) channels: Option<[usize; 3]>,
}

/// The columns of one convention that a header has, and those that it lacks.
pub(super) struct Match {
    pub(super) convention: &'static Convention,
    pub(super) measurements: [Option<usize>; MEASUREMENTS],
    pub(super) style: [Option<usize>; STYLE.len()],
    pub(super) missing: Vec<String>,
}

impl Header {
    pub(super) fn new(names: Vec<String>) -> Self {
        let keys: Vec<_> = names.iter().map(|name| normalised(name)).collect();
        let position = |key: &str| keys.iter().rposition(|known| known == key);
        let channels = match keys.windows(3).position(|three| three == ["r", "g", "b"]) {
            Some(red) => Some([red, red + 1, red + 2]),
            None => (|| Some([position("r")?, position("g")?, position("b")?]))(),
        };
        Self { names, keys, channels }
    }

    /// Returns the column that a user means by a name. The exact spelling is tried first, which
    /// tells `X` from `x`.
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        let key = normalised(name);
        (self.names.iter().position(|known| known == name))
            .or_else(|| self.keys.iter().position(|known| *known == key))
    }

    /// Returns a column whose name suggests that it numbers frames.
    pub(super) fn time_column(&self) -> Option<usize> {
        TIMES.iter().find_map(|time| self.keys.iter().position(|key| key == time))
    }

    /// Matches the header against each convention. The colour channels are only considered if
    /// `takes_channels`.
    pub(super) fn matches(&self, columns: Option<&Columns>, takes_channels: bool) -> Vec<Match> {
        let is_renamed = columns.is_some_and(Columns::names_geometry);
        let candidates = conventions::ALL.iter().filter(|each| each.is_own() || !is_renamed);
        let hidden = self.channels.filter(|_| !takes_channels);
        let is_usable = |column: &usize| hidden.is_none_or(|hidden| !hidden.contains(column));
        let fit = |convention: &'static Convention| {
            let mut missing = Vec::new();
            let mut locate = |usual: &[&str], is_required: bool| {
                let given = columns.and_then(|columns| columns.name_for(usual));
                let column = match given {
                    Some(given) => self.named(given),
                    None => usual.iter().find_map(|name| {
                        (0..self.keys.len()).filter(is_usable).find(|&at| self.keys[at] == *name)
                    }),
                };
                if column.is_none() && (is_required || given.is_some()) {
                    missing.push(given.unwrap_or(usual[0]).to_owned());
                }
                column
            };
            let measurements = std::array::from_fn(|i| {
                locate(convention.measurements[i], i < MEASUREMENTS - 1 || !convention.is_own())
            });
            let style = STYLE.map(|usual| locate(usual, false));
            missing.dedup();
            Match { convention, measurements, style, missing }
        };
        candidates.map(fit).collect()
    }
}

impl Match {
    /// Scores a match by the number of columns that it explains. Two radii under the project's own
    /// names beat anything.
    pub(super) fn score(&self) -> usize {
        let has_two_sizes = self.measurements[2] != self.measurements[3];
        let bonus = if self.convention.is_own() { 3 } else { 1 };
        self.measurements.iter().flatten().count() + bonus * usize::from(has_two_sizes)
    }
}
