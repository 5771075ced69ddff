//! Smooth glyphs of Hack, a monospaced font whose zero cannot be taken for an O.

use std::collections::HashMap;
use std::fmt;

use ab_glyph::{Font as _, FontRef, ScaleFont};

use crate::fallback::Fallback;

/// A character's usual width and its least, where a pixel is a 96th of an inch.
const WIDTH: f64 = 9.0;
const LEAST_WIDTH: f64 = 6.0;
/// The most runs of other scripts that are kept.
const MAX_RUNS: usize = 1024;

/// The coverage of a character or of a run, row by row.
#[derive(Default)]
pub(crate) struct Glyph {
    /// The offset of its corner within its cell.
    pub(crate) corner: [i32; 2],
    pub(crate) width: usize,
    pub(crate) coverage: Vec<u8>,
    /// The number of columns that it takes.
    pub(crate) columns: i32,
}

/// A monospaced font, which falls back on the system's fonts for the characters that it lacks.
pub struct Font {
    outlines: FontRef<'static>,
    /// The glyphs and the runs so far, by the width that they were made for.
    glyphs: HashMap<(char, i32), Glyph>,
    runs: HashMap<(String, i32), Glyph>,
    fallback: Option<Fallback>,
    density: f64,
    em: i32,
}

impl Default for Font {
    fn default() -> Self {
        let outlines = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR)
            .expect("the built-in font is valid");
        let (glyphs, runs) = Default::default();
        Self { outlines, glyphs, runs, fallback: None, density: 1.0, em: WIDTH as i32 }
    }
}

impl Font {
    /// Returns the width of a character in pixels. It is whole, so that each character needs only
    /// one glyph.
    pub fn em(&self) -> i32 {
        self.em
    }

    /// Returns the height of a line in pixels.
    pub fn line(&self) -> i32 {
        2 * self.em
    }

    /// Gives the font its usual size on a screen with `density` pixels for each 96th of an inch.
    pub fn scale_to(&mut self, density: f64) {
        self.density = density.clamp(1.0, 8.0);
        self.em = (WIDTH * self.density).round() as i32;
    }

    /// Makes characters at most `em` pixels wide, as far as they can then still be read.
    pub fn shrink_to(&mut self, em: i32) {
        self.em = em.min(self.em).max((LEAST_WIDTH * self.density).round() as i32);
    }

    /// Returns the number of columns that a line of text takes.
    pub fn columns(&mut self, text: &str) -> i32 {
        let mut columns = 0;
        self.for_each_glyph(text, |glyph| columns += glyph.columns);
        columns
    }

    /// Returns as much of the start of a text as fits in some columns.
    pub fn fitting<'a>(&mut self, text: &'a str, columns: i32) -> &'a str {
        // No script fits many more characters than this, so the rest of a long text is never set.
        let ends = text.char_indices().map(|(at, character)| at + character.len_utf8());
        let ends: Vec<_> = ends.take(4 * columns.max(0) as usize).collect();
        let count = match ends.last() {
            Some(&end) if self.columns(&text[..end]) <= columns => ends.len(),
            _ => ends.partition_point(|&end| self.columns(&text[..end]) <= columns),
        };
        &text[..count.checked_sub(1).map_or(0, |last| ends[last])]
    }

    /// Returns a text that fits in some columns, with an ellipsis if its end had to go.
    pub fn cut(&mut self, text: &str, columns: i32) -> String {
        if self.fitting(text, columns).len() == text.len() {
            return text.to_owned();
        }
        format!("{}…", self.fitting(text, columns - 1))
    }

    /// Goes through a line from left to right. All from the first word with a character that Hack
    /// lacks to the last such character is one run.
    pub(crate) fn for_each_glyph(&mut self, text: &str, mut visit: impl FnMut(&Glyph)) {
        let lacks = |c: char| !c.is_ascii() && !c.is_control() && self.outlines.glyph_id(c).0 == 0;
        let start =
            text.find(lacks).map(|first| text[..first].trim_end_matches(char::is_alphabetic).len());
        let end = text.trim_end_matches(|c| !lacks(c)).len();
        let start = start.unwrap_or(end);
        text[..start].chars().for_each(|character| visit(self.glyph(character)));
        if start < end {
            visit(self.run(&text[start..end]));
        }
        text[end..].chars().for_each(|character| visit(self.glyph(character)));
    }

    fn run(&mut self, text: &str) -> &Glyph {
        if self.runs.len() > MAX_RUNS {
            self.runs.clear();
        }
        let (em, line) = (self.em, self.line());
        self.runs.entry((text.to_owned(), em)).or_insert_with(|| {
            let one_line = text.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
            let (width, mut coverage) =
                self.fallback.get_or_insert_with(Fallback::new).set(&one_line, line as usize);
            coverage.iter_mut().for_each(|share| *share = ink(f32::from(*share) / 255.0));
            Glyph { corner: [0; 2], width, coverage, columns: width.div_ceil(em as usize) as i32 }
        })
    }

    fn glyph(&mut self, character: char) -> &Glyph {
        let (em, line, outlines) = (self.em, self.line(), &self.outlines);
        let character = if character.is_control() { ' ' } else { character };
        self.glyphs.entry((character, em)).or_insert_with(|| {
            let advance = outlines.as_scaled(1.0).h_advance(outlines.glyph_id('0'));
            let font = outlines.as_scaled(em as f32 / advance);
            let baseline = ((line as f32 - font.height()) / 2.0 + font.ascent()).round();
            let placed =
                outlines.glyph_id(character).with_scale_and_position(font.scale(), (0.0, baseline));
            let Some(outline) = font.outline_glyph(placed) else {
                return Glyph { columns: 1, ..Glyph::default() };
            };
            let bounds = outline.px_bounds();
            let width = bounds.width() as usize;
            let mut coverage = vec![0; width * bounds.height() as usize];
            outline.draw(|x, y, share| coverage[y as usize * width + x as usize] = ink(share));
            Glyph {
                corner: [bounds.min.x as i32, bounds.min.y as i32],
                width,
                coverage,
                columns: 1,
            }
        })
    }
}

/// Returns the alpha for a share of a pixel. Light strokes on a dark ground look too thin when sRGB
/// is blended as if it were linear, so it is a little more than that share.
fn ink(share: f32) -> u8 {
    (255.0 * share.powf(0.8)) as u8
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Font").field("em", &self.em).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyphs_are_smooth_and_only_the_zero_has_ink_in_its_middle() {
        let mut font = Font::default();
        let mut middle = |character| {
            let Glyph { width, coverage, .. } = font.glyph(character);
            assert!(coverage.iter().any(|&level| (40..215).contains(&level)));
            coverage[coverage.len() / width / 2 * width + width / 2]
        };
        assert!(middle('0') > 128 && middle('O') == 0);
    }

    #[test]
    fn other_scripts_are_set_as_one_run_and_any_text_is_cut_to_fit() {
        let mut font = Font::default();
        let mut count = |text| {
            let mut count = 0;
            font.for_each_glyph(text, |_| count += 1);
            count
        };
        assert_eq!(["Größe µm", "a: خلية كبيرة 12", "细胞 세포"].map(&mut count), [8, 7, 1]);
        assert_eq!(font.cut("abcdef", 4), "abc…");
        for text in
            ["细胞核".repeat(9999), "خلية\n\u{202e} ".repeat(50), "e\u{301}\u{e0100}".repeat(99)]
        {
            let cut = font.cut(&text, 10);
            assert!(cut.ends_with('…') && font.columns(&cut) <= 10, "{cut}");
        }
    }
}
