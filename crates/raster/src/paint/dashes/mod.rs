//! Dashes, as the share of each staged pixel of a stroke that they keep.

mod pattern;
mod squares;

use bytemuck::cast_slice_mut;
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f64x8, i16x8};
use pattern::Pattern;
use squares::{BATCH, PerSquare};

use super::Paints;
use super::staging::{Access, CAPACITY, Staging, Values};
use crate::geometry::{Local, Oval};
use crate::simd::{LEAST_COVERAGE, Lanes, counting};
use crate::{Dash, Shape};

/// Up to this radius, stroke included, single precision keeps arc lengths within 0.005 px.
const SINGLE_PRECISION: f64 = 1024.0;

#[derive(Default)]
pub(super) struct Dashes {
    /// The share that dashes take everywhere, if the pattern is too fine to see.
    blurred: Option<f32>,
    pattern: Pattern,
    local: Local,
    half_width: f64,
    smooth: bool,
}

#[inline(always)]
fn batches<'a>(
    x: &'a mut Values,
    y: &'a mut Values,
) -> impl Iterator<Item = [&'a mut PerSquare<f32>; 2]> {
    x.as_chunks_mut().0.iter_mut().zip(y.as_chunks_mut().0).map(Into::into)
}

impl Dashes {
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        shape: &Shape,
        oval: &Oval,
        local: &Local,
        dash: &Dash,
        paints: &Paints<'_>,
    ) {
        let (scale, smooth) = (paints.batch.dash_scale, paints.smooth);
        (self.local, self.half_width, self.smooth) =
            (*local, f64::from(shape.stroke_width) / 2.0, smooth);
        self.blurred = dash.blurred(scale, smooth).map(|duty| duty as f32);
        if self.blurred.is_none() {
            self.pattern.set((shape, oval, local), dash, scale, smooth);
        }
    }

    /// Sets the coverage of the staged runs.
    pub(super) fn cut_runs<L: Lanes>(&self, lanes: L, staging: &mut Staging) {
        let Staging { x, y, coverage, len, .. } = staging;
        for (squares, coverage) in batches(x, y).zip(coverage[..*len].chunks_mut(BATCH)) {
            let len = coverage.len();
            coverage.copy_from_slice(&self.shares(lanes, squares, len)[..len]);
        }
    }

    /// Scales the coverage of quads by the dashes. An odd number of quads must be followed by an
    /// empty one. `staging` must be empty, and only lends its memory.
    #[inline(never)]
    pub(super) fn cut_quads<L: Lanes>(
        &self,
        lanes: L,
        (access, staging): (&Access<'_>, &mut Staging),
        addresses: &[u32],
        coverage: &mut [[i16; 4]; CAPACITY / 4],
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                // Collect the pixels that have any coverage, which are about two in three, and
                // measure only those.
                let (simd, coverage, mut count) = (lanes.math(), coverage.as_flattened_mut(), 0);
                let Staging { x: columns, y: rows, pixels, .. } = staging;
                let steps = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0]);
                for (pair, at) in addresses.chunks(2).zip((0..CAPACITY).step_by(8)) {
                    let [[x0, y0], [x1, y1]] = [pair[0], pair[pair.len() - 1]]
                        .map(|address| access.position(address).unwrap_or_default());
                    let x = f32x4::splat(simd, x0).combine(f32x4::splat(simd, x1)) + steps;
                    let y = f32x4::splat(simd, y0).combine(f32x4::splat(simd, y1));
                    let (low, high) = i16x8::from_slice(simd, &coverage[at..at + 8]).widen();
                    let is_covered = low.combine(high).simd_ge(i32::from(LEAST_COVERAGE));
                    for (slots, values) in [
                        (cast_slice_mut(columns), x.bitcast()),
                        (cast_slice_mut(rows), y.bitcast()),
                        (cast_slice_mut(pixels), counting(simd, at as i32)),
                    ] {
                        lanes.store_chosen(&mut slots[count % CAPACITY..], values, is_covered);
                    }
                    count += is_covered.to_bitmask().count_ones() as usize;
                }
                for (squares, pixels) in batches(columns, rows).zip(pixels[..count].chunks(BATCH)) {
                    for (&pixel, share) in
                        pixels.iter().zip(self.shares(lanes, squares, pixels.len()))
                    {
                        let coverage = &mut coverage[pixel as usize % CAPACITY];
                        *coverage = (f32::from(*coverage) * share) as i16;
                    }
                }
            },
        );
    }

    /// Returns the share of each of the first `len` pixels that is within a dash.
    #[inline(always)]
    fn shares<L: Lanes>(
        &self,
        lanes: L,
        pixels: [&mut PerSquare<f32>; 2],
        len: usize,
    ) -> PerSquare<f32> {
        match self.blurred {
            Some(duty) => [duty; BATCH],
            None if self.local.major + self.half_width <= SINGLE_PRECISION => {
                self.measure::<L, L::Floats>(lanes, pixels, len, 1.0)[0]
            }
            None => self.measure::<_, f64x8<_>>(lanes.narrow(), pixels, len, 1.0)[0],
        }
    }
}
