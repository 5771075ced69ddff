use std::ops::Range;

use crate::MAX_CANVAS_SIDE;

/// The side of a *block*: one square of a grid over the shapes' plane, from (0, 0).
///
/// Single precision counts from the pixel of the block that is nearest a shape. That does not depend
/// on the canvas, so tiles round alike. A canvas is drawn one block at a time.
const ZONE: i32 = MAX_CANVAS_SIDE as i32;

/// Where a canvas's first pixel is among the shapes. Geometry takes it off without rounding, and is
/// in the canvas's columns and rows from then on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(pub(crate) [i32; 2]);

impl Shift {
    /// The column or row of the canvas's block that is nearest one.
    #[inline(always)]
    pub(crate) fn within_zone(self, axis: usize, at: i32) -> i32 {
        let first = -(self.0[axis] & (ZONE - 1));
        at.max(first).min(first + ZONE)
    }

    /// Cuts a canvas's columns or rows where a block ends.
    pub(crate) fn zones(self, axis: usize, len: u32) -> impl Iterator<Item = Range<u32>> + Clone {
        let cut = len.min(self.within_zone(axis, i32::MAX) as u32);
        [0..cut, cut..len].into_iter().filter(|part| !part.is_empty())
    }
}
