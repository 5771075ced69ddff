//! The names of columns.

/// Returns a column's name in lower case, with each run of spaces, hyphens, underscores and points
/// as one `_`. R writes points for the other three.
pub(crate) fn normalised(name: &str) -> String {
    let words =
        name.split(|c: char| c.is_whitespace() || matches!(c, '-' | '_' | '.' | '\u{feff}'));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}
