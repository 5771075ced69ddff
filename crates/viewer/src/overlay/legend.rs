//! The legend at the right side, which says what the colours stand for.

use ellipse_scene::Legend;

use super::{AMBER, Area, DIM, Pen, TEXT, thousands};
use crate::state::State;

/// The most characters of a title or a value that are shown.
const COLUMNS: usize = 20;
/// The number of lines from one tick of a scale to the next.
const LINES_PER_TICK: i32 = 2;

pub(crate) fn legend(pen: &mut Pen<'_>, state: &State) {
    let Some(Legend { title, scale, mut entries, mut more, .. }) = state.scene.legend() else {
        return;
    };
    let (em, line) = (pen.em, pen.line);
    let room = (pen.frame.height / line - 7).clamp(1, 24) as usize;
    if scale.is_none() && entries.len() > room {
        more += entries.drain(room..).count();
    }
    let cut = |text: &str| match text.char_indices().nth(COLUMNS) {
        Some(_) => text.chars().take(COLUMNS - 1).chain(['…']).collect(),
        None => text.to_owned(),
    };
    let (title, rest) = (cut(&title), (more > 0).then(|| format!("{} more", thousands(more))));
    let mut labels: Vec<_> = entries.iter().map(|(label, _)| cut(label)).chain(rest).collect();
    let columns = labels
        .iter()
        .map(|label| label.chars().count() + 3)
        .fold(title.chars().count(), usize::max);
    let step = if scale.is_some() { LINES_PER_TICK * line } else { line };
    let (width, span) = ((columns as i32 + 2) * em, (labels.len() as i32 - 1) * step);
    let (left, top) = (pen.frame.width - width, 3 * em / 2 + line);
    pen.panel(Area::new(left - em, em, width, span + 2 * line + em));
    pen.text(left, top - line, &title, AMBER);
    match scale {
        // The greatest value is at the top.
        Some(colormap) => {
            labels.reverse();
            for row in 0..=span {
                pen.fill(
                    Area::new(left, top + line / 2 + row, 2 * em, 1),
                    colormap.at(1.0 - f64::from(row) / f64::from(span)),
                );
            }
        }
        None => {
            for (row, (_, color)) in (0..).zip(&entries) {
                pen.fill(
                    Area::new(left, top + row * line + line / 6, 2 * em, 2 * line / 3),
                    *color,
                );
            }
        }
    }
    for (row, label) in (0..).zip(&labels) {
        pen.text(
            left + 3 * em,
            top + row * step,
            label,
            if (row as usize) < entries.len() { TEXT } else { DIM },
        );
    }
}
