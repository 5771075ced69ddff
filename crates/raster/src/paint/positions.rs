//! From a pixel to its position on a gradient.

use fearless_simd::prelude::*;

use super::paints::Shader;
use crate::geometry::Point;
use crate::{Course, Falloff, Gradient, Shape, Spread};

/// The coefficients of a map are clamped to this, so that their squares stay finite.
const LARGEST: f64 = 1e11;

/// A linear function of a pixel: its change per column, its change per row, and its value at the
/// origin.
type Slope<T> = [T; 3];
type Map<T> = [Slope<T>; 2];

/// Gives each pixel its position on a gradient. For a linear gradient that is `slope`, for a radial
/// one it is the length of the point under `map`, and for a focal one it is their sum.
#[derive(Clone, Copy, Default)]
pub(super) struct Positions {
    /// The map is rotated so that its second coordinate is constant along a row, which leaves less
    /// to do for each pixel.
    map: Map<f32>,
    slope: Slope<f32>,
    pub(super) form: Form,
    spread: Spread,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Linear,
    Radial,
    Gaussian,
    Focal,
}

/// Returns the map that applies `first` and then `second`.
fn chained(first: Map<f64>, second: Map<f64>) -> Map<f64> {
    second.map(|[a, b, c]| {
        std::array::from_fn(|i| a * first[0][i] + b * first[1][i] + [0.0, 0.0, c][i])
    })
}

/// Returns the map from a shape's own coordinates to those in which the gradient starts at the
/// origin and has a length or radius of 1.
fn onto_course(gradient: &Gradient) -> Map<f64> {
    let [a, b, c, d, e, f] = gradient.transform();
    let inverse = [[d, -c, c * f - d * e], [-b, a, b * e - a * f]]
        .map(|row| row.map(|part| part / (a * d - b * c)));
    let ([x, y], [dx, dy]) = match gradient.course() {
        Course::Linear { from, to } => (from, [to[0] - from[0], to[1] - from[1]]),
        Course::Radial { centre: start, radius } | Course::Focal { focus: start, radius, .. } => {
            (start, [radius, 0.0])
        }
    };
    let [dx, dy] = [dx, dy].map(|part| part / (dx * dx + dy * dy));
    chained(inverse, [[dx, dy, -dx * x - dy * y], [-dy, dx, dy * x - dx * y]])
}

/// Returns the map and the slope of a focal gradient. Its circle at position t has the centre t d,
/// where d is `drift`, and the radius r + t (1 - r).
///
/// The circles shrink to a point at t₀ = -r / (1 - r). For p from there, and a = (1 - r)² - d², the
/// circle through p has `a (t - t₀) = √((1 - r)² x² + a y²) - |d| x`, where x is along d and y
/// across.
fn cone(drift: Point, r: f64) -> (Map<f64>, Slope<f64>) {
    let (length, apex) = (drift.dot(drift).sqrt(), -r / (1.0 - r));
    let (cos, sin) = if length > 0.0 { (drift.x / length, drift.y / length) } else { (1.0, 0.0) };
    let (a, x) = ((1.0 - r) * (1.0 - r) - length * length, [cos, sin, -apex * length]);
    let map = [x.map(|part| part * (1.0 - r) / a), [-sin, cos, 0.0].map(|part| part / a.sqrt())];
    let [per_x, per_y, start] = x.map(|part| -part * length / a);
    (map, [per_x, per_y, start + apex])
}

impl Positions {
    /// Prepares the positions for a shape. `centre` is relative to the pixel that coordinates count
    /// from.
    #[inline(always)]
    pub(super) fn new(shape: &Shape, axis: Point, centre: Point, shader: Shader<'_>) -> Self {
        // Start with the map from pixels to the shape's own coordinates, in which the curve is the
        // unit circle.
        let mut map = [(axis, shape.rx), (axis.perpendicular(), shape.ry)].map(|(axis, radius)| {
            let scale = if radius == 0.0 { 0.0 } else { f64::from(radius).recip() };
            [axis.x * scale, axis.y * scale, -axis.dot(centre) * scale]
        });
        let (mut spread, mut slope) = (Spread::Pad, [0.0; 3]);
        let form = match shader {
            Shader::Rim(_, Falloff::Linear) => Form::Radial,
            Shader::Rim(_, Falloff::Gaussian) => Form::Gaussian,
            Shader::Gradient(gradient) => {
                (map, spread) = (chained(map, onto_course(gradient)), gradient.spread());
                slope = map[0];
                match gradient.course() {
                    Course::Linear { .. } => Form::Linear,
                    Course::Radial { .. } => Form::Radial,
                    Course::Focal { focus, focus_radius, centre, radius } => {
                        let [x, y] = [0, 1].map(|axis| (centre[axis] - focus[axis]) / radius);
                        let (round, tilt) = cone(Point { x, y }, focus_radius / radius);
                        (map, [slope, _]) = (chained(map, round), chained(map, [tilt; 2]));
                        Form::Focal
                    }
                }
            }
        };
        // Rotating the map keeps lengths, so choose the rotation that frees the second coordinate
        // from the column.
        let length = (map[0][0] * map[0][0] + map[1][0] * map[1][0]).sqrt();
        if form != Form::Linear && length > 0.0 {
            let along = Point { x: map[0][0] / length, y: map[1][0] / length };
            map = chained(map, [[along.x, along.y, 0.0], [-along.y, along.x, 0.0]]);
        }
        let single = |slope: Slope<f64>| slope.map(|part| part.clamp(-LARGEST, LARGEST) as f32);
        Self { map: map.map(single), slope: single(slope), form, spread }
    }

    /// Returns the positions of two vectors of pixels. `form` must equal `self.form`, and is passed
    /// so that a caller can make it a constant.
    #[inline(always)]
    pub(super) fn at<S: Simd, F: SimdFloat<S, Element = f32>>(
        &self,
        form: Form,
        x: [F; 2],
        y: [F; 2],
    ) -> [F; 2] {
        let mut positions =
            [self.before_spread(form, x[0], y[0]), self.before_spread(form, x[1], y[1])];
        if form != Form::Gaussian && self.spread != Spread::Pad {
            for position in &mut positions {
                *position = if self.spread == Spread::Repeat {
                    *position - position.floor()
                } else {
                    (*position - (*position * 0.5 + 0.5).floor() * 2.0).abs()
                };
            }
        }
        positions
    }

    #[inline(always)]
    fn before_spread<S: Simd, F: SimdFloat<S, Element = f32>>(&self, form: Form, x: F, y: F) -> F {
        let ([u, v], slope) = (self.map, self.slope);
        let (u, v) = (x * u[0] + (y * u[1] + u[2]), y * v[1] + v[2]);
        let (square, slope) = (u * u + v * v, x * slope[0] + (y * slope[1] + slope[2]));
        match form {
            Form::Linear => slope,
            Form::Radial => square.sqrt(),
            Form::Gaussian => gaussian_loss(square.min(1.0)),
            Form::Focal => square.sqrt() + slope,
        }
    }
}

/// Returns the share of the centre's colour that [`Falloff::Gaussian`] has lost at t, given t². It
/// is accurate to a tenth of a level.
#[inline(always)]
fn gaussian_loss<S: Simd, F: SimdFloat<S, Element = f32>>(square: F) -> F {
    /// The polynomial that interpolates it at seven Chebyshev points on 0..1 is `-1.4699 s (s -
    /// ROOT)` times two quadratics `s² + p s + q`. In that form the factors can be computed side by
    /// side.
    const ROOT: f32 = 1.65689;
    const QUADRATICS: [[f32; 2]; 2] = [[-0.42137, 0.92166], [-2.3337, 2.02405]];
    let [[p1, q1], [p2, q2]] = QUADRATICS;
    (square * -1.4699 * (square - ROOT))
        * (((square + p1) * square + q1) * ((square + p2) * square + q2))
}
