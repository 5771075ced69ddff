//! Numbers with a decimal point or a decimal comma, without guessing where both readings fit.

use super::decimal::short_decimal;
use super::fields::Separator;
use super::missing::is_missing;
use crate::Decimal;
use crate::data::{MAX_VALUE, TOO_LARGE};
use crate::report::MIXED_MARKS;

const NOT_A_NUMBER: &str = "which is not a number";

/// Plain numbers count as rare if there is less than one for this many with a mark.
const RARE: u64 = 20;

/// Two numbers count as near each other within this factor.
const NEAR: f64 = 2.5;

/// Reads one table's numbers, and learns its decimal mark from them.
pub(super) struct Numbers {
    mark: Option<Decimal>,
    /// Whether the user chose the mark, or a number such as `0,5` or `1,234.5` proved it.
    is_certain: bool,
    is_chosen: bool,
    separator: Separator,
    /// Whether a tool wrote the table, and so a point is decimal.
    trusts_points: bool,
    columns: Vec<Evidence>,
    scratch: String,
}

/// What a column's numbers say about a mark that may group thousands.
#[derive(Default)]
struct Evidence {
    plain: Tally,
    /// The numbers like `1,234`, which were read as decimals. `doubt` holds the first of them.
    marked: Tally,
    doubt: Option<Doubt>,
    /// The reciprocal of the smallest of those.
    inverse_of_smallest: f64,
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
        self.count += u64::from(value.abs() > 0.0);
        self.largest = self.largest.max(value.abs());
        value
    }

    fn merge(&mut self, other: &Self) {
        (self.count, self.largest) = (self.count + other.count, self.largest.max(other.largest));
    }
}

/// What has been learnt of the decimal mark, and whether that is certain.
pub(super) type Knowledge = (Option<Decimal>, bool);

pub(super) struct Doubt {
    pub(super) line: u64,
    pub(super) text: String,
}

impl Numbers {
    pub(super) fn new(
        chosen: Option<Decimal>,
        separator: Separator,
        is_from_tool: bool,
        columns: usize,
    ) -> Self {
        // No tool writes semicolons, so such a table has been through a spreadsheet.
        let trusts_points = is_from_tool && separator != Separator::Byte(b';');
        let columns = (0..columns).map(|_| Evidence::default()).collect();
        Self {
            mark: chosen,
            is_certain: chosen.is_some(),
            is_chosen: chosen.is_some(),
            separator,
            trusts_points,
            columns,
            scratch: String::new(),
        }
    }

    pub(super) fn knowledge(&self) -> Knowledge {
        (self.mark, self.is_certain)
    }

    pub(super) fn learn(&mut self, knowledge: Knowledge) {
        (self.mark, self.is_certain) = knowledge;
    }

    /// Adds what another reader has found in the rows that follow the first `lines` lines.
    pub(super) fn merge(&mut self, later: Self, lines: u64) {
        self.learn(later.knowledge());
        for (own, Evidence { plain, marked, doubt, inverse_of_smallest }) in
            self.columns.iter_mut().zip(later.columns)
        {
            own.plain.merge(&plain);
            own.marked.merge(&marked);
            own.inverse_of_smallest = own.inverse_of_smallest.max(inverse_of_smallest);
            let doubt = doubt.map(|doubt| Doubt { line: lines + doubt.line, ..doubt });
            own.doubt = own.doubt.take().or(doubt);
        }
    }

    /// Parses a field. It gives NaN if the field says that it has no value, and otherwise a number
    /// or the reason why it is none.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        text: &str,
        column: usize,
        line: u64,
    ) -> Result<f64, &'static str> {
        let is_settled = self.is_certain && self.mark == Some(Decimal::Point);
        match short_decimal(text) {
            Some((value, _)) if is_settled => return Ok(value),
            Some((value, false)) => return Ok(self.columns[column].plain.add(value)),
            _ => {}
        }
        self.parse_other(text, column, line, is_settled)
    }

    #[inline(never)]
    fn parse_other(
        &mut self,
        text: &str,
        column: usize,
        line: u64,
        is_settled: bool,
    ) -> Result<f64, &'static str> {
        let value = match text.parse() {
            Ok(value) if is_settled => value,
            Ok(value) if !text.contains('.') => self.columns[column].plain.add(value),
            _ if is_missing(text) => f64::NAN,
            _ => self.parse_marked(text, column, line)?,
        };
        match value {
            f64::INFINITY | f64::NEG_INFINITY => Err("which is not a finite number"),
            _ if value.abs() > MAX_VALUE => Err(TOO_LARGE),
            _ => Ok(value),
        }
    }

    /// Returns the decimal mark, if the user chose it or the numbers so far prove it.
    pub(super) fn certain_mark(&self) -> Option<Decimal> {
        self.mark.filter(|_| self.is_certain)
    }

    /// Returns whether a point is all but sure to be decimal, because of who wrote the table.
    pub(super) fn expects_points(&self) -> bool {
        self.trusts_points || self.separator == Separator::Byte(b',')
    }

    /// Returns whether the numbers so far have decimal commas.
    pub(super) fn has_commas(&self) -> bool {
        self.mark == Some(Decimal::Comma)
    }

    /// Parses a number with either decimal mark, without learning anything from it.
    pub(super) fn peek(text: &str) -> Option<f64> {
        let number = text.parse().or_else(|_| text.replace(',', ".").parse());
        number.ok().filter(|number: &f64| number.is_finite())
    }

    fn parse_marked(&mut self, text: &str, column: usize, line: u64) -> Result<f64, &'static str> {
        // The last point or comma is the decimal mark, unless the user chose one.
        let digits = text.trim_start_matches(['-', '+', '−']);
        let last_mark = last_mark(digits);
        let mark = self.mark.filter(|_| self.is_chosen).or(last_mark).unwrap_or(Decimal::Point);
        let value = parse_with(text, mark, &mut self.scratch).ok_or(NOT_A_NUMBER)?;

        // Learn from the number. One like `1,234` could also be thousands, so it proves nothing.
        if last_mark.is_some() && !self.is_chosen {
            if *self.mark.get_or_insert(mark) != mark {
                return Err(MIXED_MARKS);
            }
            if !(mark == Decimal::Point && self.trusts_points) && may_be_thousands(digits) {
                let evidence = &mut self.columns[column];
                evidence.marked.add(value);
                evidence.inverse_of_smallest =
                    evidence.inverse_of_smallest.max(value.abs().recip());
                evidence.doubt.get_or_insert_with(|| Doubt { line, text: text.to_owned() });
            } else {
                self.is_certain = true;
            }
        }
        Ok(value)
    }

    /// Returns a column whose numbers could also be read as thousands, if nothing has settled the
    /// mark. The flag says whether thousands are just as likely, as for `980` beside `1,020`. Plain
    /// numbers that are rare, or within the range of the others, are taken for round measurements.
    pub(super) fn doubt(&self) -> Option<(usize, &Doubt, bool)> {
        // Where commas separate, a point is all but sure to be decimal.
        let is_usual = self.separator == Separator::Byte(b',') && self.mark == Some(Decimal::Point);
        let doubts = self.columns.iter().enumerate().rev().filter_map(|(column, evidence)| {
            let Evidence { plain, marked, doubt, inverse_of_smallest } = evidence;
            let is_likely = plain.largest > marked.largest && RARE * plain.count > marked.count;
            // Programs write points between blanks, so there the thousands must carry on where the
            // plain numbers end.
            let is_from_spreadsheet = self.has_commas() || self.separator == Separator::Byte(b';');
            let carries_on = 1000.0 / inverse_of_smallest <= NEAR * plain.largest.min(999.0);
            Some((
                column,
                doubt.as_ref().filter(|_| is_likely || !is_usual)?,
                is_likely && !is_usual && (is_from_spreadsheet || carries_on),
            ))
        });
        doubts.max_by_key(|&(.., is_grave)| is_grave).filter(|_| !self.is_certain)
    }
}

/// Returns the last point or comma of a number.
pub(super) fn last_mark(text: &str) -> Option<Decimal> {
    text.rfind(['.', ','])
        .map(|at| if text.as_bytes()[at] == b'.' { Decimal::Point } else { Decimal::Comma })
}

/// Returns whether a number such as `1,234` could be either a fraction or thousands.
pub(super) fn may_be_thousands(text: &str) -> bool {
    text.matches(['.', ',']).count() == 1
        && is_grouped(text.trim_start_matches(['-', '+', '−']), &['.', ','])
}

/// Parses a number with a decimal mark. Any other mark must group its whole part in threes.
pub(super) fn parse_with(text: &str, mark: Decimal, scratch: &mut String) -> Option<f64> {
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
