//! Labels and values in two columns.

use super::{AMBER, Area, Pen, TEXT};

/// Returns the number of rows that a table may have in `height` pixels.
pub(super) fn rows_in(pen: &Pen<'_>, height: i32) -> usize {
    ((height - pen.em()) / pen.line()).max(2) as usize
}

/// Draws a table. `corner` gives its top left corner from its width and height.
pub(super) fn table(
    pen: &mut Pen<'_>,
    rows: &[(impl AsRef<str>, impl AsRef<str>)],
    corner: impl Fn(i32, i32) -> (i32, i32),
) {
    let (em, line) = (pen.em(), pen.line());
    let labels =
        rows.iter().map(|(label, _)| pen.font.columns(label.as_ref())).max().unwrap_or(0) + 2;
    let values = rows.iter().map(|(_, value)| pen.font.columns(value.as_ref())).max().unwrap_or(0);
    let (width, height) = ((labels + values + 2) * em, rows.len() as i32 * line + em);
    let (x, y) = corner(width, height);
    let (x, y) = (x.min(pen.frame.width - width).max(0), y.min(pen.frame.height - height).max(0));
    pen.panel(Area::new(x, y, width, height));
    for (row, (label, value)) in (0..).zip(rows) {
        let y = y + em / 2 + row * line;
        pen.text(x + em, y, label.as_ref(), AMBER);
        pen.text(x + (labels + 1) * em, y, value.as_ref(), TEXT);
    }
}
