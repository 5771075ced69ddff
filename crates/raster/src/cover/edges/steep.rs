//! Rows that both sides of the curve cross steeply, which is most rows of most shapes.
//!
//! There a side is a straight line, known from where it crosses the row's top, middle and bottom. It
//! fits a fixed number of quads, so it needs neither the queue nor a search for the nearest point.
//!
//! Count x outward and y from the row's middle. The side is `x + s y - 4β y²`, where β is how far
//! its middle bulges beyond its chord. The curve at an offset o is made from the point at about
//! `y = o s / L`, with `L = √(1 + s²)`. So it crosses the row at `x + o L - 4β y²`, with the slope
//! `s - 8β y`. The line that stands for it lies β / 3 inside of that, which gives it the same area.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x8};

use super::ramp::{OUTSIDE, Ramp};
use super::shade::store_quads;
use crate::cover::output::Rows;
use crate::cover::{Output, Shortcut};
use crate::geometry::{BAND_ROWS, Chords, Oval, Spans};
use crate::simd::{PerRow, set_bits};

/// A line is off by at most 0.128 β of a pixel, which this keeps to 4 levels.
const MAX_BULGE: f32 = 0.12;
/// The same for β times a stroke's half width, on which the offset's error depends.
const MAX_OFFSET_BULGE: f32 = 0.022;
/// Up to these half widths, a stroke that is steeper than 45° fits one quad, and two.
const FITS: [f64; 2] = [0.6, 2.0];
/// A smaller shape has too few such rows.
const LEAST_HALF_HEIGHT: f64 = 5.0;

/// Two quads for each side of each row.
const CAPACITY: usize = 4 * BAND_ROWS;

/// A thread's working memory: the quads of one layer in one band.
pub(super) struct Shaded {
    places: [u32; CAPACITY + 16],
    coverage: [[i16; 4]; CAPACITY + 16],
    len: usize,
}

impl Default for Shaded {
    fn default() -> Self {
        Self { places: [0; _], coverage: [[0; 4]; _], len: 0 }
    }
}

impl Shaded {
    #[inline(always)]
    pub(super) fn flush(&mut self, out: &mut Output<'_>) {
        if let len @ 1.. = std::mem::take(&mut self.len) {
            out.sink.quads(out.color, &self.places[..len], &self.coverage[..len]);
        }
    }
}

pub(super) struct Steep<R> {
    chords: Chords<R>,
    /// Nearer the top or bottom than this, the bulge changes too fast.
    reach: R,
    half_width: f32,
    max_bulge: f32,
    /// The columns of a side's quads.
    width: i32,
}

/// Both sides in eight rows. Vectors have the left side, mirrored, and then the right.
struct Sides<S: Simd> {
    /// The columns of each side's quads.
    columns: [Spans<S>; 2],
    /// The rows in which both are steep, and apart.
    are_steep: mask32x8<S>,
    /// For the outer and the inner edge: how far the outermost pixel is within it, and its slope.
    edges: [[f32x16<S>; 2]; 2],
}

impl<R: Copy> Steep<R> {
    /// For a fill if `half_width` is zero, and otherwise for a stroke that has a hole.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, oval: &Oval, half_width: f64) -> Option<Self>
    where
        R: PerRow<S>,
    {
        if half_width > FITS[1] || oval.half_height < LEAST_HALF_HEIGHT + half_width {
            return None;
        }
        let h = half_width as f32;
        Some(Self {
            chords: Chords::new(simd, oval),
            reach: R::of(simd, oval.half_height - 1.5 - half_width),
            half_width: h,
            max_bulge: if h * MAX_BULGE > MAX_OFFSET_BULGE {
                MAX_OFFSET_BULGE / h
            } else {
                MAX_BULGE
            },
            width: if half_width > FITS[0] { 8 } else { 4 },
        })
    }

    /// Covers those of eight rows that are steep, and returns them. The ellipse's centre is `x` right
    /// of the column `origin`, and `dy` above the rows.
    #[inline(always)]
    pub(super) fn cover<S: Simd>(
        &self,
        out: &mut Output<'_>,
        rows: &Rows<S>,
        origin: i32,
        [x, dy]: [R; 2],
        into: &mut Shaded,
    ) -> mask32x8<S>
    where
        R: PerRow<S>,
    {
        let sides = self.sides(x, dy);
        let [left, right] = [sides.columns[0].shifted(origin), sides.columns[1].shifted(origin)];
        let (is_done, width) = (sides.are_steep & rows.visible.has_pixels(), out.band.width);
        let done = is_done.to_bitmask() * 0x101;
        let columns = left.left.combine(right.left);
        if let shown @ 1.. =
            (columns.simd_gt(-self.width) & columns.simd_lt(width)).to_bitmask() & done
        {
            out.probe.took(Shortcut::SteepRows);
            let whole = (columns.simd_ge(0) & columns.simd_le(width - self.width)).to_bitmask();
            self.shade(out, &sides, (rows, columns), [shown & whole, shown & !whole], into);
        }
        if self.half_width == 0.0 {
            out.runs(rows, Spans { left: left.right, right: right.left }.only(is_done));
        }
        is_done
    }

    #[inline(always)]
    fn sides<S: Simd>(&self, x: R, dy: R) -> Sides<S>
    where
        R: PerRow<S>,
    {
        /// Off every canvas, and within what converts to an integer.
        const LIMIT: f32 = 1e6;
        let half = R::of(x.token(), 0.5);
        let (top, on, bottom) =
            (self.chords.ends(dy - half), self.chords.ends(dy), self.chords.ends(dy + half));
        // The line through the chords' middles is straight, so both sides bulge alike.
        let bulge = (on.1 - (top.1 + bottom.1) * half).to_single();
        let is_gentle = bulge.simd_le(self.max_bulge) & (self.reach - dy.abs()).is_at_least_zero();
        let bulge = bulge.combine(bulge);
        let x = (-(x + on.0)).to_single().combine((x + on.1).to_single()) - bulge * (1.0 / 3.0);
        let slope = (bottom.0 - top.0).to_single().combine((bottom.1 - top.1).to_single()).abs();

        let mut edges = [[x, slope]; 2];
        if self.half_width > 0.0 {
            let length = (slope * slope + 1.0).sqrt();
            let y = slope / length * self.half_width;
            let (lean, shift) = (bulge * y * 4.0, length * self.half_width);
            let x = x - lean * y;
            edges = [[x + shift, slope - (lean + lean)], [x - shift, slope + (lean + lean)]];
        }
        let [[outer, outer_slope], [inner, inner_slope]] = edges;
        let last = (outer + (outer_slope * 0.5 + 0.5)).max(-LIMIT).min(LIMIT).floor();
        let (inner, outer) = (inner - last, outer - last);
        let (left_room, right_room) = (inner - inner_slope * 0.5).split();
        let fits = left_room.min(right_room).simd_ge(0.5 - self.width as f32);
        let (left, right) = last.to_int::<i32x16<S>>().split();
        let columns = [
            Spans { left: -left, right: -left + self.width },
            Spans { left: right + (1 - self.width), right: right + 1 },
        ];
        let are_steep = is_gentle & fits & columns[0].right.simd_le(columns[1].left);
        Sides { columns, are_steep, edges: [[outer, outer_slope], [inner, inner_slope]] }
    }

    /// Shades the quads from `columns` on: of the `chosen` lanes, and of those that the canvas cuts.
    #[inline(always)]
    fn shade<S: Simd>(
        &self,
        out: &mut Output<'_>,
        sides: &Sides<S>,
        (rows, columns): (&Rows<S>, i32x16<S>),
        [chosen, cut]: [u64; 2],
        into: &mut Shaded,
    ) {
        let places = rows.places_of(columns.split().0).combine(rows.places_of(columns.split().1));
        let (simd, [[outer, outer_slope], [inner, inner_slope]]) = (places.simd, sides.edges);
        let one = f32x16::splat(simd, 1.0);
        let (rightward, last) = (one.split().0.combine(-one.split().0), (self.width - 1) as f32);
        // How far the pixel is from the outermost one.
        let mut inward = (one - rightward) * (0.5 * last);
        let outer_ramp = Ramp::new([one, outer_slope]).in_coverage();
        let inner_ramp = if self.half_width > 0.0 {
            Some(Ramp::new([one, inner_slope]).in_coverage())
        } else {
            None
        };
        for first in (0..self.width).step_by(4) {
            let mut shares = [i32x16::splat(simd, 0); 4];
            for share in &mut shares {
                let excess = outer_ramp.excess(outer + inward);
                let covered = match &inner_ramp {
                    Some(ramp) => (excess - ramp.excess(inner + inward)).max(0.0),
                    None => excess - OUTSIDE,
                };
                (*share, inward) = (covered.to_int(), inward + rightward);
            }
            let at = into.len % CAPACITY;
            store_quads(shares, &mut into.coverage[at..at + 16]);
            (places + out.addressing.place(0, first)).store_slice(&mut into.places[at..at + 16]);
            for lane in set_bits(cut) {
                let row = (rows.top + lane % 8) as i32;
                out.clipped_quads(row, columns[lane % 16] + first, &into.coverage[at + lane]);
            }
            // Unless they are the first lanes, which are in place.
            if chosen & (chosen + 1) != 0 {
                for (to, from) in (at..).zip(set_bits(chosen)) {
                    (into.places[to], into.coverage[to]) =
                        (into.places[at + from], into.coverage[at + from]);
                }
            }
            into.len += chosen.count_ones() as usize;
        }
    }
}
