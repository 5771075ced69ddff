//! The cells of one row, as numbers and colours.

use ellipse_raster::Color;

use super::plan::{Plan, Slot};
use crate::backdrop::Sky;
use crate::color::{NOT_A_COLOR, color_from, keep_faint};
use crate::data::{MAX_VALUE, TOO_LARGE};
use crate::table::Chunk;
use crate::text::{is_missing, is_missing_color, peek_number, sexagesimal};
use crate::{Cell, Problem, Settings};

/// The error is boxed, so that a row's numbers can stay in registers.
pub(super) type Read<T> = Result<Option<T>, Box<Problem>>;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) plan: &'a Plan,
    pub(super) chunk: &'a Chunk,
    /// The row's index in the chunk, and its number in the table from 1.
    pub(super) at: usize,
    pub(super) number: u32,
}

impl<'a> Row<'a> {
    /// Returns the row's line, or 0 if the file has no lines.
    #[inline(always)]
    pub(super) fn line(self) -> u64 {
        self.chunk.lines.get(self.at).copied().unwrap_or(0).into()
    }

    #[inline(always)]
    pub(super) fn cell(self, slot: Slot) -> Cell<'a> {
        slot.map_or(Cell::Missing, |slot| self.chunk.columns[slot].cell(self.at))
    }

    #[inline]
    pub(super) fn text(self, slot: Slot) -> std::borrow::Cow<'a, str> {
        slot.map_or("".into(), |slot| self.chunk.columns[slot].text(self.at))
    }

    /// Returns the number in a column that is only a clue.
    pub(super) fn clue(self, slot: Slot) -> Option<f64> {
        match self.cell(slot) {
            Cell::Number(number) => Some(number),
            Cell::Text(text) => peek_number(text),
            Cell::Missing => None,
        }
    }

    /// Returns the number in a column, unless it is missing.
    #[inline(always)]
    pub(super) fn number(self, slot: Slot, is_size: bool) -> Read<f64> {
        let least = if is_size { 0.0 } else { -MAX_VALUE };
        match self.cell(slot) {
            Cell::Number(number) if number >= least && number <= MAX_VALUE => Ok(Some(number)),
            Cell::Missing => Ok(None),
            _ => self.unusual_number(slot.unwrap_or_default()),
        }
    }

    #[cold]
    fn unusual_number(self, slot: usize) -> Read<f64> {
        let (text, [x, y, ..]) = (self.text(Some(slot)), self.plan.slots.measurements);
        if let Some(angle) = sexagesimal(&text)
            .filter(|_| self.plan.conversion.is_angular && [x, y].contains(&Some(slot)))
        {
            let is_hours = Some(slot) == x
                && !text.contains(['d', '°'])
                && self.plan.conversion.sky != Some(Sky::Galactic);
            let factor = self.plan.conversion.factors[usize::from(Some(slot) == y)];
            return Ok(Some(angle * if is_hours { 15.0 } else { 1.0 } / factor));
        }
        let reason = match (text.parse::<f64>(), self.cell(Some(slot))) {
            // Python and TrackMate write `None` for no value.
            _ if is_missing(&text) || text == "None" => return Ok(None),
            (Ok(number), _) if number.is_nan() => return Ok(None),
            (Ok(number), _) if number.is_infinite() => "which is not a finite number",
            (Ok(number), _) if number.abs() > MAX_VALUE => TOO_LARGE,
            (_, Cell::Number(_)) => "but must not be negative",
            (Ok(_), _) if self.chunk.lines.is_empty() => "which is text, and not a number",
            _ => "which is not a number",
        };
        Err(self.refuse(slot, reason))
    }

    #[inline(always)]
    pub(super) fn color(self, slot: Slot) -> Read<Color> {
        let (Some(slot), text) = (slot, self.text(slot)) else { return Ok(None) };
        color_in(&text, &self.plan.settings).map_err(|reason| self.refuse(slot, reason))
    }

    #[cold]
    pub(super) fn refuse(self, slot: usize, reason: &'static str) -> Box<Problem> {
        let column =
            self.plan.layout.header.describe(self.plan.wanted[slot].column, self.chunk.shift);
        let place =
            if self.line() == 0 { format!("row {}, {column}", self.number) } else { column };
        Box::new(Problem::bad_value(place, self.text(Some(slot)), reason))
    }
}

/// Returns the colour in a cell unless it is missing, or else why the text is none.
#[inline(always)]
pub(super) fn color_in(text: &str, settings: &Settings) -> Result<Option<Color>, &'static str> {
    if text.is_empty() {
        return Ok(None);
    }
    match color_from(text) {
        None if !is_missing_color(text) => Err(NOT_A_COLOR),
        Some(color @ Color { a: 0, .. }) if settings.keeps_faint_colors() => {
            Ok(Some(keep_faint(color, text)))
        }
        color => Ok(color),
    }
}
