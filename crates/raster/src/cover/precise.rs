//! The exact rule on a rotated ellipse, in closed form and double precision.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i32x8};

use super::crisp::Tracer;
use crate::geometry::{Chords, Oval, Ring, Spans};
use crate::simd::{PerRow, floor};

pub(super) struct Precise<S: Simd> {
    oval: Oval,
    chords: Chords<f64x8<S>>,
    /// The pixel nearest the centre, if the ellipse lights no other.
    only_pixel: Option<[i32; 2]>,
    needs_hole: bool,
}

impl<S: Simd> Precise<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, oval: &Oval, needs_hole: bool) -> Self {
        Self {
            oval: *oval,
            chords: Chords::new(simd, oval),
            only_pixel: only_pixel(oval),
            needs_hole,
        }
    }

    /// Returns the first and the last pixel of the right side in each row. The side crosses the
    /// midline above a row, the row itself, and the midline below it. It is furthest out at the
    /// height `tip`.
    #[inline(always)]
    fn side(
        &self,
        centre: f64,
        dy: f64x8<S>,
        tip: f64x8<S>,
        [above, on, below]: [f64x8<S>; 3],
    ) -> (i32x8<S>, i32x8<S>) {
        // Find the columns whose crossings are nearest this row.
        let holds_tip = (dy - tip).abs().simd_le(0.5);
        let last = holds_tip.select(f64x8::splat(dy.simd, self.oval.half_width), above.max(below));
        let first = above.min(below);
        // Add the pixel nearest the row's own crossing, if it has one.
        let is_crossed = dy.abs().simd_le(self.chords.half_height);
        let last = (is_crossed.select(last.max(on + 0.5), last) + centre).floor_to_int();
        if !self.needs_hole {
            return (last, last);
        }
        let nearest = (is_crossed.select(on + 0.5, first + 1.0) + centre).floor_to_int();
        ((first + centre).ceil_to_int().min(nearest), last)
    }
}

/// Returns the single pixel that stands for a point, or for an ellipse that crosses no row and no
/// column.
#[inline(always)]
pub(super) fn only_pixel(oval: &Oval) -> Option<[i32; 2]> {
    if oval.half_width.max(oval.half_height) >= 0.5 {
        return None;
    }
    let [x, y] = [floor(oval.x + 0.5), floor(oval.y + 0.5)];
    let misses = (oval.x - f64::from(x)).abs() > oval.half_width
        && (oval.y - f64::from(y)).abs() > oval.half_height;
    (misses || oval.is_point()).then_some([x, y])
}

impl<S: Simd> Tracer<S> for Precise<S> {
    #[inline(always)]
    fn bounds(&self) -> [Range<i32>; 2] {
        match self.only_pixel {
            Some([x, y]) => [x..x + 1, y..y + 1],
            None => self.oval.bounds(0.5),
        }
    }

    #[inline(always)]
    fn ring(&self, y: i32x8<S>) -> Ring<S> {
        if let Some([x, _]) = self.only_pixel {
            return Ring::solid(Spans::columns(y.simd, x, x + 1));
        }
        let (Self { oval, chords, .. }, dy) = (self, f64x8::from_ints(y) - self.oval.y);
        let (above, on, below) = (chords.ends(dy - 0.5), chords.ends(dy), chords.ends(dy + 0.5));
        // The left side is traced mirrored, so that outward is to the right for both.
        let left = self.side(-oval.x, dy, -chords.tip, [-above.0, -on.0, -below.0]);
        let right = self.side(oval.x, dy, chords.tip, [above.1, on.1, below.1]);
        Ring {
            outer: Spans { left: -left.1, right: right.1 + 1 },
            hole: Spans { left: -left.0 + 1, right: right.0 },
        }
    }
}
