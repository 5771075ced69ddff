//! Lengths, angles and colours, from their text in double precision.

use ellipse_raster::Color;

use crate::color::color_from;

/// The deepest that functions may nest in one value.
const MAX_DEPTH: usize = 16;

/// Splits a call at the start of `text` into the function's name, its arguments, and what follows
/// it.
pub(crate) fn split_call(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_once('(')?;
    let end = outside_parentheses(rest, |byte| byte == b')').next()?;
    Some((name.trim(), &rest[..end], &rest[end + 1..]))
}

/// Returns the offsets of the wanted bytes that are not within parentheses.
fn outside_parentheses(text: &str, is_wanted: impl Fn(u8) -> bool) -> impl Iterator<Item = usize> {
    let mut depth = 0i64;
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        let is_found = depth == 0 && is_wanted(byte);
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        is_found.then_some(at)
    })
}

/// Splits a list at its commas, or else at its blanks.
pub(crate) fn items(text: &str, by_commas: bool) -> Vec<&str> {
    let is_gap = |byte: u8| if by_commas { byte == b',' } else { byte.is_ascii_whitespace() };
    let mut start = 0;
    let ends = outside_parentheses(text, is_gap).chain([text.len()]);
    let all = ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim());
    all.filter(|item| by_commas || !item.is_empty()).collect()
}

/// Splits a value into a finite number and its unit in lower case.
fn dimension(text: &str) -> Option<(f64, String)> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    let number = digits.parse().ok().filter(|number: &f64| number.is_finite())?;
    Some((number, text[digits.len()..].to_ascii_lowercase()))
}

/// Parses a number or a percentage, where 100% is 1.
pub(crate) fn fraction(text: &str) -> Option<f64> {
    quantity(text, 0, &|number, unit| match unit {
        "" => Some(number),
        "%" => Some(number / 100.0),
        _ => None,
    })
}

/// Parses an angle, and returns it in degrees.
pub(crate) fn angle(text: &str) -> Option<f64> {
    quantity(text, 0, &|number, unit| match unit {
        "" | "deg" => Some(number),
        "rad" => Some(number.to_degrees()),
        "grad" => Some(0.9 * number),
        "turn" => Some(360.0 * number),
        _ => None,
    })
}

/// The sizes that relative lengths refer to.
#[derive(Clone, Copy)]
pub(crate) struct Ruler {
    pub(crate) em: f64,
    pub(crate) rem: f64,
    /// The size of the outermost viewport.
    pub(crate) page: [f64; 2],
}

impl Ruler {
    /// Parses a length, and returns it in user units. 100% is `whole`.
    pub(crate) fn length(&self, text: &str, whole: f64) -> Option<f64> {
        let [width, height] = self.page;
        quantity(text, 0, &|number, unit| {
            let unit = match unit {
                "" | "px" => 1.0,
                "%" => whole / 100.0,
                "em" => self.em,
                "rem" => self.rem,
                "ex" | "ch" => self.em / 2.0,
                "in" => 96.0,
                "cm" => 96.0 / 2.54,
                "mm" => 96.0 / 25.4,
                "q" => 24.0 / 25.4,
                "pt" => 96.0 / 72.0,
                "pc" => 16.0,
                "vw" => width / 100.0,
                "vh" => height / 100.0,
                "vmin" => width.min(height) / 100.0,
                "vmax" => width.max(height) / 100.0,
                _ => return None,
            };
            Some(number * unit)
        })
    }

    /// Parses a length that must not be negative.
    pub(crate) fn size(&self, text: &str, whole: f64) -> Option<f64> {
        self.length(text, whole).filter(|size| *size >= 0.0)
    }

    /// Parses a font size. `self` must be the ruler of the element's parent.
    pub(crate) fn font_size(&self, text: &str) -> Option<f64> {
        Some(match &*text.to_ascii_lowercase() {
            "xx-small" => 9.0,
            "x-small" => 10.0,
            "small" => 13.0,
            "medium" => 16.0,
            "large" => 18.0,
            "x-large" => 24.0,
            "xx-large" => 32.0,
            "smaller" => self.em / 1.2,
            "larger" => self.em * 1.2,
            _ => return self.size(text, self.em),
        })
    }
}

/// Parses a number with a unit, or a `calc()` of such numbers.
fn quantity(text: &str, depth: usize, convert: &dyn Fn(f64, &str) -> Option<f64>) -> Option<f64> {
    let Some((name, arguments, "")) = split_call(text).filter(|_| depth < MAX_DEPTH) else {
        return dimension(text).and_then(|(number, unit)| convert(number, &unit));
    };
    if !(name.eq_ignore_ascii_case("calc") || (name.is_empty() && depth > 0)) {
        return None;
    }
    let spaced = arguments.replace('*', " * ").replace('/', " / ");
    let parts = items(&spaced, false);
    let (mut sum, mut term) = (0.0, quantity(parts.first()?, depth + 1, convert)?);
    for pair in parts[1..].chunks(2) {
        let operand = quantity(pair.get(1)?, depth + 1, convert)?;
        match pair[0] {
            "*" => term *= operand,
            "/" => term /= operand,
            "+" => (sum, term) = (sum + term, operand),
            "-" => (sum, term) = (sum + term, -operand),
            _ => return None,
        }
    }
    Some(sum + term).filter(|value| value.is_finite())
}

/// Parses a colour. The inner `None` stands for `currentColor`.
pub(crate) fn color(mut text: &str, is_dark: bool) -> Option<Option<Color>> {
    for _ in 0..MAX_DEPTH {
        match split_call(text) {
            Some((name, choices, "")) if name.eq_ignore_ascii_case("light-dark") => {
                text = <[_; 2]>::try_from(items(choices, true)).ok()?[usize::from(is_dark)];
            }
            _ if text.eq_ignore_ascii_case("currentcolor") => return Some(None),
            // An ICC colour may follow. The sRGB colour before it is the fallback, which is what we
            // use.
            _ => return color_from(text.split(" icc-color").next().unwrap_or(text)).map(Some),
        }
    }
    None
}
