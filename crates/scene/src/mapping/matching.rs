//! How well a header fits each tool's convention.

use super::conventions::{self, Claim, Convention, MEASUREMENTS, STYLE};
use super::header::Header;
use crate::Columns;

/// The columns of one convention that a header has, and those that it lacks.
pub(super) struct Match {
    pub(super) convention: &'static Convention,
    pub(super) measurements: [Option<usize>; MEASUREMENTS],
    pub(super) style: [Option<usize>; STYLE.len()],
    pub(super) missing: Vec<String>,
}

impl Header {
    /// Matches the header against each convention. The colour channels are only considered if
    /// `takes_channels`.
    pub(super) fn matches(&self, columns: Option<&Columns>, takes_channels: bool) -> Vec<Match> {
        let is_renamed = columns.is_some_and(Columns::names_geometry);
        let candidates = conventions::ALL.iter().filter(|each| match each.claim {
            _ if is_renamed => each.is_own,
            Claim::Beside(keys) => keys.iter().all(|key| self.has(key)),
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
                locate(convention.measurements[i], i < MEASUREMENTS - 1 || !convention.is_own)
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
            Claim::Generic(is_own_header) if !is_own_header(header) => 1,
            _ => 2,
        };
        let has_two_sizes = self.measurements[2] != self.measurements[3];
        let bonus = if self.convention.is_own { 3 } else { 1 };
        (claim, self.measurements.iter().flatten().count() + bonus * usize::from(has_two_sizes))
    }
}
