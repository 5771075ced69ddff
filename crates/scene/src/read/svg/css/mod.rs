//! CSS as a browser reads it: whatever is not understood is skipped alone.

mod cascade;
mod matching;
mod sheet;
pub(super) mod values;

pub(super) use cascade::Declared;
pub(super) use sheet::Sheet;
