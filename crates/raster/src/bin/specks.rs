//! The entries of a group whose shapes are all far under a pixel, as in a large table that is seen
//! whole. Each shape becomes one or two pairs of pixels, which carry their own coverage.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16, u32x16};

use super::classify::Classifier;
use super::entry::PAIR;
use super::slots::Slots;
use crate::cover::{Boost, GroupLayers, Shortcut, Squares};
use crate::geometry::Group;
use crate::simd::{Lanes, SHOWS, lane_numbers};

impl Classifier<'_> {
    /// Adds the shapes that have a bit in `pending`, and returns `true`. If any of them is more
    /// than a speck with one layer, it adds none. The group starts at the index `first`.
    #[inline(always)]
    pub(super) fn push_specks<L: Lanes>(
        &self,
        lanes: L,
        (group, [fills, strokes]): (&Group<L::Math>, [u32x16<L::Math>; 2]),
        first: usize,
        pending: u64,
        slots: &mut Slots<'_>,
    ) -> bool {
        // Step 1: find the one layer of each shape, and cover it.
        let (simd, [width, height]) = (lanes.math(), slots.canvas);
        let (is_filled, is_stroked) = ((fills >> 24).simd_ne(0), (strokes >> 24).simd_ne(0));
        if (is_filled & is_stroked).any_true() {
            return false;
        }
        let layers = GroupLayers::new(group, is_stroked, is_stroked);
        let mut wanted = mask32x16::from_bitmask(simd, pending) & (is_filled | is_stroked);
        let indices = (lane_numbers(simd) + first as i32).cast_unsigned();
        let colors = is_filled.select(fills, strokes);
        let boost = Boost::of(&self.paints, (&layers, is_filled), colors, indices);
        let squares = if self.options.smooth {
            wanted &= layers.has_area();
            Squares::smooth(&layers, wanted, boost, (self.shift, width))
        } else {
            Squares::crisp(&layers, wanted, self.options.rule, (self.shift, width))
        };
        let Some(Squares { first: [left, top], rows, weights }) = squares else { return false };

        // Step 2: make an entry of each row that has any coverage on the canvas.
        let words = self.paints.words(colors, indices);
        let words = match boost {
            Boost::None => words,
            Boost::Density => (weights * f32x16::from_bits(words)).to_bits(),
            Boost::Faint(_) => words & 0xff_ffff | weights.to_bits() >> 23 << 24,
        };
        let (mut entries, mut shows) = ([[top; 4]; 2], [wanted; 2]);
        for (step, coverage) in rows.into_iter().enumerate() {
            let (row, kinds) = (top + step as i32, (coverage | PAIR).cast_signed());
            entries[step] = [kinds, left | row << 16, words.cast_signed(), row | row << 16];
            shows[step] &= (coverage & SHOWS).simd_ne(0) & row.simd_ge(0) & row.simd_lt(height);
        }
        self.probe.took(Shortcut::SpeckPairs);
        slots.push_in_turn(lanes, entries, shows);
        true
    }
}
