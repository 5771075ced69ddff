//! The names of a table's columns, and the units that they state.

use crate::table::{Heading, Unit};
use crate::text::normalised;

/// Columns that usually number the frames of a recording.
const TIMES: [&str; 8] =
    ["frame", "t", "time", "slice", "position_t", "timepoint", "imagenumber", "world_index"];

/// The names of the columns.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) names: Vec<String>,
    /// The [`normalised`] form of each name.
    pub(super) keys: Vec<String>,
    /// The unit of each column, from its name unless the file states it elsewhere.
    pub(crate) units: Vec<Option<String>>,
    /// The columns `r`, `g` and `b`, if there are all three.
    pub(super) channels: Option<[usize; 3]>,
    /// Whether the user names columns by their numbers, from 1.
    pub(crate) is_numbered: bool,
}

impl Header {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let keys: Vec<_> = names.iter().map(|name| normalised(name)).collect();
        let position = |key: &str| keys.iter().rposition(|known| known == key);
        let channels = match keys.windows(3).position(|three| three == ["r", "g", "b"]) {
            Some(red) => Some([red, red + 1, red + 2]),
            None => (|| Some([position("r")?, position("g")?, position("b")?]))(),
        };
        let units = names.iter().map(|name| Some(Unit::split_off(name)?.1.to_owned())).collect();
        Self { names, keys, units, channels, is_numbered: false }
    }

    /// Returns the column that a user means by a name. The exact spelling is tried first, which
    /// tells `X` from `x`.
    pub(crate) fn named(&self, name: &str) -> Option<usize> {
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

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name)
    }

    /// Returns a column whose name suggests that it numbers frames.
    pub(super) fn time_column(&self) -> Option<usize> {
        TIMES.iter().find_map(|time| self.keys.iter().position(|key| key == time))
    }

    /// Returns the header with keys that leave out the units, as `x` does for `x [µm]`.
    pub(super) fn without_units(&self) -> Self {
        let bare = |name: &String| normalised(Unit::split_off(name).map_or(name, |(rest, _)| rest));
        Self { keys: self.names.iter().map(bare).collect(), ..self.clone() }
    }

    /// Returns the name and the unit of each column. One without a name gets its number, counted
    /// after `shift` others.
    pub(crate) fn headings(&self, shift: usize) -> Vec<Heading> {
        let heading = |(at, (name, unit)): (usize, (&String, &Option<String>))| Heading {
            name: if name.is_empty() { format!("column {}", at + shift + 1) } else { name.clone() },
            unit: unit.clone(),
        };
        self.names.iter().zip(&self.units).enumerate().map(heading).collect()
    }

    /// Names a column for a message, with its number after `shift` others.
    pub(crate) fn describe(&self, column: usize, shift: usize) -> String {
        let (number, name) = (format!("column {}", column + shift + 1), &self.names[column]);
        if *name == number { number } else { format!("{number} ({})", name.escape_debug()) }
    }
}
