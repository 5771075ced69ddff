//! How the lines of a table are laid out.

use super::fields::{Fields, Separator};
use crate::mapping::Layout;
use crate::text::is_error_value;

#[derive(Clone)]
pub(in crate::read) struct Format {
    pub(in crate::read) layout: Layout,
    pub(super) separator: Separator,
    /// Whether the header was a list of numbered columns, of which the last may be a vector.
    pub(super) is_catalogue: bool,
}

impl Format {
    /// Returns whether a line is a comment. A line that starts with `#` is one, unless it has a
    /// row's fields and the `#` could belong to the first of them, as in a colour, a label or a
    /// spreadsheet's error value.
    #[inline]
    pub(super) fn is_comment(&self, line: &str) -> bool {
        let Some(rest) = line.trim_ascii_start().strip_prefix('#') else { return false };
        if self.is_catalogue || rest.starts_with(' ') {
            return true;
        }
        let mut fields = Fields::default();
        let is_row = fields.split(line, self.separator).is_ok() && fields.len() > 2;
        let is_failed_row = is_error_value(fields.get(0))
            && fields.iter().skip(1).any(|field| !field.starts_with(char::is_alphabetic));
        !is_row || (self.layout.measurements.contains(&Some(0)) && !is_failed_row)
    }
}
