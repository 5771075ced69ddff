//! Small ellipses as bit masks.

use std::sync::OnceLock;

use crate::Rule;
use crate::geometry::Layer;
use crate::geometry::{BAND_ROWS, Size};

/// The largest box with a stamp: five pieces to a row. Wider rows are faster as spans.
pub(crate) const STAMP_SIDE: i32 = 40;
const SIDE: usize = STAMP_SIDE as usize;

/// A stamp's width and height, six bits each, and above them its index among all stamps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StampId(pub(crate) u32);

impl StampId {
    /// Every size, as a fill and as an outline, under both rules.
    const COUNT: usize = 4 * SIDE * SIDE;
    pub(crate) const BITS: u32 = 25;

    /// An id is linear in its parts, so that binning can compute several in a vector.
    pub(crate) const PER_COLUMN: i32 = 1 + (1 << 12);
    pub(crate) const PER_ROW: i32 = (1 << 6) + (STAMP_SIDE << 12);
    pub(crate) const PER_PLANE: i32 = (STAMP_SIDE * STAMP_SIDE) << 12;
    /// The id of a single filled pixel.
    pub(crate) const FIRST: i32 = 1 + (1 << 6);

    #[inline(always)]
    pub(crate) fn new(Size { width, height, rule }: Size, layer: Layer) -> Option<Self> {
        let plane = 2 * i32::from(rule == Rule::Textbook) + layer as i32;
        let bits = || {
            Self::FIRST
                + (width - 1) * Self::PER_COLUMN
                + (height - 1) * Self::PER_ROW
                + plane * Self::PER_PLANE
        };
        (width.max(height) <= STAMP_SIDE).then(|| Self(bits() as u32))
    }

    #[inline(always)]
    pub(super) fn width(self) -> u32 {
        self.0 & 63
    }

    #[inline(always)]
    fn height(self) -> u32 {
        self.0 >> 6 & 63
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize >> 12
    }

    /// Whether it is an outline under the exact rule.
    #[inline(always)]
    pub(super) fn is_exact_outline(self) -> bool {
        (SIDE * SIDE..2 * SIDE * SIDE).contains(&self.index())
    }

    fn parts(self) -> (Size, Layer) {
        let plane = self.index() / (SIDE * SIDE);
        let rule = if plane >= 2 { Rule::Textbook } else { Rule::Exact };
        (
            Size { width: self.width() as i32, height: self.height() as i32, rule },
            Layer::IN_ORDER[plane % 2],
        )
    }
}

/// Up to eight pixels of a stamp's row: their bits in the top byte, the row in the second, and the
/// first one's distance from the left in the lowest.
pub(super) type Piece = u32;

/// Pieces that are read at a time, whether or not that many are left.
pub(super) const PIECES_AT_ONCE: usize = 16;
/// Where a stamp's first row is in [`Pieces::row_starts`].
const FIRST_ROW: i32 = BAND_ROWS as i32;

/// A stamp's pixels, cut into pieces.
#[repr(C, align(64))]
pub(super) struct Pieces {
    /// The number of pieces above each row, for every row of any band that the stamp reaches.
    row_starts: [u8; 128],
    /// In reading order; two in one row never overlap. There are at most 200, but with room for
    /// any `u8` no index needs a check.
    pub(super) all: [Piece; 256 + PIECES_AT_ONCE],
}

impl Pieces {
    /// The number of pieces above a row of the stamp.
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
                pieces.all[count] = (bits as u32) << 24 | (y as u32) << 8 | x;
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
    /// An outline's pixels one by one. A fill has too many, and lists none.
    pub(super) pixels: Pieces,
    /// The same pixels by column, for culling. Word `w` holds rows `32 (w - 1)` and on, so the first
    /// and last are empty, and any 32 rows lie in two neighbouring words.
    pub(crate) columns: [[u32; SIDE]; 4],
}

impl Stamp {
    /// Each stamp is walked when the process first needs it, and only then takes up memory.
    #[inline(always)]
    pub(crate) fn get(id: StampId) -> &'static Self {
        static ALL: [OnceLock<Box<Stamp>>; StampId::COUNT] =
            [const { OnceLock::new() }; StampId::COUNT];
        ALL[id.index()].get_or_init(move || Box::new(Self::walk(id)))
    }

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
        let outline = if layer == Layer::Stroke { &rows[..] } else { &[] };
        Self { masks: Pieces::cut(&rows, 8), pixels: Pieces::cut(outline, 1), columns }
    }
}
