//! What an SVG file has that is not drawn as a browser would draw it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::Notice;

/// A count of each feature for which our picture differs from a browser's, or may differ.
#[derive(Default)]
pub(crate) struct Omissions(RefCell<BTreeMap<Cow<'static, str>, u64>>);

impl Omissions {
    pub(super) fn add(&self, what: impl Into<Cow<'static, str>>) {
        *self.0.borrow_mut().entry(what.into()).or_default() += 1;
    }

    /// Returns the warning that lists them, unless there are none.
    pub(super) fn notice(&self) -> Option<Notice> {
        Notice::left_out(self.0.take())
    }
}
