//! The exact rule on crisp, rotated ellipses of a few pixels, tested pixel by pixel.
//!
//! The curve lights the pixel nearest each of its crossings with a row or a column. So a pixel is
//! in the outline if an end of its row's chord or its column's chord is within half a pixel of it.
//! It is in the fill if any point of either chord is.
//!
//! ```text
//!             middle
//!   row  ──(────┼────)──•──      margin = ½ - (|pixel - middle| - half chord)
//!           half chord  pixel
//! ```
//!
//! Single precision cannot decide a pixel whose margin is nearly zero, nor a line that nearly
//! touches the curve. Such a layer is *in doubt*, and double precision draws it. So the pixels are
//! those of every other crisp strategy.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::blocks::{self, Covered, Kernel, Lines, MAX_COLUMNS, Site};
use super::{GroupLayers, Scratch};
use crate::cover::Strategy;
use crate::geometry::{Directions, Oval, Ovals, Shift};
use crate::paint::Block;
use crate::simd::{FULL_COVERAGE, Lanes, float};

/// Up to this radius the box is at most four blocks wide, and [`POSITION_ERROR`] holds.
pub(crate) const MAX_RADIUS: f32 = 7.45;

/// A lit pixel has its centre within this distance of the ellipse's box, whatever the rounding.
pub(super) const PIXEL_REACH: f32 = 0.501;

/// A line is in doubt if `H² - y²` is within this share of `H²` of zero. The difference is good to
/// 1.2e-6 of `H²`, so on any other line the chord is good to 3e-5 of the major radius.
const NEARLY_TANGENT: f32 = 4e-4;
/// Twice that error of a chord, and twice the rounding of a position within the box.
const CHORD_ERROR: f32 = 6e-5;
const POSITION_ERROR: f32 = 4e-6;

/// Up to this radius an ellipse can cross only the row and the column that are nearest its centre.
const MAX_RUN_RADIUS: f32 = 0.49;

/// The half chord of a line that misses the ellipse, which leaves every margin far below zero.
const MISSES: f32 = -1e3;

/// The chords that the rows, or the columns, cut from the ellipses.
#[derive(Clone, Copy)]
struct Chords<S: Simd> {
    /// The square of how far the ellipse reaches across the lines.
    square: f32x16<S>,
    slope: f32x16<S>,
    stretch: f32x16<S>,
}

impl<S: Simd> Chords<S> {
    #[inline(always)]
    fn new(ovals: &Ovals<S>, axis: usize) -> Self {
        let (square, per_square) = (ovals.squares[axis], ovals.squares[axis].recip());
        Self { square, slope: ovals.skew * per_square, stretch: ovals.radii * per_square }
    }

    /// Returns `[at, middle, half chord]` for the line at a distance from the centre.
    #[inline(always)]
    fn on(&self, at: f32x16<S>, doubt: &mut mask32x16<S>) -> [f32x16<S>; 3] {
        let room = self.square - at * at;
        *doubt |= is_nearly_tangent(room, self.square);
        let half_chord = room.abs().sqrt() * self.stretch;
        [at, at * self.slope, room.simd_gt(0.0).select(half_chord, f32x16::splat(at.simd, MISSES))]
    }
}

#[inline(always)]
fn is_nearly_tangent<S: Simd>(room: f32x16<S>, square: f32x16<S>) -> mask32x16<S> {
    room.abs().simd_le(square * NEARLY_TANGENT)
}

struct Speck<S: Simd> {
    rows: Chords<S>,
    /// The next row, counted from the shape's own pixel, and the centre from there.
    row_number: i32x16<S>,
    centre_y: f32x16<S>,
    row: [f32x16<S>; 3],
    /// -1 for an outline and 0 for a fill. It scales how much the depth inside a chord counts.
    inward: f32x16<S>,
    /// The margin that was nearest zero so far.
    closest: f32x16<S>,
    doubt: mask32x16<S>,
}

impl<S: Simd> Kernel<S> for Speck<S> {
    #[inline(always)]
    fn next_row(&mut self, _: &Lines) {
        self.row = self.rows.on(float(self.row_number) - self.centre_y, &mut self.doubt);
        self.row_number += 1;
    }

    #[inline(always)]
    fn quad(&mut self, lines: &mut Lines, column: usize) -> [i32x16<S>; Block::SIDE] {
        let (simd, [y, row_middle, row_half]) = (self.centre_y.simd, self.row);
        let mut coverage = [self.row_number; Block::SIDE];
        for (pixel, coverage) in coverage.iter_mut().enumerate() {
            let [x, middle, half, _] = &lines.columns[Block::SIDE * column + pixel];
            let along_row = (f32x16::load_array_ref(simd, x) - row_middle).abs() - row_half;
            let along_column = (y - f32x16::load_array_ref(simd, middle)).abs()
                - f32x16::load_array_ref(simd, half);
            let gap = (along_row.max(along_row * self.inward))
                .min(along_column.max(along_column * self.inward));
            self.closest = self.closest.min((gap - 0.5).abs());
            *coverage = gap.simd_lt(0.5).to_vector() & i32::from(FULL_COVERAGE);
        }
        coverage
    }
}

#[inline(always)]
pub(super) fn cover<L: Lanes>(
    lanes: L,
    site: &Site<L::Math>,
    layers: &GroupLayers<'_, L::Math>,
    scratch: &mut Scratch,
) -> Covered {
    let (simd, shapes, swell) = (lanes.math(), layers.shapes, Oval::SWELL as f32);
    let mut ovals =
        Ovals::new([shapes.rx + swell, shapes.ry + swell], Directions::at_degrees(shapes.angle));
    let mut centre = [site.centres[0].fraction, site.centres[1].fraction];

    // Step 1: an ellipse that crosses no row and no column lights the pixel nearest its centre. A
    // small circle on that pixel's centre lights just the same.
    let rooms =
        [ovals.squares[0] - centre[0] * centre[0], ovals.squares[1] - centre[1] * centre[1]];
    let mut doubt = is_nearly_tangent(rooms[0], ovals.squares[0])
        | is_nearly_tangent(rooms[1], ovals.squares[1]);
    let (misses, zero) = (rooms[0].max(rooms[1]).simd_lt(0.0), f32x16::splat(simd, 0.0));
    let reach = [ovals.squares[0].sqrt() + PIXEL_REACH, ovals.squares[1].sqrt() + PIXEL_REACH];
    let [width_squared, height_squared] = &mut ovals.squares;
    for square in [width_squared, height_squared, &mut ovals.radii] {
        *square = misses.select(f32x16::splat(simd, 0.25 * 0.25), *square);
    }
    ovals.skew = misses.select(zero, ovals.skew);
    centre = [misses.select(zero, centre[0]), misses.select(zero, centre[1])];

    // Step 2: find the chord of each column.
    let boxes = site.boxes(reach, true);
    let ([mut left, top], columns) = (site.offsets(&boxes), Chords::new(&ovals, 0));
    for stored in &mut scratch.lines.columns[..Block::SIDE * boxes.most[0].min(MAX_COLUMNS)] {
        let [x, middle, half] = columns.on(float(left) - centre[0], &mut doubt);
        [stored[0], stored[1], stored[2]] = [*x, *middle, *half];
        left += 1;
    }

    // Step 3: test each pixel against the chords of its row and its column.
    let mut speck = Speck {
        rows: Chords::new(&ovals, 1),
        row_number: top,
        centre_y: centre[1],
        row: [zero; 3],
        inward: layers.is_stroke.select(f32x16::splat(simd, -1.0), zero),
        closest: f32x16::splat(simd, 1.0),
        doubt,
    };
    let covered = blocks::fill(lanes, &mut speck, &boxes, scratch);
    let is_close = speck.closest.simd_le(shapes.major_radius() * CHORD_ERROR + POSITION_ERROR);
    Covered { doubts: (speck.doubt | is_close).to_bitmask() as u16, ..covered }
}

impl<S: Simd> GroupLayers<'_, S> {
    /// Finds the crisp layers, far smaller than a pixel, whose pixels are a single run of one or
    /// two. A stamp draws those. Returns their lanes and the left, top, right and bottom pixel of
    /// each run, unless no layer is that small.
    #[inline(always)]
    pub(crate) fn speck_runs(&self, shift: Shift) -> Option<(mask32x16<S>, [i32x16<S>; 4])> {
        let (shapes, swell) = (self.shapes, Oval::SWELL as f32);
        let is_tiny = shapes.major_radius().simd_le(MAX_RUN_RADIUS);
        if !is_tiny.any_true() {
            return None;
        }
        let ovals = Ovals::new(
            [shapes.rx + swell, shapes.ry + swell],
            Directions::at_degrees(shapes.angle),
        );
        let (centres, zero) = (shapes.centres(shift), f32x16::splat(shapes.x.simd, 0.0));
        let mut doubt = mask32x16::splat(zero.simd, false);
        let mut sides = [centres[0].pixel, centres[1].pixel, centres[0].pixel, centres[1].pixel];
        let (mut crosses_both, mut leaves_pixel) = (!doubt, doubt);
        for (along, across) in [(0, 1), (1, 0)] {
            // The ends of the chord light the pixels nearest them. A line that misses lights no
            // other pixel than the one nearest the centre.
            let [_, middle, half] =
                Chords::new(&ovals, across).on(-centres[across].fraction, &mut doubt);
            let (crosses, middle) = (half.simd_ge(0.0), centres[along].fraction + middle);
            crosses_both &= crosses;
            for (side, end) in [(along, middle - half), (along + 2, middle + half)] {
                let end = crosses.select(end, zero);
                doubt |=
                    (end.abs() - 0.5).abs().simd_le(MAX_RUN_RADIUS * CHORD_ERROR + POSITION_ERROR);
                // A true comparison is -1.
                sides[side] += end.simd_lt(-0.5).to_vector() - end.simd_gt(0.5).to_vector();
                leaves_pixel |= end.abs().simd_gt(0.5);
            }
        }
        let is_run = !(doubt | (crosses_both & leaves_pixel));
        Some((is_tiny & is_run & self.accepted_by(Strategy::Speck, false), sides))
    }

    /// Up to this radius, a crisp fill lights only the pixel nearest its centre and the eight
    /// around it.
    pub(crate) const MAX_MASK_RADIUS: f32 = 0.99;

    /// Tests those nine pixels of rotated fills. Returns the lanes that are known, the first column
    /// and row, and a bit for each pixel, row by row.
    #[inline(always)]
    pub(crate) fn speck_masks(&self, shift: Shift) -> (mask32x16<S>, [i32x16<S>; 2], i32x16<S>) {
        let (shapes, swell, simd) = (self.shapes, Oval::SWELL as f32, self.shapes.x.simd);
        let ovals = Ovals::new(
            [shapes.rx + swell, shapes.ry + swell],
            Directions::at_degrees(shapes.angle),
        );
        let (centres, mut doubt) = (shapes.centres(shift), mask32x16::splat(simd, false));
        let mut lines = [[[shapes.x; 3]; 3]; 2];
        for (axis, lines) in lines.iter_mut().enumerate() {
            let chords = Chords::new(&ovals, axis);
            for (step, line) in [-1.0, 0.0, 1.0].into_iter().zip(lines) {
                *line = chords.on(-centres[axis].fraction + step, &mut doubt);
            }
        }
        let (mut masks, mut closest) = (i32x16::splat(simd, 0), f32x16::splat(simd, 1.0));
        for (first, [y, row_middle, row_half]) in (0..).step_by(3).zip(lines[1]) {
            for (bit, [x, middle, half]) in (first..).zip(lines[0]) {
                let gap = ((x - row_middle).abs() - row_half).min((y - middle).abs() - half);
                closest = closest.min((gap - 0.5).abs());
                masks |= gap.simd_lt(0.5).to_vector() & 1i32 << bit;
            }
        }
        doubt |= closest.simd_le(Self::MAX_MASK_RADIUS * CHORD_ERROR + POSITION_ERROR);
        // An ellipse that crosses no row and no column lights the pixel nearest its centre.
        masks |= masks.simd_eq(0).to_vector() & 1 << 4;
        let fits =
            shapes.major_radius().simd_le(Self::MAX_MASK_RADIUS) & self.half_width.simd_eq(0.0);
        let is_known = fits & !self.is_stroke & self.accepted_by(Strategy::Speck, false) & !doubt;
        (is_known, [centres[0].pixel - 1, centres[1].pixel - 1], masks)
    }
}
