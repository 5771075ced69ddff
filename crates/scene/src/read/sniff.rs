//! Telling formats apart by the first bytes of a file.

/// Returns whether a file that starts with these bytes is XML.
pub(super) fn is_markup(start: &[u8]) -> bool {
    start.trim_ascii_start().starts_with(b"<")
}
