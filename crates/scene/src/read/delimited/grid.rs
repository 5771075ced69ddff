//! Checking that a row lines up with the header, and recognising summary rows.

use super::fields::{Fields, Separator};
use super::format::Format;
use super::summary::Label;
use crate::Problem;

/// The form of a table's rows, which the first one sets.
#[derive(Clone, PartialEq)]
pub(super) struct Grid {
    /// The number of fields in the first row.
    width: usize,
    /// It is 1 if rows start with a name that has no column in the header, as R and pandas write
    /// them, and otherwise 0.
    pub(super) shift: usize,
    /// The fields in which a summary row may have its label, each with what the first row has
    /// there.
    labels: Vec<(usize, Label)>,
}

impl Grid {
    pub(super) fn new(format: &Format, first: &Fields) -> Self {
        let shift = usize::from(has_row_name(format, first));
        let mut labels = vec![0, 1];
        labels
            .extend(format.layout.header.named("label").map(|at| at + shift).filter(|&at| at > 1));
        let usual = |at| {
            if format.layout.convention.labels_by_picture {
                Label::Plain
            } else {
                Label::of(first.get(at))
            }
        };
        let labels = labels.into_iter().map(|at| (at, usual(at))).collect();
        Self { width: first.len(), shift, labels }
    }

    /// Returns the field in which a row is labelled like a summary, and whether other rows have
    /// numbers or nothing there.
    #[inline(always)]
    pub(super) fn statistic(&self, fields: &Fields) -> Option<(usize, bool)> {
        for &(at, usual) in &self.labels {
            if Label::of(fields.get(at)).is_statistic() {
                return Some((at, usual == Label::Plain));
            }
        }
        None
    }

    /// Refuses a row whose values would fall under the wrong names. That is one with more fields
    /// than the header, or with fewer if blanks separate them.
    #[inline(always)]
    pub(super) fn check(&self, format: &Format, fields: &Fields) -> Result<(), Problem> {
        let (named, found) = (format.layout.header.names.len() + self.shift, fields.len());
        let (fits, expected, hint) = if format.separator == Separator::Blanks {
            let expected = if format.is_catalogue { self.width.max(named) } else { named };
            let hint =
                "between blanks, write NaN or \"\" for a missing value, and quote text with spaces";
            (found == expected, expected, hint)
        } else if self.shift == 1 {
            (
                found == named,
                named,
                "the first row starts with a name that the header lacks, so all must",
            )
        } else {
            let is_padded = || found == self.width && fields.iter().skip(named).all(str::is_empty);
            let hint =
                "put quotes around a value that holds the separator, such as a decimal comma";
            (found <= named || is_padded(), named, hint)
        };
        if fits { Ok(()) } else { Err(Problem::FieldCount { expected, found, hint }) }
    }
}

fn has_row_name(format: &Format, first: &Fields) -> bool {
    let named = format.layout.header.names.len();
    if format.is_catalogue || first.len() != named + 1 || first.get(named).is_empty() {
        return false;
    }
    // Between commas, `1,5` may be one number with a decimal comma.
    let may_be_split =
        format.separator == Separator::Byte(b',') && !first.iter().any(|field| field.contains('.'));
    let is_count = matches!(first.get(0), "0" | "1") && (first.is_quoted(0) || !may_be_split);
    let is_quoted_alone = first.is_quoted(0)
        && format.layout.measurements[0].is_some_and(|x| !first.is_quoted(x + 1));
    let is_misplaced_text =
        Label::of(first.get(0)) != Label::Plain && format.layout.measurements.contains(&Some(0));
    // A quoted first field belongs to the first column, unless that column holds numbers.
    is_count
        || is_misplaced_text
        || (is_quoted_alone && (format.layout.measurements.contains(&Some(0)) || !may_be_split))
}
