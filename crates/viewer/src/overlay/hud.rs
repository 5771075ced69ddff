//! The frame rate, its graph, and what it was measured on.

use ellipse_raster::{Color, SimdLevel};
use ellipse_scene::Size;

use super::{AMBER, Area, BLUE, DIM, Font, GREEN, PANEL, PINK, Pen, TEXT, counted, thousands};
use crate::state::{State, Stats};

const COLUMNS: i32 = 40;
const PARTS: [(&str, Color); 3] = [("update", GREEN), ("draw", AMBER), ("present", BLUE)];

/// Returns whether the panel is one line, as it is in a window so small that it would hide the
/// scene.
pub(super) fn is_compact(font: &Font, state: &State, size: Size) -> bool {
    !state.has_large_timings()
        || (size.width as i32) < 3 * (COLUMNS + 2) * font.em() / 2
        || (size.height as i32) < 20 * font.line()
}

/// Returns how far the panel and its margins reach from the window's top left corner.
pub(super) fn extent(font: &Font, state: &State, size: Size) -> [i32; 2] {
    let (em, line) = (font.em(), font.line());
    if is_compact(font, state, size) {
        [size.width as i32, line]
    } else {
        [(COLUMNS + 4) * em, 11 * line]
    }
}

/// Draws the panel, and returns it. Unless the picture `is_true`, it says that a frame is being
/// drawn.
pub(crate) fn hud(pen: &mut Pen<'_>, state: &State, adapter: &str, is_true: bool) -> Area {
    let (em, line) = (pen.em(), pen.line());
    let rate = match state.stats.per_second() {
        _ if state.loading.is_some() => "reading".to_owned(),
        _ if !is_true && !state.is_moving() => "drawing...".to_owned(),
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
    let count = counted(state.scene.count(), "ellipse");
    let selected = Some(state.exploring.selection.len())
        .filter(|&rows| rows > 0)
        .map(|rows| format!("{} selected  ", thousands(rows)));
    let filters =
        Vec::from_iter(state.scene.settings().filters.iter().map(|filter| format!("  {filter}")))
            .concat();
    let keys = selected.unwrap_or_default() + "? keys";
    if is_compact(pen.font, state, state.size) {
        return pen.label(0, 0, &format!("{rate}  {count}  {keys}{filters}"));
    }

    let width = (COLUMNS + 2) * em;
    let (left, right, mut y) = (2 * em, width, 3 * em / 2);
    let panel = Area::new(em, em, width, 9 * line + em + line / 2);
    pen.panel(panel);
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
        let first = pen.font.cut(first, COLUMNS - 1 - last.len() as i32);
        pen.text(left, y, &first, TEXT);
        pen.text(right - last.len() as i32 * em, y, last, color);
        y += line;
    }
    graph(pen, Area::new(left, y + line / 4, right - left, 3 * line), &state.stats);
    y += 3 * line + line / 2;

    let mut x = left;
    for (part, (name, color)) in PARTS.into_iter().enumerate() {
        let time = state.stats.milliseconds(state.is_running()).map_or("-".to_owned(), |times| {
            let time = times[part];
            format!("{time:.*}", usize::from(time < 99.0) + usize::from(time < 0.99))
        });
        x = pen.text(x, y, &format!("{name} {time} "), color);
    }
    pen.text(x.min(right - 2 * em), y, "ms", DIM);
    let threads = if state.one_thread { 1 } else { rayon::current_num_threads() };
    let level = state.scene.options().simd.unwrap_or_else(SimdLevel::detect);
    let vsync = if state.vsync { "on" } else { "off" };
    let machine = format!("{}, {level}, vsync {vsync}", counted(threads, "thread"));
    let status = match &state.ramp {
        Some(ramp) => (format!("stress test: {} held", thousands(ramp.held())), PINK),
        None => (format!("{keys}   zoom {:.3}", state.camera().scale()), DIM),
    };
    for (text, color) in [(machine, DIM), (adapter.to_owned(), DIM), status] {
        y += line;
        let text = pen.font.cut(&text, COLUMNS);
        pen.text(left, y, &text, color);
    }
    panel
}

/// Draws a stacked bar for each frame, with the newest on the right.
fn graph(pen: &mut Pen<'_>, area: Area, stats: &Stats) {
    pen.fill(area, Color::rgba(255, 255, 255, 12));
    let typical: f32 = stats.milliseconds(true).iter().flatten().sum();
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
    pen.fill(Area::new(area.x, area.y, (label.len() as i32 + 1) * pen.em(), pen.line()), PANEL);
    pen.text(area.x + pen.em() / 2, area.y, &label, DIM);
}
