//! Where a group's coverage goes: blocks of 4 × 4 pixels, stored layer by layer.
//!
//! A kernel has one pixel of sixteen layers in a vector, and painting wants sixteen pixels of one
//! layer. With two pixels in each lane, a transposition turns the first into the second.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i16x32, i32x16, mask32x16, u32x16};

use super::{GroupLayers, Scratch};
use crate::PixelFormat;
use crate::cover::faintness::faint_alphas;
use crate::geometry::{BAND_ROWS, Band, Centres, GROUP};
use crate::paint::{Block, FaintLayers, Paints};
use crate::simd::{FULL_COVERAGE, Lanes, SHOWS, lane_numbers};

const SIDE: usize = Block::SIDE;
/// The most blocks in a row of a [`Kernel`]'s box.
pub(super) const MAX_COLUMNS: usize = 14;

/// Where a group's layers are to be covered.
pub(super) struct Site<S: Simd> {
    pub(super) band: Band,
    pub(super) centres: [Centres<S>; 2],
    /// The lanes that hold a layer.
    pub(super) is_used: mask32x16<S>,
    pub(super) boost: Boost<S>,
}

/// Whose coverage is amplified, because even a small share of a pixel must count.
#[derive(Clone, Copy)]
pub(crate) enum Boost<S: Simd> {
    None,
    /// That of every layer, on a canvas of density.
    Density,
    /// That of the faint layers. These are their alphas, with zero for the other layers.
    Faint(f32x16<S>),
}

impl<S: Simd> Boost<S> {
    /// Takes the colours of the layers, and the indices of their shapes.
    #[inline(always)]
    pub(crate) fn of(
        paints: &Paints<'_>,
        (layers, is_fill): (&GroupLayers<'_, S>, mask32x16<S>),
        colors: u32x16<S>,
        indices: u32x16<S>,
    ) -> Self {
        let which = paints.faint_layers();
        if paints.compositor.format == PixelFormat::Density {
            return Self::Density;
        } else if which == FaintLayers::None {
            return Self::None;
        }
        let alphas = faint_alphas(which, layers, paints.alphas(colors, indices, is_fill), is_fill);
        if alphas.simd_gt(0.0).any_true() { Self::Faint(alphas) } else { Self::None }
    }
}

/// The blocks that hold each layer of a group.
#[derive(Clone, Copy)]
pub(super) struct Boxes<S: Simd> {
    /// The first column, and the first row counted from the top of the band.
    pub(super) first: [i32x16<S>; 2],
    /// The number of blocks across and down.
    pub(super) counts: [i32x16<S>; 2],
    /// The largest of each count.
    pub(super) most: [usize; 2],
    /// The lanes whose blocks reach outside the band.
    overhangs: mask32x16<S>,
}

impl<S: Simd> Site<S> {
    /// Returns blocks for the band's pixels within `reach` of each centre, along each axis.
    /// Unless it `clips_columns`, the blocks also hold the columns that are off the canvas.
    #[inline(always)]
    pub(super) fn boxes(&self, reach: [f32x16<S>; 2], clips_columns: bool) -> Boxes<S> {
        let zero = i32x16::splat(reach[0].simd, 0);
        let mut boxes =
            Boxes { first: [zero; 2], counts: [zero; 2], most: [0; 2], overhangs: !self.is_used };
        let Band { width, top, height, .. } = self.band;
        for (axis, start, len) in [(0, 0, width), (1, top, height)] {
            let [first, last] = self.centres[axis].within(reach[axis]);
            let (mut first, mut last) = (first - start, last - start);
            let clips = axis == 1 || clips_columns;
            if clips {
                (first, last) = (first.max(0), last.min(len - 1));
            }
            let count = self.is_used.select(((last - first + SIDE as i32) >> 2).max(0), zero);
            let room = -(count << 2) + len;
            if clips {
                // Whole blocks are a little larger than the box. Move them back inside the band.
                first = first.min(room).max(0);
            }
            boxes.overhangs |= first.simd_lt(0) | first.simd_gt(room);
            (boxes.first[axis], boxes.counts[axis]) = (first, count);
            boxes.most[axis] = count.reduce_max() as usize;
        }
        boxes
    }

    /// Returns the first column and row of each box, counted from the pixel at the shape's centre.
    #[inline(always)]
    pub(super) fn offsets(&self, boxes: &Boxes<S>) -> [i32x16<S>; 2] {
        [
            boxes.first[0] - self.centres[0].pixel,
            boxes.first[1] + self.band.top - self.centres[1].pixel,
        ]
    }
}

/// What a kernel stored for each lane.
#[derive(Clone, Copy)]
pub(super) struct Covered {
    /// The first of the lane's blocks in the [`BlockStore`], and the one after the last.
    pub(super) starts: [u32; GROUP],
    pub(super) ends: [u32; GROUP],
    /// A bit for each lane whose blocks must be clipped to the band.
    pub(super) overhangs: u16,
    /// A bit for each lane that single precision could not decide.
    pub(super) doubts: u16,
}

/// The blocks of a window that have any coverage.
#[derive(Default)]
pub(super) struct BlockStore {
    pub(super) blocks: Vec<Block>,
    /// The [corner](crate::paint::Blocks::corners) of each block.
    pub(super) corners: Vec<u32>,
    pub(super) len: usize,
}

impl BlockStore {
    /// Sets aside room for the boxes of a group, and returns where each lane's blocks start.
    #[inline(always)]
    pub(super) fn reserve<S: Simd>(&mut self, boxes: &Boxes<S>) -> Covered {
        // An empty block is written too and then overwritten, so each lane needs one to spare.
        let (needed, mut starts) = (*(boxes.counts[0] * boxes.counts[1] + 1), [0; GROUP]);
        for (start, needed) in starts.iter_mut().zip(needed) {
            *start = self.len as u32;
            self.len += needed as usize;
        }
        if self.blocks.len() < self.len {
            self.grow();
        }
        Covered { starts, ends: starts, overhangs: boxes.overhangs.to_bitmask() as u16, doubts: 0 }
    }

    #[cold]
    fn grow(&mut self) {
        let len = (2 * self.len).next_power_of_two();
        self.blocks.resize(len, Block::default());
        self.corners.resize(len, 0);
    }
}

/// Two pixels' coverage in each lane, clamped to its range.
#[inline(always)]
pub(super) fn pair<S: Simd>(first: i32x16<S>, second: i32x16<S>) -> u32x16<S> {
    let both: i16x32<S> = (first & 0xffff | second << 16).bitcast();
    both.max(0).min(FULL_COVERAGE).bitcast()
}

/// Working memory for a [`Kernel`].
#[repr(align(64))]
pub(super) struct Lines {
    /// Up to four numbers for each column or vertical pixel border of a box.
    pub(super) columns: [[[f32; GROUP]; 4]; SIDE * MAX_COLUMNS + 1],
    /// Up to seven numbers for each row or horizontal pixel border.
    pub(super) rows: [[[f32; GROUP]; 7]; BAND_ROWS + 1],
    /// One number for each column, which a kernel carries from row to row.
    pub(super) carried: [[[f32; GROUP]; SIDE]; MAX_COLUMNS],
    /// A row of blocks before it is transposed.
    pairs: [[[u32; GROUP]; 2 * SIDE]; MAX_COLUMNS],
}

impl Default for Lines {
    fn default() -> Self {
        Self {
            columns: [[[0.0; _]; _]; _],
            rows: [[[0.0; _]; _]; _],
            carried: [[[0.0; _]; _]; _],
            pairs: [[[0; _]; _]; _],
        }
    }
}

/// A way to find the coverage of every pixel in a group's boxes, from the top row down.
pub(super) trait Kernel<S: Simd> {
    /// Moves on to the next row.
    fn next_row(&mut self, lines: &Lines);

    /// Returns the coverage of the row's four pixels in one column of blocks. It is called for each
    /// column in turn. A value may be a little outside the range of coverage.
    fn quad(&mut self, lines: &mut Lines, column: usize) -> [i32x16<S>; SIDE];
}

/// Runs a kernel over the boxes, and stores the blocks that have any coverage.
#[inline(always)]
pub(super) fn fill<L: Lanes>(
    lanes: L,
    kernel: &mut impl Kernel<L::Math>,
    boxes: &Boxes<L::Math>,
    Scratch { blocks: store, lines, .. }: &mut Scratch,
) -> Covered {
    let (simd, mut covered) = (lanes.math(), store.reserve(boxes));
    let blocks = &mut store.blocks[..];
    let corners = &mut store.corners[..blocks.len()];
    let (mut next, columns) =
        (u32x16::load_array(simd, covered.starts), boxes.most[0].min(MAX_COLUMNS));
    for row in 0..boxes.most[1] as i32 {
        // Step 1: cover four rows of pixels.
        for line in 0..SIDE {
            kernel.next_row(lines);
            for column in 0..columns {
                let [a, b, c, d] = kernel.quad(lines, column);
                lines.pairs[column][2 * line] = *pair(a, b);
                lines.pairs[column][2 * line + 1] = *pair(c, d);
            }
        }
        // Step 2: hand each lane its blocks. A lane moves on only if its block shows.
        let mut corner = (boxes.first[1] + SIDE as i32 * row) << 16 | boxes.first[0];
        for (column, stored) in (0..).zip(&lines.pairs[..columns]) {
            let (mut pairs, mut any) = ([next; 2 * SIDE], u32x16::splat(simd, 0));
            for (pair, stored) in pairs.iter_mut().zip(stored) {
                *pair = u32x16::load_array_ref(simd, stored);
                any |= *pair;
            }
            let (slots, lane_corners) = (*next, *corner);
            for (lane, both) in lanes.transpose(pairs).into_iter().enumerate() {
                let (low, high) = both.bitcast::<i16x32<_>>().split();
                for (lane, block) in [(lane, low), (lane + GROUP / 2, high)] {
                    blocks[slots[lane] as usize] = Block(*block);
                    corners[slots[lane] as usize] = lane_corners[lane] as u32;
                }
            }
            let is_inside = boxes.counts[0].simd_gt(column) & boxes.counts[1].simd_gt(row);
            next -= ((any & SHOWS).simd_ne(0) & is_inside).to_vector().cast_unsigned();
            corner += SIDE as i32;
        }
    }
    covered.ends = *next;
    covered
}

/// Stores the coverage of boxes that are a single block each. They lie side by side in the store.
#[inline(always)]
pub(super) fn store_single<L: Lanes>(
    lanes: L,
    coverage: [[i32x16<L::Math>; SIDE]; SIDE],
    boxes: &Boxes<L::Math>,
    store: &mut BlockStore,
) -> Covered {
    let (simd, start) = (lanes.math(), store.len);
    store.len += GROUP;
    if store.blocks.len() < store.len {
        store.grow();
    }
    let (mut pairs, mut any) = ([u32x16::splat(simd, 0); 2 * SIDE], u32x16::splat(simd, 0));
    for (both, &[first, second]) in pairs.iter_mut().zip(coverage.as_flattened().as_chunks().0) {
        *both = pair(first, second);
        any |= *both;
    }
    let blocks = &mut store.blocks[start..start + GROUP];
    for (lane, both) in lanes.transpose(pairs).into_iter().enumerate() {
        let (low, high) = both.bitcast::<i16x32<_>>().split();
        (blocks[lane], blocks[lane + GROUP / 2]) = (Block(*low), Block(*high));
    }
    let corners = (boxes.first[1] << 16 | boxes.first[0]).cast_unsigned();
    corners.store_slice(&mut store.corners[start..start + GROUP]);
    let shows = (any & SHOWS).simd_ne(0) & boxes.counts[0].min(boxes.counts[1]).simd_gt(0);
    let starts = lane_numbers(simd) + start as i32;
    Covered {
        starts: *starts.cast_unsigned(),
        ends: *(starts - shows.to_vector()).cast_unsigned(),
        overhangs: boxes.overhangs.to_bitmask() as u16,
        doubts: 0,
    }
}
