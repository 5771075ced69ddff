//! The arithmetic of [faint](super::faint) layers, on bytes and their remainders.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x8, i16x16, i32x8, u8x16, u32x4, u32x8, u64x2};

use super::blender::{shares, snapped};
use super::finisher::Shaded;
use super::remainders::Remainders;
use super::{Ink, Pair, Runs, Surface};
use crate::Blend;
use crate::simd::{FULL_COVERAGE, Lanes};

pub(super) const PIXEL: usize = 4;
const QUAD: usize = 4 * PIXEL;

/// A flat colour with its alpha, prepared for 16-bit arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Brush<S: Simd> {
    /// The colour of four pixels, with 255 for alpha.
    source: i16x16<S>,
    /// All bits under `over`, where a channel moves by its distance from the source, and none under
    /// `add`.
    distance_mask: i16x16<S>,
    /// The alpha is `-mantissa · 2^shift` in units of 2⁻¹⁶, or of 2⁻³¹ if it `is_tiny`.
    mantissa: i16x16<S>,
    shift: u32,
    is_tiny: bool,
}

impl<S: Simd> Brush<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, Ink { word, alpha }: Ink, blend: Blend) -> Self {
        // The alpha is at most 2 to the power of this. Up to 2⁻⁹ a step fits in 16 bits.
        let exponent = ((alpha.to_bits() + 0x7f_ffff) >> 23) as i32 - 127;
        let is_tiny = exponent <= -9;
        let shift = (exponent + if is_tiny { 16 } else { 1 }).max(0) as u32;
        let per_unit = f32::from_bits((127 + if is_tiny { 31 } else { 16 } - shift) << 23);
        let mantissa = (alpha * per_unit + 0.5).min(i16::MAX.into()) as i16;
        let source: u8x16<S> = u32x4::splat(simd, u32::from_ne_bytes(word.source())).bitcast();
        Self {
            source: widen(source),
            distance_mask: i16x16::splat(simd, if blend == Blend::Add { 0 } else { -1 }),
            mantissa: i16x16::splat(simd, -mantissa),
            shift,
            is_tiny,
        }
    }

    /// Scales the alpha by the coverage of sixteen pixels.
    #[inline(always)]
    fn rates<L: Lanes<Math = S>>(&self, lanes: L, coverage: i16x16<S>) -> i16x16<S> {
        lanes.rounded_products(snapped(coverage) * (i16::MIN / FULL_COVERAGE), self.mantissa)
    }

    /// Returns the levels and the remainders of four pixels after a blend. `rates` has one for each
    /// channel. The levels may be past 255.
    #[inline(always)]
    fn blend<L: Lanes<Math = S>>(
        &self,
        lanes: L,
        rates: i16x16<S>,
        levels: i16x16<S>,
        remainders: i16x16<S>,
    ) -> [i16x16<S>; 2] {
        let distance = (self.source - (levels & self.distance_mask)) << self.shift;
        // The step has 16 bits of whole levels, and 16 of fraction.
        let (whole, fraction) = if self.is_tiny {
            let step = lanes.rounded_products(distance, rates);
            (step >> 15, step)
        } else {
            (lanes.high_products(distance, rates), distance * rates)
        };
        // A remainder that wraps carries into the level. A true comparison is -1.
        let sum = remainders + fraction;
        [levels + whole - sum.simd_lt(remainders).to_vector(), sum]
    }

    /// Blends the quad that starts at an address.
    #[inline(always)]
    fn paint<L: Lanes<Math = S>>(&self, lanes: L, rates: i16x16<S>, to: &mut Fine<'_>, at: usize) {
        let (simd, bytes) = (lanes.math(), &mut to.bytes[at..at + QUAD]);
        let remainders = &mut to.remainders[at..at + QUAD];
        let under = (widen(u8x16::from_slice(simd, bytes)), i16x16::from_slice(simd, remainders));
        let [levels, left_over] = self.blend(lanes, rates, under.0, under.1);
        lanes.to_bytes(levels).store_slice(bytes);
        left_over.store_slice(remainders);
    }

    /// Blends up to four quads, which may overlap where they have no coverage.
    #[inline(always)]
    pub(super) fn paint_quads<L: Lanes<Math = S>>(
        &self,
        lanes: L,
        coverage: &[i16],
        to: &mut Fine<'_>,
        addresses: impl Iterator<Item = usize>,
    ) {
        let rates =
            lanes.repeat_four_times(self.rates(lanes, i16x16::from_slice(lanes.math(), coverage)));
        for (rates, address) in rates.into_iter().zip(addresses) {
            self.paint(lanes, rates, to, address);
        }
    }

    /// Blends two pixels. They stand twice in a quad, of which the compiler drops the second half.
    #[inline(always)]
    pub(super) fn paint_pair<L: Lanes<Math = S>>(&self, lanes: L, to: &mut Fine<'_>, pair: &Pair) {
        let (simd, at) = (lanes.math(), pair.address as usize..pair.address as usize + 2 * PIXEL);
        let (bytes, remainders) = (&mut to.bytes[at.clone()], &mut to.remainders[at]);
        let under = u64x2::splat(simd, bytemuck::pod_read_unaligned(bytes));
        let old = i16x8::from_slice(simd, remainders);
        let coverage = u32x8::splat(simd, bytemuck::cast(pair.coverage)).bitcast();
        let rates = lanes.repeat_four_times(self.rates(lanes, coverage))[0];
        let [levels, new] = self.blend(lanes, rates, widen(under.bitcast()), old.combine(old));
        bytes.copy_from_slice(&lanes.to_bytes(levels).as_slice()[..2 * PIXEL]);
        new.split().0.store_slice(remainders);
    }

    #[inline(always)]
    pub(super) fn paint_runs<L: Lanes<Math = S>>(
        &self,
        lanes: L,
        to: &mut Fine<'_>,
        (runs, stride): (&Runs, usize),
    ) {
        let all = runs.among(runs.longer_than(lanes.math(), [0])[0]);
        // With constants, the most common case is compiled for itself.
        if self.distance_mask[0] != 0 && self.shift == 0 && !self.is_tiny {
            let distance_mask = i16x16::splat(lanes.math(), -1);
            let brush = Self { distance_mask, shift: 0, is_tiny: false, ..*self };
            for run in all {
                brush.paint_run(lanes, to, run, 2 * stride);
            }
        } else {
            for run in all {
                self.paint_run(lanes, to, run, 2 * stride);
            }
        }
    }

    /// Blends a run, and fetches what is `ahead` bytes after it, where a later run is likely to be.
    #[inline(always)]
    fn paint_run<L: Lanes<Math = S>>(
        &self,
        lanes: L,
        to: &mut Fine<'_>,
        (address, len): (u32, usize),
        ahead: usize,
    ) {
        let (simd, rates, first) = (lanes.math(), -self.mantissa, address as usize);
        if len < 4 {
            return to.with_short_quad(
                first,
                len,
                #[inline(always)]
                |quad| self.paint(lanes, rates, quad, 0),
            );
        }
        let range = first..first + PIXEL * len;
        let run = &mut Fine {
            bytes: &mut to.bytes[range.clone()],
            remainders: &mut to.remainders[range],
        };
        // The last quad overlaps the one before it. Reading it first keeps that harmless.
        let last = PIXEL * len - QUAD;
        let tail = self.blend(lanes, rates, run.levels(simd, last), run.remainders(simd, last));
        let (pairs, rest) = run.bytes.as_chunks_mut::<{ 2 * QUAD }>();
        let (remainders, last_remainders) = run.remainders.as_chunks_mut::<{ 2 * QUAD }>();
        for (bytes, remainders) in pairs.iter_mut().zip(remainders) {
            let two = Fine { bytes, remainders };
            two.prefetch(lanes, ahead);
            let left = self.blend(lanes, rates, two.levels(simd, 0), two.remainders(simd, 0));
            let right =
                self.blend(lanes, rates, two.levels(simd, QUAD), two.remainders(simd, QUAD));
            lanes.to_bytes_of_two([left[0], right[0]]).store_slice(two.bytes);
            left[1].combine(right[1]).store_slice(two.remainders);
        }
        if rest.len() > QUAD {
            self.paint(lanes, rates, &mut Fine { bytes: rest, remainders: last_remainders }, 0);
        }
        lanes.to_bytes(tail[0]).store_slice(&mut run.bytes[last..]);
        tail[1].store_slice(&mut run.remainders[last..]);
    }
}

#[inline(always)]
fn widen<S: Simd>(bytes: u8x16<S>) -> i16x16<S> {
    let (low, high) = bytes.widen();
    low.combine(high).cast_signed()
}

/// The channels of a band and their remainders, which have the same indices.
pub(super) struct Fine<'a> {
    bytes: &'a mut [u8],
    remainders: &'a mut [i16],
}

impl<'a> Fine<'a> {
    #[inline(always)]
    pub(super) fn of(surface: &'a mut dyn Surface, remainders: &'a mut Remainders<'_>) -> Self {
        let (bytes, remainders) = (surface.target().bytes, remainders.get().as_flattened_mut());
        Self { bytes: &mut bytes[..remainders.len()], remainders }
    }

    #[inline(always)]
    fn levels<S: Simd>(&self, simd: S, at: usize) -> i16x16<S> {
        widen(u8x16::from_slice(simd, &self.bytes[at..at + QUAD]))
    }

    #[inline(always)]
    fn remainders<S: Simd>(&self, simd: S, at: usize) -> i16x16<S> {
        i16x16::from_slice(simd, &self.remainders[at..at + QUAD])
    }

    #[inline(always)]
    pub(super) fn prefetch<L: Lanes>(&self, lanes: L, at: usize) {
        lanes.prefetch(self.bytes.as_ptr().wrapping_add(at));
        lanes.prefetch(self.remainders.as_ptr().wrapping_add(at));
    }

    /// Lends `paint` a whole quad that stands for fewer pixels.
    #[inline(always)]
    pub(super) fn with_short_quad(
        &mut self,
        first: usize,
        len: usize,
        paint: impl FnOnce(&mut Fine<'_>),
    ) {
        let (mut bytes, mut remainders, len) = ([0; QUAD], [0; QUAD], PIXEL * len);
        bytes[..len].copy_from_slice(&self.bytes[first..first + len]);
        remainders[..len].copy_from_slice(&self.remainders[first..first + len]);
        paint(&mut Fine { bytes: &mut bytes, remainders: &mut remainders });
        self.bytes[first..first + len].copy_from_slice(&bytes[..len]);
        self.remainders[first..first + len].copy_from_slice(&remainders[..len]);
    }

    /// Blends two quads whose pixels each have a colour of their own, in floats. If both are at one
    /// address, the first counts.
    #[inline(always)]
    fn paint_two<S: Simd>(
        &mut self,
        [first, second]: [usize; 2],
        steps: [f32x8<S>; 4],
        hiding: f32x8<S>,
    ) {
        let simd = hiding.simd;
        let quad = |at: usize| u8x16::from_slice(simd, &self.bytes[at..at + QUAD]);
        let under: i32x8<S> = quad(first).combine(quad(second)).bitcast();
        let (low, high) = self
            .remainders(simd, first)
            .bitcast::<i32x8<S>>()
            .deinterleave(self.remainders(simd, second).bitcast::<i32x8<S>>());
        let (mut values, mut pixels) =
            ([low << 16 >> 16, low >> 16, high << 16 >> 16, high >> 16], i32x8::splat(simd, 0));
        for (channel, (value, step)) in (0..).zip(values.iter_mut().zip(steps)) {
            let level = under >> (8 * channel) & 0xff;
            let step = step - level.to_float::<f32x8<S>>() * hiding;
            *value += (level << 16) + step.round_ties_even().to_int::<i32x8<S>>();
            pixels |= ((*value + 0x8000) >> 16).max(0).min(255) << (8 * channel);
        }
        let [a, b, c, d] = values;
        let (bytes, remainders) =
            (pixels.split(), (a & 0xffff | b << 16).interleave(c & 0xffff | d << 16));
        for (at, bytes, remainders) in
            [(second, bytes.1, remainders.1), (first, bytes.0, remainders.0)]
        {
            bytes.bitcast::<u8x16<S>>().store_slice(&mut self.bytes[at..at + QUAD]);
            remainders.bitcast::<i16x16<S>>().store_slice(&mut self.remainders[at..at + QUAD]);
        }
    }
}

/// Blends quads in the colours of a gradient. Their coverage must be followed by zeros up to a
/// multiple of four quads.
#[inline(never)]
pub(super) fn paint_shaded<L: Lanes>(
    lanes: L,
    (ink, blend): (Ink, Blend),
    to: &mut Fine<'_>,
    addresses: &[u32],
    (coverage, shaded): (&[[i16; 4]], Shaded<'_>),
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, to) =
                (lanes.math(), &mut Fine { bytes: to.bytes, remainders: to.remainders });
            let per_alpha = if blend == Blend::Add { 0.0 } else { 1.0 / 255.0 };
            for (number, (addresses, coverage)) in
                addresses.chunks(4).zip(coverage.as_flattened().as_chunks().0).enumerate()
            {
                let rates = (shares(i16x16::load_array_ref(simd, coverage))
                    * (65536.0 * ink.alpha))
                    .split();
                for (half, (two, rates)) in addresses.chunks(2).zip([rates.0, rates.1]).enumerate()
                {
                    let mut steps: [f32x8<_>; 4] = shaded.colors(simd, 2 * number + half);
                    steps.iter_mut().for_each(
                        #[inline(always)]
                        |step| *step *= rates,
                    );
                    to.paint_two(
                        [two[0] as usize, two[two.len() - 1] as usize],
                        steps,
                        steps[3] * per_alpha,
                    );
                }
            }
        },
    );
}

/// Blends quads in a flat colour.
#[inline(never)]
pub(super) fn paint_flat<L: Lanes>(
    lanes: L,
    (ink, blend): (Ink, Blend),
    to: &mut Fine<'_>,
    addresses: &[u32],
    coverage: &[[i16; 4]],
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (brush, to) = (
                Brush::new(lanes.math(), ink, blend),
                &mut Fine { bytes: to.bytes, remainders: to.remainders },
            );
            let ((fours, rest), (shares, last)) =
                (addresses.as_chunks::<4>(), coverage.as_chunks::<4>());
            for (addresses, shares) in fours.iter().zip(shares) {
                brush.paint_quads(
                    lanes,
                    shares.as_flattened(),
                    to,
                    addresses.iter().map(|&at| at as usize),
                );
            }
            if !rest.is_empty() {
                let shares = [0, 1, 2, 2].map(|quad| last[quad.min(rest.len() - 1)]);
                brush.paint_quads(
                    lanes,
                    shares.as_flattened(),
                    to,
                    rest.iter().map(|&at| at as usize),
                );
            }
        },
    );
}
