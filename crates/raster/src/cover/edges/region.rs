//! Which pixels a smooth layer covers partly, and which fully.

use fearless_simd::prelude::*;

use crate::geometry::Spans;

/// Half a pixel's side, plus more than the rounding error of single precision.
pub(super) const HALF_PIXEL: f64 = 0.505;

/// A convex region within eight rows.
#[derive(Clone, Copy)]
pub(super) struct Region<S: Simd> {
    /// These spans hold every pixel that the region covers at all.
    pub(super) touched: Spans<S>,
    /// These spans hold only pixels that the region covers fully.
    pub(super) solid: Spans<S>,
}

impl<S: Simd> Region<S> {
    #[inline(always)]
    pub(super) fn intersection(self, other: Self) -> Self {
        Self {
            touched: self.touched.intersection(other.touched),
            solid: self.solid.intersection(other.solid),
        }
    }

    /// Returns what lies left of `gap`, and what lies right of it.
    #[inline(always)]
    pub(super) fn without(self, gap: Self) -> [Self; 2] {
        // Where the gap is too thin to clear a whole pixel, the two parts must still meet at it.
        let column = gap.touched.has_pixels().select(gap.touched.left, self.touched.right);
        let seam = Spans { left: column, right: column };
        let touched = self.touched.without(either(gap.solid, seam));
        let solid = self.solid.without(either(gap.touched, seam));
        [
            Self { touched: touched[0], solid: solid[0] },
            Self { touched: touched[1], solid: solid[1] },
        ]
    }
}

/// Returns `spans` in the rows where it has pixels, and `otherwise` in the rest.
#[inline(always)]
pub(super) fn either<S: Simd>(spans: Spans<S>, otherwise: Spans<S>) -> Spans<S> {
    let has_pixels = spans.has_pixels();
    Spans {
        left: has_pixels.select(spans.left, otherwise.left),
        right: has_pixels.select(spans.right, otherwise.right),
    }
}
