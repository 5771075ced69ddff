//! Small ellipses as a bit mask per row.

use std::sync::OnceLock;

use super::Size;
use crate::Rule;
use crate::band::{Band, RowSet};
use crate::layer::Layer;
use crate::simd::{Ink, Lanes, Paint, WithInk};

/// The largest box with a stamp: five vectors of eight pixels. Wider rows are faster as spans.
pub(crate) const STAMP_SIDE: i32 = 40;
const SIDE: usize = STAMP_SIDE as usize;

/// A size, a layer and a rule, as an index into [`Stamps`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StampId(u16);

impl StampId {
    const COUNT: usize = 4 * SIDE * SIDE;

    #[inline(always)]
    pub(crate) fn new(size: Size, layer: Layer) -> Option<Self> {
        let plane = 2 * i32::from(size.rule == Rule::Textbook) + layer as i32;
        let index =
            |size: Size| (plane * STAMP_SIDE + size.height - 1) * STAMP_SIDE + size.width - 1;
        (size.width.max(size.height) <= STAMP_SIDE).then(|| Self(index(size) as u16))
    }

    fn parts(self) -> (Size, Layer) {
        let index = i32::from(self.0);
        let plane = index / (STAMP_SIDE * STAMP_SIDE);
        let rule = if plane >= 2 { Rule::Textbook } else { Rule::Exact };
        let (width, height) = (index % STAMP_SIDE + 1, index / STAMP_SIDE % STAMP_SIDE + 1);
        (Size { width, height, rule }, Layer::IN_ORDER[plane as usize % 2])
    }
}

/// Every stamp, each walked when the process first needs it. Only those take up memory.
#[derive(Clone, Copy)]
pub(crate) struct Stamps(&'static [OnceLock<Box<Stamp>>; StampId::COUNT]);

impl Stamps {
    pub(crate) fn shared() -> Self {
        static ALL: [OnceLock<Box<Stamp>>; StampId::COUNT] =
            [const { OnceLock::new() }; StampId::COUNT];
        Self(&ALL)
    }

    #[inline(always)]
    pub(crate) fn get(self, id: StampId) -> &'static Stamp {
        self.0[usize::from(id.0)].get_or_init(|| Box::new(Stamp::walk(id)))
    }
}

#[repr(C, align(64))]
pub(crate) struct Stamp {
    pub(crate) width: i32,
    pub(crate) height: i32,
    /// Bit x of row y is the pixel (x, y).
    rows: [u64; SIDE],
    /// The same bits by column, for culling. Word `w` holds rows `32 (w - 1)` and on, so the first
    /// and last are empty, and any 32 rows lie in two neighbouring words.
    pub(crate) columns: [[u32; SIDE]; 4],
}

impl Stamp {
    fn walk(id: StampId) -> Self {
        let (size, layer) = id.parts();
        let bits = |span: ellipse_core::Span| (2u64 << span.right) - (1 << span.left);
        let (mut rows, mut columns) = ([0; SIDE], [[0; SIDE]; 4]);
        for (y, row) in size.rows().enumerate() {
            rows[y] = bits(row.fill) - row.hole.filter(|_| layer == Layer::Stroke).map_or(0, bits);
            for (x, column) in columns[1 + y / 32].iter_mut().enumerate() {
                *column |= ((rows[y] >> x & 1) as u32) << (y % 32);
            }
        }
        Self { width: size.width, height: size.height, rows, columns }
    }

    /// Paints the band's `rows`, all of which the stamp must reach, with its corner at `left`, `top`.
    #[inline(always)]
    pub(crate) fn paint<L: Lanes>(
        &self,
        lanes: L,
        band: &mut Band<'_>,
        (left, top): (i32, i32),
        rows: RowSet,
        paint: Paint,
    ) {
        let print = Print { stamp: self, left, first_row: band.top - top, rows, band };
        if L::COUNT > 8 && self.width <= 8 {
            paint.apply(lanes.narrow(), print);
        } else {
            paint.apply(lanes, print);
        }
    }
}

struct Print<'a, 'b> {
    stamp: &'a Stamp,
    band: &'a mut Band<'b>,
    left: i32,
    /// The stamp's row that falls on the band's first.
    first_row: i32,
    rows: RowSet,
}

impl<L: Lanes> WithInk<L> for Print<'_, '_> {
    #[inline(always)]
    fn run<I: Ink<L>>(self, ink: I) {
        let vectors = (self.stamp.width as usize).div_ceil(L::COUNT);
        let right = self.left + (vectors * L::COUNT) as i32;
        if L::COUNT == 1 || self.left < 0 || right > self.band.width {
            return self.by_runs(ink);
        }
        match vectors {
            1 => self.by_vectors::<L, 1>(ink),
            2 => self.by_vectors::<L, 2>(ink),
            3 => self.by_vectors::<L, 3>(ink),
            4 => self.by_vectors::<L, 4>(ink),
            _ => self.by_vectors::<L, 5>(ink),
        }
    }
}

impl Print<'_, '_> {
    #[inline(always)]
    fn mask(&self, row: usize) -> u64 {
        self.stamp.rows[(self.first_row + row as i32) as usize]
    }

    #[inline(always)]
    fn by_vectors<L: Lanes, const VECTORS: usize>(self, ink: impl Ink<L>) {
        for row in self.rows {
            let mask = self.mask(row);
            let window = self.band.window(row, self.left, VECTORS * L::BYTES);
            for vector in 0..VECTORS {
                ink.masked(&mut window[vector * L::BYTES..], mask, vector * L::COUNT);
            }
        }
    }

    /// For stamps that cross a side of the canvas.
    #[inline(always)]
    fn by_runs<L: Lanes>(self, ink: impl Ink<L>) {
        let (hidden, room) = ((-self.left).max(0), (self.band.width - self.left).min(STAMP_SIDE));
        let on_canvas = (1 << room) - (1 << hidden);
        for row in self.rows {
            let mut mask = self.mask(row) & on_canvas;
            while mask != 0 {
                let start = mask.trailing_zeros();
                let len = (mask >> start).trailing_ones();
                ink.span(self.band.tail(row, self.left + start as i32), len as usize);
                mask &= u64::MAX << (start + len);
            }
        }
    }
}
