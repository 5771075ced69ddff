//! Numbers with a decimal point or a decimal comma, without guessing where both readings fit.

use super::fields::Separator;
use crate::Decimal;
use crate::still::{MAX_VALUE, TOO_LARGE};

const NOT_A_NUMBER: &str = "which is not a number";
const MIXED: &str = "but earlier numbers have the other decimal mark; choose with --decimal point or --decimal comma";
pub(super) const AMBIGUOUS: &str =
    "which could be a fraction or thousands; choose with --decimal point or --decimal comma";

/// One in this many numbers is rare.
const RARE: u64 = 20;

/// Reads one table's numbers, and learns its decimal mark from them.
pub(super) struct Numbers {
    mark: Option<Decimal>,
    /// Whether the user chose the mark, or a number such as `0,5` or `1,234.5` proved it.
    is_certain: bool,
    is_chosen: bool,
    /// The mark that may well group thousands among this separator.
    suspect: Decimal,
    columns: Vec<Evidence>,
    scratch: String,
}

/// What a column's numbers say about the suspect mark.
#[derive(Default)]
struct Evidence {
    plain: Tally,
    /// Those like `1,234`, read as decimals, and the first of them.
    marked: Tally,
    doubt: Option<Doubt>,
}

#[derive(Default)]
struct Tally {
    count: u64,
    largest: f64,
}

impl Tally {
    #[inline]
    fn add(&mut self, value: f64) -> f64 {
        // Zero is written plain under either reading, so it is no evidence.
        self.count += u64::from(value != 0.0);
        self.largest = self.largest.max(value.abs());
        value
    }
}

pub(super) struct Doubt {
    pub(super) line: u64,
    pub(super) text: String,
}

impl Numbers {
    pub(super) fn new(chosen: Option<Decimal>, separator: Separator, columns: usize) -> Self {
        let suspect =
            if separator == Separator::Byte(b';') { Decimal::Point } else { Decimal::Comma };
        let columns = (0..columns).map(|_| Evidence::default()).collect();
        Self {
            mark: chosen,
            is_certain: chosen.is_some(),
            is_chosen: chosen.is_some(),
            suspect,
            columns,
            scratch: String::new(),
        }
    }

    /// NaN for a field that says that there is no value. The error is the reason.
    #[inline]
    pub(super) fn parse(
        &mut self,
        text: &str,
        column: usize,
        line: u64,
    ) -> Result<f64, &'static str> {
        let is_plain = |byte: u8| byte.is_ascii_digit() || byte == b'-';
        let value = if text.bytes().all(is_plain) {
            self.columns[column].plain.add(text.parse().map_err(|_| NOT_A_NUMBER)?)
        } else if self.is_certain
            && self.mark == Some(Decimal::Point)
            && text.bytes().all(|byte| is_plain(byte) || byte == b'.')
        {
            text.parse().map_err(|_| NOT_A_NUMBER)?
        } else {
            self.parse_marked(text, column, line)?
        };
        match value {
            f64::INFINITY | f64::NEG_INFINITY => Err("which is not a finite number"),
            _ if value.abs() > MAX_VALUE => Err(TOO_LARGE),
            _ => Ok(value),
        }
    }

    fn parse_marked(&mut self, text: &str, column: usize, line: u64) -> Result<f64, &'static str> {
        if ["na", "#n/a"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Ok(f64::NAN);
        }
        let digits = text.trim_start_matches(['-', '+', '−']);
        let last_mark = digits
            .rfind(['.', ','])
            .map(|at| if digits.as_bytes()[at] == b'.' { Decimal::Point } else { Decimal::Comma });
        let mark = self.mark.filter(|_| self.is_chosen).or(last_mark).unwrap_or(Decimal::Point);
        let (decimal, grouping) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
        let groupings = [grouping, ' ', '\u{a0}', '\u{202f}', '\''];

        let whole = digits.split(decimal).next().unwrap_or(digits);
        if digits
            .rfind(groupings)
            .is_some_and(|at| at >= whole.len() || !is_grouped(whole, &groupings))
        {
            return Err(NOT_A_NUMBER);
        }
        self.scratch.clear();
        self.scratch.extend(text.chars().filter(|c| !groupings.contains(c)).map(|c| match c {
            '−' => '-',
            ',' => '.',
            _ => c,
        }));
        let value: f64 = self.scratch.parse().map_err(|_| NOT_A_NUMBER)?;

        if last_mark.is_some() && !self.is_chosen {
            if *self.mark.get_or_insert(mark) != mark {
                return Err(MIXED);
            }
            if mark == self.suspect && is_grouped(digits, &[decimal]) {
                let evidence = &mut self.columns[column];
                evidence.marked.add(value);
                evidence.doubt.get_or_insert_with(|| Doubt { line, text: text.to_owned() });
            } else {
                self.is_certain = true;
            }
        }
        Ok(value)
    }

    /// A column that reads as well in thousands: `980` and `1,020`, with nothing to settle it. Plain
    /// numbers that are rare, or within the range of the others, are just round measurements.
    pub(super) fn doubt(&self) -> Option<(usize, &Doubt)> {
        let is_open = |Evidence { plain, marked, .. }: &Evidence| {
            !self.is_certain && plain.largest > marked.largest && RARE * plain.count > marked.count
        };
        self.columns
            .iter()
            .enumerate()
            .filter(|(_, evidence)| is_open(evidence))
            .find_map(|(column, evidence)| Some((column, evidence.doubt.as_ref()?)))
    }
}

/// Whether `digits` is a whole number in groups of three.
fn is_grouped(digits: &str, marks: &[char]) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = digits.split(marks);
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}
