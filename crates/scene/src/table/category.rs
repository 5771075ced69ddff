//! The values of a column as things that sort.

use std::cmp::Ordering;
use std::fmt;

/// The value that some rows share. Numbers sort by value and come before any text.
/// Text sorts naturally, so `t9` comes before `t10`.
#[derive(Clone, Debug)]
pub(crate) enum Category {
    Number(f64),
    Text(String),
}

impl Category {
    pub(crate) fn new(text: &str, number: Option<f64>) -> Self {
        // Adding zero makes -0 equal to 0.
        number.map_or_else(|| Self::Text(text.to_owned()), |number| Self::Number(number + 0.0))
    }

    pub(crate) fn as_index(&self) -> Option<usize> {
        let Self::Number(number) = *self else { return None };
        (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
    }
}

/// Splits text into runs of digits and runs of other bytes, as keys that sort a longer number after
/// a shorter one.
fn pieces(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run))
}

impl Ord for Category {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.total_cmp(b),
            (Self::Text(a), Self::Text(b)) => pieces(a).cmp(pieces(b)),
            (Self::Number(_), _) => Ordering::Less,
            (_, Self::Number(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Category {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Category {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Category {}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}
