//! Smooth layers of any kind: runs where they are solid, and the distance to the curve along edges.
//!
//! `steep` takes the rows in which both sides are as good as straight. This file parts each other row
//! into edges and runs, `quads` queues the edges' pixels, and `shade` gives each its coverage.

mod quads;
mod ramp;
mod samples;
mod shade;
mod steep;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use quads::Quads;
use shade::{HalfPlane, Shader, SmoothWedge};
use steep::{Shaded, Steep};

use super::Output;
use crate::geometry::{Chords, Distance, Local, Oval, Sector, Spans};
use crate::simd::{Lanes, PerRow, Real, counting};

/// Half a pixel's side, and more than single precision can be off by.
const HALF_PIXEL: f64 = 0.505;
/// A thinner stroke's solid middle is mostly taken by the quads of its first edge anyway.
const SOLID_HALF_WIDTH: f64 = 2.5;

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    quads: quads::Scratch,
    steep: Shaded,
}

/// A convex region within eight rows.
#[derive(Clone, Copy)]
struct Region<S: Simd> {
    /// Holds every pixel that it covers at all.
    touched: Spans<S>,
    /// Holds only pixels that it covers fully.
    solid: Spans<S>,
}

impl<S: Simd> Region<S> {
    #[inline(always)]
    fn intersection(self, other: Self) -> Self {
        Self {
            touched: self.touched.intersection(other.touched),
            solid: self.solid.intersection(other.solid),
        }
    }

    /// What lies left of `gap`, and what lies right of it.
    #[inline(always)]
    fn without(self, gap: Self) -> [Self; 2] {
        // Where the gap is too thin to clear a pixel, the two must still meet at it.
        let place = gap.touched.has_pixels().select(gap.touched.left, self.touched.right);
        let seam = Spans { left: place, right: place };
        let touched = self.touched.without(either(gap.solid, seam));
        let solid = self.solid.without(either(gap.touched, seam));
        [
            Self { touched: touched[0], solid: solid[0] },
            Self { touched: touched[1], solid: solid[1] },
        ]
    }
}

/// `spans` in the rows where it has pixels, and `otherwise` in the rest.
#[inline(always)]
fn either<S: Simd>(spans: Spans<S>, otherwise: Spans<S>) -> Spans<S> {
    let has_pixels = spans.has_pixels();
    Spans {
        left: has_pixels.select(spans.left, otherwise.left),
        right: has_pixels.select(spans.right, otherwise.right),
    }
}

/// The curve at a signed distance from the ellipse, as an ellipse and a margin around that.
struct Boundary<F> {
    chords: Chords<F>,
    reach: F,
}

impl<F> Boundary<F> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, oval: &Oval, local: &Local, offset: f64) -> Self
    where
        F: PerRow<S>,
    {
        let (mut grown, mut slack) = (*oval, 0.0);
        if offset != 0.0 {
            (grown, slack) = (oval.grown(offset), local.slack(offset));
        }
        Self { chords: Chords::new(simd, &grown), reach: F::of(simd, HALF_PIXEL + slack) }
    }
}

/// Covers a fill if `half_width` is zero, and a stroke otherwise. `R` and `F` are vectors of a
/// precision that is enough for the shape, for rows and for pixels.
#[inline(always)]
pub(super) fn cover<L: Lanes, R: PerRow<L::Math>, F: Real<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    oval: &Oval,
    half_width: f64,
    sector: Option<&Sector>,
    scratch: &mut Scratch,
) {
    let (simd, band, [_, rows]) = (lanes.math(), out.band, oval.bounds(half_width + HALF_PIXEL));
    let (rows, local) =
        (band.rows_between(rows.start, rows.end) & out.visible.rows, Local::new(oval));
    let ([left, top], clip) = (local.origin, out.clip(simd, rows));
    let shader = Shader::new(&local, half_width, sector);
    let distance = Distance::<F>::new(simd, &local, shader.distances());
    let outer = Boundary::<R>::new(simd, oval, &local, half_width);
    let (mut hole, mut steep) = (None, None);
    if shader.has_hole {
        hole = Some(Boundary::<R>::new(simd, oval, &local, -half_width));
    }
    // In a sector, testing steep rows against the rays costs what they save.
    if sector.is_none() && (shader.has_hole || half_width == 0.0) {
        steep = Steep::<R>::new(simd, oval, half_width);
    }
    let has_solid = hole.is_none() || half_width >= SOLID_HALF_WIDTH;
    let (x, canvas) = (R::of(simd, local.centre.x), Spans::columns(simd, -left, band.width - left));

    out.flush_masks();
    let mut quads = Quads::new(lanes, out, local.origin, &distance, &shader, &mut scratch.quads);
    for first in rows.bounds().step_by(8) {
        let (output, rows) = (clip.rows(quads.out, first), counting(simd, first as i32));
        let y = rows + (band.top - top);
        let (dy, mut rest) =
            (R::from_ints(y) - R::of(simd, local.centre.y), output.visible.has_pixels());
        if let Some(steep) = &steep {
            rest &= !steep.cover(quads.out, &output, left, [x, dy], &mut scratch.steep);
            if !rest.any_true() {
                continue;
            }
        }

        // From left to right.
        let [touched, solid] = outer.chords.squares(x, dy, outer.reach);
        let (mut parts, mut count) =
            ([Region { touched: touched.intersection(canvas).only(rest), solid }; 4], 1);
        if let Some(hole) = &hole {
            let [touched, solid] = hole.chords.squares(x, dy, hole.reach);
            [parts[0], parts[1]] = parts[0].without(Region { touched, solid });
            count = 2;
        }
        if let Some(SmoothWedge { sides: [first, second], is_gap, .. }) = &shader.wedge {
            if !(parts[0].touched.has_pixels() | parts[count - 1].touched.has_pixels()).any_true() {
                continue;
            }
            let y = f32x8::from_ints(y);
            let wedge = half_plane(first, y).intersection(half_plane(second, y));
            for i in (0..count).rev() {
                if *is_gap {
                    [parts[2 * i], parts[2 * i + 1]] = parts[i].without(wedge);
                } else {
                    parts[i] = parts[i].intersection(wedge);
                }
            }
            count <<= u32::from(*is_gap);
        }

        // An edge is rounded up to whole quads, and what follows starts where those end.
        let mut next = canvas.left;
        for &Region { touched, solid } in &parts[..count] {
            if has_solid {
                let solid = solid.intersection(touched);
                let solid = either(solid, Spans { left: touched.right, right: touched.right });
                quads.add(rows, Spans { right: solid.left, ..touched }, &mut next);
                let run = Spans { left: solid.left.max(next), ..solid };
                quads.out.runs(&output, run.shifted(left));
                next = run.has_pixels().select(run.right, next);
            }
            quads.add(rows, touched, &mut next);
        }
    }
    quads.flush();
    scratch.steep.flush(out);
    out.flush_runs();
}

#[inline(always)]
fn half_plane<S: Simd>(side: &HalfPlane, y: f32x8<S>) -> Region<S> {
    /// Off every canvas, and within what converts to an integer.
    const LIMIT: f32 = 1e6;
    let [nx, ny] = side.normal;
    let (is_left, per_column) = (nx.is_sign_negative(), -nx.abs().max(1e-12).copysign(nx).recip());
    // A pixel's corners are this much deeper and shallower than its centre.
    let (depth, reach) = (y * ny + side.depth, HALF_PIXEL as f32 * (nx.abs() + ny.abs()));
    let touched = ((depth + reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
    let solid = ((depth - reach) * per_column).max(-LIMIT).min(LIMIT).ceil_to_int();
    Region { touched: Spans::beside(touched, is_left), solid: Spans::beside(solid, is_left) }
}
