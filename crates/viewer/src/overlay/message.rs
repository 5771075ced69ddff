//! A message from the viewer to the user.

use super::{Area, Pen, TEXT};

const MAX_LINES: usize = 6;

/// Writes a message in the bottom left corner of an area, and breaks its lines between words where
/// it can.
pub(crate) fn message(pen: &mut Pen<'_>, mut text: &str, area: Area) {
    let (em, line, mut lines) = (pen.em(), pen.line(), Vec::new());
    while !text.is_empty() && lines.len() < MAX_LINES {
        let fitting = pen.font.fitting(text, (area.width / em - 4).max(8));
        let end = fitting
            .rfind(' ')
            .filter(|_| fitting.len() < text.len())
            .map_or(fitting.len(), |space| space + 1);
        lines.push(text[..end].trim_end());
        text = &text[end..];
    }
    let columns = lines.iter().map(|line| pen.font.columns(line)).max().unwrap_or(0);
    let height = lines.len() as i32 * line + em;
    let top = area.y + area.height - height - em;
    pen.panel(Area::new(area.x + em, top, (columns + 2) * em, height));
    for (row, text) in (0..).zip(lines) {
        pen.text(area.x + 2 * em, top + em / 2 + row * line, text, TEXT);
    }
}
