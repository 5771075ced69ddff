//! The colour of a gradient at each staged pixel's centre.

use fearless_simd::prelude::*;

use super::blend::premultiplied;
use super::coat::Shade;
use super::format::LUMA;
use super::stage::{Stage, vectors};
use crate::geometry::Point;
use crate::simd::Lanes;
use crate::{Color, Course, Falloff, Gradient, PixelFormat, Shape, Spread};

/// No number of a map is larger, so that squares stay finite.
const LARGEST: f64 = 1e11;

/// Two coordinates, each as its change per column, its change per row, and its value at the origin.
type Map<T> = [[T; 3]; 2];

pub(super) struct Shader<'a> {
    /// To the shape's own coordinates; or for a gradient to those in which it starts at 0, and has a
    /// length or radius of 1.
    map: Map<f32>,
    color: Color,
    shade: Shade<'a>,
}

/// `second` after `first`.
fn chained(first: Map<f64>, second: Map<f64>) -> Map<f64> {
    second.map(|[a, b, c]| {
        std::array::from_fn(|i| a * first[0][i] + b * first[1][i] + [0.0, 0.0, c][i])
    })
}

/// From a shape's own coordinates to those of [`Shader::map`].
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

impl<'a> Shader<'a> {
    /// `centre` is the shape's, from the origin of the stage's positions.
    #[inline(always)]
    pub(super) fn new(
        shape: &Shape,
        axis: Point,
        centre: Point,
        color: Color,
        shade: Shade<'a>,
    ) -> Self {
        let mut map = [(axis, shape.rx), (axis.turned(), shape.ry)].map(|(axis, radius)| {
            let scale = if radius == 0.0 { 0.0 } else { f64::from(radius).recip() };
            [axis.x * scale, axis.y * scale, -axis.dot(centre) * scale]
        });
        if let Shade::Gradient(gradient) = shade {
            map = chained(map, onto_course(gradient));
        }
        Self {
            map: map.map(|row| row.map(|part| part.clamp(-LARGEST, LARGEST) as f32)),
            color,
            shade,
        }
    }

    /// Fills in the stage's colours.
    #[inline(never)]
    pub(super) fn shade<L: Lanes>(&self, lanes: L, stage: &mut Stage, format: PixelFormat) {
        lanes.vectorize(
            #[inline(always)]
            || {
                match self.shade {
                    Shade::Rim(rim, falloff) => self.rim(lanes.math(), stage, rim, falloff),
                    Shade::Gradient(gradient) => {
                        self.places(lanes.math(), stage, gradient);
                        gradient.prepared().color(
                            lanes.math(),
                            stage,
                            f32::from(self.color.a) / 255.0,
                        );
                    }
                }
                let [red, green, blue, _] =
                    stage.colors.each_mut().map(|plane| &mut plane[..stage.len]);
                if format == PixelFormat::Bgra {
                    red.swap_with_slice(blue);
                } else if format == PixelFormat::Grey {
                    let [r, g, b] = LUMA.map(|share| share as f32 / 256.0);
                    for ((red, green), blue) in red.iter_mut().zip(green).zip(blue) {
                        *red = *red * r + *green * g + *blue * b;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn mapped<S: Simd>(&self, simd: S, stage: &Stage, at: usize) -> [S::f32s; 2] {
        let ([u, v], len) = (self.map, S::f32s::LEN);
        let x = S::f32s::from_slice(simd, &stage.x[at..at + len]);
        let y = S::f32s::from_slice(simd, &stage.y[at..at + len]);
        [x * u[0] + y * u[1] + u[2], x * v[0] + y * v[1] + v[2]]
    }

    #[inline(always)]
    fn rim<S: Simd>(&self, simd: S, stage: &mut Stage, rim: Color, falloff: Falloff) {
        let (centre, rim, len) = (premultiplied(self.color), premultiplied(rim), S::f32s::LEN);
        for at in vectors(stage.len, len) {
            let [u, v] = self.mapped(simd, stage, at);
            let square = (u * u + v * v).min(1.0);
            let left = match falloff {
                Falloff::Linear => -square.sqrt() + 1.0,
                Falloff::Gaussian => bell(square),
            };
            for (channel, plane) in stage.colors.iter_mut().enumerate() {
                (left * (centre[channel] - rim[channel]) + rim[channel])
                    .store_slice(&mut plane[at..at + len]);
            }
        }
    }

    /// Puts each pixel's place on the gradient in the first plane of colour.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, stage: &mut Stage, gradient: &Gradient) {
        let (len, course, spread) = (S::f32s::LEN, gradient.course(), gradient.spread());
        // The circle at t has its centre at t (dx, dy) and the radius r + t (1 - r). That it passes
        // through a point is a quadratic in t.
        let [dx, dy, r] = match course {
            Course::Focal { focus, focus_radius, centre, radius } => {
                [centre[0] - focus[0], centre[1] - focus[1], focus_radius]
                    .map(|length| length / radius)
            }
            _ => [0.0; 3],
        };
        let a = (1.0 - r) * (1.0 - r) - dx * dx - dy * dy;
        let [dx, dy, r, a] = [dx, dy, r, a].map(|number| number as f32);
        for at in vectors(stage.len, len) {
            let [u, v] = self.mapped(simd, stage, at);
            let place = match course {
                Course::Linear { .. } => u,
                Course::Radial { .. } => (u * u + v * v).sqrt(),
                Course::Focal { .. } => {
                    let (b, c) = (u * dx + v * dy + r * (1.0 - r), u * u + v * v - r * r);
                    let root = (b * b + c * a).max(0.0).sqrt();
                    // Each form of the root cancels where the other does not.
                    b.simd_gt(0.0).select(c / (root + b), (root - b) * a.recip())
                }
            };
            let place = match spread {
                Spread::Pad => place,
                Spread::Repeat => place - place.floor(),
                Spread::Reflect => (place - (place * 0.5 + 0.5).floor() * 2.0).abs(),
            };
            place.store_slice(&mut stage.colors[0][at..at + len]);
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
    ((bell - ON_CURVE) * (1.0 - ON_CURVE).recip()).max(0.0)
}
