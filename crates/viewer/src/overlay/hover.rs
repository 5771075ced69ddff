//! What is under the pointer: an ellipse with its row, and a pixel of the picture.

use std::sync::PoisonError;

use ellipse_raster::{Color, Shape, View};
use ellipse_scene::{Camera, Picked, Scene};

use super::table::{rows_in, table};
use super::{Pen, counted, timeline};
use crate::hooks::Describer;
use crate::state::State;

/// The most columns of a label and of a value.
const COLUMNS: [i32; 2] = [28, 40];

type Row = (String, String);

/// What is at one point of a scene.
pub(crate) struct Hover {
    rows: Vec<Row>,
    /// The ellipse there, and the camera that gave its pixels.
    ring: Option<(Shape, Camera)>,
    /// The point of the scene that the card goes beside, instead of the pointer.
    anchor: Option<[f64; 2]>,
}

/// What to describe: a point of the canvas, or a row by its number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Point([f64; 2]),
    Row(u32),
}

impl Hover {
    /// Looks at a scene that was last updated with `camera`.
    pub(crate) fn at(
        scene: &Scene,
        camera: Camera,
        target: Target,
        describer: Option<Describer>,
    ) -> Self {
        let (picked, point) = match target {
            Target::Point(point) => (scene.pick(point), Some(camera.to_scene(point))),
            Target::Row(row) => (scene.index_of(row).and_then(|index| scene.describe(index)), None),
        };
        let ring = picked.and_then(|picked| Some((scene.shape(picked.index)?, camera)));
        let anchor = picked.filter(|_| point.is_none()).map(|picked| picked.centre);
        Self {
            rows: point
                .or(anchor)
                .map_or_else(Vec::new, |point| rows(scene, picked, point, describer)),
            ring,
            anchor,
        }
    }

    pub(crate) fn draw_ring(
        &self,
        pen: &mut Pen<'_>,
        state: &State,
    ) -> Result<(), ellipse_raster::Error> {
        if let Some((mut shape, from)) = self.ring {
            let to = state.camera();
            if from != to {
                let offset = to.to_canvas(from.to_scene([0.0; 2]));
                shape = View::new(to.scale() / from.scale(), offset).project(shape, [0.0; 2]);
            }
            let (bare, unit) = (shape.with_fill(Color::TRANSPARENT), pen.unit() as f32);
            let mut rings = [
                bare.with_stroke(Color::BLACK, 4.0 * unit),
                bare.with_stroke(Color::WHITE, 2.0 * unit),
            ];
            if rings[0].validate().is_ok() {
                pen.shapes(&mut rings)?;
            }
        }
        Ok(())
    }

    pub(crate) fn draw_card(&self, pen: &mut Pen<'_>, state: &State) {
        let Some(pointer) = self.anchor.map(|at| state.camera().to_canvas(at)).or(state.pointer)
        else {
            return;
        };
        let mut rows = self.rows.clone();
        let ([x, y], gap, frame) =
            (pointer.map(|at| at.clamp(0.0, 1e5) as i32), 2 * pen.em(), pen.frame);
        let floor = frame.height - timeline::height(pen.font, state, state.size);
        let room = rows_in(pen, floor);
        if rows.len() > room {
            let left_out = rows.drain(room - 1..).count();
            rows.push((String::new(), format!("and {} more", counted(left_out, "value"))));
        }
        let widest = frame.width / pen.em() / 2 - 2;
        for (label, value) in &mut rows {
            (*label, *value) = (
                pen.font.cut(label, COLUMNS[0].min(widest)),
                pen.font.cut(value, COLUMNS[1].min(widest)),
            );
        }
        let beside = |at: i32, size: i32, room: i32| {
            if at + gap + size > room { at - gap - size } else { at + gap }
        };
        if !rows.is_empty() {
            table(pen, &rows, |width, height| {
                (beside(x, width, frame.width), beside(y, height, floor))
            });
        }
    }
}

/// Returns all there is to say of a point of the scene, with what matters most first.
fn rows(
    scene: &Scene,
    picked: Option<Picked>,
    point: [f64; 2],
    describer: Option<Describer>,
) -> Vec<Row> {
    let mut cells =
        picked.map_or_else(Vec::new, |picked| scene.cells(picked.index)).into_iter().peekable();
    let colored =
        cells.next_if(|(name, _)| scene.legend().is_some_and(|legend| legend.title == *name));
    let geometry = picked.into_iter().flat_map(|picked| match &describer {
        Some(describer) => {
            describer.lock().unwrap_or_else(PoisonError::into_inner)(picked.row as usize - 1)
        }
        None => {
            describe(&picked).into_iter().map(|(label, value)| (label.to_owned(), value)).collect()
        }
    });
    colored.into_iter().chain(pixel(scene, point)).chain(geometry).chain(cells).collect()
}

/// Describes the pixel of the backdrop at a point of the scene.
fn pixel(scene: &Scene, point: [f64; 2]) -> Option<Row> {
    let values =
        Some(scene.shown_backdrop()?.values_at(point)).filter(|values| !values.is_empty())?;
    // A sample of single precision is shown without the digits that widening it has added.
    let text = |value: f64| {
        if f64::from(value as f32) == value && value.fract() != 0.0 {
            (value as f32).to_string()
        } else {
            value.to_string()
        }
    };
    let [x, y] = point.map(|at| (at + 0.5).floor());
    Some((format!("pixel {x}, {y}"), Vec::from_iter(values.into_iter().map(text)).join(", ")))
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
    use ellipse_scene::{Backdrop, Framing, Settings, Size};

    use super::*;

    fn hovered(table: &str, settings: Settings, point: [f64; 2]) -> Vec<String> {
        let (mut scene, size) =
            (Scene::read("map", table.as_bytes(), settings).unwrap(), Size::new(500, 100));
        let camera = scene.camera(Framing::Page, size);
        scene.update(0.0, size, camera);
        let rows = rows(&scene, scene.pick(camera.to_canvas(point)), point, None);
        rows.into_iter().map(|(label, value)| format!("{label}: {value}")).collect()
    }

    #[test]
    fn hovering_shows_the_row_in_the_units_of_the_file() {
        let table = "a title\nx,y,r,fill\n5400000.125,-7,0.5,red\n5400100,-7,0.25,red";
        assert_eq!(
            hovered(table, Settings::default(), [5_400_000.0, -7.0]),
            [
                "row: 1, on line 3",
                "x, y: 5400000.125, -7",
                "rx, ry: 0.5, 0.5",
                "angle: 0.00",
                "fill: #ff0000"
            ]
        );
    }

    #[test]
    fn the_value_that_colours_comes_first_and_the_picture_has_its_own() {
        let mut settings = Settings::default();
        (settings.keep_cells, settings.color_by) = (true, Some("kind".into()));
        settings.backdrop = Backdrop::from_values(&[0.1, 4000.0, 7.0], Size::new(3, 1)).ok();
        let table = "id,x,y,r,kind\n17,0,0,0.4,T cell";
        let rows = hovered(table, settings.clone(), [0.1, 0.0]);
        assert_eq!(
            [&rows[0], &rows[1], rows.last().unwrap()],
            ["kind: T cell", "pixel 0, 0: 0.1", "id: 17"]
        );
        assert_eq!(hovered(table, settings.clone(), [1.4, 0.2]), ["pixel 1, 0: 4000"]);
        assert!(hovered(table, settings, [2.6, 0.0]).is_empty());
    }
}
