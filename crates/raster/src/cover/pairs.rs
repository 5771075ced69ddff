//! Pairs of pixels whose coverage came with their entries, so that they only need an address.

use super::Output;
use crate::color::Packed;
use crate::paint::{FaintLayers, Ink, Pair};

/// The number of pairs that are painted with one call.
const AT_ONCE: usize = 64;

/// One row of a [square](super::Squares). Both of its pixels are in the band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedPair {
    pub(crate) left: i32,
    pub(crate) row: i32,
    /// The colour, as [`Paints::word`](crate::paint::Paints::word) packs it. A faint layer's alpha
    /// is a power of two, and the alpha byte then holds the exponent bits of that `f32`.
    pub(crate) color: Packed,
    pub(crate) coverage: [i16; 2],
}

/// Paints `entries` for as long as they are pairs, and returns the rest.
#[inline(never)]
pub(crate) fn cover_pairs<'a, E>(
    out: &mut Output<'_>,
    mut entries: &'a [E],
    as_pair: impl Fn(&E) -> Option<PlacedPair>,
) -> &'a [E] {
    out.end_paint();
    out.flush_masks();
    let (addressing, top) = (out.addressing, out.band.top);
    let faint_bits = if out.paints.faint_layers() == FaintLayers::None { 0 } else { u32::MAX };
    let mut pairs = [Pair { address: 0, ink: Ink::plain(Packed(0)), coverage: [0; 2] }; AT_ONCE];
    loop {
        let mut count = 0;
        for (pair, placed) in pairs.iter_mut().zip(entries.iter().map_while(&as_pair)) {
            let PlacedPair { left, row, color, coverage } = placed;
            let ink =
                Ink { word: color, alpha: f32::from_bits((color.0 >> 24 << 23) & faint_bits) };
            *pair = Pair { address: addressing.address(row - top, left), ink, coverage };
            count += 1;
        }
        out.blitter.pairs(&pairs[..count]);
        entries = &entries[count..];
        if count < AT_ONCE {
            return entries;
        }
    }
}
