//! Telling the rows that sum up a table from rows that are merely labelled `SD` or `mean`.
//!
//! A summary is a block of such rows at the end of a table. Among names, its values must also be
//! the statistics of the rows above it.

use super::fields::Fields;
use crate::text::{is_among, peek_number};

const MEANS: [&str; 6] = ["mean", "average", "avg", "mittelwert", "moyenne", "promedio"];
const SUMS: [&str; 3] = ["sum", "summe", "somme"];
const DEVIATIONS: [&str; 4] = ["sd", "std", "stdev", "stddev"];
/// Words that nothing but a summary is called.
const TOTALS: [&str; 3] = ["total", "gesamt", "grand total"];
const EXTREMES: [&str; 5] = ["min", "max", "minimum", "maximum", "count"];
/// The block that ImageJ's Summarize adds, after which measuring may go on.
const IMAGEJ_BLOCK: [&str; 4] = ["Mean", "SD", "Min", "Max"];

/// The most rows in a summary.
pub(super) const MAX_BLOCK: usize = 32;

/// What a cell in a row's label column says about the row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// A number, or nothing.
    Plain,
    Text,
    /// A word such as `Min` or `Max`, which is also a name.
    Extreme,
    Mean,
    Median,
    Sum,
    Deviation,
    Total,
}

impl Label {
    #[inline(always)]
    pub(super) fn of(text: &str) -> Self {
        // Most fields are numbers, and need no call.
        if text.as_bytes().first().is_none_or(|&first| first <= b'9') {
            return Self::Plain;
        }
        Self::of_word(text)
    }

    fn of_word(text: &str) -> Self {
        if !text.starts_with(char::is_alphabetic) {
            return Self::Plain;
        }
        let word = text.trim_end_matches([':', '.']);
        let lists: [(&[&str], Self); 6] = [
            (&MEANS, Self::Mean),
            (&["median"], Self::Median),
            (&SUMS, Self::Sum),
            (&DEVIATIONS, Self::Deviation),
            (&TOTALS, Self::Total),
            (&EXTREMES, Self::Extreme),
        ];
        lists
            .into_iter()
            .find(|(words, _)| is_among(word, words))
            .map_or(Self::Text, |(_, label)| label)
    }

    pub(super) fn is_statistic(self) -> bool {
        !matches!(self, Self::Plain | Self::Text)
    }
}

/// A row that is labelled like a summary, and waits for what follows it.
pub(super) struct Suspect {
    pub(super) fields: Fields,
    pub(super) line: u64,
    /// The field that holds the label.
    pub(super) at: usize,
    /// Whether other rows have numbers or nothing in that field.
    pub(super) is_among_numbers: bool,
}

impl Suspect {
    pub(super) fn word(&self) -> &str {
        self.fields.get(self.at)
    }
}

/// The count of the rows so far, and the sums of their x, y and first size, and of the squares of
/// those.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    count: f64,
    sums: [f64; 3],
    squares: [f64; 3],
}

impl Moments {
    #[inline(always)]
    pub(super) fn add(&mut self, values: [f64; 3]) {
        self.merge(Self { count: 1.0, sums: values, squares: values.map(|value| value * value) });
    }

    #[inline(always)]
    pub(super) fn merge(&mut self, other: Self) {
        self.count += other.count;
        for at in 0..3 {
            self.sums[at] += other.sums[at];
            self.squares[at] += other.squares[at];
        }
    }

    /// Returns whether a row holds the statistic that it is labelled as, to the digits that it
    /// shows.
    fn explains(&self, row: &Suspect, columns: [Option<usize>; 3]) -> bool {
        (0..3).all(|at| {
            let Some(text) = columns[at].map(|column| row.fields.get(column)) else { return true };
            let mean = self.sums[at] / self.count;
            let scatter = (self.squares[at] - mean * self.sums[at]).max(0.0);
            let statistics = match Label::of(row.word()) {
                Label::Mean => [mean; 2],
                Label::Sum => [self.sums[at]; 2],
                Label::Deviation => {
                    [self.count, self.count - 1.0].map(|count| (scatter / count).sqrt())
                }
                _ => return false,
            };
            let decimals = text.rfind(['.', ',']).map_or(0, |mark| text.len() - mark - 1);
            let rounding = 0.51 * 0.1f64.powi(decimals as i32);
            let is_near = |value: f64| {
                statistics
                    .iter()
                    .any(|exact| (value - exact).abs() <= rounding.max(1e-4 * exact.abs()))
            };
            peek_number(text).is_some_and(is_near)
        })
    }

    /// Returns the index from which a block of suspects is a summary, or its length if none of it
    /// is. `columns` are the fields of x, y and the first size.
    pub(super) fn start_of_summary(
        &self,
        block: &[Suspect],
        is_at_end: bool,
        columns: [Option<usize>; 3],
    ) -> usize {
        let words = block.iter().map(Suspect::word).rev().take(IMAGEJ_BLOCK.len());
        if words.rev().eq(IMAGEJ_BLOCK) {
            return block.len() - IMAGEJ_BLOCK.len();
        }
        // Rows before the first sure one are data, and so count for the statistics.
        let mut moments = *self;
        for (index, row) in block.iter().enumerate().filter(|_| is_at_end) {
            let (label, rest) = (Label::of(row.word()), &block[index..]);
            let is_explained =
                label != Label::Extreme && rest.iter().any(|row| moments.explains(row, columns));
            if row.is_among_numbers || label == Label::Total || is_explained {
                return index;
            }
            moments.add(columns.map(|column| {
                column.and_then(|column| peek_number(row.fields.get(column))).unwrap_or(0.0)
            }));
        }
        block.len()
    }
}
