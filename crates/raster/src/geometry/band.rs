use super::{RowSet, Shift};

/// The most rows in a band: as many as a [`RowSet`] has bits.
pub(crate) const BAND_ROWS: usize = u32::BITS as usize;

/// The rows of a *strip*, by which specks are listed where they are summed without order. The sums
/// of a strip of 1,920 pixels take about as much as a second-level cache holds.
pub(crate) const STRIP_ROWS: usize = 8;

/// Consecutive rows of the canvas, which one thread draws. A row *of the band* counts from `top`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub(crate) width: i32,
    pub(crate) top: i32,
    pub(crate) height: i32,
    pub(crate) shift: Shift,
}

impl Band {
    /// Returns those of the canvas rows `top..end` that are in the band.
    #[inline(always)]
    pub(crate) fn rows_between(&self, top: i32, end: i32) -> RowSet {
        let within = |row: i32| (row - self.top).max(0).min(self.height);
        RowSet::range(within(top), within(end))
    }
}
