//! A question, what has been typed, and the choices.

use ellipse_raster::Color;

use super::table::rows_in;
use super::{AMBER, Area, DIM, Pen, TEXT, thousands};
use crate::state::{Prompt, State};

const COLUMNS: i32 = 40;
const MAX_CHOICES: usize = 14;

pub(crate) fn prompt(pen: &mut Pen<'_>, state: &mut State) {
    let Some(prompt) = &mut state.exploring.prompt else { return };
    let (em, line, frame) = (pen.em(), pen.line(), pen.frame);
    let (columns, room) = (
        COLUMNS.min(frame.width / em - 2).max(4),
        rows_in(pen, frame.height).saturating_sub(5).clamp(1, MAX_CHOICES),
    );
    let (Prompt { title, typed, at, .. }, matches) = (&*prompt, prompt.matches());
    let first = at.saturating_sub(room - 1);
    let shown = first..matches.len().min(first + room);
    let rest = matches.len() - shown.end;
    let rows = 2 + shown.len() as i32 + i32::from(rest > 0);
    let panel = Area::new(
        (frame.width - (columns + 2) * em) / 2,
        2 * line,
        (columns + 2) * em,
        rows * line + em,
    );
    pen.panel(panel);

    let mut lines = (0..).map(|row| {
        Area::new(panel.x + em / 2, panel.y + em / 2 + row * line, panel.width - em, line)
    });
    let mut write = |text: &str, color, is_marked| {
        let (line, text) = (lines.next().unwrap_or(panel), pen.font.cut(text, columns));
        if is_marked {
            pen.fill(line, Color::rgb(58, 63, 82));
        }
        pen.text(panel.x + em, line.y, &text, color);
        line
    };
    write(title, AMBER, false);
    let end = typed
        .char_indices()
        .rev()
        .take(columns as usize - 3)
        .last()
        .map_or("", |(start, _)| &typed[start..]);
    write(&format!("> {end}_"), TEXT, false);
    let lines = shown.map(|index| (index, write(matches[index], TEXT, index == *at))).collect();
    if rest > 0 {
        write(&format!("{} more", thousands(rest)), DIM, false);
    }
    prompt.lines = lines;
}
