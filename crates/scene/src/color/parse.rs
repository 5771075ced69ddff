use ellipse_raster::Color;

use crate::Problem;

/// Parses a CSS colour, such as a name, `#rgb`, `#rrggbb`, `#rrggbbaa`, `rgb()` or `hsl()`. The
/// word `none` is transparent.
///
/// ```
/// use ellipse_raster::Color;
///
/// assert_eq!(ellipse_scene::parse_color("#ff000080")?, Color::rgba(255, 0, 0, 128));
/// # Ok::<(), ellipse_scene::Problem>(())
/// ```
///
/// # Errors
///
/// Fails if `text` is not a CSS colour.
pub fn parse_color(text: &str) -> Result<Color, Problem> {
    color_from(text.trim()).ok_or_else(|| Problem::bad_value("the colour", text, NOT_A_COLOR))
}

pub(crate) const NOT_A_COLOR: &str = "which is not a CSS colour such as teal, #008080 or #00808080";

#[inline]
pub(crate) fn color_from(text: &str) -> Option<Color> {
    if let Some(digits) = text.strip_prefix('#').filter(|digits| matches!(digits.len(), 6 | 8)) {
        // A million rows of these are common, and the general parser goes through floats.
        let nibble = |digit: u8| u32::from((digit & 15) + 9 * (digit >> 6));
        let are_hex =
            digits.bytes().fold(true, |are_hex, digit| are_hex & digit.is_ascii_hexdigit());
        let value = Some(digits.bytes().fold(0, |value, digit| value << 4 | nibble(digit)))
            .filter(|_| are_hex)?;
        return Some(if digits.len() == 6 { value << 8 | 255 } else { value }.to_be_bytes().into());
    }
    if text.eq_ignore_ascii_case("none") {
        return Some(Color::TRANSPARENT);
    }
    // The parser takes hex digits without `#`, which would turn a stray number into a colour.
    // It also recurses on nested functions, which the length bounds.
    if text.len() > 100 || text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    csscolorparser::parse(text).ok().map(|color| color.to_rgba8().into())
}

/// Gives the least alpha to a colour that has some in `text`, but whose alpha was rounded to zero.
pub(crate) fn keep_faint(color: Color, text: &str) -> Color {
    let is_faint = color.a == 0
        && text.len() <= 100
        && csscolorparser::parse(text).is_ok_and(|exact| exact.a > 0.0);
    if is_faint { color.with_alpha(1) } else { color }
}
