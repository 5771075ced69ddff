//! Finding the ellipse under the pointer.

use ellipse_raster::Shape;
use rayon::prelude::*;

use super::nearby::Nearby;
use super::shapes::{RUN, Shapes};
use super::source::Showing;
use crate::Camera;
use crate::parallel::SHAPES_PER_TASK;

/// How far outside an ellipse the pointer may be, in pixels, so that dots can be hit.
const SLACK: f32 = 2.0;

/// The ellipse at a point of the canvas, from [`Scene::pick`](crate::Scene::pick).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picked {
    /// The ellipse's index in [`Scene::shapes`](crate::Scene::shapes).
    pub index: usize,
    /// The ellipse's label, counted from 1. That is the number of its row if it came from a file,
    /// and otherwise of the shape.
    pub row: u32,
    /// The line of the file that the ellipse came from, if it came from one.
    pub line: Option<u64>,
    /// The ellipse in the scene's own units.
    pub shape: Shape,
    /// The centre in the scene's own units, with more digits than `shape` has room for.
    pub centre: [f64; 2],
}

/// Returns the index of the last visible shape around a point of the canvas.
pub(super) fn topmost(
    shapes: Shapes<'_>,
    nearby: Option<&Nearby>,
    point: [f64; 2],
    single_thread: bool,
) -> Option<usize> {
    let (finishes, [x, y]) = (shapes.with_finishes_on(&[]), point.map(|at| at as f32));
    let is_picked = |index: usize, mut shape: Shape| {
        let rim = SLACK + shape.stroke_width / 2.0;
        (shape.rx, shape.ry) = (shape.rx + rim, shape.ry + rim);
        // Nearly all shapes fail this first test, so its branch is predictable.
        let reach = shape.rx + shape.ry;
        ((shape.x - x).abs() <= reach) & ((shape.y - y).abs() <= reach)
            && shape.contains([x, y])
            && (shape.fill.a | shape.stroke.a > 0 || finishes.finish(index).is_some())
    };
    if let Some((nearby, (dataset, _))) = nearby.zip(shapes.rows()) {
        let margin =
            f64::from(SLACK + shapes.snapshot.min_radius + dataset.widest_fixed / 2.0) + 2.0;
        let (region, mut rows) = (shapes.snapshot.camera.region([point; 2], margin), Vec::new());
        if nearby.find(region, shapes.len(), &mut rows) {
            return rows
                .into_iter()
                .map(|row| row as usize)
                .rfind(|&row| is_picked(row, shapes.get(row)));
        }
    }
    let in_run = |run: usize| {
        let indices = run * RUN..shapes.len().min((run + 1) * RUN);
        let is_hit = |&(index, &shape): &(usize, &Shape)| is_picked(index, shape);
        shapes
            .with_run(indices.clone(), |all| indices.zip(all).rfind(is_hit).map(|(index, _)| index))
    };
    // Search from the top down in growing stretches. In a crowded scene the first has the answer.
    let per_task = SHAPES_PER_TASK / RUN;
    let (mut end, mut len) = (shapes.len().div_ceil(RUN), per_task);
    while end > 0 {
        let stretch = end.saturating_sub(len)..end;
        (end, len) = (stretch.start, 2 * len);
        let found = if single_thread || stretch.len() <= 4 * per_task {
            stretch.rev().find_map(in_run)
        } else {
            stretch.into_par_iter().with_min_len(per_task).filter_map(in_run).max()
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

impl Picked {
    /// Describes a shape by the row of the file that it came from.
    pub(super) fn of_row(index: usize, showing: Showing<'_>) -> Self {
        let (dataset, row) = (showing.dataset, showing.row(index));
        let (shape, centre) = (dataset.shapes[row], dataset.centre(row));
        Self {
            index,
            row: dataset.number(row),
            line: Some(dataset.line(row)).filter(|&line| line > 0),
            shape,
            centre,
        }
    }

    /// Describes a shape of an animation by taking it back through the camera.
    pub(super) fn of_projected(index: usize, mut shape: Shape, camera: Camera) -> Self {
        let centre = camera.to_scene([shape.x.into(), shape.y.into()]);
        [shape.x, shape.y] = centre.map(|at| at as f32);
        [shape.rx, shape.ry] =
            [shape.rx, shape.ry].map(|radius| (f64::from(radius) / camera.scale()) as f32);
        Self { index, row: index as u32 + 1, line: None, shape, centre }
    }
}
