//! What a band finds in its bin: one layer of one shape, in twelve bytes.

use crate::Rule;
use crate::color::Packed;
use crate::cover::{Grouped, PlacedPair, StampId, Strategy};
use crate::geometry::{Layer, Size, Upright};

/// The content of an entry. Most upright shapes carry all that covering needs. That saves going
/// back to the slice of shapes, where nearly every read would miss the cache.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unpacked {
    Stamp {
        id: StampId,
        left: i32,
        top: i32,
        color: Packed,
    },
    /// An unsliced ellipse under the exact rule, whose sides are at most [`MAX_BOX_SIDE`].
    Box {
        upright: Upright,
        layer: Layer,
        color: Packed,
    },
    Shape {
        index: u32,
        strategy: Strategy,
        layer: Layer,
    },
    Grouped(Grouped),
    Pair(PlacedPair),
}

impl Unpacked {
    /// Returns the shape's index, the layer and the strategy of an entry that refers to its shape.
    #[inline(always)]
    pub(crate) fn as_layer(self) -> Option<(u32, Layer, Strategy)> {
        match self {
            Self::Shape { index, layer, strategy } => Some((index, layer, strategy)),
            Self::Grouped(grouped) => Some((grouped.index, grouped.layer(), grouped.strategy())),
            Self::Stamp { .. } | Self::Box { .. } | Self::Pair(_) => None,
        }
    }
}

/// An [`Unpacked`] entry in three words. It is packed by hand, because the compiler builds and
/// copies an enum of this size a byte at a time.
///
/// | `kind`: bit 31 | 30 | 29 | lower bits       | `corner`  | `payload`         |
/// |----------------|----|----|------------------|-----------|-------------------|
/// | 0              | 0  | 0  | a stamp's id     | left, top | colour            |
/// | 1              | 0  | 0  | two coverages    | left, row | colour            |
/// | stroke         | 0  | 1  | height and width | left, top | colour            |
/// | 0              | 1  | 0  | layer, strategy  |           | the shape's index |
/// | 0              | 1  | 1  | layer, strategy  | top, size | the shape's index |
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub(super) kind: u32,
    /// Two `i16`, with the left side in the low half.
    pub(super) corner: u32,
    pub(super) payload: u32,
}

const BOX: u32 = 1 << 29;
pub(super) const SHAPE: u32 = 1 << 30;
pub(super) const GROUPED: u32 = SHAPE | BOX;
const STROKE: u32 = 1 << 31;
pub(super) const PAIR: u32 = 1 << 31;
const STRATEGY_BITS: u32 = 8;
const SIDE_BITS: u32 = 14;
pub(super) const MAX_BOX_SIDE: i32 = (1 << SIDE_BITS) - 1;
const _: () = assert!(Grouped::NONE.kind == 0);
const _: () = assert!(1 << StampId::BITS <= BOX && 1 << (2 * SIDE_BITS) <= BOX);

impl Entry {
    /// Packs an entry. The corner of a box that shows on the canvas always fits in two `i16`.
    #[inline(always)]
    pub(super) fn pack(unpacked: Unpacked) -> Self {
        let corner = |left: i32, top: i32| left as u32 & 0xffff | (top as u32) << 16;
        let (kind, corner, payload) = match unpacked {
            Unpacked::Stamp { id, left, top, color } => (id.0, corner(left, top), color.0),
            Unpacked::Box { upright: Upright { left, top, size }, layer, color } => {
                let sides = (size.height << SIDE_BITS | size.width) as u32;
                (BOX | (layer as u32 * STROKE) | sides, corner(left, top), color.0)
            }
            Unpacked::Shape { index, strategy, layer } => {
                (SHAPE | (layer as u32) << STRATEGY_BITS | strategy as u32, 0, index)
            }
            Unpacked::Grouped(Grouped { kind, extent, index }) => (GROUPED | kind, extent, index),
            Unpacked::Pair(PlacedPair { left, row, color, coverage: [first, second] }) => {
                (PAIR | first as u32 | (second as u32) << 16, corner(left, row), color.0)
            }
        };
        Self { kind, corner, payload }
    }

    /// Returns [`Grouped::NONE`] for any other entry. It has no branch, so a loop over it is
    /// vectorised.
    #[inline(always)]
    pub(crate) fn grouped(self) -> Grouped {
        let keep = if self.kind & GROUPED == GROUPED { u32::MAX } else { 0 };
        Grouped { kind: self.kind & keep, extent: self.corner & keep, index: self.payload & keep }
    }

    #[inline(always)]
    pub(crate) fn unpack(self) -> Unpacked {
        let Self { kind, corner, payload } = self;
        let (left, top, color) = (i32::from(corner as i16), corner as i32 >> 16, Packed(payload));
        if kind < BOX {
            Unpacked::Stamp { id: StampId(kind), left, top, color }
        } else if kind & GROUPED == 0 {
            let coverage = [kind as i16, ((kind & !PAIR) >> 16) as i16];
            Unpacked::Pair(PlacedPair { left, row: top, color, coverage })
        } else if kind & SHAPE == 0 {
            let [width, height] = [kind, kind >> SIDE_BITS].map(|side| side as i32 & MAX_BOX_SIDE);
            let layer = if kind & STROKE == 0 { Layer::Fill } else { Layer::Stroke };
            let size = Size { width, height, rule: Rule::Exact };
            Unpacked::Box { upright: Upright { left, top, size }, layer, color }
        } else if kind & BOX != 0 {
            Unpacked::Grouped(Grouped { kind, extent: corner, index: payload })
        } else {
            let [strategy, layer] =
                [kind, kind >> STRATEGY_BITS].map(|bits| usize::from(bits as u8));
            let strategy = Strategy::ALL[strategy.min(Strategy::ALL.len() - 1)];
            let layer = Layer::ALL[layer.min(Layer::ALL.len() - 1)];
            Unpacked::Shape { index: payload, strategy, layer }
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
