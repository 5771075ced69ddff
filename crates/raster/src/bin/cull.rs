//! Occlusion culling: finding the layers that opaque ones hide, so that they are never painted.
//!
//! The search goes from front to back. A pixel is *open* until something opaque covers it. Each
//! open pixel of the band is one bit, in a word for each column. The layers that reach an open
//! pixel *survive*, and are then painted from back to front as usual. So culling only has to be
//! conservative: it may keep a hidden pixel, but never drops a visible one.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use super::{Entry, Frame, Unpacked};
use crate::cover::{PlacedPair, STAMP_SIDE, Shortcut, Stamp, Visible};
use crate::geometry::{BAND_ROWS, Band, Layer, Oval, RowSet, Upright};
use crate::simd::{Lanes, PerRow, counting};
use crate::{Options, Rule};

/// The number of closed columns on each side of the canvas, so that no stamp or vector needs
/// clipping.
const MARGIN: i32 = STAMP_SIDE;
/// With this many survivors culling is not working, and the rest of the band is painted plainly.
const MAX_SURVIVORS: usize = 1 << 16;
/// The number of entries between two checks of whether the band is covered.
const BATCH: usize = 8;

const LAST_ROW: u32 = BAND_ROWS as u32 - 1;

#[derive(Default)]
pub(crate) struct Culler {
    open: Vec<u32>,
    /// No column before this index has an open pixel.
    first_open: usize,
    survivors: Vec<(Entry, Visible)>,
    count: usize,
}

impl Culler {
    pub(crate) fn reset(&mut self) {
        self.count = 0;
    }

    pub(crate) fn open_up(&mut self, band: &Band) {
        self.open.clear();
        self.open.resize(MARGIN as usize, 0);
        self.open.resize((MARGIN + band.width) as usize, RowSet::range(0, band.height).0);
        self.open.resize((2 * MARGIN + band.width) as usize, 0);
        self.first_open = MARGIN as usize;
    }

    pub(crate) fn has_room(&self) -> bool {
        self.count < MAX_SURVIVORS
    }

    /// Returns the survivors from back to front. It reverses them in place, so call it only once.
    pub(crate) fn survivors(&mut self) -> &[(Entry, Visible)] {
        self.survivors[..self.count].reverse();
        &self.survivors[..self.count]
    }

    /// Keeps the entries that may show, and returns whether the band is now covered.
    pub(crate) fn sift<L: Lanes>(
        &mut self,
        lanes: L,
        frame: &Frame<'_>,
        band: &Band,
        entries: &[Entry],
    ) -> bool {
        if self.survivors.len() < self.count + entries.len() {
            self.survivors.resize(
                (self.count + entries.len()).next_power_of_two(),
                (Entry::default(), Visible::ALL),
            );
        }
        lanes.vectorize(
            #[inline(always)]
            || {
                let (open, survivors) = (&mut self.open[..], &mut self.survivors[..]);
                let (mut count, band_top) = (self.count, band.top);
                let mut is_covered = false;
                for batch in entries.rchunks(BATCH) {
                    for &entry in batch.iter().rev() {
                        let visible = match entry.unpack() {
                            Unpacked::Stamp { id, left, top, color } => {
                                let rows = test_stamp(
                                    lanes.math(),
                                    open,
                                    Stamp::get(id),
                                    (left, top - band_top),
                                    frame.paints.compositor.is_opaque(color),
                                );
                                Visible { rows, ..Visible::ALL }
                            }
                            Unpacked::Pair(PlacedPair { left, row, .. }) => {
                                let columns = &open[(MARGIN + left) as usize..][..2];
                                let rows = (columns[0] | columns[1]) & 1 << (row - band_top);
                                Visible { rows: RowSet(rows), ..Visible::ALL }
                            }
                            _ => test_curve(lanes, open, frame, band, entry),
                        };
                        if visible.rows.is_empty() {
                            frame.probe.took(Shortcut::HiddenLayer);
                        }
                        survivors[count] = (entry, visible);
                        count += usize::from(!visible.rows.is_empty());
                    }
                    let Some(closed) =
                        open[self.first_open..].iter().position(|&column| column != 0)
                    else {
                        is_covered = true;
                        break;
                    };
                    self.first_open += closed;
                }
                self.count = count;
                is_covered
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

/// Returns the rows in which a stamp shows, and closes its pixels if it `is_opaque`.
#[inline(always)]
fn test_stamp<S: Simd>(
    simd: S,
    open: &mut [u32],
    stamp: &Stamp,
    (left, top): (i32, i32),
    is_opaque: bool,
) -> RowSet {
    // Find the band's first row among the stamp's words. The stamp's first word is empty.
    let first_row = (BAND_ROWS as i32 - top) as usize;
    let (word, shift) = (first_row / BAND_ROWS, (first_row % BAND_ROWS) as u32);
    let (upper, lower) = (&stamp.columns[word], &stamp.columns[word + 1]);
    let open = &mut open[(MARGIN + left) as usize..][..STAMP_SIDE as usize];
    let closing = if is_opaque { u32::MAX } else { 0 };
    let mut showing = u32x8::splat(simd, 0);
    // Always test the whole width, which is cheaper than a mispredicted loop.
    for at in (0..STAMP_SIDE as usize).step_by(8) {
        let upper = u32x8::from_slice(simd, &upper[at..at + 8]) >> shift;
        let lower = u32x8::from_slice(simd, &lower[at..at + 8]) << 1 << (LAST_ROW - shift);
        let columns = u32x8::from_slice(simd, &open[at..at + 8]);
        let shows = (upper | lower) & columns;
        (columns ^ (shows & closing)).store_slice(&mut open[at..at + 8]);
        showing |= shows;
    }
    union(showing)
}

/// Returns where an entry without a stamp may show, judged by the box around its part in the band.
/// If the entry is an opaque fill, this also closes the pixels inside it.
#[inline(never)]
fn test_curve<L: Lanes>(
    lanes: L,
    open: &mut [u32],
    frame: &Frame<'_>,
    band: &Band,
    entry: Entry,
) -> Visible {
    lanes.vectorize(
        #[inline(always)]
        || {
            let Options { smooth, rule, .. } = frame.options;
            let (oval, half_width, closes) = match entry.unpack() {
                Unpacked::Box { upright, layer, color } => (
                    Oval::of_box(upright),
                    0.0,
                    layer == Layer::Fill && frame.paints.compositor.is_opaque(color),
                ),
                Unpacked::Shape { .. } | Unpacked::Grouped(_) => {
                    let Some((index, layer, _)) = entry.unpack().as_layer() else {
                        return Visible::ALL;
                    };
                    let shape = &frame.paints.batch.shapes[index as usize];
                    let upright = if smooth {
                        None
                    } else {
                        Upright::of(lanes.math(), shape, rule, band.shift)
                    };
                    // The textbook rule leaves out some pixels that are inside the curve.
                    let is_solid = shape.is_whole()
                        && upright.is_none_or(|upright| upright.size.rule == Rule::Exact);
                    let oval = if let Some(upright) = upright {
                        Oval::of_box(upright)
                    } else {
                        Oval::new(shape, band.shift)
                    };
                    (
                        oval,
                        layer.half_width(shape),
                        layer != Layer::Stroke
                            && is_solid
                            && frame.paints.fill_is_opaque(index as usize),
                    )
                }
                Unpacked::Stamp { .. } | Unpacked::Pair(_) => return Visible::ALL,
            };
            let interior = if closes { Interior::inside(&oval, band, smooth) } else { None };
            test_oval(lanes.math(), open, band, &oval, half_width, interior)
        },
    )
}

#[inline(always)]
fn test_oval<S: Simd>(
    simd: S,
    open: &mut [u32],
    band: &Band,
    oval: &Oval,
    half_width: f32,
    interior: Option<Interior>,
) -> Visible {
    // A thick stroke follows the true curve, which is up to half a pixel from a snapped box. The
    // textbook rule strays by up to a pixel.
    let (rows, columns) = oval.footprint(band, f64::from(half_width) + 2.0 * Oval::PIXEL_REACH);
    let (left, right) = (columns.start.max(0), columns.end.min(band.width));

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
        if let Some(interior) = &interior {
            (columns & !interior.rows(simd, x)).store_slice(slot);
        }
    }
    Visible {
        rows: union(showing),
        left: first.max(0) as u16,
        right: last.min(right).max(0) as u16,
    }
}

/// A pixel whose centre is this far inside the curve is sure to be painted fully. A crisp pixel
/// only has to avoid a tie. A smooth one needs half its diagonal, and a margin for the error of its
/// coverage.
const CRISP_MARGIN: f64 = 0.02;
const SMOOTH_MARGIN: f64 = 0.8;

/// An ellipse so far within a fill that every pixel whose centre it holds is painted fully.
struct Interior {
    x: f32,
    /// The centre's row, counted from the top of the band.
    y: f32,
    half_width: f32,
    slope: f32,
    stretch: f32,
}

impl Interior {
    #[inline(always)]
    fn inside(oval: &Oval, band: &Band, smooth: bool) -> Option<Self> {
        // A similar ellipse at the scale `1 - margin / minor radius` is at least the margin inside.
        // The margin also covers the rounding of single precision.
        let rounding = 4e-6 * (oval.rx + oval.ry + oval.x.abs() + oval.y.abs());
        let margin = if smooth { SMOOTH_MARGIN } else { CRISP_MARGIN } + rounding;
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

    /// Returns a bit for each row of the band that is inside, for the eight columns from `x` on.
    /// The formula is that of [`Chords`](crate::geometry::Chords), with x and y swapped.
    #[inline(always)]
    fn rows<S: Simd>(&self, simd: S, x: i32) -> u32x8<S> {
        let last_row = LAST_ROW as f32;
        let dx = f32x8::from_ints(counting(simd, x)) - self.x;
        let room = (dx + self.half_width) * (-dx + self.half_width);
        let (middle, reach) = (dx * self.slope + self.y, room.max(0.0).sqrt() * self.stretch);
        let (first, last) =
            ((middle - reach).ceil().max(0.0), (middle + reach).floor().min(last_row));
        let crosses = room.simd_gt(0.0) & first.simd_le(last);
        let above = first.min(last_row).to_int::<i32x8<S>>().cast_unsigned();
        let below = (-last + last_row).min(last_row).to_int::<i32x8<S>>().cast_unsigned();
        let all = u32x8::splat(simd, u32::MAX);
        crosses.select((all << above) & (all >> below), u32x8::splat(simd, 0))
    }
}
