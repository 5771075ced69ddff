//! Smooth layers of any kind: runs where they are solid, and the distance to the curve along edges.
//!
//! `steep` takes the rows in which both sides are as good as straight. This file parts each other row
//! into edges and runs, `quads` queues the edges' pixels, and `shade` gives each its coverage.

mod quads;
mod ramp;
mod region;
mod samples;
mod shade;
mod steep;
mod wedge;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use quads::Quads;
use region::{HALF_PIXEL, Region, either};
use shade::Shader;
use steep::{Shaded, Steep};

use super::Output;
use crate::geometry::{Chords, Distance, Local, Oval, Sector, Spans};
use crate::simd::{Lanes, PerRow, Real, counting};

/// A thinner stroke's solid middle is mostly taken by the quads of its first edge anyway.
const SOLID_HALF_WIDTH: f64 = 2.5;

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    quads: quads::Scratch,
    steep: Shaded,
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

/// Covers all within `half_width` of the ellipse, or of its curve if the layer `is_hollow`. `R` and
/// `F` are vectors of a precision that is enough for the shape, for rows and for pixels.
///
/// Rows are parted as if the canvas had no sides, so that a pixel is shaded alike in every tile.
#[inline(always)]
pub(super) fn cover<L: Lanes, R: PerRow<L::Math>, F: Real<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    oval: &Oval,
    (half_width, is_hollow): (f64, bool),
    sector: Option<&Sector>,
    scratch: &mut Scratch,
) {
    let (simd, band, [_, rows]) = (lanes.math(), out.band, oval.bounds(half_width + HALF_PIXEL));
    let (rows, local) =
        (band.rows_between(rows.start, rows.end) & out.visible.rows, Local::new(oval, band.shift));
    let ([left, top], clip) = (local.origin, out.clip(simd, rows));
    let shader = Shader::new(&local, (half_width, is_hollow), sector);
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
        let (mut parts, mut count) = ([Region { touched: touched.only(rest), solid }; 4], 1);
        if let Some(hole) = &hole {
            let [touched, solid] = hole.chords.squares(x, dy, hole.reach);
            [parts[0], parts[1]] = parts[0].without(Region { touched, solid });
            count = 2;
        }
        if let Some(wedge) = &shader.wedge {
            let reach = Spans { left: canvas.left - 3, ..canvas };
            let shows = |part: usize| parts[part].touched.intersection(reach).has_pixels();
            if !(shows(0) | shows(count - 1)).any_true() {
                continue;
            }
            let region = wedge.region(f32x8::from_ints(y));
            for i in (0..count).rev() {
                if wedge.is_gap {
                    [parts[2 * i], parts[2 * i + 1]] = parts[i].without(region);
                } else {
                    parts[i] = parts[i].intersection(region);
                }
            }
            count <<= u32::from(wedge.is_gap);
        }

        // An edge is rounded up to whole quads, and what follows starts where those end.
        let mut next = touched.left;
        for &Region { touched, solid } in &parts[..count] {
            if has_solid {
                let solid = solid.intersection(touched);
                let solid = either(solid, Spans { left: touched.right, right: touched.right });
                quads.add(rows, Spans { right: solid.left, ..touched }, canvas, &mut next);
                let run = Spans { left: solid.left.max(next), ..solid };
                quads.out.runs(&output, run.shifted(left));
                next = run.has_pixels().select(run.right, next);
            }
            quads.add(rows, touched, canvas, &mut next);
        }
    }
    quads.flush();
    scratch.steep.flush(out);
    out.flush_runs();
}
