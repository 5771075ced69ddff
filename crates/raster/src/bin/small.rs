//! The entries of small shapes, made sixteen at a time. These are the shapes that come in millions:
//! those that have a stamp, small rotated ones, and those that are covered in groups.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16, u32x16};

use super::classify::Classifier;
use super::entry::{GROUPED, SHAPE};
use super::slots::{Slots, Words};
use crate::cover::choice::{self, Stamps};
use crate::cover::{Choice, GroupLayers, Grouped};
use crate::geometry::{Centres, Group, Layer};
use crate::simd::{Lanes, lane_numbers};

/// One layer of each shape in a group.
#[derive(Clone, Copy)]
struct LayerEntries<S: Simd> {
    words: Words<S>,
    shows: mask32x16<S>,
}

/// The entries of a group.
pub(super) struct SmallEntries<S: Simd> {
    /// A bit for each shape whose layers are all small. Other lanes hold nothing of use.
    pub(super) lanes: u64,
    /// The first or only layer of each shape.
    first: LayerEntries<S>,
    /// The strokes over fills, if the group has any.
    second: Option<LayerEntries<S>>,
    has_grouped: bool,
}

/// What the entries of a group's layers are made from.
struct Maker<'a, S: Simd> {
    classifier: &'a Classifier<'a>,
    group: &'a Group<S>,
    indices: u32x16<S>,
    canvas: [i32; 2],
    /// The lanes whose shapes have had only small layers so far.
    is_small: mask32x16<S>,
    has_grouped: bool,
}

impl<S: Simd> SmallEntries<S> {
    /// Makes the entries of a group that starts at an index, unless none of its shapes is small.
    #[inline(always)]
    pub(super) fn new(
        classifier: &Classifier<'_>,
        group: &Group<S>,
        [fills, strokes]: [u32x16<S>; 2],
        first_index: u32,
        canvas: [i32; 2],
    ) -> Option<Self> {
        let simd = fills.simd;
        let (indices, is_small) = (
            (lane_numbers(simd) + first_index as i32).cast_unsigned(),
            mask32x16::splat(simd, true),
        );
        let mut maker = Maker { classifier, group, indices, canvas, is_small, has_grouped: false };
        let (is_filled, is_stroked) = ((fills >> 24).simd_ne(0), (strokes >> 24).simd_ne(0));
        let mut has_both = is_filled & is_stroked;

        // This follows `Paints::layers`: a canvas that takes each shape once gets one body for both
        // layers, or just the fill if the stroke reaches no further.
        let mut is_body = mask32x16::splat(simd, false);
        if classifier.paints.compositor.merges_fill_and_stroke() {
            let least_width = if classifier.options.smooth { 0.0 } else { 0.5 };
            is_body = has_both & (group.stroke_width * 0.5).simd_gt(least_width);
            has_both = mask32x16::splat(simd, false);
        }
        let colors = is_filled.select(fills, strokes);
        let first = maker.layer([!is_filled, is_body], colors, is_filled | is_stroked)?;
        let mut second = None;
        if has_both.any_true() {
            let never = mask32x16::splat(simd, false);
            second = Some(maker.layer([!never, never], strokes, has_both)?);
        }
        Some(Self {
            lanes: maker.is_small.to_bitmask(),
            first,
            second,
            has_grouped: maker.has_grouped,
        })
    }

    /// Adds the entries of the shapes that have a bit in `chosen`.
    #[inline(always)]
    pub(super) fn push<L: Lanes<Math = S>>(&self, lanes: L, chosen: u64, slots: &mut Slots<'_>) {
        let chosen = mask32x16::from_bitmask(lanes.math(), chosen);
        slots.has_grouped |= self.has_grouped;
        let Some(second) = &self.second else {
            return slots.push_chosen(lanes, self.first.words, self.first.shows & chosen);
        };
        // Each fill is followed by its stroke.
        let shows = [self.first.shows & chosen, second.shows & chosen];
        slots.push_in_turn(lanes, [self.first.words, second.words], shows);
    }
}

impl<S: Simd> Maker<'_, S> {
    /// Makes the entries of one layer, in the lanes where it `exists`. A lane that holds neither a
    /// stroke nor a body holds a fill. Returns nothing once no shape of the group is small.
    #[inline(always)]
    fn layer(
        &mut self,
        [is_stroke, is_body]: [mask32x16<S>; 2],
        colors: u32x16<S>,
        mut exists: mask32x16<S>,
    ) -> Option<LayerEntries<S>> {
        let (Classifier { options, paints, shift, probe }, group) = (self.classifier, self.group);
        let layers = GroupLayers::new(group, is_stroke | is_body, is_stroke);
        let (mut stamps, mut has_stamp) = (None, mask32x16::splat(colors.simd, false));
        if options.smooth {
            exists &= layers.has_area();
        }
        if let Some(Stamps { lanes, ids, sides }) =
            choice::stamps(&layers, exists, (options, *shift), probe)
        {
            has_stamp = lanes;
            let (corners, words) =
                (sides[0] & 0xffff | sides[1] << 16, paints.words(colors, self.indices));
            let entries = self.clipped([ids, corners, words.cast_signed()], sides);
            if (has_stamp | !exists).all_true() {
                return Some(LayerEntries { shows: entries.shows & exists, ..entries });
            }
            stamps = Some(entries);
        }

        let choice = choice::for_group(&layers, options.smooth);
        self.is_small &= choice.is_grouped | choice.is_rotated | has_stamp | !exists;
        if !self.is_small.any_true() {
            return None;
        }
        let kinds = (is_stroke.to_vector() & Layer::Stroke as i32)
            | (is_body.to_vector() & Layer::Body as i32);
        let mut entries = self.referring(&layers, &choice, kinds);
        self.has_grouped |= (choice.is_grouped & exists).any_true();
        if let Some(stamps) = stamps {
            for (word, stamp) in entries.words.iter_mut().zip(stamps.words) {
                *word = has_stamp.select(stamp, *word);
            }
            entries.shows = (has_stamp & stamps.shows) | (!has_stamp & entries.shows);
        }
        Some(LayerEntries { shows: entries.shows & exists, ..entries })
    }

    /// Makes entries that refer to their shapes by index.
    #[inline(always)]
    fn referring(
        &self,
        layers: &GroupLayers<'_, S>,
        choice: &Choice<S>,
        kinds: i32x16<S>,
    ) -> LayerEntries<S> {
        let [x, y]: [Centres<S>; 2] = self.group.centres(self.classifier.shift);
        let [across, down] = layers.pixel_reach(choice, self.classifier.options.smooth);
        let ([left, right], [top, bottom]) = (x.within(across), y.within(down));
        let sides = [left, top, right, bottom];
        let [kinds, extents] = Grouped::words(kinds, choice.strategies, sides);
        self.clipped(
            [
                kinds | SHAPE as i32 | (choice.is_grouped.to_vector() & GROUPED as i32),
                extents,
                self.indices.cast_signed(),
            ],
            sides,
        )
    }

    /// Completes entries with the rows that their boxes have on the canvas.
    #[inline(always)]
    fn clipped(
        &self,
        [kind, corner, payload]: [i32x16<S>; 3],
        [left, top, right, bottom]: [i32x16<S>; 4],
    ) -> LayerEntries<S> {
        let (top, bottom) = (top.max(0), bottom.min(self.canvas[1] - 1));
        let shows = top.simd_le(bottom) & right.simd_ge(0) & left.simd_lt(self.canvas[0]);
        LayerEntries { words: [kind, corner, payload, top | bottom << 16], shows }
    }
}
