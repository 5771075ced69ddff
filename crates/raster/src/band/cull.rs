//! Finding what deep opaque overdraw hides, front to back, so that it is never painted.
//!
//! The band's pixels that nothing opaque covers yet are one bit each, a word per column. Survivors
//! are then painted back to front like any other shape, so culling only has to be conservative: it
//! may keep a hidden pixel, and never drops a visible one.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use super::{Band, Job, RowSet};
use crate::binning::Entry;
use crate::curve::Oval;
use crate::layer::Layer;
use crate::simd::Lanes;
use crate::upright::{STAMP_SIDE, Stamp, Stamps, Upright};
use crate::{Options, Rule, Shape};

/// Closed columns on each side of the canvas, so that no stamp or vector needs clipping.
const MARGIN: i32 = STAMP_SIDE;
/// With this many survivors culling is not working, and the rest of the band is painted plainly.
const MAX_SURVIVORS: usize = 1 << 16;
/// Entries between looks at whether the band is covered.
const BATCH: usize = 8;

/// The part of a band in which a layer may show.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    pub(super) rows: RowSet,
    pub(super) left: u16,
    pub(super) right: u16,
}

#[derive(Default)]
pub(super) struct Culler {
    open: Vec<u32>,
    /// No column before this index has an open pixel.
    first_open: usize,
    survivors: Vec<(Entry, Exposure)>,
    count: usize,
}

impl Culler {
    pub(super) fn reset(&mut self) {
        self.count = 0;
    }

    pub(super) fn open_up(&mut self, band: &Band<'_>) {
        self.open.clear();
        self.open.resize(MARGIN as usize, 0);
        self.open.resize((MARGIN + band.width) as usize, RowSet::range(0, band.height).0);
        self.open.resize((2 * MARGIN + band.width) as usize, 0);
        self.first_open = MARGIN as usize;
    }

    pub(super) fn has_room(&self) -> bool {
        self.count < MAX_SURVIVORS
    }

    /// Front to back.
    pub(super) fn survivors(&self) -> &[(Entry, Exposure)] {
        &self.survivors[..self.count]
    }

    /// Keeps those of `entries` that may show, and tells whether the band is now covered.
    pub(super) fn sift<L: Lanes>(
        &mut self,
        lanes: L,
        job: &Job<'_>,
        band: &Band<'_>,
        entries: &[Entry],
    ) -> bool {
        let whole = Exposure { rows: RowSet::ALL, left: 0, right: band.width as u16 };
        if self.survivors.len() < self.count + entries.len() {
            self.survivors
                .resize((self.count + entries.len()).next_power_of_two(), (Entry::BLANK, whole));
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, stamps, open) = (lanes.math(), Stamps::shared(), &mut self.open[..]);
                for batch in entries.rchunks(BATCH) {
                    for &entry in batch.iter().rev() {
                        let exposure = match entry {
                            Entry::Stamp { id, left, top, color } => {
                                let corner = (i32::from(left), i32::from(top) - band.top);
                                let rows =
                                    test_stamp(simd, open, stamps.get(id), corner, color.a == 255);
                                Exposure { rows, ..whole }
                            }
                            Entry::Shape { index, layer } => test_shape(
                                simd,
                                open,
                                band,
                                &job.shapes[index as usize],
                                layer,
                                job.options,
                            ),
                        };
                        self.survivors[self.count] = (entry, exposure);
                        self.count += usize::from(!exposure.rows.is_empty());
                    }
                    match open[self.first_open..].iter().position(|&column| column != 0) {
                        Some(closed) => self.first_open += closed,
                        None => return true,
                    }
                }
                false
            },
        )
    }
}

#[inline(always)]
fn union<S: Simd>(columns: u32x8<S>) -> RowSet {
    let (low, high) = columns.split();
    let four = low | high;
    let two = four | four.rotate_elements_left::<2>();
    RowSet((two | two.rotate_elements_left::<1>())[0])
}

#[inline(always)]
fn test_stamp<S: Simd>(
    simd: S,
    open: &mut [u32],
    stamp: &Stamp,
    (left, top): (i32, i32),
    is_opaque: bool,
) -> RowSet {
    let first_row = (32 - top) as u32;
    let (word, shift) = (first_row as usize / 32, first_row % 32);
    let (upper, lower) = (&stamp.columns[word], &stamp.columns[word + 1]);
    let open = &mut open[(MARGIN + left) as usize..][..STAMP_SIDE as usize];
    let closing = if is_opaque { u32::MAX } else { 0 };
    let mut showing = u32x8::splat(simd, 0);
    // Always the whole width, which is cheaper than a mispredicted loop.
    for at in (0..STAMP_SIDE as usize).step_by(8) {
        let upper = u32x8::from_slice(simd, &upper[at..at + 8]) >> shift;
        let lower = u32x8::from_slice(simd, &lower[at..at + 8]) << 1 << (31 - shift);
        let columns = u32x8::from_slice(simd, &open[at..at + 8]);
        let shows = (upper | lower) & columns;
        (columns ^ (shows & closing)).store_slice(&mut open[at..at + 8]);
        showing |= shows;
    }
    union(showing)
}

#[inline(always)]
fn test_shape<S: Simd>(
    simd: S,
    open: &mut [u32],
    band: &Band<'_>,
    shape: &Shape,
    layer: Layer,
    options: Options,
) -> Exposure {
    let upright = if options.smooth { None } else { Upright::of(simd, shape, options.rule) };
    let oval = upright.map_or_else(|| Oval::new(shape), Oval::of_box);
    // A snapped box is up to half a pixel from the true curve, around which a thick stroke goes.
    let reach = f64::from(layer.half_width(shape)) + 2.0 * Oval::PIXEL_REACH;
    let (rows, columns) = oval.footprint(band, reach);
    let (left, right) = (columns.start.max(0), columns.end.min(band.width));

    let closes = layer == Layer::Fill
        && shape.fill.a == 255
        && shape.is_whole()
        && upright.is_none_or(|upright| upright.size.rule == Rule::Exact);
    let core = Core::inside(&oval, band, options.smooth).filter(|_| closes);

    let (mut showing, mut first, mut last) = (u32x8::splat(simd, 0), right, left);
    for x in (left & !7..right).step_by(8) {
        let slot = &mut open[(MARGIN + x) as usize..][..8];
        let columns = u32x8::from_slice(simd, slot);
        let shows = columns & rows.0;
        if shows.simd_eq(0).all_true() {
            continue;
        }
        showing |= shows;
        (first, last) = (first.min(x), x + 8);
        if let Some(core) = &core {
            (columns & !core.rows(simd, x)).store_slice(slot);
        }
    }
    Exposure {
        rows: union(showing),
        left: first.max(0) as u16,
        right: last.min(right).max(0) as u16,
    }
}

/// An ellipse so far within a fill that every pixel whose centre it holds is painted fully.
struct Core {
    x: f32,
    /// From the band's top.
    y: f32,
    half_width: f32,
    slope: f32,
    stretch: f32,
}

impl Core {
    #[inline(always)]
    fn inside(oval: &Oval, band: &Band<'_>, smooth: bool) -> Option<Self> {
        // Half a pixel's diagonal if smooth, and more than single precision can be off by.
        let rounding = 4e-6 * (oval.rx + oval.ry + oval.x.abs() + oval.y.abs());
        let margin = if smooth { 0.75 } else { 0.02 } + rounding;
        let scale = 1.0 - margin / oval.rx.min(oval.ry);
        let width_squared = oval.half_width * oval.half_width;
        (scale > 0.0).then(|| Self {
            x: oval.x as f32,
            y: (oval.y - f64::from(band.top)) as f32,
            half_width: (scale * oval.half_width) as f32,
            slope: (oval.skew / width_squared) as f32,
            stretch: (oval.rx * oval.ry / width_squared) as f32,
        })
    }

    /// The band's rows that it holds in each of the eight columns from `x` on.
    #[inline(always)]
    fn rows<S: Simd>(&self, simd: S, x: i32) -> u32x8<S> {
        let dx =
            f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + (x as f32 - self.x);
        let room = (dx + self.half_width) * (-dx + self.half_width);
        let (middle, reach) = (dx * self.slope + self.y, room.max(0.0).sqrt() * self.stretch);
        let (first, last) = ((middle - reach).ceil().max(0.0), (middle + reach).floor().min(31.0));
        let crosses = room.simd_gt(0.0) & first.simd_le(last);
        let above = first.min(31.0).to_int::<i32x8<S>>().cast_unsigned();
        let below = (-last + 31.0).min(31.0).to_int::<i32x8<S>>().cast_unsigned();
        let all = u32x8::splat(simd, u32::MAX);
        crosses.select((all << above) & (all >> below), u32x8::splat(simd, 0))
    }
}
