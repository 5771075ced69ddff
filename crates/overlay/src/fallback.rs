//! Text that the built-in font lacks, set in the system's fonts. Scripts such as Arabic change the
//! form and the order of their letters, so a run of it is set as a whole.

use cosmic_text::{Attrs, Buffer, Color, FontSystem, Metrics, Shaping, SwashCache};

/// A letter of the system's fonts is this share of a line high, which matches those of the built-in
/// font.
const SIZE: f32 = 0.8;

pub(crate) struct Fallback(FontSystem);

impl Fallback {
    /// Finds the system's fonts, which may take a while.
    pub(crate) fn new() -> Self {
        let mut system = FontSystem::new();
        // Setting text needs at least one font, and a server may have none.
        system.db_mut().load_font_data(epaint_default_fonts::HACK_REGULAR.to_vec());
        Self(system)
    }

    /// Returns the width of a run of text, and its coverage row by row on a line of `height`
    /// pixels.
    pub(crate) fn set(&mut self, text: &str, height: usize) -> (usize, Vec<u8>) {
        let mut buffer =
            Buffer::new(&mut self.0, Metrics::new(SIZE * height as f32, height as f32));
        let mut buffer = buffer.borrow_with(&mut self.0);
        buffer.set_text(text, &Attrs::new(), Shaping::Advanced, None);
        let width = buffer.layout_runs().map(|run| run.line_w.ceil() as usize).max().unwrap_or(0);
        let mut coverage = vec![0; width * height];
        buffer.draw(&mut SwashCache::new(), Color::rgb(255, 255, 255), |x, y, _, _, color| {
            if (0..width as i32).contains(&x) && (0..height as i32).contains(&y) {
                let share = &mut coverage[y as usize * width + x as usize];
                *share = color.a().max(*share);
            }
        });
        (width, coverage)
    }
}
