//! The bar along the bottom that shows where an animation is, and can be dragged.

use ellipse_raster::{Color, Error, Shape};

use super::{AMBER, Area, DIM, Pen, TEXT, thousands};
use crate::state::{State, Track};

/// A window must be this many characters wide to have room for the timeline.
const LEAST_COLUMNS: i32 = 20;

pub(super) fn height(pen: &Pen<'_>) -> i32 {
    2 * pen.line + pen.em / 2
}

/// Draws the timeline if there is one, and returns where it can be grabbed.
pub(crate) fn timeline(pen: &mut Pen<'_>, state: &State) -> Result<Option<Track>, Error> {
    let (em, frame, [first, last]) = (pen.em, pen.frame, state.span());
    if !state.scene.is_animated()
        || frame.width < LEAST_COLUMNS * em
        || frame.height < 3 * height(pen)
    {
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

    let (top, left, right) = (frame.height - height(pen), 2 * em, frame.width - 2 * em);
    pen.fill(Area::new(0, top, frame.width, height(pen)), super::PANEL);
    let room = ((right - left) / em - pace.len() as i32 - 1).max(0) as usize;
    pen.text(left, top + em / 2, &place.chars().take(room).collect::<String>(), TEXT);
    pen.text(right - pace.len() as i32 * em, top + em / 2, &pace, DIM);

    let share = if last > first { ((time - first) / (last - first)).clamp(0.0, 1.0) } else { 0.0 };
    let (passed, middle, unit) =
        (f64::from(right - left) * share, frame.height - 2 * pen.line / 3, pen.unit());
    pen.fill(Area::new(left, middle - unit, right - left, 3 * unit), Color::rgb(58, 63, 82));
    pen.fill(Area::new(left, middle - unit, passed as i32, 3 * unit), AMBER);
    let radius = if state.is_on_track() { 0.8 } else { 0.6 } * em as f32;
    let knob = Shape::circle(left as f32 + passed as f32, (middle + unit / 2) as f32, radius);
    pen.shapes(&mut [knob.with_fill(AMBER)])?;
    Ok(Some(Track { left: left.into(), right: right.into(), top: top.into() }))
}
