//! Adding specks to the sums of their strip.
//!
//! From a record to its sums is one long chain of steps, each of which waits for the one before. So
//! each stage is done for a *run* of several groups, whose chains the processor then overlaps.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::area::Measured;
use super::crisp;
use super::speck::{MAX_SIDE, Record, SpeckGroup};
use crate::PixelFormat;
use crate::geometry::GROUP;
use crate::paint::sums::{MARGINS, Sums, terms, whole};
use crate::simd::{Lanes, lane_numbers};

/// The groups of a run.
const RUN: usize = 4;

/// A group on its way through the stages. Its boxes are `W` pixels wide and `H` high.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Staged<S: Simd, const W: usize, const H: usize> {
    measured: Measured<S>,
    alphas: f32x16<S>,
    coverage: [[f32x16<S>; W]; H],
    colors: [u32; GROUP],
    /// The first cell of each row.
    cells: [[u32; GROUP]; H],
    /// The weights and the depths of each pixel.
    terms: [[[[u32; GROUP]; 2]; W]; H],
}

/// Where the specks of one strip are added.
pub(super) struct Strip<'a> {
    pub(super) sums: &'a mut Sums,
    /// The strip's first row, counted from that of the sums.
    pub(super) top: i32,
    /// The first row to add to, and the one after the last.
    pub(super) rows: [i32; 2],
    pub(super) format: PixelFormat,
    pub(super) smooth: bool,
}

impl Strip<'_> {
    /// Adds the first `count` specks of a page, whose boxes are `W` pixels wide and `H` high.
    /// Meanwhile it fetches the `next` page.
    #[inline(never)]
    pub(super) fn add<L: Lanes, const W: usize, const H: usize>(
        &mut self,
        lanes: L,
        page: &[Record],
        count: usize,
        next: *const Record,
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, is_smooth) = (lanes.math(), self.smooth || W == MAX_SIDE);
                let zero = f32x16::splat(simd, 0.0);
                let mut run = [Staged {
                    measured: Measured::empty(simd),
                    alphas: zero,
                    coverage: [[zero; W]; H],
                    colors: [0; GROUP],
                    cells: [[0; GROUP]; H],
                    terms: [[[[0; GROUP]; 2]; W]; H],
                }; RUN];
                let groups = &page.as_chunks().0[..count.div_ceil(GROUP)];
                for (first, groups) in (0..).step_by(RUN * GROUP).zip(groups.chunks(RUN)) {
                    let (run, has_corners) = (&mut run[..groups.len()], W > 1 && H > 1);
                    for (number, (staged, records)) in run.iter_mut().zip(groups).enumerate() {
                        let specks = SpeckGroup::unpack(simd, records);
                        (staged.alphas, staged.colors) =
                            (specks.alphas, *(specks.colors | 1 << 24));
                        staged.cells = self.cells(specks.corner, count - first - number * GROUP);
                        if !is_smooth {
                            staged.coverage = crisp::coverage(&specks);
                        } else if has_corners {
                            staged.measured = Measured::new(&specks);
                        } else {
                            staged.coverage = Measured::new(&specks).coverage();
                        }
                    }
                    if is_smooth && has_corners {
                        for staged in &mut *run {
                            staged.coverage = staged.measured.coverage();
                        }
                    }
                    let next = next.wrapping_add(first);
                    if self.format == PixelFormat::Density {
                        self.add_coverage(lanes, run, next);
                    } else {
                        self.add_colors(lanes, run, next);
                    }
                }
            },
        );
    }

    /// Returns the first cell of each row of the boxes. Rows that are in another strip, and lanes
    /// from `count` on, go to the spare row.
    #[inline(always)]
    fn cells<S: Simd, const H: usize>(
        &self,
        [left, top]: [i32x16<S>; 2],
        count: usize,
    ) -> [[u32; GROUP]; H] {
        let spare = i32x16::splat(left.simd, self.sums.spare_row() as i32);
        let exists = lane_numbers(left.simd).simd_lt(count as i32);
        let mut all = [[0; GROUP]; H];
        for (step, cells) in (0..).zip(&mut all) {
            let row = top + (self.top + step);
            let is_inside = exists & row.simd_ge(self.rows[0]) & row.simd_lt(self.rows[1]);
            let own = row * self.sums.stride as i32 + left + MARGINS[0] as i32;
            *cells = *is_inside.select(own, spare).cast_unsigned();
        }
        all
    }

    /// Adds a run's coverage to a plain density, and fetches as many records from `next` on.
    #[inline(always)]
    fn add_coverage<L: Lanes, const W: usize, const H: usize>(
        &mut self,
        lanes: L,
        run: &mut [Staged<L::Math, W, H>],
        next: *const Record,
    ) {
        for Staged { terms, coverage, .. } in &mut *run {
            for (terms, &coverage) in
                terms.as_flattened_mut().iter_mut().zip(coverage.as_flattened())
            {
                terms[1] = *whole(coverage);
            }
        }
        let sums = &mut self.sums.depths[..];
        for (first, staged) in (0..).step_by(GROUP).zip(&*run) {
            for lane in 0..GROUP {
                if lane % 4 == 0 {
                    lanes.prefetch(next.wrapping_add(first + lane));
                }
                for (cells, row) in staged.cells.iter().zip(&staged.terms) {
                    let cell = cells[lane] as usize;
                    for (sum, [_, depths]) in sums[cell..cell + W].iter_mut().zip(row) {
                        *sum = sum.wrapping_add(depths[lane].into());
                    }
                }
            }
        }
    }

    /// Adds a run's weighted colours and its depths, and fetches as many records from `next` on.
    #[inline(always)]
    fn add_colors<L: Lanes, const W: usize, const H: usize>(
        &mut self,
        lanes: L,
        run: &mut [Staged<L::Math, W, H>],
        next: *const Record,
    ) {
        let is_density = !self.format.is_color();
        for Staged { terms: all, coverage, alphas, .. } in &mut *run {
            for (both, &coverage) in all.as_flattened_mut().iter_mut().zip(coverage.as_flattened())
            {
                *both = terms(*alphas, coverage, is_density);
            }
        }
        let Sums { colors: color_sums, depths: depth_sums, .. } = &mut *self.sums;
        let (color_sums, depth_sums) = (&mut color_sums[..depth_sums.len()], &mut depth_sums[..]);
        for (first, staged) in (0..).step_by(GROUP).zip(&*run) {
            for four in (0..GROUP).step_by(4) {
                lanes.prefetch(next.wrapping_add(first + four));
                for lane in four..four + 4 {
                    let color = staged.colors[lane];
                    for (cells, row) in staged.cells.iter().zip(&staged.terms) {
                        let cells = cells[lane] as usize..cells[lane] as usize + W;
                        let sums = color_sums[cells.clone()].iter_mut().zip(&mut depth_sums[cells]);
                        for ((color_sum, depth_sum), [weights, depths]) in sums.zip(row) {
                            lanes.narrow().add_weighted(&mut color_sum.0, color, weights[lane]);
                            *depth_sum = depth_sum.wrapping_add(depths[lane].into());
                        }
                    }
                }
            }
        }
    }
}
