//! The area under edges shorter than a pixel, eight at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16, i32x8};

use super::Accumulator;
use crate::curve::{Oval, Sampling, Vertices};
use crate::simd::FULL_COVERAGE;

const FULL: f32 = FULL_COVERAGE as f32;

#[inline(always)]
pub(super) fn add<S: Simd>(
    simd: S,
    oval: &Oval,
    sampling: &Sampling,
    vertices: &mut Vertices,
    accumulator: &mut Accumulator,
) {
    // Pixel (x, y) is the square from there to (x + 1, y + 1), counted from the centre's own pixel.
    let (origin_x, origin_y) = ((oval.x + 0.5).floor(), (oval.y + 0.5).floor());
    let centre = [(oval.x + 0.5 - origin_x) as f32, (oval.y + 0.5 - origin_y) as f32];
    let grid = Grid {
        left: (accumulator.columns.start - origin_x as i32) as f32,
        last: (accumulator.columns.end - 1 - origin_x as i32) as f32,
        top: (accumulator.rows.start - origin_y as i32) as f32,
        height: accumulator.rows.len() as f32,
        stride: accumulator.stride as f32,
    };
    sampling.sample(simd, centre, grid.top..grid.top + grid.height, vertices);

    let count = 2 * vertices.chains().len() * vertices.groups();
    if accumulator.pending.len() < count {
        accumulator.pending.resize(count.next_power_of_two(), Default::default());
    }
    let pending = &mut accumulator.pending[..count];
    let mut slots = pending.as_chunks_mut::<2>().0.iter_mut();
    // Coverage starts at the outer left side and at the hole's right side.
    for (chain, sign) in vertices.chains().iter().zip([1.0, -1.0, -1.0, 1.0]) {
        for (group, slot) in (0..vertices.groups()).zip(&mut slots) {
            *slot = grid.changes(chain.edges(simd, group), sign);
        }
    }

    // Lane by lane. Neighbouring edges touch overlapping cells, and adding them one after the other
    // would make each load wait for the store before it to retire.
    let cells = &mut accumulator.cells[..];
    for lane in 0..8 {
        for (places, changes) in pending.iter() {
            let place = places[lane] as usize;
            for (cell, change) in cells[place..place + 4].iter_mut().zip(changes[lane]) {
                *cell = cell.wrapping_add(change);
            }
        }
    }
}

/// The accumulator's layout, in the coordinates of the vertices.
struct Grid {
    left: f32,
    last: f32,
    top: f32,
    height: f32,
    stride: f32,
}

impl Grid {
    /// What eight edges add to the two rows that each may touch.
    #[inline(always)]
    fn changes<S: Simd>(
        &self,
        [x0, y0, x1, y1]: [f32x8<S>; 4],
        sign: f32,
    ) -> [([u32; 8], [[i16; 4]; 8]); 2] {
        let (x0, x1) = (x0.max(self.left).min(self.last), x1.max(self.left).min(self.last));
        let (y0, y1) = ((y0 * FULL).floor(), (y1 * FULL).floor());
        let (column, row) = (x0.min(x1).floor(), (y0.min(y1) * FULL.recip()).floor());

        let line = row * FULL + FULL;
        let (height, upper) = (y1 - y0, y1.min(line) - y0.min(line));
        // From the line between the two columns that the edge may touch.
        let (x0, x1) = (x0 - column - 1.0, x1 - column - 1.0);
        let split = x0 + (x1 - x0) * (upper / height.max(1.0)).max(0.0);

        let row = row - self.top;
        let place = row * self.stride + column + (Accumulator::SINK as f32 - self.left);
        [
            (self.place(place, row), trapezoid(x0, split, upper * sign)),
            (
                self.place(place + self.stride, row + 1.0),
                trapezoid(split, x1, (height - upper) * sign),
            ),
        ]
    }

    #[inline(always)]
    fn place<S: Simd>(&self, place: f32x8<S>, row: f32x8<S>) -> [u32; 8] {
        let is_inside = row.simd_ge(0.0) & row.simd_lt(self.height);
        *is_inside.select(place, f32x8::splat(place.simd, 0.0)).to_int::<i32x8<S>>().cast_unsigned()
    }
}

/// The changes to three cells from an edge within one row that goes from `x0` to `x1`, both within
/// a pixel of the line between the first two cells.
#[inline(always)]
fn trapezoid<S: Simd>(x0: f32x8<S>, x1: f32x8<S>, height: f32x8<S>) -> [[i16; 4]; 8] {
    let (right0, right1) = (x0.max(0.0), x1.max(0.0));
    // The share of the edge that is right of the line, and its mean distance on each side.
    let share = ((right1 - right0).abs() + 1e-12) / ((x1 - x0).abs() + 1e-12);
    let (half, right) = (height * 0.5, (right0 + right1) * share);
    let first = (half * (right - x0 - x1)).to_int::<i32x8<S>>();
    let third = (half * right).to_int::<i32x8<S>>();
    let second = height.to_int::<i32x8<S>>() - first - third;

    let (low, high) = ((first & 0xffff) | (second << 16)).interleave(third & 0xffff);
    let mut changes = [[0; 4]; 8];
    low.bitcast::<i16x16<S>>().store_slice(changes[..4].as_flattened_mut());
    high.bitcast::<i16x16<S>>().store_slice(changes[4..].as_flattened_mut());
    changes
}
