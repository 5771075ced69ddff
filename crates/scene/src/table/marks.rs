//! What a table of text has shown of its decimal mark.

use super::column::Column;
use crate::text::{last_mark, may_be_thousands, parse_with};
use crate::{Decimal, Notice, Problem};

/// The default is that of a table whose numbers never were text.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    /// The mark that the user chose, or that a measurement has proved.
    pub(crate) certain: Option<Decimal>,
    /// Whether the measurements so far have commas, and whether the table's kind allows for those.
    pub(crate) has_commas: bool,
    pub(crate) may_have_commas: bool,
    /// The columns in which numbers like `1,200` have been left as text.
    pub(crate) ambiguous: Vec<(usize, Ambiguity)>,
}

#[derive(Clone, Default)]
pub(crate) struct Ambiguity {
    /// The mark of the column's first number that can be read in only one way.
    pub(crate) proven: Option<Decimal>,
    /// The line and the text of the first that could be a fraction or thousands.
    pub(crate) first: Option<(u64, String)>,
}

impl Marks {
    /// Turns the numbers that were left as text in the column at an index into numbers. Returns a
    /// warning if their mark is still open.
    pub(crate) fn settle(
        &self,
        index: usize,
        column: &mut Column,
    ) -> Result<Option<Notice>, Problem> {
        let Some((_, own)) = self.ambiguous.iter().find(|(at, _)| *at == index) else {
            return Ok(None);
        };
        let (mark, mut scratch) = (own.proven.or(self.certain), String::new());
        column.parse_texts(|cell| {
            let text = Some(cell.trim_matches(['%', '$', '€', '£', '¥']).trim())
                .filter(|text| may_be_thousands(text))?;
            parse_with(text, mark.or(last_mark(text))?, &mut scratch)
        })?;
        let is_open = |(_, text): &(u64, String)| {
            mark.is_none() && (text.contains(',') || self.may_have_commas)
        };
        Ok(own
            .first
            .clone()
            .filter(is_open)
            .map(|(line, text)| Notice::MaybeThousands { line, text }))
    }
}
