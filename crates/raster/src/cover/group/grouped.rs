//! What a band's bin says of a layer that is covered in a group.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use crate::cover::Strategy;
use crate::geometry::Layer;

const LAYER_SHIFT: u32 = 8;

/// A layer whose strategy [is grouped](Strategy::is_grouped). It is packed in three words, which
/// vectors make and read sixteen at a time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grouped {
    /// The strategy in the lowest byte and the layer in the next, as in any entry that refers to
    /// its shape. Higher bits mean nothing.
    pub(crate) kind: u32,
    /// A box that holds the layer: its first row in 16 bits, then its width and height in 8 each.
    /// It only serves to sort layers by size.
    pub(crate) extent: u32,
    /// The index of the shape.
    pub(crate) index: u32,
}

impl Grouped {
    /// Stands for an entry of any other strategy.
    pub(crate) const NONE: Self = Self { kind: Strategy::Stamp as u32, extent: 0, index: 0 };

    /// Takes the left, top, right and bottom pixel of a box that holds the layer.
    #[inline(always)]
    pub(crate) fn new(
        index: u32,
        layer: Layer,
        strategy: Strategy,
        [left, top, right, bottom]: [i32; 4],
    ) -> Self {
        let [width, height] = [right - left, bottom - top].map(|side| (side + 1).min(255) as u32);
        let extent = top as u32 & 0xffff | width << 16 | height << 24;
        Self { kind: (layer as u32) << LAYER_SHIFT | strategy as u32, extent, index }
    }

    /// Returns the kinds and the extents of sixteen layers, as [`new`](Self::new) makes them.
    #[inline(always)]
    pub(crate) fn words<S: Simd>(
        layers: i32x16<S>,
        strategies: i32x16<S>,
        [left, top, right, bottom]: [i32x16<S>; 4],
    ) -> [i32x16<S>; 2] {
        [
            layers << LAYER_SHIFT | strategies,
            top & 0xffff | (right - left + 1) << 16 | (bottom - top + 1) << 24,
        ]
    }

    #[inline(always)]
    pub(crate) fn strategy(self) -> Strategy {
        Strategy::ALL[usize::from(self.kind as u8).min(Strategy::ALL.len() - 1)]
    }

    #[inline(always)]
    pub(crate) fn layer(self) -> Layer {
        Layer::ALL[usize::from((self.kind >> LAYER_SHIFT) as u8).min(Layer::ALL.len() - 1)]
    }

    /// Returns the [`Layer`] of each kind, as a number.
    #[inline(always)]
    pub(super) fn layers<S: Simd>(kinds: i32x16<S>) -> i32x16<S> {
        kinds >> LAYER_SHIFT & 0xff
    }

    /// Returns the index of each kind's strategy in [`Strategy::GROUPED`], or a negative number.
    #[inline(always)]
    pub(super) fn group_numbers<S: Simd>(kinds: i32x16<S>) -> i32x16<S> {
        (kinds & 0xff) - Strategy::GROUPED[0] as i32
    }

    /// Returns the first row, the width and the height of each extent.
    #[inline(always)]
    pub(super) fn boxes<S: Simd>(extents: i32x16<S>) -> [i32x16<S>; 3] {
        [extents << 16 >> 16, extents >> 16 & 0xff, extents >> 24 & 0xff]
    }
}
