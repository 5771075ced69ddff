//! Crisp strokes wider than a pixel: where each row crosses the two offset curves.

use fearless_simd::i32x8;
use fearless_simd::prelude::*;

use crate::geometry::{BAND_ROWS, Band, Ring, Spans};
use crate::geometry::{Contour, Edges, Oval, Point, Sampling, Vertices};
use crate::simd::Lanes;

/// Added to the half width: more than the polygons stray, so that a pixel exactly at the stroke's
/// edge is always lit, and well within the 0.1 px that the rule allows.
const TIE_MARGIN: f64 = 0.03;

/// The pixels whose centres are within `half_width` of the curve.
#[inline(never)]
pub(crate) fn trace_thick<L: Lanes>(
    lanes: L,
    band: &Band,
    oval: &Oval,
    half_width: f64,
    vertices: &mut Vertices,
) -> Ring {
    lanes.vectorize(
        #[inline(always)]
        || {
            let half_width = half_width + TIE_MARGIN;
            let mut ring = Ring::EMPTY;
            if let Some(sampling) = Sampling::new(oval, half_width) {
                cross_chains(lanes.math(), band, oval, &sampling, vertices, &mut ring);
                return ring;
            }
            for (offset, spans) in [(half_width, &mut ring.outer), (-half_width, &mut ring.hole)] {
                if let Some(contour) = Contour::new(oval, offset, band) {
                    (spans.left, spans.right) = (Spans::EVERYWHERE.right, Spans::EVERYWHERE.left);
                    contour.flatten(&mut Crossings { oval, band, spans });
                }
            }
            ring
        },
    )
}

#[inline(always)]
fn cross_chains<S: Simd>(
    simd: S,
    band: &Band,
    oval: &Oval,
    sampling: &Sampling,
    vertices: &mut Vertices,
    ring: &mut Ring,
) {
    // Relative to the pixel at the centre, where single precision is enough.
    let (origin_x, origin_y) = (oval.x.floor(), oval.y.floor());
    let centre = [(oval.x - origin_x) as f32, (oval.y - origin_y) as f32];
    let top = (band.top - origin_y as i32) as f32;
    sampling.sample(simd, centre, top..top + band.height as f32, vertices);

    let Ring { outer, hole } = ring;
    let targets = [&mut outer.left, &mut outer.right, &mut hole.left, &mut hole.right];
    for (chain, target) in vertices.chains().iter().zip(targets) {
        // The last slot takes the edges that cross no row of the band.
        let mut columns = [target[0]; BAND_ROWS + 1];
        for [x0, y0, x1, y1] in chain.edges(simd, vertices.groups()) {
            let line = y0.ceil();
            let x = x0 + (x1 - x0) * (line - y0) / (y1 - y0).max(1e-9);
            let row = (line - top).to_int::<i32x8<S>>().cast_unsigned().min(BAND_ROWS as u32);
            let row = line.simd_lt(y1).select(row, row.max(BAND_ROWS as u32));
            let x = x.min(x0.max(x1)).max(x0.min(x1)).ceil().to_int::<i32x8<S>>() + origin_x as i32;
            for lane in 0..8 {
                columns[row[lane] as usize] = x[lane];
            }
        }
        target.copy_from_slice(&columns[..BAND_ROWS]);
    }
}

/// Widens each row's span to every crossing of a convex outline.
struct Crossings<'a> {
    oval: &'a Oval,
    band: &'a Band,
    spans: &'a mut Spans,
}

impl Edges for Crossings<'_> {
    fn edge(&mut self, from: Point, to: Point) {
        let (upper, lower) = if from.y <= to.y { (from, to) } else { (to, from) };
        let (top, bottom) = (self.oval.y + upper.y, self.oval.y + lower.y);
        for row in self.band.rows_between(top.ceil() as i32, bottom.ceil() as i32) {
            let share = (f64::from(self.band.top + row as i32) - top) / (bottom - top);
            let x = (self.oval.x + upper.x + share * (lower.x - upper.x)).ceil() as i32;
            self.spans.left[row] = self.spans.left[row].min(x);
            self.spans.right[row] = self.spans.right[row].max(x);
        }
    }
}
