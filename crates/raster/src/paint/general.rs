//! The blitter for gradients, dashes and the less common blend modes. It copies pixels to
//! [`Staging`], takes them through the [`Pipeline`], and copies them back. Long runs fill whole
//! vectors by themselves, so most are painted in place.
//!
//! Flat colours under a common blend mode, and opaque ones, are passed on to the surface.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use super::blender::shares;
use super::fixed::Words;
use super::pipeline::Pipeline;
use super::staging::{CAPACITY, Staging};
use super::{Addressing, Blitter, Blocks, Ink, Masks, Paints, Runs, Surface, Target};
use crate::color::Packed;
use crate::geometry::{Band, Layer};
use crate::simd::Lanes;

pub(super) struct General<'a, L> {
    surface: &'a mut dyn Surface,
    staging: &'a mut Staging,
    pipeline: Pipeline<'a, L>,
}

impl<'a, L: Lanes> General<'a, L> {
    pub(super) fn new(
        lanes: L,
        paints: Paints<'a>,
        band: Band,
        surface: &'a mut dyn Surface,
        staging: &'a mut Staging,
    ) -> Self {
        let pipeline = Pipeline::new(lanes, paints, band, surface.target().stride);
        Self { surface, staging, pipeline }
    }

    /// Returns whether the surface can blend the current layer, once any dashes have scaled its
    /// coverage.
    fn surface_can_blend(&self) -> bool {
        !self.pipeline.is_shaded && !self.pipeline.paints.compositor.needs_pipeline()
    }

    /// Returns whether the surface can paint the current layer without any help from the pipeline.
    fn surface_can_paint(&self) -> bool {
        self.surface_can_blend() && !self.pipeline.is_dashed
    }

    fn undashed_quads(&mut self, word: Packed, addresses: &[u32], coverage: &[[i16; 4]]) {
        if self.surface_can_blend() {
            return self.surface.quads(Ink::plain(word), addresses, coverage);
        }
        let Self { surface, staging, pipeline } = self;
        let access = &mut pipeline.access(surface.target());
        pipeline.lanes.vectorize(
            #[inline(always)]
            || {
                for (addresses, coverage) in
                    addresses.chunks(CAPACITY / 4).zip(coverage.chunks(CAPACITY / 4))
                {
                    staging.take_quads(pipeline.lanes.math(), access, addresses, coverage);
                    pipeline.blend(staging, word, true);
                    staging.return_quads(access, addresses);
                }
            },
        );
    }

    /// Returns the pixel to store for a word, if the word is opaque and the layer has no gradient
    /// or dashes.
    fn stored(&self, word: Packed) -> Option<Packed> {
        let compositor = self.pipeline.paints.compositor;
        (self.pipeline.corner.is_none() && compositor.is_opaque(word))
            .then(|| compositor.opaque_pixel(word))
    }
}

impl<L: Lanes> Blitter for General<'_, L> {
    fn addressing(&self) -> Addressing {
        self.surface.addressing()
    }

    fn clear(&mut self, pixel: [u8; 4]) {
        self.surface.clear(pixel);
    }

    fn set_paint(&mut self, layer: Option<(u32, Layer)>) {
        let pipeline = &mut self.pipeline;
        (pipeline.corner, pipeline.is_dashed, pipeline.is_shaded) = (None, false, false);
        if let Some((index, layer)) = layer {
            pipeline.set_up(index as usize, layer, 1.0);
        }
    }

    fn runs(&mut self, Ink { word, .. }: Ink, runs: &Runs) {
        if let Some(word) = self.surface_can_paint().then_some(word).or_else(|| self.stored(word)) {
            return self.surface.runs(Ink::plain(word), runs);
        }
        let Self { surface, staging, pipeline } = self;
        let access = &mut pipeline.access(surface.target());
        pipeline.lanes.vectorize(
            #[inline(always)]
            || {
                let [mut staged, long] =
                    runs.longer_than(pipeline.lanes.math(), [0, Words::<L>::LEN - 1]);
                if pipeline.paint_in_place(access, word, runs, long) {
                    staged &= !long;
                }
                for (address, len) in runs.among(staged) {
                    pipeline.add(staging, access, word, address, len);
                }
            },
        );
        pipeline.flush(staging, access, word);
    }

    fn quads(&mut self, Ink { word, .. }: Ink, addresses: &[u32], coverage: &[[i16; 4]]) {
        if !self.pipeline.is_dashed {
            return self.undashed_quads(word, addresses, coverage);
        }
        for (addresses, coverage) in
            addresses.chunks(CAPACITY / 4).zip(coverage.chunks(CAPACITY / 4))
        {
            let (mut kept, access) =
                ([[0; 4]; CAPACITY / 4], self.pipeline.access(self.surface.target()));
            kept[..addresses.len()].copy_from_slice(coverage);
            self.pipeline.dashes.cut_quads(
                self.pipeline.lanes,
                (&access, self.staging),
                addresses,
                &mut kept,
            );
            self.undashed_quads(word, addresses, &kept[..addresses.len()]);
        }
    }

    fn blocks(&mut self, blocks: Blocks<'_>) {
        if self.surface_can_paint() {
            self.surface.blocks(blocks)
        } else {
            blocks.paint_as_quads(self)
        }
    }

    fn short_quad(&mut self, Ink { word, .. }: Ink, address: u32, coverage: &[i16]) {
        let (surface_can_blend, mut kept) = (self.surface_can_blend(), [[0; 4]; CAPACITY / 4]);
        let Self { surface, staging, pipeline } = self;
        let (access, lanes) = (&mut pipeline.access(surface.target()), pipeline.lanes);
        kept[0][..coverage.len()].copy_from_slice(coverage);
        if pipeline.is_dashed {
            pipeline.dashes.cut_quads(lanes, (access, staging), &[address], &mut kept);
        }
        if surface_can_blend {
            return surface.short_quad(Ink::plain(word), address, &kept[0][..coverage.len()]);
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                staging.add_run(lanes, access, address, coverage.len());
                shares(i16x16::from_slice(lanes.math(), kept[..4].as_flattened()))
                    .store_slice(&mut staging.coverage[..16]);
                pipeline.blend(staging, word, true);
                staging.return_runs(lanes, access);
            },
        );
    }

    fn masks(&mut self, masks: Masks<'_>) {
        if self.surface_can_paint() {
            return self.surface.masks(masks);
        }
        if masks.colors.iter().all(|&word| self.stored(word).is_some()) {
            let mut stored = [Packed(0); Masks::MAX_LAYERS];
            for (stored, &word) in stored.iter_mut().zip(masks.colors) {
                *stored = self.pipeline.paints.compositor.opaque_pixel(word);
            }
            return self.surface.masks(Masks { colors: &stored[..masks.colors.len()], ..masks });
        }
        let Self { surface, staging, pipeline } = self;
        let access = &mut pipeline.access(surface.target());
        pipeline.lanes.vectorize(
            #[inline(always)]
            || {
                // Layers may overlap, so each is painted before the next is read.
                let mut windows = masks.addresses.iter().zip(masks.bits);
                for layer in masks.layers.chunk_by(|a, b| a == b) {
                    let word = masks.colors[usize::from(layer[0])];
                    for (&address, &bits) in windows.by_ref().take(layer.len()) {
                        for (first, len) in Masks::runs(bits) {
                            pipeline.add(staging, access, word, address + 4 * first, len as usize);
                        }
                    }
                    pipeline.flush(staging, access, word);
                }
            },
        );
    }

    fn pixels(&mut self, addresses: &[u32], words: &[u32]) {
        if self.surface_can_paint() {
            return self.surface.pixels(addresses, words);
        }
        for (addresses, words) in addresses.chunks(CAPACITY).zip(words.chunks(CAPACITY)) {
            for (stored, &word) in self.staging.pixels.iter_mut().zip(words) {
                *stored = self.pipeline.paints.compositor.opaque_pixel(Packed(word)).0;
            }
            self.surface.pixels(addresses, &self.staging.pixels[..addresses.len()]);
        }
    }
}

impl<L: Lanes> Surface for General<'_, L> {
    fn target(&mut self) -> Target<'_> {
        self.surface.target()
    }
}
