//! The exact rule on a rotated ellipse.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use crate::Shape;
use crate::geometry::Oval;
use crate::geometry::to_columns;
use crate::geometry::{Band, Ring, RowSet, Spans};
use crate::simd::Lanes;

/// Fills `ring` with the pixels nearest each crossing, and returns the rows that it holds.
#[inline(never)]
pub(crate) fn trace_rotated<L: Lanes>(
    lanes: L,
    band: &Band,
    shape: &Shape,
    ring: &mut Ring,
) -> RowSet {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, oval) = (lanes.math(), Oval::new(shape));
            let crosses = |centre: f64, half: f64| (centre - half).ceil() <= centre + half;
            let crosses_grid =
                crosses(oval.x, oval.half_width) || crosses(oval.y, oval.half_height);
            if !crosses_grid || (shape.rx == 0.0 && shape.ry == 0.0) {
                let (x, y) = ((oval.x + 0.5).floor() as i32, (oval.y + 0.5).floor() as i32);
                ring.outer = Spans::columns(x..x + 1);
                return band.rows_between(y, y + 1);
            }

            let rows = oval.rows(band, 0.5);
            let chords = Chords::of(&oval);
            for at in (rows.bounds().start & !3..rows.bounds().end).step_by(4) {
                let dy = f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0])
                    + f64::from(band.top + at as i32)
                    - oval.y;
                let (left_above, right_above) = chords.at(dy - 0.5);
                let (left, right) = chords.at(dy);
                let (left_below, right_below) = chords.at(dy + 0.5);
                let side = Side { dy, height: oval.half_height, width: oval.half_width };

                // The left side is traced mirrored, so that outward is to the right for both.
                let tip = oval.skew / oval.half_width;
                let (inner, outer) = side.run(-oval.x, -tip, [-left_above, -left, -left_below]);
                store(-outer, &mut ring.outer.left[at..at + 4]);
                store(-inner + 1.0, &mut ring.hole.left[at..at + 4]);
                let (inner, outer) = side.run(oval.x, tip, [right_above, right, right_below]);
                store(outer + 1.0, &mut ring.outer.right[at..at + 4]);
                store(inner, &mut ring.hole.right[at..at + 4]);
            }
            rows
        },
    )
}

#[inline(always)]
fn store<S: Simd>(columns: f64x4<S>, target: &mut [i32]) {
    to_columns(columns).store_slice(target);
}

/// Where horizontal lines cross the curve.
struct Chords {
    height: f64,
    slope: f64,
    stretch: f64,
}

impl Chords {
    #[inline(always)]
    fn of(oval: &Oval) -> Self {
        let scale = 1.0 / (oval.half_height * oval.half_height);
        Self {
            height: oval.half_height,
            slope: oval.skew * scale,
            stretch: oval.rx * oval.ry * scale,
        }
    }

    /// A line that misses gets the top or bottom point.
    #[inline(always)]
    fn at<S: Simd>(&self, dy: f64x4<S>) -> (f64x4<S>, f64x4<S>) {
        let dy = dy.min(self.height).max(-self.height);
        let reach = ((dy + self.height) * (-dy + self.height)).sqrt() * self.stretch;
        (dy * self.slope - reach, dy * self.slope + reach)
    }
}

/// The right side of the curve in four rows.
struct Side<S: Simd> {
    dy: f64x4<S>,
    height: f64,
    width: f64,
}

impl<S: Simd> Side<S> {
    /// The first and last pixel of each row, from the crossings half a row above, on the row, and
    /// half a row below. The side reaches furthest `tip` below the centre.
    #[inline(always)]
    fn run(
        &self,
        centre: f64,
        tip: f64,
        [above, on, below]: [f64x4<S>; 3],
    ) -> (f64x4<S>, f64x4<S>) {
        let holds_tip = (self.dy - tip).abs().simd_le(0.5);
        let furthest = holds_tip.select(f64x4::splat(on.simd, self.width), above.max(below));
        // The columns whose crossings are nearest this row, and the pixel nearest the row's own.
        let (first, last) = ((above.min(below) + centre).ceil(), (furthest + centre).floor());
        let nearest = (on + centre + 0.5).floor();
        let is_crossed = self.dy.abs().simd_le(self.height);
        (is_crossed.select(first.min(nearest), first), is_crossed.select(last.max(nearest), last))
    }
}
