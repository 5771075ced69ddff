//! Where the lasting parts of the overlay go.

use ellipse_overlay::LegendPanel;
use ellipse_scene::Size;

use super::{Font, Pen, hud, timeline};
use crate::state::{Panels, State};

/// The columns that are kept for a legend which is still to come.
const USUAL_LEGEND: i32 = 10;

/// Returns the row at which the legend starts, and its panel.
fn lay_legend_out(font: &mut Font, state: &State, size: Size) -> Option<(i32, LegendPanel)> {
    // In a small window the status line may reach across the whole top.
    let top = font.em() + if hud::is_compact(font, size) { font.line() } else { 0 };
    let room = size.height as i32 - top - timeline::height(font, state, size);
    Some((top, LegendPanel::new(&state.legend()?, font, room)))
}

pub(crate) fn legend(pen: &mut Pen<'_>, state: &State) {
    if let Some((top, panel)) = lay_legend_out(pen.font, state, state.size) {
        panel.draw(pen, top);
    }
}

/// Returns the room that the overlay takes in a window of some size.
pub(crate) fn measure(font: &mut Font, state: &State, size: Size) -> Panels {
    if !state.hud {
        return Panels::default();
    }
    let (settings, em) = (state.scene.settings(), font.em());
    let usual = (settings.density || settings.color_by.is_some()).then_some(USUAL_LEGEND * em);
    let legend = lay_legend_out(font, state, size).map(|(_, panel)| panel.width()).max(usual);
    Panels {
        hud: hud::extent(font, size).map(|length| length as u32),
        legend: legend.map_or(0, |width| (width + 2 * em) as u32),
        timeline: timeline::height(font, state, size) as u32,
    }
}
