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
    /// To coordinates in which the gradient starts at 0, and has a length or radius of 1.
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
        let (mut spread, mut focal) = (Spread::Pad, [0.0; 6]);
        let form = match shade {
            Shade::Rim(_, Falloff::Linear) => Form::Radial,
            Shade::Rim(_, Falloff::Gaussian) => Form::Gaussian,
            Shade::Gradient(gradient) => {
                (map, spread) = (chained(map, onto_course(gradient)), gradient.spread());
                match gradient.course() {
                    Course::Linear { .. } => Form::Linear,
                    Course::Radial { .. } => Form::Radial,
                    Course::Focal { focus, focus_radius, centre, radius } => {
                        let [dx, dy, r] =
                            [centre[0] - focus[0], centre[1] - focus[1], focus_radius]
                                .map(|length| length / radius);
                        let a = (1.0 - r) * (1.0 - r) - dx * dx - dy * dy;
                        focal = [dx, dy, r * (1.0 - r), r * r, a, a.recip()]
                            .map(|number| number as f32);
                        Form::Focal
                    }
                }
            }
        };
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
        let (u, v) = (x * u[0] + (y * u[1] + u[2]), x * v[0] + (y * v[1] + v[2]));
        let place = match form {
            Form::Linear => u,
            Form::Radial => (u * u + v * v).sqrt(),
            Form::Gaussian => return -bell((u * u + v * v).min(1.0)) + 1.0,
            Form::Focal => {
                let [dx, dy, rest, square, a, per_a] = self.focal;
                let b = u * dx + v * dy + rest;
                ((b * b + (u * u + v * v - square) * a).max(0.0).sqrt() - b) * per_a
            }
        };
        match self.spread {
            Spread::Pad => place,
            Spread::Repeat => place - place.floor(),
            Spread::Reflect => (place - (place * 0.5 + 0.5).floor() * 2.0).abs(),
        }
    }
}

/// [`Falloff::Gaussian`] at the square of t, to within a tenth of a level.
#[inline(always)]
fn bell<S: Simd, F: SimdFloat<S, Element = f32>>(square: F) -> F {
    /// What the series gives on the curve, for e^-4.5.
    const ON_CURVE: f32 = 0.011_176;
    // Taylor's series for the eighth root.
    let x = square * (-4.5 / 8.0);
    let mut bell = (((x * (1.0 / 24.0) + 1.0 / 6.0) * x + 0.5) * x + 1.0) * x + 1.0;
    for _ in 0..3 {
        bell *= bell;
    }
    (bell - ON_CURVE) * (1.0 - ON_CURVE).recip()
}
