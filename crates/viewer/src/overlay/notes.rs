//! Boxes of text that come and go: the keys, a message, and the ellipse under the pointer.

use ellipse_raster::{Color, Shape};
use ellipse_scene::Picked;

use super::{AMBER, Area, Pen, TEXT};
use crate::controls::Control;
use crate::input::{GLOBAL_KEYS, INSPECTOR_KEYS, MOUSE_HELP, SCENE_KEYS};
use crate::state::State;

/// Draws labels and values in two columns. `corner` gives the table's top left corner from its
/// size.
fn table(
    pen: &mut Pen<'_>,
    rows: &[(&str, impl AsRef<str>)],
    corner: impl Fn(i32, i32) -> (i32, i32),
) {
    let labels = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0) as i32 + 2;
    let values = rows.iter().map(|(_, value)| value.as_ref().len()).max().unwrap_or(0) as i32;
    let (width, height) = ((labels + values + 2) * pen.em, rows.len() as i32 * pen.line + pen.em);
    let (x, y) = corner(width, height);
    let (x, y) = (x.min(pen.frame.width - width).max(0), y.min(pen.frame.height - height).max(0));
    pen.panel(Area::new(x, y, width, height));
    for (row, (label, value)) in (0..).zip(rows) {
        let y = y + pen.em / 2 + row * pen.line;
        pen.text(x + pen.em, y, label, AMBER);
        pen.text(x + (labels + 1) * pen.em, y, value.as_ref(), TEXT);
    }
}

pub(crate) fn help(pen: &mut Pen<'_>, in_inspector: bool) {
    let mut rows: Vec<_> = if in_inspector {
        INSPECTOR_KEYS.iter().map(|binding| binding.help).collect()
    } else {
        SCENE_KEYS.iter().map(|binding| binding.help).chain(MOUSE_HELP.iter().copied()).collect()
    };
    rows.extend(GLOBAL_KEYS.iter().map(|binding| binding.help));
    let frame = pen.frame;
    table(pen, &rows, |width, height| ((frame.width - width) / 2, (frame.height - height) / 2));
}

pub(crate) fn message(pen: &mut Pen<'_>, text: &str, is_above_timeline: bool) {
    let characters: Vec<_> = text.chars().collect();
    let columns = ((pen.frame.width / pen.em - 4).max(8) as usize).min(characters.len().max(1));
    let lines = characters.chunks(columns).take(6);
    let height = lines.len() as i32 * pen.line + pen.em;
    let below = if is_above_timeline { super::timeline::height(pen) } else { 0 };
    let top = pen.frame.height - below - height - pen.em;
    pen.panel(Area::new(pen.em, top, (columns as i32 + 2) * pen.em, height));
    for (row, line) in (0..).zip(lines) {
        pen.text(
            2 * pen.em,
            top + pen.em / 2 + row * pen.line,
            &line.iter().collect::<String>(),
            TEXT,
        );
    }
}

pub(crate) fn hover(pen: &mut Pen<'_>, state: &State) -> Result<(), ellipse_raster::Error> {
    let is_busy = state.dragging || state.is_on_track() || state.is_claimed(Control::Button);
    let Some(pointer) = state.pointer.filter(|_| !is_busy) else { return Ok(()) };
    let Some(picked) = state.scene.pick(pointer) else { return Ok(()) };
    let Some(shape) = state.scene.shape(picked.index) else { return Ok(()) };
    let (bare, unit) = (shape.with_fill(Color::TRANSPARENT), pen.unit() as f32);
    pen.shapes(&mut [
        bare.with_stroke(Color::BLACK, 4.0 * unit),
        bare.with_stroke(Color::WHITE, 2.0 * unit),
    ])?;

    let ([x, y], gap, frame) = (pointer.map(|at| at as i32), 2 * pen.em, pen.frame);
    let floor = frame.height - state.track.as_ref().map_or(0, |_| super::timeline::height(pen));
    let beside = |at: i32, size: i32, room: i32| {
        if at + gap + size > room { at - gap - size } else { at + gap }
    };
    table(pen, &describe(&picked), |width, height| {
        (beside(x, width, frame.width), beside(y, height, floor))
    });
    Ok(())
}

fn describe(picked: &Picked) -> Vec<(&'static str, String)> {
    let Shape { rx, ry, angle, fill, stroke, stroke_width, start, end, .. } = picked.shape;
    let [x, y] = picked.centre;
    // Show digits down to about a thousandth of the radius, whatever the file's units.
    let size = Some(rx.max(ry)).filter(|size| *size > 0.0).unwrap_or(1.0);
    let decimals = (4.0 - size.log10()).clamp(0.0, 20.0) as usize;
    let number = |value: f64| {
        let text = format!("{value:.decimals$}");
        if decimals == 0 {
            text
        } else {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
    };
    let row = picked.row;
    let rows = [
        Some(("row", picked.line.map_or(row.to_string(), |line| format!("{row}, on line {line}")))),
        Some(("x, y", format!("{}, {}", number(x), number(y)))),
        Some(("rx, ry", format!("{}, {}", number(rx.into()), number(ry.into())))),
        Some(("angle", format!("{angle:.2}"))),
        (fill.a > 0).then(|| ("fill", fill.to_string())),
        (stroke.a > 0).then(|| ("stroke", format!("{stroke}, width {stroke_width}"))),
        (!picked.shape.is_whole()).then(|| ("sector", format!("{start} to {end}"))),
    ];
    rows.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use ellipse_scene::{Framing, Scene, Settings, Size};

    #[test]
    fn hovering_shows_the_row_in_the_units_of_the_file() {
        let table = "a title\nx,y,r,fill\n5400000.125,-7,0.5,red\n5400100,-7,0.25,red";
        let (mut scene, size) = (
            Scene::read("map", table.as_bytes(), Settings::default()).unwrap(),
            Size::new(500, 100),
        );
        let camera = scene.camera(Framing::Page, size);
        scene.update(0.0, size, camera);
        let rows = super::describe(&scene.pick(camera.to_canvas([5_400_000.0, -7.0])).unwrap());
        let values: Vec<_> = rows.iter().map(|(_, value)| value.as_str()).collect();
        assert_eq!(values, ["1, on line 3", "5400000.125, -7", "0.5, 0.5", "0.00", "#ff0000"]);
    }
}
