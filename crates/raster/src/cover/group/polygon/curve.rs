//! The vertices of a polygon that stands for an ellipse's curve, or for an edge of its stroke.
//!
//! Take `a ≥ b` for the radii and `γ = atan √(a / b)`. Half of the curve has two *parts*, and the
//! other half is its mirror image through the centre:
//!
//! ```text
//!                    a ╮
//!   centre ·───────────┤  the tip: equal steps in the angle of the normal, from -γ to γ
//!          b          ╯
//!     ╰─────────────╯     the flank: equal steps in the eccentric angle, from -γ to γ
//! ```
//!
//! So the steps are short where the curve bends sharply, and nearly a pixel long where it does not.
//! With c and s for the cosine and sine of either angle, let `r = 1 / √(a²c² + b²s²)`. At an offset
//! o from the curve, and in the frame of the axis that the part is centred on, the vertex is
//!
//! ```text
//! tip:    ((a² r + o) c, (b² r + o) s)
//! flank:  ((b + o a r) c, (a + o b r) s)
//! ```
//!
//! A polygon with its vertices on the curve would be too small. So each vertex is pushed outward by
//! the mean gap between an arc and its chord, which gives the polygon the curve's area.

use std::f32::consts::{FRAC_PI_4, PI};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::PIXEL;
use crate::cover::group::GroupLayers;
use crate::geometry::{Directions, GROUP};
use crate::simd::float;

/// The least major radius, and the least ratio of the radii. They keep every root and quotient
/// finite.
const LEAST_MAJOR: f32 = 1e-4;
const FLATTEST: f32 = 1e-5;

/// A hole of less than this share of a pixel is left out. It would change no pixel by a level.
const LEAST_HOLE: f32 = 0.004;

/// A position in each lane, in steps of 1 / [`PIXEL`] from the shape's centre.
pub(super) type Points<S> = [i32x16<S>; 2];

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Vertex([[i32; GROUP]; 2]);

/// The memory for a [`Curve`].
#[derive(Default)]
pub(super) struct Vertices(Vec<Vertex>);

/// Half of a closed polygon in each lane, clockwise. A lane with fewer vertices repeats some.
pub(super) struct Curve<'a, S> {
    pub(super) simd: S,
    /// The last vertex is the first one of the other half.
    vertices: &'a [Vertex],
}

impl<S: Simd> Curve<'_, S> {
    /// Returns the number of sides in the half.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.vertices.len() - 1
    }

    #[inline(always)]
    pub(super) fn vertex(&self, index: usize) -> Points<S> {
        let Vertex([x, y]) = &self.vertices[index];
        [i32x16::load_array_ref(self.simd, x), i32x16::load_array_ref(self.simd, y)]
    }

    /// Returns the two ends of a side, with the later one first if it `is_reversed`.
    #[inline(always)]
    pub(super) fn side(&self, index: usize, is_reversed: bool) -> [Points<S>; 2] {
        [
            self.vertex(index + usize::from(is_reversed)),
            self.vertex(index + usize::from(!is_reversed)),
        ]
    }

    /// Returns the ends of a different side in each lane. Sides are numbered around the whole
    /// polygon, so those from [`len`](Self::len) on are in the mirrored half.
    #[inline(always)]
    pub(super) fn gather(&self, sides: i32x16<S>) -> [Points<S>; 2] {
        let mirrored = sides.simd_ge(self.len() as i32).to_vector();
        let (indices, mut numbers) = (*(sides - (mirrored & self.len() as i32)), [[0; GROUP]; 4]);
        for (lane, index) in indices.into_iter().enumerate() {
            let [Vertex(from), Vertex(to)] =
                [&self.vertices[index as usize], &self.vertices[index as usize + 1]];
            for (numbers, source) in numbers.iter_mut().zip([&from[0], &from[1], &to[0], &to[1]]) {
                numbers[lane] = source[lane];
            }
        }
        let mut ends = [[mirrored; 2]; 2];
        for (end, numbers) in ends.as_flattened_mut().iter_mut().zip(numbers) {
            *end = (i32x16::load_array(self.simd, numbers) ^ mirrored) - mirrored;
        }
        ends
    }
}

/// Rounds a length in pixels to the nearest step.
#[inline(always)]
pub(super) fn to_steps<S: Simd>(pixels: f32x16<S>) -> i32x16<S> {
    nearest(pixels * PIXEL as f32)
}

/// Rounds numbers within ±2²² to the nearest whole one, without the instruction that SSE2 lacks.
#[inline(always)]
pub(super) fn nearest<S: Simd>(values: f32x16<S>) -> i32x16<S> {
    /// The floats around this one are exactly the whole numbers, in order.
    const BIAS: f32 = (3 << 22) as f32;
    (values + BIAS).to_bits().cast_signed() - BIAS.to_bits() as i32
}

/// The ellipses of a group, by their principal axes.
pub(super) struct Ellipses<S: Simd> {
    major: f32x16<S>,
    minor: f32x16<S>,
    half_width: f32x16<S>,
    /// The direction of the major axis.
    axis: Directions<S>,
    has_hole: mask32x16<S>,
}

/// The steps of a tip or a flank.
#[derive(Clone, Copy)]
struct Part<S: Simd> {
    is_tip: bool,
    steps: i32x16<S>,
    /// The angle of one step, in radians.
    angle: f32x16<S>,
}

impl<S: Simd> Ellipses<S> {
    /// Takes a group's layers, enlarged by `scale`.
    #[inline(always)]
    pub(super) fn new(
        layers: &GroupLayers<'_, S>,
        own_axis: Directions<S>,
        scale: f32x16<S>,
    ) -> Self {
        let (shapes, half_width) = (layers.shapes, layers.half_width * scale);
        let major = (shapes.major_radius() * scale).max(LEAST_MAJOR);
        let minor = (shapes.minor_radius() * scale).max(major * FLATTEST);
        let hole = (major - half_width) * (minor - half_width) * PI;
        // A speck's hole is measured against the speck, for the sake of its density.
        let least_hole = ((major + half_width) * (minor + half_width)).min(1.0) * LEAST_HOLE;
        let has_hole = layers.is_hollow() & hole.simd_ge(least_hole);
        Self {
            major,
            minor,
            half_width,
            axis: own_axis.perpendicular_where(shapes.rx.simd_lt(shapes.ry)),
            has_hole,
        }
    }

    /// Divides the tip and the flank into steps.
    #[inline(always)]
    fn parts(&self) -> [Part<S>; 2] {
        let (a, b, h) = (self.major, self.minor, self.half_width);
        // γ - 45° is the arctangent of this quotient.
        let mean = (a * b).sqrt();
        let span = (arctangent((a - mean) / (a + mean)) + FRAC_PI_4) * 2.0;
        // The most that the outer edge moves for a radian of each part's angle.
        let speeds = [mean + h, (a + h * b / a).max(mean + h)];
        let mut parts = [Part { is_tip: true, steps: i32x16::splat(a.simd, 0), angle: span }; 2];
        for (index, speed) in speeds.into_iter().enumerate() {
            // The first bound keeps a side under a pixel. The second keeps a small curve round.
            let per_radian = (speed * 1.03).max(speed * 0.75 + 1.1);
            let steps = (span * per_radian).to_int::<i32x16<S>>() + 1;
            parts[index] = Part { is_tip: index == 0, steps, angle: span / float(steps) };
        }
        parts
    }

    /// Returns the outer edge, the inner edge if any lane has a hole, and how far the outer edge
    /// reaches along each axis of the canvas.
    #[inline(always)]
    pub(super) fn flatten<'a>(
        &self,
        [Vertices(outer), Vertices(inner)]: &'a mut [Vertices; 2],
    ) -> (Curve<'a, S>, Option<Curve<'a, S>>, Points<S>) {
        let (simd, [tip, flank]) = (self.major.simd, self.parts());
        let tip_len = tip.steps.reduce_max() as usize;
        let len = tip_len + flank.steps.reduce_max() as usize;
        if outer.len() <= len {
            outer.resize((2 * len).next_power_of_two(), Vertex::default());
            inner.resize(outer.len(), Vertex::default());
        }
        let (outer, inner) = (&mut outer[..=len], &mut inner[..=len]);
        let (any_hole, mut half_sides) = (self.has_hole.any_true(), [i32x16::splat(simd, 0); 2]);
        self.trace(tip, [&mut outer[..tip_len], &mut inner[..tip_len]], any_hole, &mut half_sides);
        self.trace(
            flank,
            [&mut outer[tip_len..len], &mut inner[tip_len..len]],
            any_hole,
            &mut half_sides,
        );
        for vertices in [&mut *outer, &mut *inner] {
            let [x, y] = Curve { simd, vertices }.vertex(0);
            vertices[len] = Vertex([*-x, *-y]);
        }
        (
            Curve { simd, vertices: outer },
            any_hole.then_some(Curve { simd, vertices: inner }),
            half_sides,
        )
    }

    /// Writes the vertices of one part. The next part's first vertex ends it.
    #[inline(always)]
    fn trace(
        &self,
        Part { is_tip, steps, angle }: Part<S>,
        [outer, inner]: [&mut [Vertex]; 2],
        any_hole: bool,
        half_sides: &mut Points<S>,
    ) {
        let (a, b, h, zero) =
            (self.major, self.minor, self.half_width, f32x16::splat(angle.simd, 0.0));
        let (frame, turn) = (
            if is_tip { self.axis } else { self.axis.perpendicular() },
            Directions::at_small_angle(angle),
        );
        // The mean gap between an arc and its chord, for a radius of 1.
        let gap = angle * angle * (angle * angle * (1.0 / 160.0) + 1.0 / 12.0);
        // Where the stroke is wider than the tip is round, the inner edge crosses itself. The hole
        // then ends in a corner on the major axis, this far from the centre.
        let corner = (((a - b) * (a + b)) * ((b - h) * (b + h)).max(0.0)).sqrt() / b;
        let has_hole = self.has_hole.to_vector();
        let [mut c, mut s] = [(b / (a + b)).sqrt(), -(a / (a + b)).sqrt()];
        for (step, (outer, inner)) in (1..).zip(outer.iter_mut().zip(inner)) {
            // Each coordinate is (base + offset · factor) times c or s. The push has the same form.
            let r = ((a * c) * (a * c) + (b * s) * (b * s)).sqrt().recip();
            let (ar, br) = (a * r, b * r);
            let (bases, push) = if is_tip {
                ([a * ar, b * br], [gap * (ar * br) * (a * br), gap + 1.0])
            } else {
                ([b, a], [gap * (a * br), gap * (ar * br) * (ar * br) + 1.0])
            };

            let offset = push[0] + h * push[1];
            let [along, across] = if is_tip { [offset; 2] } else { [offset * ar, offset * br] };
            let [x, y] = frame.rotate([(bases[0] + along) * c, (bases[1] + across) * s]);
            let [x, y] = [to_steps(x), to_steps(y)];
            *half_sides = [half_sides[0].max(x.abs()), half_sides[1].max(y.abs())];
            *outer = Vertex([*x, *y]);

            if any_hole {
                let offset = push[0] - h * push[1];
                let [along, across] = if is_tip { [offset; 2] } else { [offset * ar, offset * br] };
                let (has_crossed, at_corner) = if is_tip {
                    (bases[1].simd_lt(h), [corner, zero])
                } else {
                    (b.simd_lt(h * ar), [zero, corner.copysign(s)])
                };
                let [x, y] = frame.rotate([
                    has_crossed.select(at_corner[0], (bases[0] + along) * c),
                    has_crossed.select(at_corner[1], (bases[1] + across) * s),
                ]);
                *inner = Vertex([*(to_steps(x) & has_hole), *(to_steps(y) & has_hole)]);
            }

            let (has_more, [next_c, next_s]) = (steps.simd_gt(step), turn.rotate([c, s]));
            [c, s] = [has_more.select(next_c, c), has_more.select(next_s, s)];
        }
    }
}

/// Returns the arctangent of numbers in `0..=1` to within 1e-5, by formula 4.4.47 of Abramowitz and
/// Stegun's *Handbook of Mathematical Functions*.
#[inline(always)]
fn arctangent<S: Simd>(z: f32x16<S>) -> f32x16<S> {
    let mut sum = f32x16::splat(z.simd, 0.020_835_1);
    for coefficient in [-0.085_133, 0.180_141, -0.330_299_5, 0.999_866] {
        sum = sum * (z * z) + coefficient;
    }
    sum * z
}
