//! The frames of a table that is played.

use std::ops::Range;

use crate::table::Category;

/// One frame of a table whose rows are sorted.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) value: Category,
    /// The value that tells its page of a stack. That is `value`, unless a tool has another column
    /// for it.
    pub(crate) index: Category,
    pub(crate) rows: Range<usize>,
}
