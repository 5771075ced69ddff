//! Middling ellipses as a table of rows, walked once per size and kept within a budget.

use rustc_hash::FxHashMap;

use super::{Size, Upright};
use crate::band::{BAND_ROWS, Band, Ring, RowSet};

/// Taller ellipses are walked in each band instead, so that they cost only their visible rows.
const MAX_TABLE_HEIGHT: i32 = 1100;
/// Rows kept in all: 16 MiB.
const BUDGET: usize = 4 << 20;
/// Frames for which a full cache is kept before it is emptied for the sizes now in use. Emptying it
/// at once would rebuild it on every frame of a scene that does not fit.
const FRAMES_WHEN_FULL: u32 = 32;
/// Rows below which a build is not worth sharing between threads.
const ROWS_PER_TASK: usize = 8192;

/// The columns at which a row's fill and its hole start. The right side mirrors them.
type Insets = [u16; 2];

#[derive(Default)]
pub(crate) struct Tables {
    starts: FxHashMap<Size, u32>,
    /// All tables, with a band's worth of padding at each end so that a band reads whole vectors.
    rows: Vec<Insets>,
    pending: Vec<Size>,
    frames_full: Option<u32>,
}

impl Tables {
    pub(crate) fn begin_frame(&mut self) {
        self.frames_full = self.frames_full.map(|frames| frames + 1);
        if self.frames_full > Some(FRAMES_WHEN_FULL) {
            self.starts.clear();
            self.rows.clear();
            self.frames_full = None;
        }
    }

    /// Whether `size` should have a table, and has none yet.
    #[inline(always)]
    pub(crate) fn wants(&self, size: Size) -> bool {
        size.height <= MAX_TABLE_HEIGHT
            && size.width <= i32::from(u16::MAX)
            && self.frames_full.is_none()
            && !self.starts.contains_key(&size)
    }

    pub(crate) fn build(&mut self, sizes: impl Iterator<Item = Size>, parallel: bool) {
        let start = self.rows.len().saturating_sub(BAND_ROWS).max(BAND_ROWS);
        let mut end = start;
        self.pending.clear();
        for size in sizes {
            if end + size.height as usize + BAND_ROWS > BUDGET {
                self.frames_full = Some(0);
                break;
            }
            self.starts.entry(size).or_insert_with(|| {
                self.pending.push(size);
                end += size.height as usize;
                end as u32 - size.height as u32
            });
        }
        if end > start {
            // Powers of two, so that growth stops exactly at the budget.
            self.rows.reserve_exact((end + BAND_ROWS).next_power_of_two() - self.rows.len());
            self.rows.resize(end + BAND_ROWS, [0; 2]);
            walk_all(&self.pending, &mut self.rows[start..end], parallel);
        }
    }

    /// The ellipse's pixels in the band. Only `rows`, which it must reach, are meaningful.
    #[inline(always)]
    pub(crate) fn trace(&self, upright: Upright, band: &Band<'_>, rows: RowSet, ring: &mut Ring) {
        let Upright { left, top, size } = upright;
        let right = left + size.width;
        let mut set_row = |row: usize, fill: i32, hole: i32| {
            (ring.outer.left[row], ring.outer.right[row]) = (left + fill, right - fill);
            (ring.hole.left[row], ring.hole.right[row]) = (left + hole, right - hole);
        };
        if let Some(&start) = self.starts.get(&size) {
            let first = (start as i32 + band.top - top) as usize;
            for (row, &[fill, hole]) in self.rows[first..][..BAND_ROWS].iter().enumerate() {
                set_row(row, fill.into(), hole.into());
            }
        } else {
            let range = rows.bounds();
            let walk = size.rows().starting_at(band.top + range.start as i32 - top);
            for (row, pixels) in range.zip(walk) {
                let (fill, hole) = insets(pixels);
                set_row(row, fill, hole);
            }
        }
    }
}

#[inline(always)]
fn insets(row: ellipse_core::Row) -> (i32, i32) {
    (row.fill.left, row.hole.map_or(row.fill.right + 1, |hole| hole.left))
}

fn walk_all(sizes: &[Size], mut rows: &mut [Insets], parallel: bool) {
    if parallel && rows.len() > ROWS_PER_TASK && sizes.len() > 1 {
        let (first, second) = sizes.split_at(sizes.len() / 2);
        let (upper, lower) = rows.split_at_mut(first.iter().map(|size| size.height as usize).sum());
        rayon::join(|| walk_all(first, upper, true), || walk_all(second, lower, true));
        return;
    }
    for size in sizes {
        let table;
        (table, rows) = rows.split_at_mut(size.height as usize);
        for (y, row) in size.rows().take(table.len().div_ceil(2)).enumerate() {
            let (fill, hole) = insets(row);
            table[y] = [fill as u16, hole as u16];
            table[table.len() - 1 - y] = table[y];
        }
    }
}
