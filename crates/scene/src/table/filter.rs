//! Conditions on the rows of a table.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::category::Category;
use super::column::{Cell, Column};
use crate::Problem;
use crate::text::{is_missing, normalised};

/// Each comparison, with the orders of a cell and the value under which it holds. A longer one
/// comes before those that it starts with.
const COMPARISONS: [(&str, &[Ordering]); 7] = [
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("==", &[Ordering::Equal]),
    ("=", &[Ordering::Equal]),
    ("<", &[Ordering::Less]),
    (">", &[Ordering::Greater]),
];

/// A condition that compares a column with a value, by `=`, `!=`, `<`, `<=`, `>` or `>=`.
///
/// Numbers compare as numbers, and text in its natural order, so `t9` is less than `t10`. A missing
/// cell only equals an empty value or `NaN`, and is neither less nor more than any.
///
/// ```
/// let tumours: ellipse_scene::Filter = "kind=Tumour".parse()?;
/// let large: ellipse_scene::Filter = "Area >= 120".parse()?;
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "where")]
pub struct Filter {
    pub(crate) column: String,
    comparison: (&'static str, &'static [Ordering]),
    value: String,
}

impl Filter {
    /// Creates the condition that a column has a value, or that it has any other.
    pub fn new(column: &str, is_equal: bool, value: &str) -> Self {
        Self {
            column: column.to_owned(),
            comparison: COMPARISONS[if is_equal { 4 } else { 0 }],
            value: value.to_owned(),
        }
    }

    /// Returns whether the condition is on the column of this name, however that is spelt.
    pub fn is_on(&self, column: &str) -> bool {
        normalised(&self.column) == normalised(column)
    }

    /// Returns whether a cell with this text meets the condition.
    pub fn admits(&self, text: &str) -> bool {
        let mut passes = [true];
        self.apply(&Column::texts([Some(text)]), &mut passes).is_ok() && passes[0]
    }

    /// Clears the flag of each row that fails the condition.
    pub(crate) fn apply(&self, column: &Column, passes: &mut [bool]) -> Result<(), Problem> {
        let ((sign, orders), value) = (self.comparison, self.value.as_str());
        let (is_none, is_ordered) =
            (value.is_empty() || is_missing(value), sign.contains(['<', '>']));
        let number = value.parse::<f64>().ok().filter(|number| !number.is_nan());
        if is_ordered && number.is_none() && column.codes.is_empty() && !column.numbers.is_empty() {
            return Err(Problem::bad_value(
                "the condition",
                self.to_string(),
                "but that column holds numbers",
            ));
        }
        let holds =
            |order: Option<Ordering>| order.map_or(sign == "!=", |order| orders.contains(&order));
        let (wanted, whole) = (Category::new(value, None), value.parse::<i128>().ok());
        let of_text = |text: &str| {
            let is_truth = ["true", "false"]
                .iter()
                .any(|word| [text, value].iter().all(|each| each.eq_ignore_ascii_case(word)));
            holds(match (text.parse::<i128>().ok().zip(whole), text.parse::<f64>().ok(), number) {
                _ if is_truth => Some(Ordering::Equal),
                (Some((own, whole)), ..) => Some(own.cmp(&whole)),
                (_, own, Some(number)) => own.and_then(|own| own.partial_cmp(&number)),
                _ => Some(Category::new(text, None).cmp(&wanted)),
            })
        };
        let of_names = Vec::from_iter(column.names.iter().map(of_text));
        for (row, passes) in passes.iter_mut().enumerate() {
            let of_name = column.codes.get(row).and_then(|&code| of_names.get(code as usize));
            *passes &= of_name.copied().unwrap_or_else(|| match column.cell(row) {
                // A column of single precision does not hold the double that its text would give.
                Cell::Number(own)
                    if own.fract() != 0.0
                        && number.is_some_and(|number| f64::from(number as f32) == own) =>
                {
                    holds(Some(Ordering::Equal))
                }
                Cell::Number(own) => holds(number.and_then(|number| own.partial_cmp(&number))),
                _ => holds((is_none && !is_ordered).then_some(Ordering::Equal)),
            });
        }
        Ok(())
    }
}

impl FromStr for Filter {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let at_sign = |(at, _)| {
            Some((at, *COMPARISONS.iter().find(|(sign, _)| text[at..].starts_with(sign))?))
        };
        let quoted = text.strip_prefix('"').and_then(|rest| rest.find('"')).unwrap_or(0);
        let (at, comparison) =
            (text.char_indices().filter(|&(at, _)| at > quoted).find_map(at_sign)).ok_or_else(
                || {
                    Problem::bad_value(
                        "the condition",
                        text,
                        "which is not of the form NAME=VALUE, or with !=, <, <=, > or >=",
                    )
                },
            )?;
        let [column, value] = [&text[..at], &text[at + comparison.0.len()..]].map(|part| {
            let part = part.trim();
            let unquoted = ['"', '\'']
                .into_iter()
                .find_map(|quote| part.strip_prefix(quote)?.strip_suffix(quote));
            unquoted.unwrap_or(part).to_owned()
        });
        Ok(Self { column, comparison, value })
    }
}

/// It displays as text that parses again.
impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [column, value] = [&self.column, &self.value].map(|part| {
            let needs_quotes = part.contains(['=', '<', '>', '!'])
                || part.starts_with(['"', '\''])
                || part.trim() != part;
            if needs_quotes { format!("\"{part}\"") } else { part.clone() }
        });
        write!(f, "{column}{}{value}", self.comparison.0)
    }
}
