//! The cells of one column.

use std::borrow::Cow;
use std::ops::Range;

use crate::Problem;

/// The code of a row without text.
pub(crate) const NO_TEXT: u32 = u32::MAX;
/// Up to this size, no two whole numbers round to the same double.
const EXACT: u128 = (1 << f64::MANTISSA_DIGITS) - 1;

/// What a row has in one column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// There is no value.
    Missing,
    /// A number, which is never NaN.
    Number(f64),
    /// A text, such as the name of a category.
    Text(&'a str),
}

/// Numbers or categories, of which any may be missing. A spreadsheet's column may have both.
///
/// ```
/// use ellipse_scene::{Cell, Column};
///
/// let kinds = Column::texts([Some("T cell"), None]);
/// let areas = Column::numbers(vec![12.5, f64::NAN]).with_unit("µm²");
/// assert_eq!([kinds.cell(0), areas.cell(1)], [Cell::Text("T cell"), Cell::Missing]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Column {
    len: usize,
    /// Each list ends at its last value, so a column of one kind has only one. A whole number that
    /// a double would round is in both.
    pub(crate) numbers: Vec<f64>,
    pub(crate) codes: Vec<u32>,
    /// The texts that the codes stand for. They need not differ.
    pub(crate) names: Names,
    /// The codes of some texts that came lately, by a hash. That keeps a few categories from being
    /// stored again and again.
    recent: [[u32; 16]; 16],
    pub(crate) unit: Option<String>,
}

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) text: String,
    pub(super) ends: Vec<usize>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, code: u32) -> Option<&str> {
        let end = *self.ends.get(code as usize)?;
        self.text.get(code.checked_sub(1).map_or(0, |before| self.ends[before as usize])..end)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).filter_map(|code| self.get(code))
    }

    pub(super) fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        self.ends.len() as u32 - 1
    }
}

/// Adds the value of the row at `index` to a list that ends at its last value.
#[inline(always)]
fn put<T: Clone>(list: &mut Vec<T>, index: usize, value: T, none: T) {
    if list.len() < index {
        list.resize(index, none);
    }
    list.push(value);
}

impl Column {
    /// Creates a column of numbers, in which NaN is a missing value.
    pub fn numbers(numbers: Vec<f64>) -> Self {
        Self { len: numbers.len(), numbers, ..Self::default() }
    }

    /// Creates a column of whole numbers, which keep all their digits.
    pub fn integers<N: Into<i128>>(numbers: impl IntoIterator<Item = Option<N>>) -> Self {
        let mut column = Self::default();
        for number in numbers {
            match number {
                Some(number) => column.push_integer(number.into()),
                None => column.push_missing(),
            }
        }
        column
    }

    /// Creates a column of categories from the name in each row.
    pub fn texts<'a>(texts: impl IntoIterator<Item = Option<&'a str>>) -> Self {
        let mut column = Self::default();
        texts.into_iter().for_each(|text| column.push_text(text.unwrap_or_default()));
        column
    }

    /// Creates a column of categories from each row's index in `names`. Any other index is a
    /// missing value.
    pub fn categories<'a>(mut codes: Vec<u32>, names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut all = Names::default();
        names.into_iter().for_each(|name| _ = all.push(name));
        let is_missing = |code: &&mut u32| all.get(**code).is_none_or(str::is_empty);
        codes.iter_mut().filter(is_missing).for_each(|code| *code = NO_TEXT);
        Self { len: codes.len(), codes, names: all, ..Self::default() }
    }

    /// States the unit of the numbers, such as `µm`, `px`, `rad` or `arcsec`.
    #[must_use]
    pub fn with_unit(self, unit: &str) -> Self {
        Self { unit: Some(unit.to_owned()).filter(|unit| !unit.is_empty()), ..self }
    }

    /// Returns the number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Returns whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Returns the cell of a row, counted from 0.
    #[inline(always)]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        match self.numbers.get(row) {
            Some(&number) if !number.is_nan() => Cell::Number(number),
            _ => self.name(row).map_or(Cell::Missing, Cell::Text),
        }
    }

    /// Returns a cell as text, which is empty for a missing value.
    #[inline]
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match (self.name(row), self.cell(row)) {
            (Some(name), _) => name.into(),
            // A float that was widened is shown without the digits that this has added.
            (_, Cell::Number(number))
                if number.fract() != 0.0 && f64::from(number as f32) == number =>
            {
                let (long, short) = (number.to_string(), (number as f32).to_string());
                if long.len() > 15 { short } else { long }.into()
            }
            (_, Cell::Number(number)) if number.abs() >= 1e21 => format!("{number:e}").into(),
            (_, Cell::Number(number)) => number.to_string().into(),
            _ => "".into(),
        }
    }

    #[inline(always)]
    pub(crate) fn name(&self, row: usize) -> Option<&str> {
        self.names.get(*self.codes.get(row)?)
    }

    #[inline(always)]
    pub(crate) fn push_missing(&mut self) {
        self.len += 1;
    }

    #[inline(always)]
    pub(crate) fn push_number(&mut self, number: f64) {
        put(&mut self.numbers, self.len, number, f64::NAN);
        self.len += 1;
    }

    #[inline]
    pub(crate) fn push_integer(&mut self, number: i128) {
        if number.unsigned_abs() <= EXACT {
            return self.push_number(number as i64 as f64);
        }
        put(&mut self.numbers, self.len, number as f64, f64::NAN);
        self.push_text(&number.to_string());
    }

    /// Adds a text, or a missing value if it is empty.
    #[inline]
    pub(crate) fn push_text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let Some((&first, &last)) = bytes.first().zip(bytes.last()) else {
            return self.push_missing();
        };
        let [head, tail] = match bytes.first_chunk().zip(bytes.last_chunk()) {
            Some((&head, &tail)) => [head, tail].map(u32::from_le_bytes),
            None => [u32::from_le_bytes([first, bytes[bytes.len() / 2], last, 0]), 0],
        };
        let hash = (u64::from(head) << 32 | u64::from(tail)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = &mut self.recent.as_flattened_mut()[(hash >> 56) as usize];
        if self.names.get(*slot) != Some(text) {
            *slot = self.names.push(text);
        }
        put(&mut self.codes, self.len, *slot, NO_TEXT);
        self.len += 1;
    }

    /// Adds a row that has a number, a code, both or neither.
    #[inline]
    pub(crate) fn push_parts(&mut self, number: Option<f64>, code: Option<u32>) {
        if let Some(number) = number.filter(|number| !number.is_nan()) {
            put(&mut self.numbers, self.len, number, f64::NAN);
        }
        if let Some(code) = code {
            put(&mut self.codes, self.len, code, NO_TEXT);
        }
        self.len += 1;
    }

    /// Returns a copy of some rows.
    pub(crate) fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut part = Self::default();
        for row in rows {
            let Some(name) = self.name(row) else {
                part.push_parts(self.numbers.get(row).copied(), None);
                continue;
            };
            if let Cell::Number(number) = self.cell(row) {
                put(&mut part.numbers, part.len, number, f64::NAN);
            }
            part.push_text(name);
        }
        part
    }

    pub(crate) fn slice(&self, rows: Range<usize>) -> Self {
        match self.numbers.get(rows.clone()) {
            Some(numbers) if self.codes.is_empty() => Self::numbers(numbers.to_vec()),
            _ => self.select(rows),
        }
    }

    /// Turns the texts for which `parse` has a number into that number.
    pub(super) fn parse_texts(
        &mut self,
        parse: impl FnMut(&str) -> Option<f64>,
    ) -> Result<(), Problem> {
        let parsed = Vec::from_iter(self.names.iter().map(parse));
        let missing = self.codes.len().saturating_sub(self.numbers.len());
        self.numbers.try_reserve_exact(missing).map_err(|_| Problem::OutOfMemory(self.len))?;
        self.numbers.resize(self.numbers.len() + missing, f64::NAN);
        for (code, number) in self.codes.iter_mut().zip(&mut self.numbers) {
            if let Some(&Some(value)) = parsed.get(*code as usize) {
                (*code, *number) = (NO_TEXT, value);
            }
        }
        Ok(())
    }
}
