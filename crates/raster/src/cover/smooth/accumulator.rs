use std::ops::Range;

use crate::geometry::Band;

/// The change in coverage from each pixel to the next, over the part of a band that a shape reaches.
///
/// Heights are whole numbers, so every row sums to exactly zero, and neither the order of the edges
/// nor the cut into bands changes a cell. All cells are zero between shapes.
#[derive(Default)]
pub(super) struct Accumulator {
    /// Row after row, and then padding whose start takes the changes to rows outside.
    pub(super) cells: Vec<i16>,
    /// Cells in a row: a multiple of eight.
    pub(super) stride: usize,
    /// The canvas columns in which cells may start. Two more follow them.
    pub(super) columns: Range<i32>,
    /// Canvas rows.
    pub(super) rows: Range<i32>,
    pub(super) pending: Vec<super::chains::Changes>,
}

impl Accumulator {
    /// The sweep looks at this many cells at a time.
    pub(super) const STRETCH: usize = 64;

    /// The cells in use.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.stride * (self.rows.end - self.rows.start) as usize
    }

    /// Lays the cells over the band's `rows`, and those of `columns` that are on the canvas or
    /// next to it.
    #[inline(always)]
    pub(super) fn begin(&mut self, band: &Band, rows: Range<usize>, columns: Range<i32>) {
        // An edge that pokes into the first or last row may start a pixel further out, and moving
        // that end would make the result depend on where the band is cut.
        self.columns = (columns.start - 2).max(-1)..(columns.end + 3).min(band.width + 2);
        self.rows = band.top + rows.start as i32..band.top + rows.end as i32;
        self.stride = (self.columns.len() + 2).next_multiple_of(8);
        let len = self.len() + Self::STRETCH;
        if self.cells.len() < len {
            self.cells.resize(len.next_power_of_two(), 0);
        }
    }
}
