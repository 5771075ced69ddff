//! Smooth glyphs of Hack, a monospaced font whose zero cannot be taken for an O.

use std::collections::HashMap;

use ab_glyph::{Font as _, FontRef, ScaleFont};

use crate::Error;

/// A character's width and a line's height, where a pixel is a 96th of an inch.
const WIDTH: f64 = 9.0;
const LINE: f64 = 18.0;

/// A glyph's coverage, row by row, and the offset of its corner within the character's cell.
#[derive(Default)]
pub(super) struct Glyph {
    pub(super) corner: [i32; 2],
    pub(super) width: usize,
    pub(super) coverage: Vec<u8>,
}

pub(crate) struct Font {
    outlines: FontRef<'static>,
    glyphs: HashMap<char, Glyph>,
    /// The width of a character and the height of a line.
    pub(super) em: i32,
    pub(super) line: i32,
}

impl Font {
    pub(crate) fn new() -> Result<Self, Error> {
        let outlines =
            FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).map_err(Error::window)?;
        Ok(Self { outlines, glyphs: HashMap::new(), em: WIDTH as i32, line: LINE as i32 })
    }

    /// Scales the font. Characters stay a whole number of pixels wide, so that each needs only one
    /// glyph.
    pub(super) fn scale_to(&mut self, factor: f64) {
        let [em, line] =
            [WIDTH, LINE].map(|length| (length * factor.clamp(1.0, 8.0)).round() as i32);
        if em != self.em {
            self.glyphs.clear();
        }
        (self.em, self.line) = (em, line);
    }

    pub(super) fn glyph(&mut self, character: char) -> &Glyph {
        let Self { outlines, glyphs, em, line } = self;
        glyphs.entry(character).or_insert_with(|| {
            let advance = outlines.as_scaled(1.0).h_advance(outlines.glyph_id('0'));
            let font = outlines.as_scaled(*em as f32 / advance);
            let baseline = ((*line as f32 - font.height()) / 2.0 + font.ascent()).round();
            let placed =
                outlines.glyph_id(character).with_scale_and_position(font.scale(), (0.0, baseline));
            let Some(outline) = font.outline_glyph(placed) else { return Glyph::default() };
            let bounds = outline.px_bounds();
            let width = bounds.width() as usize;
            let mut coverage = vec![0; width * bounds.height() as usize];
            // Light strokes on a dark ground look too thin when sRGB is blended as if it were linear.
            outline.draw(|x, y, share| {
                coverage[y as usize * width + x as usize] = (255.0 * share.powf(0.8)) as u8
            });
            Glyph { corner: [bounds.min.x as i32, bounds.min.y as i32], width, coverage }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyphs_are_smooth_and_only_the_zero_has_ink_in_its_middle() {
        let mut font = Font::new().unwrap();
        let mut middle = |character| {
            let Glyph { width, coverage, .. } = font.glyph(character);
            assert!(coverage.iter().any(|&level| (40..215).contains(&level)));
            coverage[coverage.len() / width / 2 * width + width / 2]
        };
        assert!(middle('0') > 128 && middle('O') == 0);
    }
}
