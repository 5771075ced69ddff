//! An ordinary ellipse's offset curves as chains of edges under a pixel long, eight at a time.
//!
//! So short an edge crosses at most one row line and one column line, so what follows needs no
//! branches. The vertices depend on the shape alone, never on the band that asks for some of them.

use std::f32::consts::{FRAC_1_PI, PI};
use std::ops::Range;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Oval;
use super::flatten::inner_corner;
use crate::simd::counting;

/// The largest radius, stroke included, for which single precision keeps vertices within 0.001 px.
const MAX_REACH: f32 = 1000.0;
/// Below this radius an ellipse is as good as a line, and its normals are not reliable.
const MIN_RADIUS: f32 = 0.02;
/// The most that the curve bulges over an edge, in pixels, before the polygon is scaled to its area.
const BULGE: f32 = 0.02;

/// One side of a contour, top to bottom. The last vertex repeats to the end of its vector.
#[derive(Default)]
pub(crate) struct Chain {
    x: Vec<[f32; 8]>,
    y: Vec<[f32; 8]>,
}

impl Chain {
    /// The edges, eight at a time, as their first x and y and their last x and y.
    #[inline(always)]
    pub(crate) fn edges<S: Simd>(
        &self,
        simd: S,
        groups: usize,
    ) -> impl Iterator<Item = [f32x8<S>; 4]> {
        let groups_from = |coordinates, first: usize| {
            <[[f32; 8]]>::as_flattened(coordinates)[first..].as_chunks::<8>().0[..groups].iter()
        };
        let starts = groups_from(&self.x, 0).zip(groups_from(&self.y, 0));
        starts.zip(groups_from(&self.x, 1).zip(groups_from(&self.y, 1))).map(
            #[inline(always)]
            move |((x0, y0), (x1, y1))| {
                [
                    f32x8::load_array(simd, *x0),
                    f32x8::load_array(simd, *y0),
                    f32x8::load_array(simd, *x1),
                    f32x8::load_array(simd, *y1),
                ]
            },
        )
    }
}

/// Reused room for the chains of one shape.
#[derive(Default)]
pub(crate) struct Vertices {
    /// The left and right side of the outer contour, then of the inner one.
    chains: [Chain; 4],
    used: usize,
    groups: usize,
}

impl Vertices {
    #[inline(always)]
    pub(crate) fn chains(&self) -> &[Chain] {
        &self.chains[..self.used]
    }

    /// The groups of eight edges in each chain.
    #[inline(always)]
    pub(crate) fn groups(&self) -> usize {
        self.groups
    }
}

/// Even steps of `s` along `(slant sin s ± waist cos s, height sin s)`, from the top to the bottom.
pub(crate) struct Sampling {
    /// Edges in a side: one less than a multiple of eight.
    steps: i32,
    slant: f32,
    waist: f32,
    height: f32,
    half_width: f32,
    hole: Option<Hole>,
}

/// The inner contour, which ends in two corners if the stroke is wider than the tips are round.
struct Hole {
    corner: [f32; 2],
    /// Where the curve's speed is below this, its inner offset has collapsed into a corner.
    collapse: f32,
}

impl Sampling {
    /// For a fill if `half_width` is zero, and for a stroke otherwise. `None` if the shape is too
    /// large, or so thin that even steps would be wasteful.
    #[inline(always)]
    pub(crate) fn new(oval: &Oval, half_width: f64) -> Option<Self> {
        let (major, minor, axis) = oval.principal();
        let (a, b, h) = (major as f32, minor as f32, half_width as f32);
        if a + h > MAX_REACH || b < MIN_RADIUS {
            return None;
        }
        let speed_at_tip = b + h * a / b;
        // An edge may be a pixel wide and a pixel tall, so the speed along each axis is enough too.
        let speed_along_axes = oval.half_width.max(oval.half_height) as f32 + h * a / b;
        let for_length = 1.02 * PI * speed_at_tip.max(a + h).min(speed_along_axes);
        let for_bulge = PI * ((speed_at_tip * a / b).max(a + h) / (8.0 * BULGE)).sqrt();
        let needed = for_length.max(for_bulge);
        if needed > 4.0 * PI * (a + h) + 64.0 {
            return None;
        }
        let steps = (needed as i32 + 1).max(8) | 7;
        // An inscribed polygon is too small. This gives it the curve's area.
        let scale = 1.0 + (PI / steps as f32).powi(2) / 12.0;
        let hole = (h > 0.0 && h < b).then(|| {
            let reach = inner_corner(major, minor, half_width) as f32 * scale;
            Hole {
                corner: [reach * axis.x as f32, reach * axis.y as f32],
                collapse: scale * a * h / b,
            }
        });
        let height = oval.half_height as f32;
        Some(Self {
            steps,
            slant: scale * oval.skew as f32 / height,
            waist: scale * a * b / height,
            height: scale * height,
            half_width: scale * h,
            hole,
        })
    }

    /// Computes every edge that comes within the heights `wanted`, with the ellipse's centre at
    /// `centre`, and maybe a few more.
    #[inline(always)]
    pub(crate) fn sample<S: Simd>(
        &self,
        simd: S,
        centre: [f32; 2],
        wanted: Range<f32>,
        into: &mut Vertices,
    ) {
        let first =
            self.step_at(wanted.start - centre[1] - self.half_width - 0.01).floor() as i32 - 1;
        let last = self.step_at(wanted.end - centre[1] + self.half_width + 0.01) as i32 + 2;
        let (first, last) = (first.max(0), last.min(self.steps));
        into.groups = ((last - first).max(0) as usize).div_ceil(8);
        into.used = if self.hole.is_some() { 4 } else { 2 };
        if into.chains[0].x.len() <= into.groups {
            for chain in &mut into.chains {
                chain.x.resize(2 * into.groups + 1, [0.0; 8]);
                chain.y.resize(2 * into.groups + 1, [0.0; 8]);
            }
        }

        let steps = self.steps as f32;
        for group in 0..=into.groups {
            let step = counting(simd, (first + 8 * group as i32) as f32);
            // Counted from the middle in half steps, so that both ends come out exact.
            let position = step.min(steps) * 2.0 - steps;
            let sin = quarter_sine(position * steps.recip());
            let cos = quarter_sine((-position.abs() + steps) * steps.recip());
            let y = sin * self.height;
            for (side, cos) in [(0, -cos), (1, cos)] {
                let x = sin * self.slant + cos * self.waist;
                let mut put = |chain: usize, x: f32x8<S>, y: f32x8<S>| {
                    into.chains[chain].x[group] = *x;
                    into.chains[chain].y[group] = *y;
                };
                if self.half_width == 0.0 {
                    put(side, x + centre[0], y + centre[1]);
                    continue;
                }
                let (nx, ny) = (cos * self.height, sin * self.waist - cos * self.slant);
                let speed = (nx * nx + ny * ny).sqrt();
                let scale = f32x8::splat(simd, self.half_width) / speed;
                let (dx, dy) = (nx * scale, ny * scale);
                put(side, x + dx + centre[0], y + dy + centre[1]);
                if let Some(Hole { corner, collapse }) = self.hole {
                    let end = f32x8::splat(simd, 1.0).copysign(x * corner[0] + y * corner[1]);
                    let collapsed = speed.simd_lt(collapse);
                    let x = collapsed.select(end * corner[0], x - dx);
                    put(
                        2 + side,
                        x + centre[0],
                        collapsed.select(end * corner[1], y - dy) + centre[1],
                    );
                }
            }
        }
    }

    /// About where the ellipse is `dy` below its centre, to within half a step.
    #[inline(always)]
    fn step_at(&self, dy: f32) -> f32 {
        let sine = dy / self.height;
        // Abramowitz and Stegun 4.4.45, which is within 0.00005.
        let t = sine.abs().min(1.0);
        let arccos = (1.0 - t).sqrt()
            * (1.570_728_8 + t * (-0.212_114_4 + t * (0.074_261 - t * 0.018_729_3)));
        (0.5 + (0.5 - arccos * FRAC_1_PI).copysign(sine)) * self.steps as f32
    }
}

/// `sin(t π / 2)` for `t` in `-1..=1`, by its Taylor series.
#[inline(always)]
fn quarter_sine<S: Simd>(t: f32x8<S>) -> f32x8<S> {
    let (t2, t4) = (t * t, t * t * (t * t));
    let low = t2 * -0.645_964_1 + PI / 2.0;
    let middle = t2 * -0.004_681_754 + 0.079_692_63;
    let high = t2 * -3.598_843e-6 + 1.604_411_8e-4;
    ((high * t4 + middle) * t4 + low) * t
}
