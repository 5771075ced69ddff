//! The current step in words and numbers.

use ellipse_core::Point;
use ellipse_core::textbook::{Increment, Step};
use ellipse_raster::{Color, Error};

use super::Inspector;
use super::grid::{BOUNDARY, MIRRORED, draw_overview, midpoint};
use crate::overlay::{AMBER, Area, BLUE, DIM, GREEN, PINK, Pen, TEXT};

/// The size of the sidebar without its overview, in characters and in lines.
pub(super) const COLUMNS: i32 = 45;
pub(super) const LINES: i32 = 24;
/// The width of a label in characters.
const LABEL: i32 = 12;

type Line = (&'static str, String, Color);

const GAP: Line = ("", String::new(), DIM);

pub(super) fn draw(pen: &mut Pen<'_>, inspector: &Inspector, area: Area) -> Result<(), Error> {
    pen.clip_to(area);
    pen.fill(area, Color::rgb(20, 23, 34));
    let (left, mut y) = (area.x + 2 * pen.em(), pen.line());
    pen.text(
        left,
        y,
        &format!("The midpoint walk for rx = {}, ry = {}", inspector.rx, inspector.ry),
        TEXT,
    );
    y += 2 * pen.line();
    for (label, value, color) in lines(inspector) {
        pen.text(left, y, label, DIM);
        pen.text(left + LABEL * pen.em(), y, &value, color);
        y += if value.is_empty() { pen.line() / 2 } else { pen.line() };
    }

    let keys = ["Left, Right: step   Space: play", "W, A, S, D: radii   E: compare   ?: keys"];
    let footer = (area.height - (keys.len() as i32 + 1) * pen.line()).max(y + pen.line());
    for (row, text) in (0..).zip(keys) {
        pen.text(left, footer + row * pen.line(), text, DIM);
    }
    let overview =
        Area::new(left, y + pen.line(), area.width - 4 * pen.em(), footer - y - 2 * pen.line());
    if overview.height > 3 * pen.line() { draw_overview(pen, inspector, overview) } else { Ok(()) }
}

fn pair(point: Point) -> String {
    format!("({}, {})", point.x, point.y)
}

fn lines(inspector: &Inspector) -> Vec<Line> {
    let mut lines = match inspector.step() {
        Some(step) => decision(inspector, step),
        None => vec![("step", "none: y is 0 at the start".to_owned(), TEXT)],
    };
    let images: Vec<_> = inspector.lit().last().unwrap_or_default().mirrored().map(pair).collect();
    for (label, images) in ["mirrored", ""].into_iter().zip(images.chunks(2)) {
        lines.push((label, images.join(" "), MIRRORED));
    }
    lines.push(GAP);
    match (inspector.only_exact.len(), inspector.only_textbook.len()) {
        (0, 0) => lines.push(("exact rule", "the same pixels".to_owned(), TEXT)),
        (more, fewer) => lines.extend([
            ("exact rule", format!("adds {more} in each quadrant"), GREEN),
            ("", format!("drops {fewer}"), PINK),
        ]),
    }
    lines
}

fn decision(inspector: &Inspector, step: &Step) -> Vec<Line> {
    let ([straight, diagonal], [x, y]) = (step.candidates().map(pair), midpoint(step));
    let (region, verdict) = match step.increment {
        Increment::A => ("x grows at every step", "p < 0: inside, so y stays"),
        Increment::B => ("x grows at every step", "p >= 0: outside, so y falls"),
        Increment::C => ("y falls at every step", "p > 0: outside, so x stays"),
        Increment::D => ("y falls at every step", "p <= 0: inside, so x grows"),
    };
    vec![
        (
            "step",
            format!("{} of {}, k = {}", inspector.current + 1, inspector.steps.len(), step.k),
            TEXT,
        ),
        ("region", format!("{}: {region}", step.region.number()), BOUNDARY),
        GAP,
        ("from", pair(step.from), TEXT),
        ("candidates", format!("{straight} or {diagonal}"), BLUE),
        ("midpoint", format!("({x}, {y})"), PINK),
        GAP,
        ("F(x, y)", "ry²x² + rx²y² - rx²ry²".to_owned(), TEXT),
        ("parameter", format!("p = F(midpoint) = {}", step.parameter), PINK),
        ("", verdict.to_owned(), TEXT),
        ("chosen", pair(step.pixel), AMBER),
        GAP,
        (
            "increment",
            format!(
                "({}) {}",
                step.increment.letter(),
                step.increment.formula().replace("^2", "²")
            ),
            TEXT,
        ),
        ("", format!("= {}", step.change), TEXT),
        GAP,
    ]
}
