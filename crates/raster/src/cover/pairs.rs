//! Pairs of pixels whose coverage came with their entries, so that they only need an address.

use super::Output;
use crate::color::Packed;
use crate::paint::Pair;

/// The number of pairs that are painted with one call.
const AT_ONCE: usize = 64;

/// One row of a [square](super::Squares). Both of its pixels are in the band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedPair {
    pub(crate) left: i32,
    pub(crate) row: i32,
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
    let mut pairs = [Pair { address: 0, color: Packed(0), coverage: [0; 2] }; AT_ONCE];
    loop {
        let mut count = 0;
        for (pair, placed) in pairs.iter_mut().zip(entries.iter().map_while(&as_pair)) {
            let PlacedPair { left, row, color, coverage } = placed;
            *pair = Pair { address: addressing.address(row - top, left), color, coverage };
            count += 1;
        }
        out.blitter.pairs(&pairs[..count]);
        entries = &entries[count..];
        if count < AT_ONCE {
            return entries;
        }
    }
}
