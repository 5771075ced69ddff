//! Finding the ellipse under the pointer.

use ellipse_raster::Shape;
use rayon::prelude::*;

use crate::Scene;
use crate::scene::SHAPES_PER_TASK;

/// How far outside an ellipse the pointer may be, in pixels, so that dots can be hit.
const SLACK: f32 = 2.0;

/// The ellipse at a point of the canvas, from [`Scene::pick`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picked {
    /// Its place in [`Scene::shapes`].
    pub index: usize,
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
        let shapes = self.shapes();
        let index = shapes
            .par_iter()
            .with_min_len(SHAPES_PER_TASK)
            .position_last(|shape| holds(shape, point))?;
        if let Some(still) = self.still() {
            let row = self.row(index);
            return Some(Picked {
                index,
                line: Some(still.line(row)),
                shape: still.shapes[row],
                centre: still.centre(row),
            });
        }
        let mut shape = shapes[index];
        let centre = self.camera.to_scene([shape.x.into(), shape.y.into()]);
        [shape.x, shape.y] = centre.map(|at| at as f32);
        [shape.rx, shape.ry] =
            [shape.rx, shape.ry].map(|radius| (f64::from(radius) / self.camera.scale()) as f32);
        Some(Picked { index, line: None, shape, centre })
    }
}

fn holds(shape: &Shape, [x, y]: [f32; 2]) -> bool {
    let rim = SLACK + shape.stroke_width / 2.0;
    let (dx, dy) = (x - shape.x, y - shape.y);
    if dx.abs().max(dy.abs()) > shape.rx.max(shape.ry) + rim || shape.fill.a | shape.stroke.a == 0 {
        return false;
    }
    let (sin, cos) = shape.angle.to_radians().sin_cos();
    let (u, v) = (dx * cos + dy * sin, dy * cos - dx * sin);
    let turn = (v.atan2(u).to_degrees() - shape.start).rem_euclid(360.0);
    (u / (shape.rx + rim)).hypot(v / (shape.ry + rim)) <= 1.0
        && (shape.is_whole() || turn < (shape.end - shape.start).rem_euclid(360.0))
}
