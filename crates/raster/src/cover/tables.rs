//! Middling ellipses as a table of rows, walked once per size and kept within a budget.

use rustc_hash::FxHashMap;

use crate::Rule;
use crate::geometry::{BAND_ROWS, Band, Ring, RowSet};
use crate::geometry::{Size, Upright};
use crate::simd::Lanes;

/// Taller ellipses are walked in each band instead, so that they cost only their visible rows.
const MAX_TABLE_HEIGHT: i32 = 1100;
/// Rows kept in all: 16 MiB.
const BUDGET: usize = 4 << 20;
/// Tables kept, which bounds the index when they are flat.
const MAX_TABLES: usize = 1 << 17;
/// Frames for which a full cache is kept before it is emptied for the sizes now in use. Emptying it
/// at once would rebuild it on every frame of a scene that does not fit.
const FRAMES_WHEN_FULL: u32 = 32;
/// Rows below which a build is not worth sharing between threads.
const ROWS_PER_TASK: usize = 8192;

/// The columns at which a row's fill and its hole start. The right side mirrors them.
type Insets = [u16; 2];

/// A table's place in the cache, until the next frame begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TableId(pub(crate) u32);

#[derive(Clone, Copy)]
struct Table {
    start: u32,
    width: u16,
    height: u16,
}

#[derive(Default)]
pub(crate) struct Tables {
    ids: FxHashMap<u32, TableId>,
    tables: Vec<Table>,
    /// All tables, with a band's worth of padding at each end so that a band reads whole vectors.
    rows: Vec<Insets>,
    pending: Vec<Size>,
    frames_full: Option<u32>,
}

/// The key of a size that may have a table.
#[inline(always)]
fn key(size: Size) -> Option<u32> {
    let fits = size.height <= MAX_TABLE_HEIGHT && size.width <= i16::MAX.into();
    fits.then_some(
        (size.width | size.height << 16 | i32::from(size.rule == Rule::Textbook) << 30) as u32,
    )
}

impl Tables {
    pub(crate) fn begin_frame(&mut self) {
        self.frames_full = self.frames_full.map(|frames| frames + 1);
        if self.frames_full > Some(FRAMES_WHEN_FULL) {
            self.ids.clear();
            self.tables.clear();
            self.rows.clear();
            self.frames_full = None;
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, size: Size) -> Option<TableId> {
        self.ids.get(&key(size)?).copied()
    }

    /// Whether a size that has no table could get one.
    #[inline(always)]
    pub(crate) fn takes(&self, size: Size) -> bool {
        key(size).is_some() && self.frames_full.is_none()
    }

    pub(crate) fn build(&mut self, sizes: impl Iterator<Item = Size>, parallel: bool) {
        let start = self.rows.len().saturating_sub(BAND_ROWS).max(BAND_ROWS);
        let mut end = start;
        self.pending.clear();
        for (size, key) in sizes.filter_map(|size| Some((size, key(size)?))) {
            if end + size.height as usize + BAND_ROWS > BUDGET || self.tables.len() == MAX_TABLES {
                self.frames_full = Some(0);
                break;
            }
            self.ids.entry(key).or_insert_with(|| {
                self.pending.push(size);
                self.tables.push(Table {
                    start: end as u32,
                    width: size.width as u16,
                    height: size.height as u16,
                });
                end += size.height as usize;
                TableId(self.tables.len() as u32 - 1)
            });
        }
        if end > start {
            // Powers of two, so that growth stops exactly at the budget.
            self.rows.reserve_exact((end + BAND_ROWS).next_power_of_two() - self.rows.len());
            self.rows.resize(end + BAND_ROWS, [0; 2]);
            walk_all(&self.pending, &mut self.rows[start..end], parallel);
        }
    }

    #[inline(always)]
    pub(crate) fn size(&self, id: TableId) -> [i32; 2] {
        let Table { width, height, .. } = self.tables[id.0 as usize];
        [width.into(), height.into()]
    }

    /// The band's rows of a table whose box starts at row `top` and reaches the band.
    #[inline(always)]
    fn window(&self, id: TableId, top: i32, band: &Band) -> &[Insets] {
        &self.rows[(self.tables[id.0 as usize].start as i32 + band.top - top) as usize..]
            [..BAND_ROWS]
    }

    #[inline(always)]
    pub(crate) fn prefetch<L: Lanes>(&self, lanes: L, id: TableId, top: i32, band: &Band) {
        let window = self.window(id, top, band);
        for row in [0, BAND_ROWS / 2, BAND_ROWS - 1] {
            lanes.prefetch(&window[row]);
        }
    }

    /// A table's pixels with its box at `left`, `top`. Only rows of the box are meaningful.
    #[inline(always)]
    pub(crate) fn place(&self, id: TableId, [left, top]: [i32; 2], band: &Band, ring: &mut Ring) {
        let right = left + self.size(id)[0];
        for (row, &[fill, hole]) in self.window(id, top, band).iter().enumerate() {
            mirror(ring, row, [left, right], (fill.into(), hole.into()));
        }
    }

    /// Any upright ellipse's pixels in `rows`, which it must reach.
    #[inline(always)]
    pub(crate) fn trace(&self, upright: Upright, band: &Band, rows: RowSet, ring: &mut Ring) {
        let Upright { left, top, size } = upright;
        if let Some(id) = self.find(size) {
            return self.place(id, [left, top], band, ring);
        }
        let range = rows.bounds();
        let walk = size.rows().starting_at(band.top + range.start as i32 - top);
        for (row, pixels) in range.zip(walk) {
            mirror(ring, row, [left, left + size.width], insets(pixels));
        }
    }
}

#[inline(always)]
fn mirror(ring: &mut Ring, row: usize, [left, right]: [i32; 2], (fill, hole): (i32, i32)) {
    (ring.outer.left[row], ring.outer.right[row]) = (left + fill, right - fill);
    (ring.hole.left[row], ring.hole.right[row]) = (left + hole, right - hole);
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
