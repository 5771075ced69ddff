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

/// The value of each hexadecimal digit, and 16 for every other byte.
static NIBBLES: [u8; 256] = {
    let (mut nibbles, mut byte) = ([16; _], 0);
    while byte < nibbles.len() {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            nibbles[byte] = value as u8;
        }
        byte += 1;
    }
    nibbles
};

#[inline(always)]
pub(crate) fn color_from(text: &str) -> Option<Color> {
    // A million rows of these are common, and the general parser goes through floats.
    let digits = match *text.as_bytes() {
        [b'#', a, b, c, d, e, f] => [a, b, c, d, e, f, b'f', b'f'],
        [b'#', a, b, c, d, e, f, g, h] => [a, b, c, d, e, f, g, h],
        _ => return css_color(text),
    };
    let (mut value, mut all_bits) = (0, 0);
    for digit in digits {
        let nibble = u32::from(NIBBLES[usize::from(digit)]);
        (value, all_bits) = (value << 4 | nibble, all_bits | nibble);
    }
    (all_bits < 16).then_some(value.to_be_bytes().into())
}

fn css_color(text: &str) -> Option<Color> {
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

#[cfg(test)]
mod tests {
    #[test]
    fn hexadecimal_colours_are_what_the_css_parser_reads() {
        let (mut rng, mut valid) = (fastrand::Rng::with_seed(1), 0);
        let characters: Vec<_> = ("0123456789abcdefABCDEF".repeat(3) + "/:@G`g").chars().collect();
        for _ in 0..10_000 {
            let digits = (0..rng.usize(5..10)).filter_map(|_| rng.choice(&characters));
            let text = format!("#{}", digits.collect::<String>());
            assert_eq!(super::color_from(&text), super::css_color(&text), "{text}");
            valid += u32::from(super::color_from(&text).is_some());
        }
        assert!((1000..4000).contains(&valid), "{valid}");
    }
}
