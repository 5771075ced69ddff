//! The sink for all that is not a flat colour under a common blend. It copies pixels to a
//! [`Stage`], takes them through dashes, shading and blending, and copies them back.
//!
//! What is flat and common, or hides what is under it, goes to the surface below.

use fearless_simd::i16x8;
use fearless_simd::prelude::*;

use super::dashes::Dashes;
use super::ink::shares;
use super::shading::Shader;
use super::stage::{Access, CAPACITY, Stage};
use super::{Addressing, Coats, Masks, Runs, Sink, Surface, Target, blend};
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
    /// If the layer is not flat: the band's first pixel, from the layer's origin.
    corner: Option<[i32; 2]>,
    dashes: Option<Dashes>,
    shader: Option<Shader<'a>>,
}

impl<L: Lanes> Steps<'_, L> {
    /// Without `has_coverage`, all pixels are covered fully.
    #[inline(never)]
    fn run(&self, stage: &mut Stage, word: Packed, mut has_coverage: bool) {
        if let Some(dashes) = &self.dashes {
            if !std::mem::replace(&mut has_coverage, true) {
                stage.coverage[..stage.len].fill(1.0);
            }
            dashes.cut(self.lanes, stage);
        }
        if let Some(shader) = &self.shader {
            shader.shade(self.lanes, stage, self.coats.paint.format);
        }
        let source = self.shader.is_none().then_some(word);
        blend::blend(self.lanes, stage, self.coats.paint, source, has_coverage);
    }

    #[inline(always)]
    fn access<'t>(&self, target: Target<'t>) -> Access<'t> {
        Access {
            target,
            is_grey: self.coats.paint.format == PixelFormat::Grey,
            corner: self.corner,
        }
    }

    /// Adds a run, and paints the stage whenever that fills it.
    #[inline(always)]
    fn add(
        &self,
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
    fn flush(&self, stage: &mut Stage, access: &mut Access<'_>, word: Packed) {
        if stage.len > 0 {
            self.run(stage, word, false);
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
        Self {
            surface,
            stage,
            steps: Steps { lanes, coats, band, corner: None, dashes: None, shader: None },
        }
    }

    fn is_common(&self) -> bool {
        self.steps.corner.is_none() && !self.steps.coats.paint.is_rare()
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
        let steps @ &mut Steps { coats, band, .. } = &mut self.steps;
        (steps.corner, steps.dashes, steps.shader) = (None, None, None);
        let Some((index, layer)) = layer else { return };
        let (shape, coat) = (&coats.batch.shapes[index as usize], coats.of(index as usize, layer));
        let oval = Oval::new(shape, band.shift);
        let local = Local::new(&oval, band.shift);
        steps.corner = Some([-local.origin[0], band.top - local.origin[1]]);
        if let Some(shade) = coat.shade {
            steps.shader = Some(Shader::new(shape, oval.axis, local.centre, coat.color, shade));
        }
        if let Some(dash) = coat.dash {
            steps.dashes = Some(Dashes::new(shape, &oval, &local, dash, &coats));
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
                for (place, len) in runs.iter() {
                    steps.add(stage, access, word, place, len);
                }
            },
        );
        steps.flush(stage, access, word);
    }

    fn quads(&mut self, word: Packed, places: &[u32], coverage: &[[i16; 4]]) {
        if self.is_common() {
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
                    steps.run(stage, word, true);
                    stage.return_quads(access, places);
                }
            },
        );
    }

    fn short_quad(&mut self, word: Packed, place: u32, coverage: &[i16]) {
        if self.is_common() {
            return self.surface.short_quad(word, place, coverage);
        }
        let Self { surface, stage, steps } = self;
        let (access, lanes) = (&mut steps.access(surface.target()), steps.lanes);
        lanes.vectorize(
            #[inline(always)]
            || {
                stage.add_run(lanes, access, place, coverage.len());
                let padded =
                    i16x8::from_fn(lanes.math(), |i| coverage.get(i).copied().unwrap_or(0));
                stage.coverage[..8].copy_from_slice(&*shares(padded));
                steps.run(stage, word, true);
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
