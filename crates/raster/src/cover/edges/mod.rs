//! Smooth layers of any kind: runs where they are solid, and quads along their edges.
//!
//! `straight` takes the rows in which every edge is as good as straight, and `curved` the others.

mod corner;
mod curved;
mod cut;
mod estimate;
mod line;
mod quads;
mod ramp;
mod region;
mod samples;
mod straight;
mod wedge;

use region::HALF_PIXEL;
use wedge::SmoothWedge;

use super::Output;
use crate::geometry::{Local, Oval, Sector};
use crate::simd::{Lanes, PerRow, Real};

/// A hole with less area than this, which is one level of one pixel, is not worth cutting out.
const LEAST_HOLE: f64 = 0.004;

/// A thread's working memory.
#[derive(Default)]
pub(super) struct Scratch {
    curved: quads::Scratch,
    straight: straight::Scratch,
}

/// The region to cover: all within `half_width` of an ellipse, or only of its curve if it has a
/// hole.
struct Figure<'a> {
    oval: &'a Oval,
    local: Local,
    half_width: f64,
    has_hole: bool,
    sector: Option<&'a Sector>,
    /// Given the value itself, the compiler would hoist arithmetic on the unset numbers of `None`
    /// out of the loops. If those happen to be subnormal, an Intel processor takes a fifth longer.
    wedge: Option<&'a SmoothWedge>,
}

/// Covers all within `half_width` of the ellipse, or of its curve if the layer `is_hollow`. `R` is
/// the vector type for rows and `F` the one for pixels, each precise enough for the shape.
///
/// Rows are split as if the canvas had no sides, so that a pixel gets the same coverage in every
/// tile.
#[inline(always)]
pub(super) fn cover<L: Lanes, R: PerRow<L::Math>, F: Real<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    oval: &Oval,
    (half_width, is_hollow): (f64, bool),
    sector: Option<&Sector>,
    scratch: &mut Scratch,
) {
    let [_, rows] = oval.bounds_of(sector, half_width, HALF_PIXEL);
    let rows = out.band.rows_between(rows.start, rows.end) & out.visible.rows;
    let local = Local::new(oval, out.band.shift);
    let (a, b) = (local.major - half_width, local.minor - half_width);
    let has_hole = is_hollow && b > 0.0 && std::f64::consts::PI * a * b > LEAST_HOLE;
    let wedge = sector.map(|sector| SmoothWedge::new(sector, local.centre));
    let figure = Figure { oval, local, half_width, has_hole, sector, wedge: wedge.as_ref() };

    out.flush_masks();
    let rows =
        rows.without(straight::cover::<L, R>(lanes, out, &figure, rows, &mut scratch.straight));
    if !rows.is_empty() {
        curved::cover::<L, R, F>(lanes, out, &figure, rows, &mut scratch.curved);
    }
    out.flush_runs();
}
