//! Flat colours on premultiplied RGBA bytes. A pixel's place is the offset of its first byte.

use std::marker::PhantomData;

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i32x8, u8x16};

use super::ink::Blending;
use super::{Addressing, Masks, Opaque, Paint, Runs, Sink, Target};
use crate::Color;
use crate::color::Packed;
use crate::simd::{Lanes, set_bits};

const PIXEL: usize = 4;
const QUAD: usize = 4 * PIXEL;
const CACHE_LINE: usize = 64;

pub(super) struct Flat<'a, L, B> {
    lanes: L,
    paint: Paint,
    target: Target<'a>,
    blending: PhantomData<B>,
}

impl<'a, L, B> Flat<'a, L, B> {
    pub(super) fn new(lanes: L, paint: Paint, target: Target<'a>) -> Self {
        Self { lanes, paint, target, blending: PhantomData }
    }
}

impl<L: Lanes, B: Blending> Sink for Flat<'_, L, B> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: self.target.stride as u32, column_shift: PIXEL.ilog2() }
    }

    fn clear(&mut self, color: Color) {
        let (lanes, pixel) = (self.lanes, color.premultiplied());
        let Target { ref mut bytes, stride, width } = self.target;
        lanes.vectorize(
            #[inline(always)]
            || {
                for row in bytes.chunks_mut(stride) {
                    // In two parts, so that no store of the long one straddles a cache line.
                    let lead = (row.as_ptr().align_offset(CACHE_LINE) / PIXEL).min(width);
                    let (head, body) = row[..PIXEL * width].split_at_mut(PIXEL * lead);
                    head.as_chunks_mut().0.fill(pixel);
                    if body.len() >= L::BYTES {
                        long_run::<L, Opaque>(lanes, Packed(u32::from_le_bytes(pixel)), body);
                    } else {
                        body.as_chunks_mut().0.fill(pixel);
                    }
                }
            },
        );
    }

    fn runs(&mut self, color: Packed, runs: &Runs) {
        let (lanes, hides, bytes) = (self.lanes, self.paint.hides(color), &mut *self.target.bytes);
        lanes.vectorize(
            #[inline(always)]
            move || {
                if hides {
                    paint_runs::<L, Opaque, true>(lanes, color, runs, bytes);
                } else {
                    paint_runs::<L, B, false>(lanes, color, runs, bytes);
                }
            },
        );
    }

    fn quads(&mut self, color: Packed, places: &[u32], coverage: &[[i16; 4]]) {
        let (lanes, bytes) = (self.lanes.narrow(), &mut *self.target.bytes);
        lanes.vectorize(
            #[inline(always)]
            move || {
                let ((pairs, odd), shares) = (places.as_chunks(), coverage.as_flattened());
                for (&pair, &shares) in pairs.iter().zip(shares.as_chunks().0) {
                    two_quads::<_, B>(lanes, color, pair, shares, bytes);
                }
                // Both halves read before either writes, so a quad may be its own partner.
                if let (&[place], Some(&shares)) = (odd, coverage.last()) {
                    let shares = std::array::from_fn(|i| shares[i % 4]);
                    two_quads::<_, B>(lanes, color, [place; 2], shares, bytes);
                }
            },
        );
    }

    fn short_quad(&mut self, color: Packed, place: u32, coverage: &[i16]) {
        let pixels = &mut self.target.bytes[place as usize..][..PIXEL * coverage.len()];
        let (mut whole, mut shares) = ([0; QUAD], [0; 4]);
        whole[..pixels.len()].copy_from_slice(pixels);
        shares[..coverage.len()].copy_from_slice(coverage);
        let target = Target { bytes: &mut whole, stride: QUAD, width: 4 };
        Flat::<L, B>::new(self.lanes, self.paint, target).quads(color, &[0], &[shares]);
        pixels.copy_from_slice(&whole[..pixels.len()]);
    }

    fn masks(&mut self, masks: Masks<'_>) {
        let (lanes, paint, bytes) = (self.lanes.narrow(), self.paint, &mut *self.target.bytes);
        lanes.vectorize(
            #[inline(always)]
            move || {
                if masks.colors.iter().all(|&color| paint.hides(color)) {
                    paint_masks::<_, Opaque>(lanes, masks, bytes);
                } else {
                    paint_masks::<_, B>(lanes, masks, bytes);
                }
            },
        );
    }

    fn pixels(&mut self, places: &[u32], colors: &[u32]) {
        let bytes = &mut *self.target.bytes;
        let mut put = |(&place, color): (&u32, &u32)| {
            bytes[place as usize..place as usize + PIXEL].copy_from_slice(&color.to_le_bytes());
        };
        // Four to a round, or counting takes a quarter of the instructions.
        let ((places, last_places), (colors, last_colors)) =
            (places.as_chunks::<4>(), colors.as_chunks::<4>());
        for (places, colors) in places.iter().zip(colors) {
            places.iter().zip(colors).for_each(&mut put);
        }
        last_places.iter().zip(last_colors).for_each(put);
    }
}

/// Each class of length gets a loop of its own, so that no branch depends on one run.
#[inline(always)]
fn paint_runs<L: Lanes, B: Blending, const HIDES: bool>(
    lanes: L,
    color: Packed,
    runs: &Runs,
    bytes: &mut [u8],
) {
    let mut longer_than = [0; 3];
    for lengths in runs.lengths[..runs.groups].iter().rev() {
        let lengths = i32x8::load_array_ref(lanes.math(), lengths);
        for (set, limit) in longer_than.iter_mut().zip([0, 2, L::COUNT as i32 - 1]) {
            *set = *set << 8 | lengths.simd_gt(limit).to_bitmask();
        }
    }
    let ([some, over_two, long], ink) = (longer_than, B::ink(lanes, color));
    let run = |i: usize| {
        (runs.places.as_flattened()[i] as usize, runs.lengths.as_flattened()[i] as u16 as usize)
    };

    for (place, len) in set_bits(long).map(run) {
        long_run::<L, B>(lanes, ink, &mut bytes[place..place + PIXEL * len]);
    }
    let mut short = some & !long;
    if HIDES {
        // Most of an outline. Two plain stores need not wait for the old pixels.
        for (place, len) in set_bits(short & !over_two).map(run) {
            for place in [place + PIXEL * (len >> 1), place] {
                bytes[place..place + PIXEL].copy_from_slice(&color.0.to_le_bytes());
            }
        }
        short &= over_two;
    }
    for (place, len) in set_bits(short).map(run) {
        match bytes.get_mut(place..place + L::BYTES) {
            Some(window) => masked::<L, B>(lanes, ink, window, (1 << len) - 1, 0),
            None => last_run::<L, B>(lanes, color, &mut bytes[place..place + PIXEL * len]),
        }
    }
}

/// For a run that is at least a vector long.
#[inline(always)]
fn long_run<L: Lanes, B: Blending>(lanes: L, ink: B::Ink<L>, run: &mut [u8]) {
    // The last vector overlaps the one before it. Reading it first keeps that harmless.
    let last = run.len() - L::BYTES;
    let tail = B::on(lanes, ink, lanes.load(&run[last..]));
    let mut rest = &mut *run;
    while rest.len() > L::BYTES {
        lanes.store(rest, B::on(lanes, ink, lanes.load(rest)));
        rest = &mut rest[L::BYTES..];
    }
    lanes.store(&mut run[last..], tail);
}

/// For a short run that has less than a vector left of the band.
#[cold]
#[inline(never)]
fn last_run<L: Lanes, B: Blending>(lanes: L, color: Packed, run: &mut [u8]) {
    let mut vector = [0; CACHE_LINE];
    vector[..run.len()].copy_from_slice(run);
    lanes.vectorize(
        #[inline(always)]
        || long_run::<L, B>(lanes, B::ink(lanes, color), &mut vector),
    );
    run.copy_from_slice(&vector[..run.len()]);
}

/// Paints pixel `i` of a vector if bit `first + i` of `mask` is set.
#[inline(always)]
fn masked<L: Lanes, B: Blending>(
    lanes: L,
    ink: B::Ink<L>,
    window: &mut [u8],
    mask: u32,
    first: usize,
) {
    lanes.store_masked(window, B::on(lanes, ink, lanes.load(window)), mask, first);
}

#[inline(always)]
fn paint_masks<L: Lanes, B: Blending>(lanes: L, masks: Masks<'_>, bytes: &mut [u8]) {
    let mut inks = [B::ink(lanes, Packed(0)); Masks::MAX_LAYERS];
    for (ink, &color) in inks.iter_mut().zip(masks.colors) {
        *ink = B::ink(lanes, color);
    }
    for ((&place, &bits), &layer) in masks.places.iter().zip(masks.bits).zip(masks.layers) {
        let window = &mut bytes[place as usize..place as usize + PIXEL * Masks::WIDTH];
        let ink = inks[usize::from(layer) % Masks::MAX_LAYERS];
        for first in (0..Masks::WIDTH).step_by(L::COUNT) {
            masked::<L, B>(
                lanes,
                ink,
                &mut window[PIXEL * first..],
                bits,
                Masks::FIRST_BIT + first,
            );
        }
    }
}

#[inline(always)]
fn two_quads<L: Lanes, B: Blending>(
    lanes: L,
    color: Packed,
    [first, second]: [u32; 2],
    coverage: [i16; 8],
    bytes: &mut [u8],
) {
    let (simd, first, second) = (lanes.math(), first as usize, second as usize);
    let under = u8x16::from_slice(simd, &bytes[first..first + QUAD])
        .combine(u8x16::from_slice(simd, &bytes[second..second + QUAD]));
    let (low, high) = B::covering(lanes, color, i16x8::load_array(simd, coverage), under).split();
    low.store_slice(&mut bytes[first..first + QUAD]);
    high.store_slice(&mut bytes[second..second + QUAD]);
}
