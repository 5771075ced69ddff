//! Where the lasting parts of the overlay go.

use ellipse_overlay::LegendPanel;
use ellipse_scene::Size;

use super::{Area, DIM, Font, PANEL, Pen, hud, timeline};
use crate::state::{Panels, State};

/// The columns that are kept for a legend which is still to come.
const USUAL_LEGEND: i32 = 10;

/// Returns the row at which the legend starts, and its panel.
fn lay_legend_out(font: &mut Font, state: &State, size: Size) -> Option<(i32, LegendPanel)> {
    // In a small window the status line may reach across the whole top.
    let top =
        font.em() + if state.hud && hud::is_compact(font, state, size) { font.line() } else { 0 };
    let room = size.height as i32 - top - timeline::height(font, state, size);
    Some((top, LegendPanel::new(&state.legend()?, font, room)))
}

/// Draws the legend with its hidden categories struck out, and notes where each can be clicked.
pub(crate) fn legend(pen: &mut Pen<'_>, state: &mut State) {
    let Some(((top, panel), legend)) =
        lay_legend_out(pen.font, state, state.size).zip(state.legend())
    else {
        return;
    };
    panel.draw(pen, top);
    let area = panel.area(pen.font, pen.frame.width, top);
    for ((name, _), line) in legend.entries.into_iter().zip(panel.categories(pen.font, area)) {
        if !state.shows_category(&legend.title, &name) {
            pen.fill(line, PANEL.with_alpha(170));
            pen.fill(Area { y: line.y + line.height / 2, height: pen.unit(), ..line }, DIM);
        }
        state.exploring.categories.push((name, line));
    }
    state.covered.push(area);
}

/// Returns the room that the overlay takes in a window of some size.
pub(crate) fn measure(font: &mut Font, state: &State, size: Size) -> Panels {
    let (settings, em) = (state.scene.settings(), font.em());
    let usual = ((settings.density || settings.color_by.is_some())
        && state.shows_legend.unwrap_or(state.hud))
    .then_some(USUAL_LEGEND * em);
    let legend = lay_legend_out(font, state, size).map(|(_, panel)| panel.width()).max(usual);
    Panels {
        hud: hud::extent(font, state, size).map(|length| if state.hud { length as u32 } else { 0 }),
        legend: legend.map_or(0, |width| (width + 2 * em) as u32),
        timeline: timeline::height(font, state, size) as u32,
    }
}
