//! Fields that hold no measurement.

/// What R, pandas, astropy and databases write for no value.
const NO_VALUE: [&str; 6] = ["na", "nan", "n/a", "<na>", "null", "--"];

pub(crate) fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub(crate) fn is_missing(text: &str) -> bool {
    is_among(text, &NO_VALUE) || is_error_value(text)
}

/// Returns whether a spreadsheet wrote this for a cell that failed, in any language. Examples are
/// `#N/A`, `#NV`, `#¡DIV/0!`, `#Н/Д`, `####`, and LibreOffice's `Err:502`.
pub(crate) fn is_error_value(text: &str) -> bool {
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
pub(crate) fn is_missing_color(text: &str) -> bool {
    let digits = text.strip_prefix('#').unwrap_or_default();
    let is_like_hex =
        matches!(digits.len(), 3..=8) && digits.bytes().all(|byte| byte.is_ascii_alphanumeric());
    !is_like_hex && is_missing(text)
}
