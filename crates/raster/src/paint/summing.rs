//! The blitter that adds layers to [`Sums`]. An address is four times the index of a cell, counted
//! from the first that is not in the margin.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x16, i32x16};

use super::blender::shares;
use super::finisher::{Finisher, Shaded};
use super::sums::{MARGINS, Sums, terms};
use super::{Addressing, Blitter, Ink, Masks, Runs};
use crate::color::Packed;
use crate::geometry::Layer;
use crate::simd::{FULL_COVERAGE, Lanes};

pub(super) struct Summing<'a, L> {
    pub(super) adder: Adder<'a, L>,
    pub(super) finisher: Option<Finisher<'a, L>>,
    pub(super) has_finish: bool,
}

pub(super) struct Adder<'a, L> {
    pub(super) lanes: L,
    pub(super) sums: &'a mut Sums,
    pub(super) is_density: bool,
}

impl<L: Lanes> Adder<'_, L> {
    /// Returns the alpha of a layer, and the factor that undoes any amplification of its coverage.
    #[inline(always)]
    fn factors(ink: Ink) -> [f32; 2] {
        let own = f32::from(ink.word.alpha().max(1)) / 255.0;
        [own, if ink.is_faint() { ink.alpha / own } else { 1.0 }]
    }

    /// Adds up to four quads.
    #[inline(always)]
    fn add(&mut self, addresses: &[u32], colors: [u32; 16], [weights, depths]: [[u32; 16]; 2]) {
        for (first, &address) in (0..16).step_by(4).zip(addresses) {
            let cell = MARGINS[0] + address as usize / 4;
            let cells = self.sums.colors[cell..cell + 4].iter_mut();
            for (at, (sums, depth)) in
                (first..).zip(cells.zip(&mut self.sums.depths[cell..cell + 4]))
            {
                self.lanes.add_weighted(&mut sums.0, colors[at], weights[at]);
                *depth = depth.wrapping_add(depths[at].into());
            }
        }
    }

    #[inline(never)]
    fn quads(
        &mut self,
        ink: Ink,
        addresses: &[u32],
        coverage: &[[i16; 4]],
        shaded: Option<Shaded<'_>>,
    ) {
        self.lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, [alpha, scale]) = (self.lanes.math(), Self::factors(ink));
                for (number, (addresses, coverage)) in
                    addresses.chunks(4).zip(coverage.chunks(4)).enumerate()
                {
                    let four = [0, 1, 2, 3].map(|quad| coverage[quad.min(coverage.len() - 1)]);
                    let coverage = shares(i16x16::from_slice(simd, four.as_flattened())) * scale;
                    let mut alphas = f32x16::splat(simd, alpha);
                    let mut colors = i32x16::splat(simd, ink.word.with_alpha(1).0 as i32);
                    if let Some(shaded) = shaded {
                        let [red, green, blue, opacity]: [f32x16<_>; 4] =
                            shaded.colors(simd, number);
                        let gain = opacity.max(1e-6).recip() * 255.0;
                        (alphas, colors) =
                            (alphas * opacity.max(0.0) * (1.0 / 255.0), colors & 1 << 24);
                        for (shift, level) in [(0, red), (8, green), (16, blue)] {
                            colors |=
                                (level * gain + 0.5).max(0.0).min(255.0).to_int::<i32x16<_>>()
                                    << shift;
                        }
                    }
                    self.add(
                        addresses,
                        *colors.cast_unsigned(),
                        terms(alphas, coverage, self.is_density),
                    );
                }
            },
        );
    }

    #[inline(never)]
    fn runs(&mut self, ink: Ink, runs: &mut dyn Iterator<Item = (u32, usize)>) {
        self.lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, [alpha, scale]) = (self.lanes.math(), Self::factors(ink));
                let coverage = shares(i16x16::splat(simd, FULL_COVERAGE)) * scale;
                let [[weight, ..], [depth, ..]] =
                    terms(f32x16::splat(simd, alpha), coverage, self.is_density);
                for (address, len) in runs {
                    let cell = MARGINS[0] + address as usize / 4;
                    for sums in &mut self.sums.colors[cell..cell + len] {
                        self.lanes.add_weighted(&mut sums.0, ink.word.with_alpha(1).0, weight);
                    }
                    for sum in &mut self.sums.depths[cell..cell + len] {
                        *sum = sum.wrapping_add(depth.into());
                    }
                }
            },
        );
    }
}

impl<L: Lanes> Blitter for Summing<'_, L> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: 4 * self.adder.sums.stride as u32, column_shift: 2 }
    }

    /// The sums start at zero, and the background only comes in when they are resolved.
    fn clear(&mut self, _: [u8; 4]) {}

    fn set_paint(&mut self, layer: Option<(u32, Layer)>) {
        self.has_finish = layer.is_some();
        self.finisher.iter_mut().for_each(|finisher| finisher.set_paint(layer));
    }

    fn runs(&mut self, ink: Ink, runs: &Runs) {
        if self.has_finish {
            runs.paint_as_quads(ink, self)
        } else {
            self.adder.runs(ink, &mut runs.all())
        }
    }

    fn quads(&mut self, ink: Ink, addresses: &[u32], coverage: &[[i16; 4]]) {
        match self.finisher.as_mut().filter(|_| self.has_finish) {
            Some(finisher) => {
                finisher.apply(addresses, coverage, &mut |addresses, coverage, shaded| {
                    self.adder.quads(ink, addresses, coverage, shaded)
                })
            }
            None => self.adder.quads(ink, addresses, coverage, None),
        }
    }

    fn short_quad(&mut self, ink: Ink, address: u32, coverage: &[i16]) {
        self.quads(
            ink,
            &[address],
            &[std::array::from_fn(|at| coverage.get(at).copied().unwrap_or(0))],
        );
    }

    fn masks(&mut self, masks: Masks<'_>) {
        let mut windows = masks.addresses.iter().zip(masks.bits);
        for layer in masks.layers.chunk_by(|a, b| a == b) {
            let ink = Ink::plain(masks.colors[usize::from(layer[0])]);
            let runs = &mut windows.by_ref().take(layer.len()).flat_map(|(&address, &bits)| {
                Masks::runs(bits).map(move |(first, len)| (address + 4 * first, len as usize))
            });
            if self.has_finish {
                super::blitter::runs_as_quads(ink, runs, self);
            } else {
                self.adder.runs(ink, runs);
            }
        }
    }

    fn pixels(&mut self, addresses: &[u32], colors: &[u32]) {
        for (&address, &color) in addresses.iter().zip(colors) {
            self.short_quad(Ink::plain(Packed(color)), address, &[FULL_COVERAGE]);
        }
    }
}
