//! The frame rate, its graph, and what it was measured on.

use ellipse_raster::{Color, SimdLevel};

use super::{AMBER, Area, BLUE, DIM, GREEN, PINK, Pen, TEXT, thousands};
use crate::state::{State, Stats};

const COLUMNS: usize = 40;
const PARTS: [(&str, Color); 3] = [("update", GREEN), ("draw", AMBER), ("present", BLUE)];

pub(crate) fn hud(pen: &mut Pen<'_>, state: &State, adapter: &str) {
    let (em, line) = (pen.em, pen.line);
    let rate = match state.stats.per_second() {
        _ if state.loading.is_some() => "reading".to_owned(),
        _ if !state.is_running() => match &state.live {
            _ if state.scene.is_animated() || state.shows_feed() => "paused".to_owned(),
            Some(_) => "ended".to_owned(),
            None => "still".to_owned(),
        },
        _ if state.shows_feed() && state.live.as_ref().is_some_and(|live| live.taken == 0) => {
            "waiting".to_owned()
        }
        Some(rate) => format!("{rate:.0} fps"),
        None => "- fps".to_owned(),
    };
    let count = format!("{} ellipses", thousands(state.scene.count()));

    // In a small window the whole panel would hide the scene.
    let width = (COLUMNS as i32 + 2) * em;
    if pen.frame.width < 3 * width / 2 || pen.frame.height < 20 * line {
        let text = format!("{rate}  {count}  ? keys");
        pen.panel(Area::new(0, 0, (text.len() as i32 + 1) * em, line));
        pen.text(em / 2, 0, &text, TEXT);
        return;
    }

    let (left, right, mut y) = (2 * em, width, 3 * em / 2);
    pen.panel(Area::new(em, em, width, 9 * line + em + line / 2));
    let name = state
        .scene
        .path()
        .and_then(|path| path.file_name()?.to_str())
        .unwrap_or(state.scene.name());
    let frame = state
        .live
        .as_ref()
        .filter(|_| !state.scene.is_animated())
        .map(|live| thousands(live.taken as usize));
    let name = &*frame.map_or(name.to_owned(), |frame| format!("{name}, frame {frame}"));
    let style = format!(
        "{}, {}",
        if state.scene.options().smooth { "smooth" } else { "crisp" },
        state.size
    );
    for (first, last, color) in [(name, &rate, AMBER), (&count, &style, DIM)] {
        pen.text(left, y, &first.chars().take(COLUMNS - 1 - last.len()).collect::<String>(), TEXT);
        pen.text(right - last.len() as i32 * em, y, last, color);
        y += line;
    }
    graph(pen, Area::new(left, y + line / 4, right - left, 3 * line), &state.stats);
    y += 3 * line + line / 2;

    let mut x = left;
    for ((name, color), time) in PARTS.into_iter().zip(state.stats.mean_milliseconds()) {
        let decimals = usize::from(time < 99.0);
        x = pen.text(x, y, &format!("{name} {time:.decimals$} "), color);
    }
    pen.text(x.min(right - 2 * em), y, "ms", DIM);
    let threads = if state.one_thread { 1 } else { rayon::current_num_threads() };
    let level = state.scene.options().simd.unwrap_or_else(SimdLevel::detect);
    let vsync = if state.vsync { "on" } else { "off" };
    let machine =
        format!("{threads} thread{}, {level}, vsync {vsync}", if threads == 1 { "" } else { "s" });
    let status = match &state.ramp {
        Some(ramp) => (format!("stress test: {} held", thousands(ramp.held())), PINK),
        None => (format!("? keys   zoom {:.3}", state.camera().scale()), DIM),
    };
    for (text, color) in [(machine, DIM), (adapter.to_owned(), DIM), status] {
        y += line;
        pen.text(left, y, &text.chars().take(COLUMNS).collect::<String>(), color);
    }
}

/// Draws a stacked bar for each frame, with the newest on the right.
fn graph(pen: &mut Pen<'_>, area: Area, stats: &Stats) {
    pen.fill(area, Color::rgba(255, 255, 255, 12));
    let typical: f32 = stats.mean_milliseconds().iter().sum();
    let ceiling = (1.5 * typical).max(1.0).log2().ceil().exp2();
    let bar = (area.width + Stats::KEPT as i32 - 1) / Stats::KEPT as i32;
    let height = |time: f32| ((time / ceiling).min(1.0) * area.height as f32).round() as i32;
    for (age, frame) in (1..=area.width / bar).zip(stats.frames()) {
        let mut below = 0.0;
        for (time, (_, color)) in frame.milliseconds().into_iter().zip(PARTS) {
            let (bottom, top) = (height(below), height(below + time));
            pen.fill(
                Area::new(
                    area.x + area.width - age * bar,
                    area.y + area.height - top,
                    bar,
                    top - bottom,
                ),
                color,
            );
            below += time;
        }
    }
    let label = format!("{ceiling} ms");
    pen.fill(Area::new(area.x, area.y, (label.len() as i32 + 1) * pen.em, pen.line), super::PANEL);
    pen.text(area.x + pen.em / 2, area.y, &label, DIM);
}
