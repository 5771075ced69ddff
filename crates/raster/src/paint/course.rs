//! From a pixel to its place on a gradient.

use fearless_simd::prelude::*;

use super::coat::Shade;
use crate::geometry::Point;
use crate::{Course, Falloff, Gradient, Shape, Spread};

/// No number of a map is larger, so that squares stay finite.
const LARGEST: f64 = 1e11;

/// Two coordinates, each as its change per column, its change per row, and its value at the origin.
type Map<T> = [[T; 3]; 2];

#[derive(Clone, Copy, Default)]
pub(super) struct Places {
    /// To coordinates in which the gradient starts at 0, and has a length or radius of 1. They are
    /// turned so that the second is the same all along a row, which leaves less to do for each pixel.
    map: Map<f32>,
    pub(super) form: Form,
    spread: Spread,
    /// The circle at t has its centre at t (dx, dy), and the radius r + t (1 - r). That it passes
    /// through a point p is `a t² + 2 b t = c`, with `b = p·d + r (1 - r)` and `c = p² - r²`. These are
    /// dx, dy, the rest of b, r², a and 1 / a.
    focal: [f32; 6],
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Linear,
    Radial,
    Gaussian,
    Focal,
}

/// `second` after `first`.
fn chained(first: Map<f64>, second: Map<f64>) -> Map<f64> {
    second.map(|[a, b, c]| {
        std::array::from_fn(|i| a * first[0][i] + b * first[1][i] + [0.0, 0.0, c][i])
    })
}

/// From a shape's own coordinates to those of [`Places::map`].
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

impl Places {
    /// `centre` is the shape's, from the pixel at which positions start.
    #[inline(always)]
    pub(super) fn new(shape: &Shape, axis: Point, centre: Point, shade: Shade<'_>) -> Self {
        let mut map = [(axis, shape.rx), (axis.turned(), shape.ry)].map(|(axis, radius)| {
            let scale = if radius == 0.0 { 0.0 } else { f64::from(radius).recip() };
            [axis.x * scale, axis.y * scale, -axis.dot(centre) * scale]
        });
        let (mut spread, mut drift, mut r) = (Spread::Pad, Point::default(), 0.0);
        let form = match shade {
            Shade::Rim(_, Falloff::Linear) => Form::Radial,
            Shade::Rim(_, Falloff::Gaussian) => Form::Gaussian,
            Shade::Gradient(gradient) => {
                (map, spread) = (chained(map, onto_course(gradient)), gradient.spread());
                match gradient.course() {
                    Course::Linear { .. } => Form::Linear,
                    Course::Radial { .. } => Form::Radial,
                    Course::Focal { focus, focus_radius, centre, radius } => {
                        drift = Point {
                            x: (centre[0] - focus[0]) / radius,
                            y: (centre[1] - focus[1]) / radius,
                        };
                        r = focus_radius / radius;
                        Form::Focal
                    }
                }
            }
        };
        let length = (map[0][0] * map[0][0] + map[1][0] * map[1][0]).sqrt();
        if form != Form::Linear && length > 0.0 {
            let along = Point { x: map[0][0] / length, y: map[1][0] / length };
            map = chained(map, [[along.x, along.y, 0.0], [-along.y, along.x, 0.0]]);
            drift = Point { x: along.dot(drift), y: along.cross(drift) };
        }
        let a = (1.0 - r) * (1.0 - r) - drift.dot(drift);
        let focal =
            [drift.x, drift.y, r * (1.0 - r), r * r, a, a.recip()].map(|number| number as f32);
        Self {
            map: map.map(|row| row.map(|part| part.clamp(-LARGEST, LARGEST) as f32)),
            form,
            spread,
            focal,
        }
    }

    /// `form` is its own, for a caller that knows it at compile time.
    #[inline(always)]
    pub(super) fn at<S: Simd, F: SimdFloat<S, Element = f32>>(&self, form: Form, x: F, y: F) -> F {
        let [u, v] = self.map;
        let (u, v) = (x * u[0] + (y * u[1] + u[2]), y * v[1] + v[2]);
        let place = match form {
            Form::Linear => u,
            Form::Radial => (u * u + v * v).sqrt(),
            Form::Gaussian => return fallen((u * u + v * v).min(1.0)),
            Form::Focal => {
                let [dx, dy, rest, square, a, per_a] = self.focal;
                let b = u * dx + (v * dy + rest);
                ((b * b + (u * u + (v * v - square)) * a).max(0.0).sqrt() - b) * per_a
            }
        };
        match self.spread {
            Spread::Pad => place,
            Spread::Repeat => place - place.floor(),
            Spread::Reflect => (place - (place * 0.5 + 0.5).floor() * 2.0).abs(),
        }
    }
}

/// What [`Falloff::Gaussian`] has lost at the square of t, to within a tenth of a level.
#[inline(always)]
fn fallen<S: Simd, F: SimdFloat<S, Element = f32>>(square: F) -> F {
    /// The polynomial through its values at the seven extremes of Chebyshev's on 0..1, highest first.
    const TERMS: [f32; 6] = [-1.4699, 6.48514, -12.4852, 13.9843, -10.0576, 4.54331];
    let mut sum = square * TERMS[0];
    for term in &TERMS[1..] {
        sum = (sum + *term) * square;
    }
    sum
}
