//! CSS as a browser reads it: a part that is not understood is skipped, and the rest still applies.

mod cascade;
mod matching;
mod sheet;
pub(super) mod values;

pub(super) use cascade::Declared;
pub(super) use sheet::Sheet;
