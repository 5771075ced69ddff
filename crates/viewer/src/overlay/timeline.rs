//! The bar along the bottom that shows where an animation is, and can be dragged.

use ellipse_raster::{Color, Error, Shape};
use ellipse_scene::Size;

use super::{AMBER, Area, DIM, Font, PANEL, Pen, TEXT, thousands};
use crate::state::{State, Track};

/// A window must be this many characters wide to have room for the timeline.
const LEAST_COLUMNS: i32 = 20;

/// Returns the timeline's height in a window of some size, which is 0 if there is none or it has no
/// room.
pub(crate) fn height(font: &Font, state: &State, size: Size) -> i32 {
    let height = 2 * font.line() + font.em() / 2;
    let has_room =
        size.width as i32 >= LEAST_COLUMNS * font.em() && size.height as i32 >= 3 * height;
    if state.hud && state.scene.is_animated() && has_room { height } else { 0 }
}

/// Draws the timeline if there is one, and returns where it can be grabbed.
pub(crate) fn timeline(pen: &mut Pen<'_>, state: &State) -> Result<Option<Track>, Error> {
    let (em, frame, [first, last]) = (pen.em(), pen.frame, state.span());
    let height = height(pen.font, state, state.size);
    if height == 0 {
        return Ok(None);
    }
    let (time, place) = match state.scene.timeline() {
        Some(timeline) => {
            let (number, frames) = (thousands(timeline.frame + 1), thousands(timeline.frames));
            let column = state.scene.settings().play.as_deref().unwrap_or_default();
            (
                timeline.frame as f64 / timeline.fps,
                format!("{number} of {frames}   {column} = {}", timeline.value),
            )
        }
        None => (state.time, format!("{:.2} s", state.time)),
    };
    let speed = if state.speed < 1.0 {
        format!("1/{}x", state.speed.recip())
    } else {
        format!("{}x", state.speed)
    };
    let pace = if state.paused { format!("paused  {speed}") } else { speed };

    let (top, left, right) = (frame.height - height, 2 * em, frame.width - 2 * em);
    pen.fill(Area::new(0, top, frame.width, height), PANEL);
    let place = pen.font.cut(&place, (right - left) / em - pace.len() as i32 - 1);
    pen.text(left, top + em / 2, &place, TEXT);
    pen.text(right - pace.len() as i32 * em, top + em / 2, &pace, DIM);

    let share = if last > first { ((time - first) / (last - first)).clamp(0.0, 1.0) } else { 0.0 };
    let (passed, middle, unit) =
        (f64::from(right - left) * share, frame.height - 2 * pen.line() / 3, pen.unit());
    pen.fill(Area::new(left, middle - unit, right - left, 3 * unit), Color::rgb(58, 63, 82));
    pen.fill(Area::new(left, middle - unit, passed as i32, 3 * unit), AMBER);
    let radius = if state.is_on_track() { 0.8 } else { 0.6 } * em as f32;
    let knob = Shape::circle(left as f32 + passed as f32, (middle + unit / 2) as f32, radius);
    pen.shapes(&mut [knob.with_fill(AMBER)])?;
    Ok(Some(Track { left: left.into(), right: right.into(), top: top.into() }))
}
