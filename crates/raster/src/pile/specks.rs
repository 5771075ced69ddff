//! One thread's specks, listed by the *strip* of rows that they are in and by the size of their
//! box.
//!
//! The sums of a strip stay in the cache, where those of the whole canvas would not. With one size
//! in a list, no lane does work for a larger box than its own.

use std::f32::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x4};

use super::crisp;
use super::sieve::{Offer, Sieve};
use super::speck::{MAX_SIDE, ROW_UP, Record, SpeckGroup};
use super::strip::Strip;
use crate::cover::{GroupLayers, dot};
use crate::geometry::{GROUP, MAX_GROUP_ANGLE, STRIP_ROWS};
use crate::paint::sums::Sums;
use crate::simd::{Lanes, float, set_bits};
use crate::{PixelFormat, Shape};

/// A smooth layer that reaches no further than this has no side over [`MAX_SIDE`].
const MAX_REACH: f32 = 1.48;
/// The sums would round a smaller area by more than a thousandth. A density leaves those to floats.
const LEAST_DENSITY_AREA: f32 = 4e-6;
/// The records of a page, which is 4 KiB.
const PAGE: usize = 256;
/// The lists of a strip, one for each size of box.
const SIZES: usize = 8;

/// Returns whether most of some crisp shapes are small enough to be taken.
pub(crate) fn are_mostly_specks(sample: &[Shape]) -> bool {
    let is_small = |shape: &&Shape| shape.major_radius() < 1.0;
    2 * sample.iter().filter(is_small).count() > sample.len()
}

/// Each list is a chain of pages, so that memory follows the number of specks wherever they are.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Specks {
    records: Vec<Record>,
    /// For each page in use, where its list ended before it began.
    links: Vec<u32>,
    /// For each list, the index after its last record, or zero if it has none.
    ends: Vec<u32>,
}

impl Specks {
    pub(crate) fn reset(&mut self, height: i32) {
        self.links.clear();
        self.ends.clear();
        self.ends.resize((height as usize).div_ceil(STRIP_ROWS) * SIZES, 0);
    }

    /// Returns about how many specks there are. It is zero only if there are none.
    pub(crate) fn len(&self) -> usize {
        let unused = self.ends.iter().map(|&end| (end as usize).wrapping_neg() % PAGE);
        self.links.len() * PAGE - unused.sum::<usize>()
    }

    /// Makes sure of the memory for this many more shapes, and returns whether there is enough.
    pub(super) fn reserve(&mut self, shapes: usize) -> bool {
        // A speck may be in two strips, and each list may begin a page.
        let pages = self.links.len() + 2 * shapes / PAGE + self.ends.len().min(2 * shapes) + 1;
        self.records.try_reserve((pages * PAGE).saturating_sub(self.records.len())).is_ok()
    }

    /// Adds the records that have a bit in `chosen`, each to its list, with `moved` added to their
    /// first word. Adding it in memory beforehand would make each load wait for all stores.
    #[inline(always)]
    fn push<L: Lanes>(
        &mut self,
        lanes: L,
        lists: &[i32; GROUP],
        (records, moved): (&[Record; GROUP], u32),
        chosen: u64,
    ) {
        /// A store that misses the cache holds up all later ones, so each list's next lines are
        /// fetched this many records ahead.
        const AHEAD: usize = 8;
        let moved = u32x4::load_array(lanes.math(), [moved, 0, 0, 0]);
        let (mut all, mut ends) = (&mut self.records[..], &mut self.ends[..]);
        for lane in set_bits(chosen) {
            let list = lists[lane % GROUP] as u32 as usize;
            let mut end = ends[list] as usize;
            if end.is_multiple_of(PAGE) {
                end = self.begin_page(end);
                (all, ends) = (&mut self.records[..], &mut self.ends[..]);
            }
            lanes.prefetch(all.as_ptr().wrapping_add(end + AHEAD));
            let record = u32x4::load_array(lanes.math(), records[lane % GROUP]) + moved;
            (all[end], ends[list]) = (*record, end as u32 + 1);
        }
    }

    #[cold]
    #[inline(never)]
    fn begin_page(&mut self, end: usize) -> usize {
        let first = self.links.len() * PAGE;
        self.links.push(end as u32);
        self.records.resize(self.records.len().max(first + PAGE), [0; 4]);
        first
    }

    /// Takes the shapes that are specks with one layer, and returns a bit for each.
    #[inline(always)]
    pub(super) fn take<S: Simd, L: Lanes<Math = S>>(
        &mut self,
        lanes: L,
        sieve: &Sieve<'_>,
        offer: &Offer<'_, S>,
    ) -> u64 {
        // Step 1: find the one layer of each shape.
        let (&Offer { group, colors: [fills, strokes], .. }, simd) = (offer, offer.group.x.simd);
        let (is_filled, is_stroked) = ((fills >> 24).simd_ne(0), (strokes >> 24).simd_ne(0));
        let has_one =
            if sieve.format.is_color() { is_filled ^ is_stroked } else { is_filled | is_stroked };
        let layers = GroupLayers::new(group, is_stroked, is_stroked & !is_filled);
        let mut taken =
            offer.lanes & has_one & group.is_whole() & group.major_radius().simd_le(MAX_REACH);
        if !taken.any_true() {
            return 0;
        }
        let colors = is_filled.select(fills, strokes);
        let mut specks = SpeckGroup {
            corner: [i32x16::splat(simd, 0); 2],
            centre: [group.x; 2],
            radii: [group.rx, group.ry],
            angle: group.angle * (1.0 / 180.0),
            colors,
            alphas: float((colors >> 24).cast_signed()) * 255f32.recip(),
        };

        // Step 2: find its box of pixels.
        let (is_speck, [left, top, right, bottom]) = if sieve.options.smooth {
            if !sieve.source.batch.alphas.is_empty() && sieve.format.is_color() {
                let exact = exact_alphas(sieve, offer.first, is_filled.to_bitmask());
                specks.alphas = f32x16::load_array(simd, exact);
            }
            measure_smooth(sieve, &layers, &mut specks, is_stroked.any_true())
        } else {
            crisp::measure(sieve, (&layers, taken), &mut specks)
        };
        taken &= is_speck;

        // Step 3: list it in each strip that the box reaches.
        let ([width, height], shift) = (sieve.size, STRIP_ROWS.ilog2());
        let shows = taken
            & right.simd_ge(0)
            & left.simd_lt(width)
            & bottom.simd_ge(0)
            & top.simd_lt(height);
        let strips = top.max(0) >> shift;
        specks.corner = [left, top - (strips << shift)];
        let lists = strips * SIZES as i32 + list_of_box(right - left, bottom - top);
        let records = specks.pack();
        self.push(lanes, &lists, (&records, 0), shows.to_bitmask());
        let spills = (shows & (bottom.min(height - 1) >> shift).simd_gt(strips)).to_bitmask();
        if spills != 0 {
            let up = ROW_UP.wrapping_mul(STRIP_ROWS as u32);
            self.push(lanes, &(lists + SIZES as i32), (&records, up), spills);
        }
        taken.to_bitmask()
    }

    /// Returns whether any speck is in one of these rows.
    pub(crate) fn reach(&self, rows: std::ops::Range<usize>) -> bool {
        let lists = rows.start / STRIP_ROWS * SIZES..rows.end.div_ceil(STRIP_ROWS) * SIZES;
        self.ends[lists].iter().any(|&end| end > 0)
    }

    /// Adds specks to the sums of a band that starts at the row `top`. The `rows` of the band must
    /// be in one strip.
    #[inline(never)]
    pub(crate) fn add_strip<L: Lanes>(
        &self,
        lanes: L,
        (sums, top): (&mut Sums, usize),
        rows: std::ops::Range<usize>,
        (format, smooth): (PixelFormat, bool),
    ) {
        let strip = (top + rows.start) / STRIP_ROWS;
        let top = (strip * STRIP_ROWS) as i32 - top as i32;
        let mut to =
            Strip { top, rows: [rows.start as i32, rows.end as i32], sums, format, smooth };
        for (list, &(mut end)) in self.ends[strip * SIZES..][..SIZES].iter().enumerate() {
            while end > 0 {
                let page = (end as usize - 1) / PAGE;
                let (records, count) =
                    (&self.records[page * PAGE..][..PAGE], end as usize - page * PAGE);
                end = self.links[page];
                let next = self.records.as_ptr().wrapping_add((end as usize).saturating_sub(PAGE));
                match list {
                    0 => to.add::<L, 1, 1>(lanes, records, count, next),
                    1 => to.add::<L, 2, 1>(lanes, records, count, next),
                    2 => to.add::<L, 1, 2>(lanes, records, count, next),
                    3 => to.add::<L, 2, 2>(lanes, records, count, next),
                    4 => to.add::<L, 3, 2>(lanes, records, count, next),
                    5 => to.add::<L, 2, 3>(lanes, records, count, next),
                    6 => to.add::<L, 3, 3>(lanes, records, count, next),
                    _ => to.add::<L, MAX_SIDE, MAX_SIDE>(lanes, records, count, next),
                }
            }
        }
    }
}

/// Returns which of a strip's lists takes a box, from its width less one and its height less one.
#[inline(always)]
fn list_of_box<S: Simd>(across: i32x16<S>, down: i32x16<S>) -> i32x16<S> {
    // Each longer side has three lists: wide, tall and square. A true comparison is -1.
    let longer = across.max(down);
    let shorter = down.simd_lt(across).to_vector() * 2 + across.simd_lt(down).to_vector();
    (longer + longer + longer + shorter).min(SIZES as i32 - 1)
}

#[inline(never)]
fn exact_alphas(sieve: &Sieve<'_>, first: usize, fills: u64) -> [f32; GROUP] {
    let batch = &sieve.source.batch;
    std::array::from_fn(|lane| {
        batch.exact_alpha(first + lane, fills >> lane & 1 == 0).unwrap_or_default()
    })
}

/// Sets the radii and the centres of smooth specks. Returns the lanes that are specks, and the
/// left, top, right and bottom pixel of the circle around each.
#[inline(always)]
fn measure_smooth<S: Simd>(
    sieve: &Sieve<'_>,
    layers: &GroupLayers<'_, S>,
    specks: &mut SpeckGroup<S>,
    has_strokes: bool,
) -> (mask32x16<S>, [i32x16<S>; 4]) {
    let mut is_speck =
        layers.has_area() & layers.shapes.angle.abs().simd_le(MAX_GROUP_ANGLE / 64.0);
    if has_strokes {
        let growth = dot::growth(layers);
        specks.radii = [specks.radii[0] + growth, specks.radii[1] + growth];
        is_speck &= !layers.is_hollow() & dot::is_nearly_an_ellipse(layers);
    }
    let [rx, ry] = specks.radii;
    let reach = rx.max(ry);
    is_speck &= reach.simd_le(MAX_REACH);
    if !sieve.format.is_color() {
        is_speck &= (rx * ry).simd_ge(LEAST_DENSITY_AREA / PI);
    }
    let mut sides = [specks.corner[0]; 4];
    for (axis, centres) in layers.shapes.centres(sieve.shift).into_iter().enumerate() {
        [sides[axis], sides[2 + axis]] = centres.within(reach + 0.5);
        specks.centre[axis] = centres.fraction + float(centres.pixel - sides[axis]) + 0.5;
    }
    (is_speck, sides)
}
