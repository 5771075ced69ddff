//! Rows in which every edge is as good as straight, which is most rows of most shapes.
//!
//! There a side of the curve is a line, known from where it crosses the row's top, middle and
//! bottom, so it needs no search for the nearest point. Which rays and sides bound a sector changes
//! only at its corners, whose rows are left to [`curved`](super::curved).
//!
//! Count x outward and y from the row's middle. The side is `x + s y - 4β y²`, where β is how far
//! its middle bulges beyond its chord. The curve at an offset o is made from the point at about
//! `y = o s / L`, with `L = √(1 + s²)`. So it crosses the row at `x + o L - 4β y²`, with the slope
//! `s - 8β y`. The line that stands for it lies β / 3 inside of that, which gives it the same area.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x8};

use super::Figure;
use super::line::{Estimated, Flanks, Line};
use crate::cover::{Output, Shortcut};
use crate::geometry::{BAND_ROWS, Chords, RowSet, Spans};
use crate::simd::{Lanes, PerRow, counting, floor};

/// The largest bulge β of a straight row. A line is off by at most 0.128 β of a pixel, which this
/// keeps to 4 levels.
const MAX_BULGE: f32 = 0.12;
/// The largest product of β and a stroke's half width, which the error of the offset depends on.
/// Beyond a half width of 2, that error grows with its square.
const MAX_OFFSET_BULGE: f32 = 0.022;
/// A wider stroke is mostly solid, which runs paint faster than quads do.
const MAX_HALF_WIDTH: f64 = 4.0;
/// A shape of less than this half height has too few straight rows to pay.
const LEAST_HALF_HEIGHT: f64 = 5.0;
/// Nearer the top or bottom than this, the bulge changes too fast.
const CAP_HEIGHT: f64 = 1.5;

/// The number of groups of eight rows in a band.
const GROUPS: usize = BAND_ROWS / 8;

/// A thread's working memory. Each step is a short loop over all groups, so that their roots and
/// divisions overlap, and no branch waits for one.
#[derive(Default)]
pub(super) struct Scratch {
    sides: [Sides; GROUPS],
    /// There are two for each group, because a sector's gap can split a row in two.
    flanks: [Flanks; 2 * GROUPS],
    estimated: Estimated,
}

/// The curve in eight rows, as a [`Line`] holds it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Sides {
    x: [f32; 16],
    slope: [f32; 16],
    bulge: [f32; 8],
}

/// Covers those of `rows` whose edges are straight enough, and returns them.
#[inline(always)]
pub(super) fn cover<L: Lanes, R: PerRow<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    figure: &Figure<'_>,
    rows: RowSet,
    scratch: &mut Scratch,
) -> RowSet {
    let (simd, Figure { oval, local, wedge, .. }) = (lanes.math(), figure);
    let (h, rows) = (figure.half_width as f32, rows & candidates(figure, out));
    if rows.is_empty() {
        return rows;
    }
    let (Scratch { sides, flanks, estimated }, bounds) = (scratch, rows.bounds());
    let (sides, [left, top]) = (&mut sides[..bounds.len().div_ceil(8).min(GROUPS)], local.origin);
    // Step 1: find the curve's sides in every row.
    let first_y = counting(simd, out.band.top + bounds.start as i32 - top);

    let (chords, x) = (Chords::<R>::new(simd, oval), R::of(simd, local.centre.x));
    for (sides, below) in sides.iter_mut().zip((0..).step_by(8)) {
        *sides =
            Sides::new(&chords, x, R::from_ints(first_y + below) - R::of(simd, local.centre.y));
    }

    // Step 2: keep the rows that are straight. Paint their solid middles, and store their flanks.
    let max_bulge = MAX_BULGE.min(MAX_OFFSET_BULGE / (h * (0.5 * h).max(1.0)));
    let (clip, mut done, mut len) = (out.clip(simd, rows), 0, 0);
    for (sides, below) in sides.iter().zip((0..).step_by(8)) {
        let first = bounds.start + below as usize;
        let (output, y) = (clip.rows(out, first), f32x8::from_ints(first_y + below));
        let (curve, bulge) = sides.load(simd);
        let mut are_straight = bulge.simd_le(max_bulge) & output.visible.has_pixels();
        if h > 0.0 {
            let mut ring = Stretch::new(offsets(curve, bulge.combine(bulge), h));
            are_straight &= ring.fits();
            if let Some(wedge) = wedge {
                ring.quads &= wedge.holds(curve.on_screen(), y.combine(y)).to_vector();
            }
            ring.keep(are_straight, (first, left), flanks, &mut len);
        } else {
            let (mut parts, mut count) = ([curve; 2], 1);
            if let Some(wedge) = wedge {
                let bounds = wedge.bounds(y);
                parts[0] = curve.nearer(bounds);
                if wedge.is_gap {
                    (parts, count) = (curve.without(bounds), 2);
                }
            }
            let before = Stretch::solid(parts[0]);
            are_straight &= before.fits();
            if count == 2 {
                let after = Stretch::solid(parts[1]);
                are_straight &= after.fits() & before.is_clear_of(&after);
                after.keep(are_straight, (first, left), flanks, &mut len);
                out.runs(&output, after.middle().shifted(left).only(are_straight));
            }
            before.keep(are_straight, (first, left), flanks, &mut len);
            out.runs(&output, before.middle().shifted(left).only(are_straight));
        }
        done |= are_straight.to_bitmask() << first;
    }

    if done != 0 {
        out.probe.took(Shortcut::StraightRows);
    }
    // With a constant flag, each call is compiled for its own case.
    if h > 0.0 {
        estimated.paint::<L, true>(lanes, out, &flanks[..len]);
    } else {
        estimated.paint::<L, false>(lanes, out, &flanks[..len]);
    }
    RowSet(done as u32)
}

/// Returns the band's rows that are clear of a figure's top, bottom and corners. A figure that is
/// not worth trying has none.
#[inline(always)]
fn candidates(figure: &Figure<'_>, out: &Output<'_>) -> RowSet {
    /// A bound on the error of a position.
    const SLACK: f64 = 0.01;
    let &Figure { oval, ref local, half_width: h, sector, .. } = figure;
    if h > MAX_HALF_WIDTH
        || oval.half_height < LEAST_HALF_HEIGHT + h
        || (h > 0.0 && !figure.has_hole)
    {
        return RowSet(0);
    }
    let (y, top) = (local.centre.y, local.origin[1]);
    let around = |dy: f64, reach: f64| {
        // No row of the ellipse is further off than this, and `floor` has a limited range.
        let reach = reach.min(oval.half_height);
        out.band.rows_between(top - floor(reach - y - dy), top + floor(y + dy + reach) + 1)
    };
    let mut rows = around(0.0, oval.half_height - CAP_HEIGHT - h);
    if let Some(sector) = sector {
        for ray in sector.rays {
            // A stroke lies between the similar ellipses of scale 1 ± h / b.
            let dy = oval.meets(ray).y;
            rows = rows.without(around(dy, 0.5 + SLACK + dy.abs() * h / local.minor));
        }
        if h == 0.0 {
            rows = rows.without(around(0.0, 0.5 + SLACK));
        }
    }
    rows
}

impl Sides {
    /// Measures the sides of an ellipse whose centre is in column `x`, and `dy` above the rows.
    #[inline(always)]
    fn new<S: Simd, R: PerRow<S>>(chords: &Chords<R>, x: R, dy: R) -> Self {
        let half = R::of(x.token(), 0.5);
        let (top, on, bottom) = (chords.ends(dy - half), chords.ends(dy), chords.ends(dy + half));
        // The line through the chords' middles is straight, so both sides bulge alike.
        let bulge = (on.1 - (top.1 + bottom.1) * half).to_single();
        let inset = bulge * (1.0 / 3.0);
        let x = ((-(x + on.0)).to_single() - inset).combine((x + on.1).to_single() - inset);
        let slope = (bottom.0 - top.0).to_single().combine((bottom.1 - top.1).to_single()).abs();
        Self { x: *x, slope: *slope, bulge: *bulge }
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> (Line<S>, f32x8<S>) {
        let (x, slope) = (f32x16::load_array(simd, self.x), f32x16::load_array(simd, self.slope));
        (Line { x, slope }, f32x8::load_array_ref(simd, &self.bulge))
    }
}

/// Returns the outer and the inner edge of a stroke.
#[inline(always)]
fn offsets<S: Simd>(Line { x, slope }: Line<S>, bulge: f32x16<S>, half_width: f32) -> [Line<S>; 2] {
    let length = (slope * slope + 1.0).sqrt();
    let y = slope / length * half_width;
    let (lean, shift) = (bulge * y * 4.0, length * half_width);
    let x = x - lean * y;
    [
        Line { x: x + shift, slope: slope - (lean + lean) },
        Line { x: x - shift, slope: slope + (lean + lean) },
    ]
}

/// What lies between a left and a right side, in eight rows.
struct Stretch<S: Simd> {
    /// The outer and the inner edge, which are the same unless the stretch is hollow.
    edges: [Line<S>; 2],
    /// The outermost pixel that each side touches, and how many quads it takes from there inward.
    last: i32x16<S>,
    quads: i32x16<S>,
}

impl<S: Simd> Stretch<S> {
    #[inline(always)]
    fn new(edges @ [outer, inner]: [Line<S>; 2]) -> Self {
        let last = outer.column(0.5);
        Self { edges, last, quads: ((last - inner.column(-0.5)) >> 2) + 1 }
    }

    /// Makes a filled stretch. It has no quads in the rows where its sides have crossed.
    #[inline(always)]
    fn solid(sides: Line<S>) -> Self {
        let all = Self::new([sides; 2]);
        Self { quads: all.quads & sides.encloses().to_vector(), ..all }
    }

    /// Appends the stretch's quads in `rows` to `all`, of which `len` are in use.
    #[inline(always)]
    fn keep(
        &self,
        rows: mask32x8<S>,
        corner: (usize, i32),
        all: &mut [Flanks; 2 * GROUPS],
        len: &mut usize,
    ) {
        let quads = self.quads & rows.to_vector().combine(rows.to_vector());
        all[*len % (2 * GROUPS)].set(self.edges, self.last, quads, corner);
        *len += 1;
    }

    /// Returns the columns between the quads of the two sides.
    #[inline(always)]
    fn middle(&self) -> Spans<S> {
        let (left, right) = (self.last - (self.quads << 2)).split();
        Spans { left: -left, right: right + 1 }.only(self.exists())
    }

    #[inline(always)]
    fn exists(&self) -> mask32x8<S> {
        self.quads.split().0.simd_gt(0)
    }

    /// Returns the rows in which the sides have few enough quads, and none in common.
    #[inline(always)]
    fn fits(&self) -> mask32x8<S> {
        let ((left, right), middle) = (self.quads.split(), self.middle());
        left.max(right).simd_le(Flanks::MAX_QUADS) & middle.left.simd_le(middle.right)
    }

    /// Returns the rows in which this stretch shares no pixel with the next one to its right.
    #[inline(always)]
    fn is_clear_of(&self, next: &Self) -> mask32x8<S> {
        self.last.split().1.simd_lt(-next.last.split().0) | !(self.exists() & next.exists())
    }
}
