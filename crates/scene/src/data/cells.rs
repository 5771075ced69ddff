//! The text of a table's rows, as a scene sees it.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// A table whose rows can be looked up again.
pub(crate) trait Cells: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns the name and the text of each cell that the shape on a line does not show by itself.
    /// Returns `None` if the line can no longer be read.
    fn of_line(&self, line: u64) -> Option<Vec<(String, String)>>;
}
