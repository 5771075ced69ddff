use std::ops::Range;

use crate::MAX_CANVAS_SIDE;

/// The side of a *zone*, which is one square of a fixed grid over the plane of the shapes.
///
/// Single precision counts from the pixel of the zone that is nearest a shape. That pixel does not
/// depend on the canvas, so all tiles round alike. A canvas is drawn one zone at a time.
const ZONE: i32 = MAX_CANVAS_SIDE as i32;

/// The coordinates of a canvas's first pixel in the plane of the shapes. Geometry subtracts it
/// without rounding, and works in the canvas's columns and rows from then on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(pub(crate) [i32; 2]);

impl Shift {
    /// Clamps a column or row to the zone that the canvas starts in.
    #[inline(always)]
    pub(crate) fn within_zone(self, axis: usize, at: i32) -> i32 {
        let first = -(self.0[axis] & (ZONE - 1));
        at.max(first).min(first + ZONE)
    }

    /// Splits a canvas's columns or rows where a zone ends.
    pub(crate) fn zones(self, axis: usize, len: u32) -> impl Iterator<Item = Range<u32>> + Clone {
        let cut = len.min(self.within_zone(axis, i32::MAX) as u32);
        [0..cut, cut..len].into_iter().filter(|part| !part.is_empty())
    }
}
