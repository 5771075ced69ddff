//! What a band finds in its bin: one layer of one shape, in twelve bytes.

use crate::color::Packed;
use crate::cover::{StampId, Strategy, TableId};
use crate::geometry::Layer;

/// An entry, unpacked. Upright shapes carry all that painting needs, so that it never goes back to
/// the slice of shapes, where nearly every read would miss the cache.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    Stamp {
        id: StampId,
        left: i32,
        top: i32,
        color: Packed,
    },
    Table {
        id: TableId,
        layer: Layer,
        left: i32,
        top: i32,
        color: Packed,
    },
    /// Any other, whose rows cost far more than fetching it again.
    Shape {
        index: u32,
        strategy: Strategy,
        layer: Layer,
    },
}

/// Three words, because the compiler builds and copies an enum of this size a byte at a time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    /// A stamp's id, or the bits below with a table's id under them.
    pub(super) kind: u32,
    /// The left and top of the box, as two `i16`.
    pub(super) corner: u32,
    /// The colour, or the shape's index.
    pub(super) payload: u32,
}

const TABLE: u32 = 1 << StampId::BITS;
const SHAPE: u32 = TABLE << 1;
const STROKE: u32 = TABLE << 2;

impl Entry {
    /// The corner of a box that shows always fits.
    #[inline(always)]
    pub(super) fn pack(mark: Mark) -> Self {
        let corner = |left: i32, top: i32| left as u32 & 0xffff | (top as u32) << 16;
        let (kind, corner, payload) = match mark {
            Mark::Stamp { id, left, top, color } => (id.0, corner(left, top), color.0),
            Mark::Table { id, layer, left, top, color } => {
                (TABLE | (layer as u32 * STROKE) | id.0, corner(left, top), color.0)
            }
            Mark::Shape { index, layer, strategy } => {
                (SHAPE | (layer as u32 * STROKE) | strategy as u32, 0, index)
            }
        };
        Self { kind, corner, payload }
    }

    #[inline(always)]
    pub(crate) fn unpack(self) -> Mark {
        let Self { kind, corner, payload } = self;
        let (left, top, color) = (i32::from(corner as i16), corner as i32 >> 16, Packed(payload));
        let layer = if kind & STROKE == 0 { Layer::Fill } else { Layer::Stroke };
        if kind < TABLE {
            Mark::Stamp { id: StampId(kind), left, top, color }
        } else if kind & SHAPE == 0 {
            Mark::Table { id: TableId(kind % TABLE), layer, left, top, color }
        } else {
            Mark::Shape { index: payload, layer, strategy: Strategy::ALL[(kind % TABLE) as usize] }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn entries_stay_small() {
        assert_eq!(size_of::<super::Entry>(), 12);
    }
}
