//! The sink for all that is not a flat colour under a common blend. It copies pixels to a
//! [`Stage`], takes them through dashes, shading and blending, and copies them back. Long runs fill
//! vectors by themselves, and are mostly painted in place.
//!
//! What is flat and common, or hides what is under it, goes to the surface below.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use super::fine::Words;
use super::ink::shares;
use super::stage::{CAPACITY, Stage};
use super::steps::Steps;
use super::{Addressing, Blocks, Coats, Masks, Runs, Sink, Surface, Target};
use crate::color::Packed;
use crate::geometry::{Band, Layer};
use crate::simd::Lanes;

pub(super) struct General<'a, L> {
    surface: &'a mut dyn Surface,
    stage: &'a mut Stage,
    steps: Steps<'a, L>,
}

impl<'a, L: Lanes> General<'a, L> {
    pub(super) fn new(
        lanes: L,
        coats: Coats<'a>,
        band: Band,
        surface: &'a mut dyn Surface,
        stage: &'a mut Stage,
    ) -> Self {
        let steps = Steps::new(lanes, coats, band, surface.target().stride);
        Self { surface, stage, steps }
    }

    /// Whether the surface can blend the layer.
    fn is_plain(&self) -> bool {
        !self.steps.is_shaded && !self.steps.coats.paint.is_rare()
    }

    /// Whether it can do all.
    fn is_common(&self) -> bool {
        self.is_plain() && !self.steps.is_dashed
    }

    fn undashed_quads(&mut self, word: Packed, places: &[u32], coverage: &[[i16; 4]]) {
        if self.is_plain() {
            return self.surface.quads(word, places, coverage);
        }
        let Self { surface, stage, steps } = self;
        let access = &mut steps.access(surface.target());
        steps.lanes.vectorize(
            #[inline(always)]
            || {
                for (places, coverage) in
                    places.chunks(CAPACITY / 4).zip(coverage.chunks(CAPACITY / 4))
                {
                    stage.take_quads(steps.lanes.math(), access, places, coverage);
                    steps.blend(stage, word, true);
                    stage.return_quads(access, places);
                }
            },
        );
    }

    /// The pixel to store for a word, if nothing more need be done.
    fn stored(&self, word: Packed) -> Option<Packed> {
        let paint = self.steps.coats.paint;
        (self.steps.corner.is_none() && paint.hides(word)).then(|| paint.left_by(word))
    }
}

impl<L: Lanes> Sink for General<'_, L> {
    fn addressing(&self) -> Addressing {
        self.surface.addressing()
    }

    fn clear(&mut self, pixel: [u8; 4]) {
        self.surface.clear(pixel);
    }

    fn finish_layer(&mut self, layer: Option<(u32, Layer)>) {
        let steps = &mut self.steps;
        (steps.corner, steps.is_dashed, steps.is_shaded) = (None, false, false);
        if let Some((index, layer)) = layer {
            steps.lanes.vectorize(
                #[inline(always)]
                || steps.set_up(index as usize, layer),
            );
        }
    }

    fn runs(&mut self, word: Packed, runs: &Runs) {
        if let Some(word) = self.is_common().then_some(word).or_else(|| self.stored(word)) {
            return self.surface.runs(word, runs);
        }
        let Self { surface, stage, steps } = self;
        let access = &mut steps.access(surface.target());
        steps.lanes.vectorize(
            #[inline(always)]
            || {
                let [mut staged, long] =
                    runs.longer_than(steps.lanes.math(), [0, Words::<L>::LEN - 1]);
                if steps.paint_in_place(access, word, runs, long) {
                    staged &= !long;
                }
                for (place, len) in runs.among(staged) {
                    steps.add(stage, access, word, place, len);
                }
            },
        );
        steps.flush(stage, access, word);
    }

    fn quads(&mut self, word: Packed, places: &[u32], coverage: &[[i16; 4]]) {
        if !self.steps.is_dashed {
            return self.undashed_quads(word, places, coverage);
        }
        for (places, coverage) in places.chunks(CAPACITY / 4).zip(coverage.chunks(CAPACITY / 4)) {
            let (mut kept, access) =
                ([[0; 4]; CAPACITY / 4], self.steps.access(self.surface.target()));
            kept[..places.len()].copy_from_slice(coverage);
            self.steps.dashes.cut_quads(self.steps.lanes, (&access, self.stage), places, &mut kept);
            self.undashed_quads(word, places, &kept[..places.len()]);
        }
    }

    fn blocks(&mut self, blocks: Blocks<'_>) {
        if self.is_common() { self.surface.blocks(blocks) } else { blocks.paint_as_quads(self) }
    }

    fn short_quad(&mut self, word: Packed, place: u32, coverage: &[i16]) {
        let (is_plain, mut kept) = (self.is_plain(), [[0; 4]; CAPACITY / 4]);
        let Self { surface, stage, steps } = self;
        let (access, lanes) = (&mut steps.access(surface.target()), steps.lanes);
        kept[0][..coverage.len()].copy_from_slice(coverage);
        if steps.is_dashed {
            steps.dashes.cut_quads(lanes, (access, stage), &[place], &mut kept);
        }
        if is_plain {
            return surface.short_quad(word, place, &kept[0][..coverage.len()]);
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                stage.add_run(lanes, access, place, coverage.len());
                shares(i16x16::from_slice(lanes.math(), kept[..4].as_flattened()))
                    .store_slice(&mut stage.coverage[..16]);
                steps.blend(stage, word, true);
                stage.return_runs(lanes, access);
            },
        );
    }

    fn masks(&mut self, masks: Masks<'_>) {
        if self.is_common() {
            return self.surface.masks(masks);
        }
        if masks.colors.iter().all(|&word| self.stored(word).is_some()) {
            let mut stored = [Packed(0); Masks::MAX_LAYERS];
            for (stored, &word) in stored.iter_mut().zip(masks.colors) {
                *stored = self.steps.coats.paint.left_by(word);
            }
            return self.surface.masks(Masks { colors: &stored[..masks.colors.len()], ..masks });
        }
        let Self { surface, stage, steps } = self;
        let (access, size) = (&mut steps.access(surface.target()), steps.coats.paint.format.size());
        steps.lanes.vectorize(
            #[inline(always)]
            || {
                // Layers may overlap, so each is painted before the next is read.
                let mut windows = masks.places.iter().zip(masks.bits);
                for layer in masks.layers.chunk_by(|a, b| a == b) {
                    let word = masks.colors[usize::from(layer[0])];
                    for (&place, &bits) in windows.by_ref().take(layer.len()) {
                        for (first, len) in Masks::runs(bits) {
                            steps.add(
                                stage,
                                access,
                                word,
                                place + first * size as u32,
                                len as usize,
                            );
                        }
                    }
                    steps.flush(stage, access, word);
                }
            },
        );
    }

    fn pixels(&mut self, places: &[u32], words: &[u32]) {
        if self.is_common() {
            return self.surface.pixels(places, words);
        }
        for (places, words) in places.chunks(CAPACITY).zip(words.chunks(CAPACITY)) {
            for (stored, &word) in self.stage.pixels.iter_mut().zip(words) {
                *stored = self.steps.coats.paint.left_by(Packed(word)).0;
            }
            self.surface.pixels(places, &self.stage.pixels[..places.len()]);
        }
    }
}

impl<L: Lanes> Surface for General<'_, L> {
    fn target(&mut self) -> Target<'_> {
        self.surface.target()
    }
}
