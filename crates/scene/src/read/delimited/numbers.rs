//! Numbers with a decimal point or a decimal comma, without guessing where both readings fit.

use super::fields::Separator;
use crate::Decimal;
use crate::data::MAX_VALUE;
use crate::table::{Ambiguity, Marks};
use crate::text::{is_missing, last_mark, may_be_thousands, parse_plain, parse_with};

/// Plain numbers are rare if those with a mark outnumber them this many times.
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
    /// For a column that is no measurement, and so may have a mark of its own.
    own: Ambiguity,
}

/// A number has another decimal mark than those before it.
pub(super) struct MixedMarks;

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
        for (own, Evidence { plain, marked, doubt, inverse_of_smallest, own: ambiguity }) in
            self.columns.iter_mut().zip(later.columns)
        {
            own.own.proven = own.own.proven.or(ambiguity.proven);
            let first = ambiguity.first.map(|(line, text)| (lines + line, text));
            own.own.first = own.own.first.take().or(first);
            own.plain.merge(&plain);
            own.marked.merge(&marked);
            own.inverse_of_smallest = own.inverse_of_smallest.max(inverse_of_smallest);
            let doubt = doubt.map(|doubt| Doubt { line: lines + doubt.line, ..doubt });
            own.doubt = own.doubt.take().or(doubt);
        }
    }

    /// Parses a measurement. It gives NaN for a field that holds no usable number.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        text: &str,
        column: usize,
        line: u64,
    ) -> Result<f64, MixedMarks> {
        let is_settled = self.is_certain && self.mark == Some(Decimal::Point);
        let value = match parse_plain(text) {
            Some(value) if is_settled => value,
            Some(value) if !has_point(text) => self.columns[column].plain.add(value),
            _ if is_missing(text) => f64::NAN,
            _ => self.parse_marked(text, column, line)?,
        };
        Ok(if value.abs() <= MAX_VALUE { value } else { f64::NAN })
    }

    /// Parses a field of a column that may hold text, where a number may have a percent sign or a
    /// currency's symbol. One like `1,200` is left as text while its mark is open, for
    /// [`Marks::settle`].
    #[inline]
    pub(super) fn parse_loosely(&mut self, cell: &str, column: usize, line: u64) -> Option<f64> {
        let (own, certain) = (&mut self.columns[column].own, self.mark.filter(|_| self.is_certain));
        let known = own.proven.or(certain);
        if cell.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let plain = parse_plain(cell).filter(|_| known == Some(Decimal::Point) || !has_point(cell));
        if let Some(number) = plain {
            return Some(number).filter(|number| number.abs() <= MAX_VALUE);
        }
        let text = cell.trim_matches(['%', '$', '€', '£', '¥']).trim();
        let number = match last_mark(text).filter(|_| !self.is_chosen) {
            None => parse_with(
                text,
                certain.filter(|_| self.is_chosen).unwrap_or(Decimal::Point),
                &mut self.scratch,
            ),
            Some(mark) if may_be_thousands(text) && known != Some(mark) => {
                own.first.get_or_insert_with(|| (line, cell.to_owned()));
                None
            }
            // The last mark of `1,200,000` is not decimal.
            Some(last) => [last, last.other()].into_iter().find_map(|mark| {
                let number = parse_with(text, mark, &mut self.scratch)?;
                own.proven = own.proven.or(Some(mark).filter(|_| !may_be_thousands(text)));
                Some(number)
            }),
        };
        number.filter(|number| number.abs() <= MAX_VALUE)
    }

    /// Returns what the rows so far have shown of the decimal mark.
    pub(super) fn marks(&self) -> Marks {
        let columns = self.columns.iter().map(|each| &each.own).enumerate();
        let ambiguous = columns.filter(|(_, own)| own.first.is_some());
        Marks {
            certain: self.mark.filter(|_| self.is_certain),
            has_commas: self.has_commas(),
            may_have_commas: !self.trusts_points && self.separator != Separator::Byte(b','),
            ambiguous: ambiguous.map(|(column, own)| (column, own.clone())).collect(),
        }
    }

    fn has_commas(&self) -> bool {
        self.mark == Some(Decimal::Comma)
    }

    #[inline(never)]
    fn parse_marked(&mut self, text: &str, column: usize, line: u64) -> Result<f64, MixedMarks> {
        // The last point or comma is the decimal mark, unless the user chose one.
        let digits = text.trim_start_matches(['-', '+', '−']);
        let last_mark = last_mark(digits);
        let mark = self.mark.filter(|_| self.is_chosen).or(last_mark).unwrap_or(Decimal::Point);
        let Some(value) = parse_with(text, mark, &mut self.scratch) else { return Ok(f64::NAN) };

        // Learn from the number. One like `1,234` could also be thousands, so it proves nothing.
        if last_mark.is_some() && !self.is_chosen {
            if *self.mark.get_or_insert(mark) != mark {
                return Err(MixedMarks);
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
            let Evidence { plain, marked, doubt, inverse_of_smallest, .. } = evidence;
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

#[inline(always)]
fn has_point(text: &str) -> bool {
    text.bytes().any(|byte| byte == b'.')
}
