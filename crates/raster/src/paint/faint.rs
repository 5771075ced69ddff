//! The blitter for faint smooth layers under `over` and `add`.
//!
//! A blend that would move a channel by less than half a level is lost to rounding. In a pile of
//! such layers each channel then stops at another distance from its true value, and the hue
//! changes. So a faint layer moves the byte *and its [remainder](super::remainders)*, which
//! together have 24 bits. The byte is always that sum rounded, so any other layer may ignore the
//! remainder, and is passed on to the surface.
//!
//! Whether a layer is faint depends on that layer alone. So the bytes do not depend on bands or
//! tiles.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use super::brush::{Brush, Fine, PIXEL, paint_flat, paint_shaded};
use super::finisher::{Finisher, Shaded};
use super::remainders::{Remainder, Remainders};
use super::{Addressing, Blitter, Blocks, Ink, Masks, Paints, Pair, Runs, Surface, Target};
use crate::geometry::Layer;
use crate::simd::{FULL_COVERAGE, Lanes};

pub(super) struct Faint<'a, 'r, L> {
    lanes: L,
    paints: Paints<'a>,
    surface: &'a mut dyn Surface,
    remainders: &'a mut Remainders<'r>,
    finisher: Option<Finisher<'a, L>>,
    /// Whether the current layer is opaque, if it has a gradient or dashes.
    is_finish_opaque: Option<bool>,
    /// The [columns](columns_of) that may have remainders. A few faint dots then do not slow down
    /// all the opaque blocks of their band.
    columns: u64,
}

/// With more faint layers or quads than this in a row, noting their columns would not pay.
const MAX_NOTED: usize = 16;

/// Returns a bit for each stretch of 32 columns that a quad reaches. The bits repeat.
#[inline(always)]
fn columns_of(first: u32) -> u64 {
    1u64.rotate_left(first / 32) | 1u64.rotate_left((first + 3) / 32)
}

impl<'a, 'r, L: Lanes> Faint<'a, 'r, L> {
    /// The rows of the surface must have no gaps between them. There must be a finisher if the
    /// batch has finishes.
    pub(super) fn new(
        lanes: L,
        paints: Paints<'a>,
        (surface, remainders): (&'a mut dyn Surface, &'a mut Remainders<'r>),
        finisher: Option<Finisher<'a, L>>,
    ) -> Self {
        let columns = if remainders.are_in_use() { u64::MAX } else { 0 };
        Self { lanes, paints, surface, remainders, finisher, is_finish_opaque: None, columns }
    }

    /// Returns the remainders if a layer that is not faint hides them. Culling skips what an opaque
    /// fill hides, so the bytes only stay the same if that layer also drops the remainders.
    fn hidden_by(&mut self, ink: Ink) -> Option<&mut [Remainder]> {
        if self.hides(ink) { self.remainders.if_in_use() } else { None }
    }

    #[inline(always)]
    fn hides(&self, ink: Ink) -> bool {
        ink.alpha != Ink::STROKE
            && self.is_finish_opaque.unwrap_or(self.paints.compositor.is_opaque(ink.word))
    }

    /// Notes the columns of some faint things.
    #[inline(always)]
    fn note<T>(&mut self, all: &[T], columns: impl Fn(&T) -> u64) {
        self.columns = if all.len() > MAX_NOTED || self.columns == u64::MAX {
            u64::MAX
        } else {
            all.iter().fold(self.columns, |bits, each| bits | columns(each))
        };
    }

    /// Paints quads, of which only the first `width` pixels exist.
    fn paint_quads(&mut self, ink: Ink, addresses: &[u32], coverage: &[[i16; 4]], width: usize) {
        let (lanes, blend) = (self.lanes, self.paints.compositor.blend);
        let stride = self.addressing().row_step;
        self.note(addresses, |&address| columns_of(address % stride / PIXEL as u32));
        let to = &mut Fine::of(self.surface, self.remainders);
        let mut paint = |addresses: &[u32], coverage: &[[i16; 4]], shaded: Option<Shaded<'_>>| {
            let paint = |to: &mut Fine<'_>, addresses: &[u32]| match shaded {
                Some(shaded) => {
                    paint_shaded(lanes, (ink, blend), to, addresses, (coverage, shaded))
                }
                None => {
                    paint_flat(lanes, (ink, blend), to, addresses, &coverage[..addresses.len()])
                }
            };
            if width < 4 {
                to.with_short_quad(addresses[0] as usize, width, |quad| paint(quad, &[0]))
            } else {
                paint(to, addresses)
            }
        };
        match self.finisher.as_mut().filter(|_| self.is_finish_opaque.is_some()) {
            Some(finisher) => finisher.apply(addresses, coverage, &mut paint),
            None => paint(addresses, coverage, None),
        }
    }
}

/// Drops the remainders of the pixels from an address on that are at least half covered.
#[inline(always)]
fn forget(remainders: &mut [Remainder], address: usize, coverage: &[i16]) {
    for (remainder, &share) in remainders[address / PIXEL..].iter_mut().zip(coverage) {
        *remainder = if share >= FULL_COVERAGE / 2 { [0; 4] } else { *remainder };
    }
}

/// Does what [`forget`] does for up to four whole quads.
#[inline(always)]
fn forget_quads<L: Lanes>(
    lanes: L,
    remainders: &mut [Remainder],
    coverage: &[i16],
    addresses: impl Iterator<Item = usize>,
) {
    let is_kept = i16x16::from_slice(lanes.math(), coverage).simd_lt(FULL_COVERAGE / 2).to_vector();
    for (is_kept, address) in lanes.repeat_four_times(is_kept).into_iter().zip(addresses) {
        let quad = &mut remainders.as_flattened_mut()[address..address + 4 * PIXEL];
        (i16x16::from_slice(lanes.math(), quad) & is_kept).store_slice(quad);
    }
}

impl<L: Lanes> Blitter for Faint<'_, '_, L> {
    fn addressing(&self) -> Addressing {
        self.surface.addressing()
    }

    fn clear(&mut self, pixel: [u8; 4]) {
        self.surface.clear(pixel);
    }

    fn set_paint(&mut self, layer: Option<(u32, Layer)>) {
        self.surface.set_paint(layer);
        self.finisher.iter_mut().for_each(|finisher| finisher.set_paint(layer));
        self.is_finish_opaque = layer.map(|(index, layer)| {
            layer == Layer::Fill && self.paints.fill_is_opaque(index as usize)
        });
    }

    fn runs(&mut self, ink: Ink, runs: &Runs) {
        let (lanes, stride) = (self.lanes, self.addressing().row_step as usize);
        if !ink.is_faint() {
            if let Some(remainders) = self.hidden_by(ink) {
                for (address, len) in runs.all() {
                    remainders[address as usize / PIXEL..][..len].fill([0; 4]);
                }
            }
            return self.surface.runs(ink, runs);
        }
        if self.is_finish_opaque.is_some() {
            return runs.paint_as_quads(ink, self);
        }
        self.columns = u64::MAX;
        let (to, blend) = (Fine::of(self.surface, self.remainders), self.paints.compositor.blend);
        lanes.vectorize(
            #[inline(always)]
            move || {
                Brush::new(lanes.math(), ink, blend).paint_runs(lanes, &mut { to }, (runs, stride))
            },
        );
    }

    fn quads(&mut self, ink: Ink, addresses: &[u32], coverage: &[[i16; 4]]) {
        if ink.is_faint() {
            return self.paint_quads(ink, addresses, &coverage[..addresses.len()], 4);
        }
        let lanes = self.lanes;
        if let Some(remainders) = self.hidden_by(ink) {
            lanes.vectorize(
                #[inline(always)]
                || {
                    for (addresses, coverage) in addresses.chunks(4).zip(coverage.chunks(4)) {
                        let four = [0, 1, 2, 3].map(|quad| coverage[quad.min(coverage.len() - 1)]);
                        forget_quads(
                            lanes,
                            remainders,
                            four.as_flattened(),
                            addresses.iter().map(|&at| at as usize),
                        );
                    }
                },
            );
        }
        self.surface.quads(ink, addresses, coverage);
    }

    fn short_quad(&mut self, ink: Ink, address: u32, coverage: &[i16]) {
        if ink.is_faint() {
            let shares = std::array::from_fn(|at| coverage.get(at).copied().unwrap_or(0));
            return self.paint_quads(ink, &[address], &[shares], coverage.len());
        }
        if let Some(remainders) = self.hidden_by(ink) {
            forget(remainders, address as usize, coverage);
        }
        self.surface.short_quad(ink, address, coverage);
    }

    fn blocks(&mut self, all: Blocks<'_>) {
        let (lanes, stride) = (self.lanes, self.addressing().row_step as usize);
        let rows = move |corner: u32| {
            let first = (corner >> 16) as usize * stride + PIXEL * (corner & 0xffff) as usize;
            (0..4).map(move |row| first + row * stride)
        };
        for layers in all.layers.chunk_by(|a, b| a.ink.is_faint() == b.ink.is_faint()) {
            let blocks = Blocks { layers, ..all };
            if layers[0].ink.is_faint() {
                self.note(layers, |layer| {
                    all.of(layer).fold(0, |bits, (_, corner)| bits | columns_of(corner & 0xffff))
                });
            }
            if !layers[0].ink.is_faint() {
                self.surface.blocks(blocks);
                if self.columns == 0 {
                    continue;
                }
                for layer in layers {
                    let columns = self.columns;
                    let Some(remainders) = self.hidden_by(layer.ink) else { continue };
                    lanes.vectorize(
                        #[inline(always)]
                        || {
                            for (block, corner) in all.of(layer) {
                                if columns & columns_of(corner & 0xffff) != 0 {
                                    forget_quads(lanes, remainders, &block.0, rows(corner));
                                }
                            }
                        },
                    );
                }
            } else if self.is_finish_opaque.is_some() {
                blocks.paint_as_quads(self);
            } else {
                let (to, blend) =
                    (Fine::of(self.surface, self.remainders), self.paints.compositor.blend);
                lanes.vectorize(
                    #[inline(always)]
                    move || {
                        let to = &mut { to };
                        for layer in layers {
                            let brush = Brush::new(lanes.math(), layer.ink, blend);
                            for (block, corner) in all.of(layer) {
                                brush.paint_quads(lanes, &block.0, to, rows(corner));
                            }
                        }
                    },
                );
            }
        }
    }

    /// Smooth specks are always faint.
    fn pairs(&mut self, pairs: &[Pair]) {
        let (lanes, blend) = (self.lanes, self.paints.compositor.blend);
        self.columns = u64::MAX;
        let to = Fine::of(self.surface, self.remainders);
        lanes.vectorize(
            #[inline(always)]
            move || {
                let to = &mut { to };
                pairs.iter().for_each(|pair| to.prefetch(lanes, pair.address as usize));
                for pair in pairs {
                    Brush::new(lanes.math(), pair.ink, blend).paint_pair(lanes, to, pair);
                }
            },
        );
    }

    fn masks(&mut self, masks: Masks<'_>) {
        self.surface.masks(masks);
    }

    fn pixels(&mut self, addresses: &[u32], colors: &[u32]) {
        self.surface.pixels(addresses, colors);
    }
}

impl<L: Lanes> Surface for Faint<'_, '_, L> {
    fn target(&mut self) -> Target<'_> {
        self.surface.target()
    }

    fn remainders(&mut self) -> Option<&mut [Remainder]> {
        self.remainders.if_in_use()
    }
}
