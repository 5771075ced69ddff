//! The list of keys.

use super::Pen;
use super::table::{rows_in, table};
use crate::input::{
    Binding, GLOBAL_KEYS, INSPECTOR_KEYS, LEGEND_HELP, MOUSE_HELP, PICTURE_KEYS, SCENE_KEYS,
    TABLE_KEYS,
};
use crate::state::State;

/// The width of the list in characters.
const COLUMNS: i32 = 52;

/// Draws a page of the list, and returns the number of pages. A small window gets smaller text, and
/// more than one page if that is not enough.
pub(crate) fn help(pen: &mut Pen<'_>, state: &State, page: usize) -> usize {
    fn lines<C>(bindings: &[Binding<C>]) -> Vec<(&'static str, &'static str)> {
        bindings.iter().map(|binding| binding.help).collect()
    }
    let mut rows = match (&state.inspector, &state.scene.settings().backdrop) {
        (Some(_), _) => lines(INSPECTOR_KEYS),
        (None, None) => [lines(SCENE_KEYS), MOUSE_HELP.to_vec()].concat(),
        (None, Some(_)) => [lines(SCENE_KEYS), lines(PICTURE_KEYS), MOUSE_HELP.to_vec()].concat(),
    };
    if state.inspector.is_none() && state.scene.table().is_some() {
        rows.splice(..0, [lines(TABLE_KEYS), LEGEND_HELP.to_vec()].concat());
    }
    rows.extend(lines(GLOBAL_KEYS));
    let frame = pen.frame;
    pen.font.shrink_to((frame.width / COLUMNS).min(frame.height / (2 * rows.len() as i32 + 1)));

    let room = rows_in(pen, frame.height);
    let pages = if rows.len() <= room { 1 } else { rows.len().div_ceil(room - 1) };
    let mut shown = rows.chunks(rows.len().div_ceil(pages)).nth(page).unwrap_or(&rows).to_vec();
    shown.extend((page + 1 < pages).then_some(("?", "more keys")));
    table(pen, &shown, |width, height| ((frame.width - width) / 2, (frame.height - height) / 2));
    pages
}
