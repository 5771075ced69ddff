//! The names of a table's columns, and how well they fit each tool's convention.

use super::conventions::{self, Claim, Convention, MEASUREMENTS, STYLE, TIMES};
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
    /// Whether the user names columns by their numbers, from 1.
    pub(super) is_numbered: bool,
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
        Self { names, keys, channels, is_numbered: false }
    }

    /// Returns the column that a user means by a name. The exact spelling is tried first, which
    /// tells `X` from `x`.
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        let key = normalised(name);
        let number = name
            .parse()
            .ok()
            .filter(|number| self.is_numbered && (1..=self.names.len()).contains(number));
        (number.map(|number: usize| number - 1))
            .or_else(|| self.names.iter().position(|known| known == name))
            .or_else(|| self.keys.iter().position(|known| *known == key))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.keys.iter().any(|known| known == key)
    }

    /// Returns whether a column's name only fits because R's points count as spaces. Such a name
    /// may as well mean something else, as `radius.x` does after two tables were merged.
    pub(super) fn is_dotted(&self, column: usize) -> bool {
        self.names[column].contains('.')
    }

    /// Returns whether the header is spelt as ImageJ writes it, or has ImageJ's other columns.
    pub(super) fn is_like_imagej(&self) -> bool {
        let has = |name: &str| self.names.iter().any(|known| known == name);
        has("Major") || ["perim", "circ", "intden", "feret", "xm"].iter().any(|key| self.has(key))
    }

    /// Returns a column whose name suggests that it numbers frames.
    pub(super) fn time_column(&self) -> Option<usize> {
        TIMES.iter().find_map(|time| self.keys.iter().position(|key| key == time))
    }

    /// Matches the header against each convention. The colour channels are only considered if
    /// `takes_channels`.
    pub(super) fn matches(&self, columns: Option<&Columns>, takes_channels: bool) -> Vec<Match> {
        let is_renamed = columns.is_some_and(Columns::names_geometry);
        let candidates = conventions::ALL.iter().filter(|each| match each.claim {
            _ if is_renamed => each.is_own(),
            Claim::Beside(key) => self.has(key),
            _ => true,
        });
        let hidden = self.channels.filter(|_| !takes_channels);
        let is_usable = |column: &usize| hidden.is_none_or(|hidden| !hidden.contains(column));
        let fit = |convention: &'static Convention| {
            let mut missing = Vec::new();
            let mut locate = |usual: &[&str], is_required: bool| {
                let given = columns.and_then(|columns| columns.name_for(usual));
                let column = match given {
                    Some(given) => self.named(given),
                    None => [false, true].into_iter().find_map(|is_dotted| {
                        let columns = || (0..self.keys.len()).filter(is_usable);
                        usual.iter().find_map(|name| {
                            columns().find(|&at| {
                                self.keys[at] == *name && self.is_dotted(at) == is_dotted
                            })
                        })
                    }),
                };
                if column.is_none()
                    && !usual.is_empty()
                    && (is_required || given.is_some_and(|name| name != "none"))
                {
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
    /// Ranks a match among the others of its header: by its claim, and then by the number of
    /// columns that it explains. Two radii under the project's own names beat anything.
    pub(super) fn rank(&self, header: &Header) -> (u8, usize) {
        let claim = match self.convention.claim {
            Claim::LastResort => 0,
            Claim::Generic(others) if !others.iter().any(|key| header.has(key)) => 1,
            _ if self.convention.is_imagej()
                && !(header.is_like_imagej() || header.has("area")) =>
            {
                1
            }
            _ => 2,
        };
        let has_two_sizes = self.measurements[2] != self.measurements[3];
        let bonus = if self.convention.is_own() { 3 } else { 1 };
        (claim, self.measurements.iter().flatten().count() + bonus * usize::from(has_two_sizes))
    }
}
