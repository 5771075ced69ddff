//! The part that the crisp strategies share: they find rings for eight rows at a time, which this
//! cuts to the sector and sends to the output.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use super::{Output, Shortcut};
use crate::geometry::{BAND_ROWS, Ring, RowSet, Spans, Wedge};
use crate::paint::Masks;
use crate::simd::{Lanes, counting};

/// A layer up to this width is painted as masks, three to a row. A fourth mask would cost more than
/// runs.
const WIDEST_MASKED: i32 = 3 * Masks::WIDTH as i32;

/// Finds a crisp layer's pixels, eight rows at a time.
pub(super) trait Tracer<S: Simd> {
    /// Returns ranges of canvas columns and rows that hold the layer.
    fn bounds(&self) -> [Range<i32>; 2];

    /// Returns the layer's pixels in the canvas rows `y`. Lanes outside the bounds may hold
    /// anything.
    fn ring(&self, y: i32x8<S>) -> Ring<S>;
}

/// Spans for each group of eight rows, from a layer's first row in the band on.
#[derive(Default)]
#[repr(align(32))]
struct Groups([[[i32; 8]; 2]; BAND_ROWS / 8]);

impl Groups {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, group: usize) -> Spans<S> {
        let [left, right] = &self.0[group % self.0.len()];
        Spans { left: i32x8::load_array_ref(simd, left), right: i32x8::load_array_ref(simd, right) }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, group: usize, spans: Spans<S>) {
        self.0[group % (BAND_ROWS / 8)] = [*spans.left, *spans.right];
    }
}

/// A thread's working memory, which holds one layer as traced in one band. Tracing and output are
/// separate loops, so that the square roots overlap and the output is compiled only once.
#[derive(Default)]
pub(super) struct Traced {
    outer: Groups,
    hole: Groups,
    /// A second ring of pixels, which may overlap the first.
    second: [Groups; 2],
    wedge: Groups,
}

/// Describes which part of [`Traced`] is in use.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    left: i32,
    width: i32,
    rows: RowSet,
    is_hollow: bool,
    has_second: bool,
}

impl Extent {
    /// Returns the number of each group of eight rows, and its first row in the band.
    #[inline(always)]
    fn groups(&self) -> impl Iterator<Item = (usize, usize)> {
        let Range { start, end } = self.rows.bounds();
        (0..end.saturating_sub(start).div_ceil(8)).map(move |group| (group, start + 8 * group))
    }
}

impl Traced {
    /// Stores a tracer's rings, and their holes if the layer `is_hollow`.
    #[inline(always)]
    pub(super) fn trace<S: Simd>(
        &mut self,
        simd: S,
        out: &Output<'_>,
        tracer: &impl Tracer<S>,
        is_hollow: bool,
    ) -> Extent {
        let ([columns, rows], band) = (tracer.bounds(), out.band);
        let rows = band.rows_between(rows.start, rows.end) & out.visible.rows;
        let extent = Extent {
            left: columns.start,
            width: columns.end - columns.start,
            rows,
            is_hollow,
            has_second: false,
        };
        let mut y = counting(simd, band.top + rows.bounds().start as i32);
        for (group, _) in extent.groups() {
            let ring = tracer.ring(y);
            self.outer.set(group, ring.outer);
            if is_hollow {
                self.hole.set(group, ring.hole);
            }
            y += 8;
        }
        extent
    }

    /// Adds a second hollow ring, which must be within the first tracer's bounds.
    #[inline(always)]
    pub(super) fn trace_second<S: Simd>(
        &mut self,
        simd: S,
        out: &Output<'_>,
        tracer: &impl Tracer<S>,
        extent: &mut Extent,
    ) {
        let [_, rows] = tracer.bounds();
        for (group, top) in extent.groups() {
            let y = counting(simd, out.band.top + top as i32);
            let ring = tracer.ring(y);
            self.second[0].set(group, ring.outer.only(y.simd_ge(rows.start) & y.simd_lt(rows.end)));
            self.second[1].set(group, ring.hole);
        }
        extent.has_second = true;
    }

    /// Sends what has been traced to the output, cut to the sector if there is one.
    #[inline(never)]
    pub(super) fn output<L: Lanes>(
        &mut self,
        lanes: L,
        out: &mut Output<'_>,
        extent: &Extent,
        wedge: Option<&Wedge>,
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let simd = lanes.math();
                if let Some(wedge) = wedge {
                    for (group, top) in extent.groups() {
                        self.wedge
                            .set(group, wedge.spans(counting(simd, out.band.top + top as i32)));
                    }
                }
                self.send(simd, out, extent, wedge.map(|wedge| wedge.is_gap));
            },
        );
    }

    /// Sends a traced layer without a sector to the output. It is inlined into the caller's loop.
    #[inline(always)]
    pub(super) fn output_whole<S: Simd>(&self, simd: S, out: &mut Output<'_>, extent: &Extent) {
        self.send(simd, out, extent, None);
    }

    #[inline(always)]
    fn send<S: Simd>(&self, simd: S, out: &mut Output<'_>, extent: &Extent, is_gap: Option<bool>) {
        let &Extent { left, width, .. } = extent;
        if width <= WIDEST_MASKED && left >= 0 && left + WIDEST_MASKED <= out.band.width {
            return self.masks(simd, out, extent, is_gap);
        }
        out.flush_masks();
        if is_gap.is_none() && !extent.has_second {
            self.plain_runs(simd, out, extent);
        } else {
            self.runs(simd, out, extent, is_gap);
        }
        out.flush_runs();
    }

    #[inline(always)]
    fn masks<S: Simd>(&self, simd: S, out: &mut Output<'_>, extent: &Extent, is_gap: Option<bool>) {
        out.probe.took(Shortcut::NarrowMasks);
        out.begin_masks();
        let (left, end) = (i32x8::splat(simd, extent.left), extent.rows.bounds().end);
        for (group, top) in extent.groups() {
            let mut lit = bits(self.outer.get(simd, group), left);
            if extent.is_hollow {
                lit &= !bits(self.hole.get(simd, group), left);
            }
            if extent.has_second {
                lit |= bits(self.second[0].get(simd, group), left)
                    & !bits(self.second[1].get(simd, group), left);
            }
            if let Some(is_gap) = is_gap {
                lit &= bits(self.wedge.get(simd, group), left) ^ 0u32.wrapping_sub(is_gap.into());
            }
            let mut addresses =
                out.row_addresses(simd, top) + out.addressing.address(0, extent.left);
            for _ in (0..extent.width).step_by(Masks::WIDTH) {
                out.masks(addresses, lit << Masks::FIRST_BIT as u32, (end - top).min(8));
                addresses += out.addressing.address(0, Masks::WIDTH as i32);
                lit >>= Masks::WIDTH as u32;
            }
        }
    }

    /// Sends one or two runs for each row, which always fit in one batch.
    #[inline(always)]
    fn plain_runs<S: Simd>(&self, simd: S, out: &mut Output<'_>, extent: &Extent) {
        let (clip, mut count) = (out.clip(simd, extent.rows), 0);
        for (group, top) in extent.groups() {
            let ring =
                Ring { outer: self.outer.get(simd, group), hole: self.hole.get(simd, group) };
            count = out.set_ring(count, &clip.rows(out, top), ring, extent.is_hollow);
        }
    }

    #[inline(always)]
    fn runs<S: Simd>(&self, simd: S, out: &mut Output<'_>, extent: &Extent, is_gap: Option<bool>) {
        let clip = out.clip(simd, extent.rows);
        for (group, top) in extent.groups() {
            let (rows, wedge) = (clip.rows(out, top), self.wedge.get(simd, group));
            let ring =
                Ring { outer: self.outer.get(simd, group), hole: self.hole.get(simd, group) };
            for part in 0..if extent.has_second { 8 } else { 1 + usize::from(extent.is_hollow) } {
                let spans = match part {
                    0 if !extent.is_hollow => ring.outer,
                    0 | 1 => ring.sides()[part],
                    _ => {
                        // Add what each side of the second ring has before the first ring, after
                        // it, and in its hole.
                        let side = self.second[0]
                            .get(simd, group)
                            .without(self.second[1].get(simd, group))[part % 2];
                        let [before, after] = side.without(ring.outer);
                        [before, after, side.intersection(ring.outer).intersection(ring.hole)]
                            [part / 2 - 1]
                    }
                };
                match is_gap {
                    None => out.runs(&rows, spans),
                    Some(false) => out.runs(&rows, spans.intersection(wedge)),
                    Some(true) => {
                        let [before, after] = spans.without(wedge);
                        out.runs(&rows, before);
                        out.runs(&rows, after);
                    }
                }
            }
        }
    }
}

/// Returns a bit for each pixel of the spans, among the [`WIDEST_MASKED`] pixels from column
/// `first` on.
#[inline(always)]
fn bits<S: Simd>(spans: Spans<S>, first: i32x8<S>) -> u32x8<S> {
    let left = (spans.left - first).max(0).min(WIDEST_MASKED);
    let right = (spans.right - first).max(left).min(WIDEST_MASKED);
    (power_of_two(right) - power_of_two(left)).cast_unsigned()
}

/// Computes 2ⁿ through a float's exponent, because SSE2 cannot shift each lane by its own amount.
#[inline(always)]
fn power_of_two<S: Simd>(exponent: i32x8<S>) -> i32x8<S> {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    f32x8::from_bits((exponent << FRACTION_BITS).cast_unsigned() + 1f32.to_bits()).to_int()
}
