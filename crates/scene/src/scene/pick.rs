//! Finding the ellipse under the pointer.

use ellipse_raster::{Batch, Shape};
use rayon::prelude::*;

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
pub(super) fn topmost(batch: Batch<'_>, point: [f64; 2], single_thread: bool) -> Option<usize> {
    let (shapes, point) = (batch.shapes(), point.map(|at| at as f32));
    let is_picked = |(index, shape): (usize, &Shape)| {
        let rim = SLACK + shape.stroke_width / 2.0;
        let mut grown = *shape;
        (grown.rx, grown.ry) = (shape.rx + rim, shape.ry + rim);
        grown.contains(point)
            && (shape.fill.a | shape.stroke.a > 0 || batch.finish(index).is_some())
    };
    if single_thread {
        return shapes.iter().enumerate().rposition(is_picked);
    }
    shapes.par_iter().enumerate().with_min_len(SHAPES_PER_TASK).position_last(is_picked)
}

impl Picked {
    /// Describes a shape by the row of the file that it came from.
    pub(super) fn of_row(index: usize, showing: Showing<'_>) -> Self {
        let (dataset, row) = (showing.dataset, showing.row(index));
        let (shape, centre) = (dataset.shapes[row], dataset.centre(row));
        Self { index, row: dataset.number(row), line: Some(dataset.line(row)), shape, centre }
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
