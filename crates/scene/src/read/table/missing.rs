//! Fields and rows that hold no measurement.

/// What R, pandas, astropy and databases write for no value.
const NO_VALUE: [&str; 6] = ["na", "nan", "n/a", "<na>", "null", "--"];

/// The labels of summary rows. Those in `EXTREMES` can also be the names of people or things.
const SUMMARIES: [&str; 17] = [
    "mean",
    "sd",
    "total",
    "sum",
    "average",
    "avg",
    "median",
    "std",
    "stdev",
    "stddev",
    "mittelwert",
    "summe",
    "gesamt",
    "moyenne",
    "somme",
    "promedio",
    "grand total",
];
const EXTREMES: [&str; 5] = ["min", "max", "minimum", "maximum", "count"];

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub(super) fn is_missing(text: &str) -> bool {
    is_among(text, &NO_VALUE) || is_error_value(text)
}

/// Returns whether a spreadsheet wrote this for a cell that failed, in any language. Examples are
/// `#N/A`, `#NV`, `#¡DIV/0!`, `#Н/Д`, `####`, and LibreOffice's `Err:502`.
pub(super) fn is_error_value(text: &str) -> bool {
    if let Some((word, code)) = text.split_once(':') {
        let is_code = code.trim().parse().is_ok_and(|code: u16| (500..600).contains(&code));
        return is_code && word.trim().chars().all(char::is_alphabetic) && word.len() > 2;
    }
    text.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_alphabetic() || "#¡¿".contains(c))
            && (rest.ends_with(['!', '?'])
                || rest == "n/a"
                || !rest.contains(|c: char| c.is_lowercase() || c == ' '))
    })
}

/// Returns whether a colour cell says that it has no value. A mistyped `#RRGGBB` does not, so that
/// it stays an error.
pub(super) fn is_missing_color(text: &str) -> bool {
    let digits = text.strip_prefix('#').unwrap_or_default();
    let is_like_hex =
        matches!(digits.len(), 3..=8) && digits.bytes().all(|byte| byte.is_ascii_alphanumeric());
    !is_like_hex && is_missing(text)
}

/// What a cell in a row's label column says about the row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// A number, or nothing.
    Plain,
    Text,
    /// A word such as `Min` or `Max`. It marks a summary among numbers or after another summary,
    /// but is a name among names.
    Extreme,
    Summary,
}

impl Label {
    #[inline]
    pub(super) fn of(text: &str) -> Self {
        if !text.starts_with(char::is_alphabetic) {
            return Self::Plain;
        }
        match text.trim_end_matches([':', '.']) {
            word if is_among(word, &SUMMARIES) => Self::Summary,
            word if is_among(word, &EXTREMES) => Self::Extreme,
            _ => Self::Text,
        }
    }
}
