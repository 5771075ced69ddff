//! The general way to cover a row of a smooth layer. This file splits the row into edges and solid
//! runs. `quads` then queues the pixels of the edges, and `estimate` gives each its coverage from
//! its distance to the curve.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Figure;
use super::estimate::Estimator;
use super::quads::{Quads, Scratch};
use super::region::{HALF_PIXEL, Region, either};
use crate::cover::Output;
use crate::geometry::{Chords, Distance, RowSet, Spans};
use crate::simd::{Lanes, PerRow, Real};

/// From this half width on, a stroke has solid runs. In a thinner one, the quads of the first edge
/// take most of the middle anyway.
const SOLID_HALF_WIDTH: f64 = 2.5;

/// The curve at a signed distance from the ellipse, approximated by an ellipse and a margin around
/// it.
struct Boundary<F> {
    chords: Chords<F>,
    reach: F,
}

impl<F> Boundary<F> {
    #[inline(always)]
    fn new<S: Simd>(simd: S, figure: &Figure<'_>, offset: f64) -> Self
    where
        F: PerRow<S>,
    {
        let (mut grown, mut slack) = (*figure.oval, 0.0);
        if offset != 0.0 {
            (grown, slack) = (figure.oval.grown(offset), figure.local.slack(offset));
        }
        Self { chords: Chords::new(simd, &grown), reach: F::of(simd, HALF_PIXEL + slack) }
    }
}

#[inline(always)]
pub(super) fn cover<L: Lanes, R: PerRow<L::Math>, F: Real<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    figure: &Figure<'_>,
    mut waiting: RowSet,
    scratch: &mut Scratch,
) {
    let (simd, band, &Figure { ref local, half_width, .. }) = (lanes.math(), out.band, figure);
    let ([left, top], clip, estimator) =
        (local.origin, out.clip(simd, waiting), Estimator::new(figure));
    let distance = Distance::<F>::new(simd, local, estimator.distances());
    let (outer, mut hole) = (Boundary::<R>::new(simd, figure, half_width), None);
    if figure.has_hole {
        hole = Some(Boundary::<R>::new(simd, figure, -half_width));
    }
    let has_solid = hole.is_none() || half_width >= SOLID_HALF_WIDTH;
    let (x, canvas) = (R::of(simd, local.centre.x), Spans::columns(simd, -left, band.width - left));

    let mut quads = Quads::new(lanes, out, local.origin, &distance, &estimator, scratch);
    while !waiting.is_empty() {
        let rows = waiting.take_eight(simd);
        let (output, y) = (clip.scattered(quads.out, rows), rows + (band.top - top));
        let dy = R::from_ints(y) - R::of(simd, local.centre.y);

        // Split the rows into convex parts, from left to right. A hole makes two, and a sector's
        // gap may double that.
        let [touched, solid] = outer.chords.squares(x, dy, outer.reach);
        let whole = Region { touched: touched.only(output.visible.has_pixels()), solid };
        let (mut parts, mut count) = ([whole; 4], 1);
        if let Some(hole) = &hole {
            let [touched, solid] = hole.chords.squares(x, dy, hole.reach);
            [parts[0], parts[1]] = parts[0].without(Region { touched, solid });
            count = 2;
        }
        if let Some(wedge) = figure.wedge {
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

        // Send each part as its left edge, its solid run and its right edge. An edge is rounded up
        // to whole quads, and what follows starts where those end.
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
}
