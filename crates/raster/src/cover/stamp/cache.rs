//! The stamps themselves, each made when the process first needs it.

use std::sync::OnceLock;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::id::{STAMP_SIDE, StampId, Style};
use crate::Shape;
use crate::cover::output::MaskQueue;
use crate::cover::thick::TIE_MARGIN;
use crate::geometry::{BAND_ROWS, Distance, Layer, Local, Oval, Shift, Size};
use crate::paint::Masks;
use crate::simd::{PerRow, baseline, counting, set_bits};

const SIDE: usize = STAMP_SIDE as usize;
// A stamp must not have more pieces than one layer may add to the queue, or than a `u8` can count.
const _: () = assert!(SIDE * SIDE.div_ceil(Masks::WIDTH) < MaskQueue::ENOUGH);

/// Up to eight pixels of a stamp's row. From the lowest byte up, it holds the first pixel's column,
/// the row, nothing, and a bit for each pixel.
pub(super) type Piece = u32;

/// The number of pieces that are read at a time, whether or not that many are left.
const PIECES_AT_ONCE: usize = MaskQueue::AT_ONCE;
/// The index of a stamp's first row in [`Pieces::row_starts`].
const FIRST_ROW: i32 = BAND_ROWS as i32;

/// A stamp's pixels, cut into pieces.
#[repr(C, align(64))]
pub(super) struct Pieces {
    /// The number of pieces above each row, for every row of any band that the stamp reaches.
    row_starts: [u8; 128],
    /// The pieces in reading order, of which none overlap. There are at most 200, but with room for
    /// any `u8` no index needs a check.
    pub(super) all: [Piece; 256 + PIECES_AT_ONCE],
}

impl Pieces {
    /// Returns the pixels of an exact outline one by one, as pieces without bits. They are kept
    /// apart from its [`Stamp`], so that finding them takes one read and not two.
    #[inline(always)]
    pub(super) fn of_outline(id: StampId) -> &'static Self {
        static ALL: [OnceLock<Box<Pieces>>; SIDE * SIDE] = [const { OnceLock::new() }; SIDE * SIDE];
        ALL[id.index() - ALL.len()].get_or_init(move || {
            let pieces = Self::cut(&rows(id), 1);
            Box::new(Self { all: pieces.all.map(|piece| piece & 0xffff), ..pieces })
        })
    }

    /// Returns the number of pieces above a row of the stamp.
    #[inline(always)]
    pub(super) fn above(&self, row: i32) -> u8 {
        self.row_starts[(FIRST_ROW + row) as usize % self.row_starts.len()]
    }

    /// Cuts rows of bits into pieces of up to `width` pixels.
    fn cut(rows: &[u64], width: u32) -> Self {
        let (mut pieces, mut count) = (Self { row_starts: [0; _], all: [0; _] }, 0);
        for (y, &(mut mask)) in rows.iter().enumerate() {
            while mask != 0 {
                let x = mask.trailing_zeros();
                let bits = mask >> x & ((1 << width) - 1);
                pieces.all[count] = (bits as u32) << Masks::FIRST_BIT | (y as u32) << 8 | x;
                (mask, count) = (mask ^ bits << x, count + 1);
            }
            pieces.row_starts[FIRST_ROW as usize + y + 1..].fill(count as u8);
        }
        pieces
    }
}

#[repr(C, align(64))]
pub(crate) struct Stamp {
    pub(super) masks: Pieces,
    /// The stamp's pixels by column, for culling. Word `w` holds the rows from
    /// `BAND_ROWS · (w - 1)` on, so the first and last are empty, and a band's rows lie in two
    /// neighbouring words.
    pub(crate) columns: [[u32; SIDE]; 4],
}

impl Stamp {
    #[inline(always)]
    pub(crate) fn get(id: StampId) -> &'static Self {
        static ALL: [OnceLock<Box<Stamp>>; StampId::COUNT] =
            [const { OnceLock::new() }; StampId::COUNT];
        ALL[id.index()].get_or_init(move || Box::new(Self::new(id)))
    }

    fn new(id: StampId) -> Self {
        let rows = rows(id);
        let mut columns = [[0; SIDE]; 4];
        for (y, &row) in rows.iter().enumerate() {
            for x in set_bits(row) {
                columns[1 + y / BAND_ROWS][x] |= 1 << (y % BAND_ROWS);
            }
        }
        Self { masks: Pieces::cut(&rows, Masks::WIDTH as u32), columns }
    }
}

/// Returns the rows of a stamp, with a bit for each pixel.
fn rows(id: StampId) -> [u64; SIDE] {
    let (width, height) = (id.width() as i32, id.height() as i32);
    match id.style() {
        Style::Thin(layer, rule) => thin_rows(Size { width, height, rule }, layer),
        Style::Thick(half_width) => thick_rows(width, height, half_width),
    }
}

/// Returns the rows of a fill or an outline, from the core's walk.
fn thin_rows(size: Size, layer: Layer) -> [u64; SIDE] {
    let bits = |span: ellipse_core::Span| (2u64 << span.right) - (1 << span.left);
    let mut rows = [0; SIDE];
    for (lit, row) in rows.iter_mut().zip(size.ellipse().rows()) {
        *lit = bits(row.fill) - row.hole.filter(|_| layer == Layer::Stroke).map_or(0, bits);
    }
    rows
}

/// Returns the rows of a thick stroke, from the distance of each pixel in one quadrant to the
/// curve.
fn thick_rows(width: i32, height: i32, half_width: f32) -> [u64; SIDE] {
    let (simd, [x, y]) = (baseline(), [width, height].map(|side| (side - 1) as f32 / 2.0));
    let oval = Oval::new(
        &Shape::new(x, y, x - half_width.floor(), y - half_width.floor()),
        Shift::default(),
    );
    let (local, reach) = (Local::new(&oval, Shift::default()), f64::from(half_width) + TIE_MARGIN);
    let distance = Distance::<f32x8<_>>::new(simd, &local, [-reach - 1.0, reach + 1.0]);
    let mut rows = [0; SIDE];
    for row in 0..(height + 1) / 2 {
        let mut half = 0;
        for first in (0..(width + 1) / 2).step_by(8) {
            let x = f32x8::from_ints(counting(simd, first - local.origin[0]));
            let foot =
                distance.foot(distance.lead(x, f32x8::splat(simd, (row - local.origin[1]) as f32)));
            half |= foot.distance.abs().simd_le(reach as f32).to_bitmask() << first;
        }
        half &= (1 << ((width + 1) / 2)) - 1;
        let whole = half | half.reverse_bits() >> (u64::BITS - width as u32);
        (rows[row as usize], rows[(height - 1 - row) as usize]) = (whole, whole);
    }
    rows
}
