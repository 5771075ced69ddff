//! The sink for all that is not a flat colour under a common blend. It copies pixels to a
//! [`Stage`], takes them through dashes, shading and blending, and copies them back. Long runs fill
//! vectors by themselves, and are mostly painted in place.
//!
//! What is flat and common, or hides what is under it, goes to the surface below.

use fearless_simd::i16x8;
use fearless_simd::prelude::*;

use super::course::Places;
use super::dashes::Dashes;
use super::fine::{self, Words};
use super::ink::shares;
use super::shading::Shader;
use super::stage::{Access, CAPACITY, Stage};
use super::{Addressing, Coats, Masks, Paint, Runs, Sink, Surface, Target, blend};
use crate::PixelFormat;
use crate::color::Packed;
use crate::geometry::{Band, Layer, Local, Oval};
use crate::simd::Lanes;

pub(super) struct General<'a, L> {
    surface: &'a mut dyn Surface,
    stage: &'a mut Stage,
    steps: Steps<'a, L>,
}

/// What is done to the staged pixels of the current layer.
struct Steps<'a, L> {
    lanes: L,
    coats: Coats<'a>,
    band: Band,
    /// As [`Access`] has them.
    corner: Option<[i32; 2]>,
    per_row: u64,
    /// Each is set up in place for a layer that has it.
    dashes: Dashes,
    shader: Shader<'a>,
    is_dashed: bool,
    is_shaded: bool,
}

impl<L: Lanes> Steps<'_, L> {
    #[inline(always)]
    fn set_up(&mut self, index: usize, layer: Layer) {
        let Self { coats, band, .. } = *self;
        let (shape, coat) = (&coats.batch.shapes[index], coats.of(index, layer));
        let oval = Oval::new(shape, band.shift);
        let local = Local::new(&oval, band.shift);
        self.corner = Some([-local.origin[0], band.top - local.origin[1]]);
        (self.is_shaded, self.is_dashed) = (coat.shade.is_some(), coat.dash.is_some());
        if let Some(shade) = coat.shade {
            self.shader.set(
                Places::new(shape, oval.axis, local.centre, shade),
                coat.color,
                shade,
                coats.paint,
            );
        }
        if let Some(dash) = coat.dash {
            self.dashes.set(shape, &oval, &local, dash, &coats);
        }
    }

    /// Whether the shader blends a word, which this then prepares it for.
    #[inline(always)]
    fn takes_shader(&mut self, word: Packed) -> bool {
        let paint = self.coats.paint;
        let takes_away = paint.format.is_color() && !paint.blend.keeps_opaque();
        if takes_away && !self.is_shaded {
            // A word's channels are in their order already.
            self.shader
                .set_flat(word.0.to_le_bytes().into(), Paint::new(PixelFormat::Rgba, paint.blend));
        }
        takes_away || (self.is_shaded && fine::has_mode(paint.blend))
    }

    /// Blends into the stage. Without `has_coverage`, all its pixels are covered fully.
    #[inline(never)]
    fn blend(&mut self, stage: &mut Stage, word: Packed, has_coverage: bool) {
        if self.takes_shader(word) {
            return self.shader.paint_stage(self.lanes, stage, has_coverage);
        }
        if self.is_shaded {
            self.shader.shade(self.lanes, stage);
        }
        blend::blend(
            self.lanes,
            stage,
            self.coats.paint,
            (!self.is_shaded).then_some(word),
            has_coverage,
        );
    }

    /// Paints a set of long runs in place if it can, and returns whether it has.
    #[inline(always)]
    fn paint_in_place(
        &mut self,
        access: &mut Access<'_>,
        word: Packed,
        runs: &Runs,
        set: u64,
    ) -> bool {
        if set == 0 || self.is_dashed || access.is_grey {
            return false;
        }
        if self.takes_shader(word) && self.shader.is_simple() {
            self.shader.paint_runs(self.lanes, access, runs, set);
        } else if self.is_shaded {
            return false;
        } else {
            blend::blend_runs(self.lanes, access, (runs, set), self.coats.paint.blend, word);
        }
        true
    }

    #[inline(always)]
    fn access<'t>(&self, target: Target<'t>) -> Access<'t> {
        let is_grey = self.coats.paint.format == PixelFormat::Grey;
        Access { target, is_grey, corner: self.corner, per_row: self.per_row }
    }

    /// Adds a run, and paints the stage whenever that fills it.
    #[inline(always)]
    fn add(
        &mut self,
        stage: &mut Stage,
        access: &mut Access<'_>,
        word: Packed,
        mut place: u32,
        mut len: usize,
    ) {
        loop {
            let added = stage.add_run(self.lanes, access, place, len);
            if stage.len == CAPACITY {
                self.flush(stage, access, word);
            }
            if added == len {
                return;
            }
            (place, len) = (place + (added * self.coats.paint.format.size()) as u32, len - added);
        }
    }

    #[inline(never)]
    fn flush(&mut self, stage: &mut Stage, access: &mut Access<'_>, word: Packed) {
        if stage.len > 0 {
            if self.is_dashed {
                self.dashes.cut_runs(self.lanes, stage);
            }
            self.blend(stage, word, self.is_dashed);
            self.lanes.vectorize(
                #[inline(always)]
                || stage.return_runs(self.lanes, access),
            );
        }
    }
}

impl<'a, L: Lanes> General<'a, L> {
    pub(super) fn new(
        lanes: L,
        coats: Coats<'a>,
        band: Band,
        surface: &'a mut dyn Surface,
        stage: &'a mut Stage,
    ) -> Self {
        let per_row = u64::MAX / surface.target().stride as u64;
        Self {
            surface,
            stage,
            steps: Steps {
                lanes,
                coats,
                band,
                corner: None,
                per_row,
                dashes: Dashes::default(),
                shader: Shader::default(),
                is_dashed: false,
                is_shaded: false,
            },
        }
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
            self.steps.dashes.cut_quads(self.steps.lanes, &access, places, &mut kept);
            self.undashed_quads(word, places, &kept[..places.len()]);
        }
    }

    fn short_quad(&mut self, word: Packed, place: u32, coverage: &[i16]) {
        let (is_plain, mut kept) = (self.is_plain(), [[0; 4]; CAPACITY / 4]);
        let Self { surface, stage, steps } = self;
        let (access, lanes) = (&mut steps.access(surface.target()), steps.lanes);
        kept[0][..coverage.len()].copy_from_slice(coverage);
        if steps.is_dashed {
            steps.dashes.cut_quads(lanes, access, &[place], &mut kept);
        }
        if is_plain {
            return surface.short_quad(word, place, &kept[0][..coverage.len()]);
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                stage.add_run(lanes, access, place, coverage.len());
                shares(i16x8::from_slice(lanes.math(), kept[..2].as_flattened()))
                    .store_slice(&mut stage.coverage[..8]);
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
