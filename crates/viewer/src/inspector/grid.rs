//! The picture of the walk. As in textbooks, y goes up.

use ellipse_core::Point;
use ellipse_raster::{Color, Error, Shape};

use super::Inspector;
use crate::overlay::{AMBER, Area, BLUE, DIM, GREEN, PINK, Pen, TEXT};

const PAPER: Color = Color::rgb(10, 12, 19);
pub(super) const MIRRORED: Color = Color::rgb(176, 138, 66);
pub(super) const BOUNDARY: Color = Color::rgb(178, 140, 255);

/// Where the ellipse's coordinates land in the frame.
#[derive(Clone, Copy)]
struct Grid {
    area: Area,
    origin: [f32; 2],
    cell: f32,
}

impl Grid {
    /// Makes a grid that has the point `focus` in the middle of `area`.
    fn new(area: Area, cell: f32, focus: Point) -> Self {
        let [x, y] =
            [area.x + area.width / 2, area.y + area.height / 2].map(|middle| middle as f32);
        Self { area, origin: [x - cell * focus.x as f32, y + cell * focus.y as f32], cell }
    }

    fn at(&self, x: f32, y: f32) -> [f32; 2] {
        [self.origin[0] + self.cell * x, self.origin[1] - self.cell * y]
    }

    /// Returns the inside of a pixel's square, which is at least one pixel of the screen.
    fn square(&self, pixel: Point) -> Area {
        let [x, y] =
            self.at(pixel.x as f32 - 0.5, pixel.y as f32 + 0.5).map(|at| at.floor() as i32 + 1);
        let side = if self.cell < 6.0 { self.cell.ceil() as i32 } else { self.cell as i32 - 1 };
        Area::new(x, y, side, side)
    }

    fn dot(&self, x: f32, y: f32, radius: f32) -> Shape {
        let [x, y] = self.at(x, y);
        Shape::circle(x, y, radius)
    }

    /// Returns the columns (axis 0) or the rows (axis 1) that may show.
    fn visible(&self, axis: usize) -> std::ops::RangeInclusive<i32> {
        let Area { x, y, width, height } = self.area;
        let (first, last) = if axis == 0 {
            (x as f32 - self.origin[0], (x + width) as f32 - self.origin[0])
        } else {
            (self.origin[1] - (y + height) as f32, self.origin[1] - y as f32)
        };
        (first / self.cell).floor() as i32..=(last / self.cell).ceil() as i32
    }
}

fn cell_that_fits(inspector: &Inspector, area: Area, margin: u32) -> f32 {
    let fit = |room: i32, radius: u32| room as f32 / (2 * (radius + margin) + 1) as f32;
    fit(area.width, inspector.rx).min(fit(area.height, inspector.ry))
}

/// Draws the whole ellipse if its pixels are then large enough to tell apart, or else the
/// surroundings of the current step.
pub(super) fn draw_magnified(
    pen: &mut Pen<'_>,
    inspector: &Inspector,
    area: Area,
) -> Result<(), Error> {
    let (fit, unit) = (cell_that_fits(inspector, area, 2).floor(), pen.unit() as f32);
    let grid = match inspector.lit().last() {
        Some(current) if fit < 16.0 * unit => Grid::new(area, 32.0 * unit, current),
        _ => Grid::new(area, fit.min(96.0 * unit), Point::default()),
    };
    pen.clip_to(area);
    pen.fill(area, PAPER);
    draw_rulings(pen, &grid);
    draw_pixels(pen, inspector, &grid);
    draw_geometry(pen, inspector, &grid)?;
    draw_decision(pen, inspector, &grid)
}

pub(super) fn draw_overview(
    pen: &mut Pen<'_>,
    inspector: &Inspector,
    area: Area,
) -> Result<(), Error> {
    let fit = cell_that_fits(inspector, area, 1 + inspector.rx.max(inspector.ry) / 12).max(1e-4);
    let grid = Grid::new(area, if fit < 1.0 { fit } else { fit.floor() }, Point::default());
    pen.clip_to(area);
    pen.fill(area, PAPER);
    draw_pixels(pen, inspector, &grid);
    let unit = pen.unit() as f32;
    let current = inspector.lit().last().unwrap_or_default().mirrored();
    let ring = |pixel: Point| {
        grid.dot(pixel.x as f32, pixel.y as f32, (0.9 * grid.cell).max(4.0 * unit))
            .with_stroke(AMBER, unit)
    };
    let foci = foci(inspector).map(|[x, y]| grid.dot(x, y, 2.0 * unit).with_fill(TEXT));
    pen.shapes(&mut current.map(ring).chain(foci).collect::<Vec<_>>())
}

fn draw_rulings(pen: &mut Pen<'_>, grid: &Grid) {
    let (Area { x, y, width, height }, ruling) = (grid.area, Color::rgb(32, 36, 50));
    let every = if grid.cell >= 4.0 * pen.em() as f32 { 1 } else { 5 };
    for column in grid.visible(0) {
        pen.fill(Area::new(grid.square(Point::new(column, 0)).x - 1, y, 1, height), ruling);
    }
    for row in grid.visible(1) {
        pen.fill(Area::new(x, grid.square(Point::new(0, row)).y - 1, width, 1), ruling);
    }
    let ([axis_x, axis_y], axis) = (grid.origin.map(|at| at as i32), Color::rgb(62, 68, 90));
    pen.fill(Area::new(axis_x, y, 1, height), axis);
    pen.fill(Area::new(x, axis_y, width, 1), axis);

    for column in grid.visible(0).filter(|column| {
        column % every == 0 && (every > 1 || column.abs() < 1000 || column % 2 == 0)
    }) {
        let (label, [middle, _]) = (column.to_string(), grid.at(column as f32, 0.0));
        if middle as i32 > x + 5 * pen.em() {
            pen.text(
                middle as i32 - label.len() as i32 * pen.em() / 2,
                y + height - pen.line(),
                &label,
                DIM,
            );
        }
    }
    for row in grid.visible(1).filter(|row| row % every == 0) {
        let top = grid.at(0.0, row as f32)[1] as i32 - pen.line() / 2;
        if (y..y + height - 2 * pen.line()).contains(&top) {
            pen.text(x + pen.em() / 2, top, &row.to_string(), DIM);
        }
    }
}

fn draw_pixels(pen: &mut Pen<'_>, inspector: &Inspector, grid: &Grid) {
    let current = inspector.lit().last();
    for pixel in inspector.lit() {
        let (own, mirrored) = if Some(pixel) == current {
            (AMBER, MIRRORED)
        } else {
            (Color::rgb(52, 104, 186), Color::rgb(32, 54, 96))
        };
        for image in pixel.mirrored() {
            pen.fill(grid.square(image), if image == pixel { own } else { mirrored });
        }
    }
    for (pixels, color) in [(&inspector.only_exact, GREEN), (&inspector.only_textbook, PINK)] {
        for pixel in pixels.iter().filter(|_| inspector.compare).flat_map(|pixel| pixel.mirrored())
        {
            pen.outline(grid.square(pixel), (grid.cell as i32 / 12).max(1), color);
        }
    }
}

fn foci(inspector: &Inspector) -> [[f32; 2]; 2] {
    let (rx, ry) = (inspector.rx as f32, inspector.ry as f32);
    let reach = ((rx - ry) * (rx + ry)).abs().sqrt();
    [-reach, reach].map(|reach| if rx >= ry { [reach, 0.0] } else { [0.0, reach] })
}

/// A straight line is the stroke of an ellipse with no height.
fn line([x0, y0]: [f32; 2], [x1, y1]: [f32; 2], color: Color, width: f32) -> Shape {
    let half_length = (x1 - x0).hypot(y1 - y0) / 2.0;
    Shape::new(x0.midpoint(x1), y0.midpoint(y1), half_length, 0.0)
        .with_angle((y1 - y0).atan2(x1 - x0).to_degrees())
        .with_stroke(color, width)
}

fn draw_geometry(pen: &mut Pen<'_>, inspector: &Inspector, grid: &Grid) -> Result<(), Error> {
    let (rx, ry, unit) = (inspector.rx as f32, inspector.ry as f32, pen.unit() as f32);
    let [x, y] = grid.origin;
    let mut shapes =
        vec![Shape::new(x, y, grid.cell * rx, grid.cell * ry).with_stroke(TEXT, 1.5 * unit)];
    shapes.extend(foci(inspector).map(|[x, y]| grid.dot(x, y, 4.0 * unit).with_fill(TEXT)));
    let mut labels: Vec<_> =
        foci(inspector).iter().map(|&[x, y]| (grid.at(x, y), 1.0, "focus", TEXT)).collect();

    if rx > 0.0 && ry > 0.0 {
        // The regions meet on the line ry² x = rx² y, which crosses the curve where its slope is
        // -1.
        let [turn_x, turn_y] = [rx * rx, ry * ry].map(|square| square / rx.hypot(ry));
        let beyond = 1.0 + 2.5 / turn_x.hypot(turn_y);
        let end = [turn_x * beyond, turn_y * beyond];
        shapes.push(line(grid.origin, grid.at(end[0], end[1]), BOUNDARY, 1.5 * unit));
        labels.push((grid.at(end[0] - 1.2, end[1]), -1.2, "region 1", BOUNDARY));
        labels.push((grid.at(end[0] - 0.4, end[1] - 0.4), 1.2, "region 2", BOUNDARY));
    }
    pen.shapes(&mut shapes)?;
    for ([x, y], lines_below, text, color) in labels {
        let y = y + (lines_below - 0.5) * pen.line() as f32;
        pen.text(x as i32 - text.len() as i32 * pen.em() / 2, y as i32, text, color);
    }
    Ok(())
}

fn draw_decision(pen: &mut Pen<'_>, inspector: &Inspector, grid: &Grid) -> Result<(), Error> {
    let Some(step) = inspector.step() else { return Ok(()) };
    for candidate in step.candidates() {
        pen.outline(
            grid.square(candidate),
            2 * pen.unit(),
            if candidate == step.pixel { TEXT } else { BLUE },
        );
    }
    let ([x, y], unit) = (midpoint(step), pen.unit() as f32);
    pen.shapes(&mut [grid
        .dot(x, y, (grid.cell / 7.0).max(4.0 * unit))
        .with_fill(PINK)
        .with_stroke(PAPER, 1.5 * unit)])
}

pub(super) fn midpoint(step: &ellipse_core::textbook::Step) -> [f32; 2] {
    let [straight, diagonal] = step.candidates();
    [straight.x + diagonal.x, straight.y + diagonal.y].map(|sum| sum as f32 / 2.0)
}
