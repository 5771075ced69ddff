//! Finding the ellipse under the pointer.

use ellipse_raster::Shape;
use rayon::prelude::*;

use crate::Scene;
use crate::snapshot::SHAPES_PER_TASK;

/// How far outside an ellipse the pointer may be, in pixels, so that dots can be hit.
const SLACK: f32 = 2.0;

/// The ellipse at a point of the canvas, from [`Scene::pick`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picked {
    /// Its place in [`Scene::shapes`].
    pub index: usize,
    /// Its label: the number of its row in a file, or else of the shape, from 1.
    pub row: u32,
    /// The line of the file that it came from.
    pub line: Option<u64>,
    /// Its values in the scene's units.
    pub shape: Shape,
    /// Its centre in the scene's units, with the digits that `shape` has no room for.
    pub centre: [f64; 2],
}

impl Scene {
    /// The topmost ellipse around a point of the canvas, as of the last [`update`](Self::update).
    pub fn pick(&self, point: [f64; 2]) -> Option<Picked> {
        let point = point.map(|at| at as f32);
        let (batch, shapes, camera) = (self.batch(), self.shapes(), self.snapshot.camera);
        let is_picked = |(index, shape): (usize, &Shape)| {
            let rim = SLACK + shape.stroke_width / 2.0;
            let mut grown = *shape;
            (grown.rx, grown.ry) = (shape.rx + rim, shape.ry + rim);
            grown.contains(point)
                && (shape.fill.a | shape.stroke.a > 0 || batch.finish(index).is_some())
        };
        let index = match self.settings.single_thread {
            true => shapes.iter().enumerate().rposition(is_picked),
            false => {
                shapes.par_iter().enumerate().with_min_len(SHAPES_PER_TASK).position_last(is_picked)
            }
        }?;
        if let Some(still) = self.still() {
            let row = self.row(index);
            return Some(Picked {
                index,
                row: still.number(row),
                line: Some(still.line(row)),
                shape: still.shapes[row],
                centre: still.centre(row),
            });
        }
        let mut shape = shapes[index];
        let centre = camera.to_scene([shape.x.into(), shape.y.into()]);
        [shape.x, shape.y] = centre.map(|at| at as f32);
        [shape.rx, shape.ry] =
            [shape.rx, shape.ry].map(|radius| (f64::from(radius) / camera.scale()) as f32);
        Some(Picked { index, row: index as u32 + 1, line: None, shape, centre })
    }
}
