//! Numbers as people write them.

/// The mark between a number's whole part and its fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decimal {
    /// A decimal point, as in `1,234.5`.
    Point,
    /// A decimal comma, as in `1.234,5`.
    Comma,
}

impl Decimal {
    pub(crate) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// Parses a number as programs write it, with a point if it has a fraction. The crate takes two
/// thirds of the time of `str::parse`, and gives the same result.
#[inline(always)]
pub(crate) fn parse_plain(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok()
}

/// Parses a finite number with either decimal mark, where it matters little which that is.
pub(crate) fn peek_number(text: &str) -> Option<f64> {
    let number = text.parse().or_else(|_| text.replace(',', ".").parse());
    number.ok().filter(|number: &f64| number.is_finite())
}

/// Parses an angle such as `-0:30:12.5`, `10h02m03s` or `2 12 03`, in the unit of its first part.
pub(crate) fn sexagesimal(text: &str) -> Option<f64> {
    let unsigned = text.trim_start_matches(['+', '-', '−']);
    let parts = unsigned
        .split([':', ' ', 'h', 'd', '°', 'm', '\'', 's', '"'])
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(peek_number).collect::<Option<_>>()?;
    let is_valid =
        (2..=3).contains(&parts.len()) && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    let value = parts.iter().rfold(0.0, |finer, part| part + finer / 60.0);
    is_valid.then_some(if text.starts_with(['-', '−']) { -value } else { value })
}

/// Returns the last point or comma of a number.
pub(crate) fn last_mark(text: &str) -> Option<Decimal> {
    text.rfind(['.', ','])
        .map(|at| if text.as_bytes()[at] == b'.' { Decimal::Point } else { Decimal::Comma })
}

/// Returns whether a number such as `1,234` could be either a fraction or thousands.
pub(crate) fn may_be_thousands(text: &str) -> bool {
    text.matches(['.', ',']).count() == 1
        && is_grouped(text.trim_start_matches(['-', '+', '−']), &['.', ','])
}

/// Parses a number with a decimal mark. Any other mark must group its whole part in threes.
pub(crate) fn parse_with(text: &str, mark: Decimal, scratch: &mut String) -> Option<f64> {
    let (decimal, grouping) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let groupings = [grouping, ' ', '\u{a0}', '\u{202f}', '\''];
    let digits = text.trim_start_matches(['-', '+', '−']);
    let whole = digits.split(decimal).next().unwrap_or(digits);
    if digits.rfind(groupings).is_some_and(|at| at >= whole.len() || !is_grouped(whole, &groupings))
    {
        return None;
    }
    scratch.clear();
    scratch.extend(text.chars().filter(|c| !groupings.contains(c)).map(|c| match c {
        '−' => '-',
        ',' => '.',
        _ => c,
    }));
    scratch.parse().ok()
}

/// Returns whether `digits` is a whole number written in groups of three.
fn is_grouped(digits: &str, marks: &[char]) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = digits.split(marks);
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}
