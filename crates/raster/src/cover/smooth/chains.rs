//! The area under edges shorter than a pixel, eight at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16, i32x8, u32x8};

use super::Accumulator;
use super::area::FULL;
use crate::geometry::{Oval, Sampling, Vertices};

/// What eight edges add to each of the two rows that they may touch: where, and four cells' worth.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Changes {
    places: [[u32; 8]; 2],
    cells: [[[i16; 4]; 8]; 2],
}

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

        stride: accumulator.stride as f32,
    };
    sampling.sample(simd, centre, grid.top..grid.top + accumulator.rows.len() as f32, vertices);

    // Rows outside go to places after the last cell. Those take turns, or each would wait for the last.
    let (sink, mut turn) = (accumulator.len(), 0);
    let sinks = u32x8::load_array(simd, [0, 4, 8, 12, 16, 20, 24, 28]) + sink as u32;
    let groups = vertices.groups();
    let count = vertices.chains().len() * groups;
    if accumulator.pending.len() < count {
        accumulator.pending.resize(count.next_power_of_two(), Changes::default());
    }
    let pending = &mut accumulator.pending[..count];
    // Coverage starts at the outer left side and at the hole's right side.
    for (i, (chain, sign)) in vertices.chains().iter().zip([1.0, -1.0, -1.0, 1.0]).enumerate() {
        for (edges, changes) in chain.edges(simd, groups).zip(&mut pending[i * groups..]) {
            grid.changes(edges, sign, sinks + turn % 128, changes);
            turn += 32;
        }
    }

    // Lane by lane. Neighbouring edges touch overlapping cells, and adding them one after the other
    // would make each load wait for the store before it to retire.
    //
    // A sampled shape is at most 2,000 pixels wide, so its places fit 16 bits. With an array this
    // long, no index then needs a check.
    const REACH: usize = (1 << 16) + 4;
    if accumulator.cells.len() < REACH {
        accumulator.cells = vec![0; REACH];
    }
    let Some(cells) = accumulator.cells.first_chunk_mut::<REACH>() else { return };
    for lane in 0..8 {
        // Chains come in pairs, so the count is even.
        for [first, second] in pending.as_chunks().0 {
            for (changes, row) in [(first, 0), (first, 1), (second, 0), (second, 1)] {
                let place = usize::from(changes.places[row][lane] as u16);
                for (cell, change) in
                    cells[place..place + 4].iter_mut().zip(changes.cells[row][lane])
                {
                    *cell = cell.wrapping_add(change);
                }
            }
        }
    }
    cells[sink..][..128].fill(0);
}

/// The accumulator's layout, in the coordinates of the vertices.
struct Grid {
    left: f32,
    last: f32,
    top: f32,
    stride: f32,
}

/// Steeper edges are leaned by this much, so that the area under them can be found by a division.
const LEAST_WIDTH: f32 = 1.0 / 1024.0;

impl Grid {
    #[inline(always)]
    fn changes<S: Simd>(
        &self,
        [x0, y0, x1, y1]: [f32x8<S>; 4],
        sign: f32,
        sinks: u32x8<S>,
        changes: &mut Changes,
    ) {
        let (x0, x1) = (x0.max(self.left).min(self.last), x1.max(self.left).min(self.last));
        let (y0, y1) = ((y0 * FULL).floor(), (y1 * FULL).floor());
        let (column, row) = (x0.min(x1).floor(), (y0.min(y1) * FULL.recip()).floor());

        // Rows above the accumulator come out negative, and so wrap past the sink like those below.
        let place = row * self.stride + column - (self.top * self.stride + self.left);
        let place = place.to_int::<i32x8<S>>().cast_unsigned();
        changes.places = [*place.min(sinks), *(place + self.stride as u32).min(sinks)];

        // The edge is split where it leaves its first row. From here on, x counts from the line
        // between the two columns that it may touch.
        let line = row * FULL + FULL;
        let (height, upper) = (y1 - y0, y1.min(line) - y0.min(line));
        let (start, width) =
            (x0 - column - 1.0, (x1 - x0).abs().max(LEAST_WIDTH).copysign(x1 - x0));
        let xs = [start, start + width * (upper / height.max(1.0)).max(0.0), start + width];
        let (height, upper) = (height * sign, upper * sign);

        // The area between the edge and that line, where the edge is right of it.
        let (right, half_slope) =
            ([xs[0].max(0.0), xs[1].max(0.0), xs[2].max(0.0)], height / (width + width));
        for (part, height) in [(0, upper), (1, height - upper)] {
            let third =
                (right[part + 1] - right[part]) * (right[part + 1] + right[part]) * half_slope;
            let first = (third - (xs[part] + xs[part + 1]) * (height * 0.5)).to_int::<i32x8<S>>();
            let third = third.to_int::<i32x8<S>>();
            let second = height.to_int::<i32x8<S>>() - first - third;

            let (low, high) = ((first & 0xffff) | (second << 16)).interleave(third & 0xffff);
            low.bitcast::<i16x16<S>>().store_slice(changes.cells[part][..4].as_flattened_mut());
            high.bitcast::<i16x16<S>>().store_slice(changes.cells[part][4..].as_flattened_mut());
        }
    }
}
