//! From data coordinates to pixels, in double precision.

use ellipse_raster::{MAX_LENGTH, Shape};
use pyo3::prelude::*;

/// The largest width or height of a picture. A shape that stays further than this from the origin
/// shows in none.
pub(crate) const MAX_SIDE: f32 = MAX_LENGTH / 4.0;

#[derive(FromPyObject)]
pub(crate) struct Placement {
    /// It takes (x, y) to (a x + c y + e, b x + d y + f).
    matrix: [f64; 6],
    /// Whether radii and angles are in data coordinates, as the centres are.
    scales_radii: bool,
}

impl Placement {
    #[inline(always)]
    pub(crate) fn centre(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [a, b, c, d, e, f] = self.matrix;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// Returns the factors for the radii of an upright ellipse.
    #[inline(always)]
    pub(crate) fn radius_factors(&self) -> [f64; 2] {
        if self.scales_radii { [self.matrix[0].abs(), self.matrix[3].abs()] } else { [1.0; 2] }
    }

    /// Finishes shapes whose centres are placed, and whose radii have been multiplied by the
    /// [factors](Self::radius_factors). `rx` and `ry` are the radii as they were given. Strokes
    /// keep their widths.
    pub(crate) fn turn(&self, shapes: &mut [Shape], [rx, ry]: [&[f64]; 2]) {
        let [a, b, c, d, ..] = self.matrix;
        let is_diagonal = b == 0.0 && c == 0.0;
        let is_even = is_diagonal && (a.abs() - d.abs()).abs() <= 1e-9 * a.abs();
        for (row, shape) in shapes.iter_mut().enumerate().filter(|_| self.scales_radii) {
            if is_diagonal && shape.angle == 0.0 && shape.is_whole() {
                // Its axes stay upright, so scaling the radii was all.
            } else if is_even {
                mirror(shape, a < 0.0, d < 0.0);
            } else {
                self.shear(shape, [rx[row], ry[row]]);
            }
        }
    }

    /// Finds a shape's new axes under any matrix.
    fn shear(&self, shape: &mut Shape, radii: [f64; 2]) {
        // The mean scale is applied first, so that radii in any units fit single precision.
        let [a, b, c, d, ..] = self.matrix;
        let (scale, Shape { x, y, stroke_width, .. }) = ((a * d - b * c).abs().sqrt(), *shape);
        [shape.rx, shape.ry] = radii.map(|radius| (radius * scale) as f32);
        *shape = shape.transformed([a, b, c, d, 0.0, 0.0].map(|part| part / scale));
        (shape.x, shape.y, shape.stroke_width) = (x, y, stroke_width);
    }
}

fn mirror(shape: &mut Shape, flips_x: bool, flips_y: bool) {
    if flips_x != flips_y {
        (shape.angle, shape.start, shape.end) = (-shape.angle, -shape.end, -shape.start);
    }
    if flips_x {
        shape.angle += 180.0;
    }
}

/// Returns whether a shape is too far off to show in any picture.
pub(crate) fn is_far_off(shape: &Shape) -> bool {
    let reach = shape.rx.max(shape.ry) + shape.stroke_width;
    shape.x.abs().max(shape.y.abs()) - reach > MAX_SIDE
}
