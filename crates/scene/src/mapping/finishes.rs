//! The columns `fill_rim`, `fill_falloff` and `stroke_dash`.
//!
//! Another program's table may use these names for something else, so a cell that is not understood
//! only gives a warning.

use ellipse_raster::{Color, Dash, Falloff, Finish, FinishError};

use crate::color::{NOT_A_COLOR, color_from};
use crate::text::{is_missing, is_missing_color};

/// Why a cell is of no use.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// The cell holds some other kind of value.
    Foreign(&'static str),
    /// The cell holds numbers that do not make a dash pattern.
    BadDash(&'static str),
}

#[derive(Default)]
pub(super) struct Finishes {
    /// The last pattern and its text. Rows mostly repeat it, and then share it.
    last_dash: (String, Option<Dash>),
}

impl Finishes {
    /// Reads a finish from its three cells. Also returns the flaw of each cell that was left out.
    pub(super) fn read(
        &mut self,
        [rim, falloff, dash]: [&str; 3],
        has_commas: bool,
    ) -> (Finish, [Option<Flaw>; 3]) {
        let (rim, falloff, dash) =
            (read_rim(rim), read_falloff(falloff), self.read_dash(dash, has_commas));
        let flaws = [rim.err(), falloff.err(), dash.as_ref().err().copied()];
        let mut finish = match (rim.unwrap_or_default(), falloff.unwrap_or_default()) {
            (None, None) => Finish::new(),
            (rim, falloff) => {
                Finish::new().with_rim(rim.unwrap_or_default(), falloff.unwrap_or_default())
            }
        };
        finish.dash = dash.unwrap_or_default();
        (finish, flaws)
    }

    fn read_dash(&mut self, text: &str, has_commas: bool) -> Result<Option<Dash>, Flaw> {
        if text.is_empty() {
            return Ok(None);
        }
        if text != self.last_dash.0 {
            self.last_dash = (text.to_owned(), parse_dash(text, has_commas)?);
        }
        Ok(self.last_dash.1.clone())
    }
}

fn read_rim(text: &str) -> Result<Option<Color>, Flaw> {
    if text.is_empty() {
        return Ok(None);
    }
    match color_from(text) {
        None if !is_missing_color(text) => Err(Flaw::Foreign(NOT_A_COLOR)),
        color => Ok(color),
    }
}

fn read_falloff(text: &str) -> Result<Option<Falloff>, Flaw> {
    match text {
        "" => Ok(None),
        _ if text.eq_ignore_ascii_case("linear") => Ok(Some(Falloff::Linear)),
        _ if text.eq_ignore_ascii_case("gaussian") => Ok(Some(Falloff::Gaussian)),
        _ if is_missing(text) || text.eq_ignore_ascii_case("none") => Ok(None),
        _ => Err(Flaw::Foreign("which is neither linear nor gaussian")),
    }
}

fn parse_dash(text: &str, has_commas: bool) -> Result<Option<Dash>, Flaw> {
    if is_missing(text) || ["none", "solid"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Ok(None);
    }
    // Python and R write lists in brackets.
    let list = text.trim_matches(['[', ']', '(', ')']);
    let words = list
        .split([' ', '\t', ';'])
        .map(|word| word.trim_matches(','))
        .filter(|word| !word.is_empty());
    // `4,2` is two lengths, but `4,5 2` has a decimal comma.
    let is_list = words.clone().count() > 1;
    if has_commas && !is_list && list.contains(',') {
        return Err(Flaw::Foreign(
            "which could be one length or two; write two, with a space between",
        ));
    }
    let is_decimal = is_list && !list.contains('.');
    let numbers = words.flat_map(|word| word.split(move |c| c == ',' && !is_decimal));
    let lengths = numbers.map(|number| number.trim_end_matches("px").replace(',', ".").parse());
    let lengths: Result<Vec<f32>, _> = lengths.collect();
    match Dash::new(
        &lengths.map_err(|_| Flaw::Foreign("which is not a list of lengths such as 6 3"))?,
    ) {
        Ok(dash) => Ok(Some(dash)),
        Err(FinishError::EmptyDash) => Ok(None),
        Err(FinishError::TooManyDashLengths(_)) => Err(Flaw::BadDash(
            "but a dash pattern has at most 64 lengths, or 31 if they are odd in number",
        )),
        Err(_) => Err(Flaw::BadDash("but the lengths of dashes must be finite and not negative")),
    }
}
