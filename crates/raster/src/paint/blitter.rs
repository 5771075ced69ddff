//! The one interface between coverage and pixels.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use crate::color::Packed;
use crate::geometry::Layer;
use crate::simd::{LEAST_COVERAGE, set_bits};

/// The memory of one band, from its first pixel to its last.
pub(crate) struct Target<'a> {
    pub(crate) bytes: &'a mut [u8],
    /// The bytes from one row to the next.
    pub(crate) stride: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// Paints on one band. Each call carries a batch, so a strategy is compiled once for all sinks.
///
/// Pixels are named by their *place*, the number that [`addressing`](Self::addressing) gives them.
/// Callers keep every pixel that they name within the band.
pub(crate) trait Blitter {
    fn addressing(&self) -> Addressing;

    /// Sets every pixel.
    fn clear(&mut self, pixel: [u8; 4]);

    /// Says that what follows is this layer of the shape at an index, which is not flat; or that
    /// it is flat again.
    fn set_paint(&mut self, _layer: Option<(u32, Layer)>) {}

    /// Paints runs that do not overlap.
    fn runs(&mut self, color: Packed, runs: &Runs);

    /// Paints *quads* that do not overlap: four pixels of a row, each with its alpha scaled by its
    /// share of [`FULL_COVERAGE`](crate::simd::FULL_COVERAGE).
    fn quads(&mut self, color: Packed, addresses: &[u32], coverage: &[[i16; 4]]);

    /// Paints a quad that a side of the canvas has cut short.
    fn short_quad(&mut self, color: Packed, address: u32, coverage: &[i16]);

    /// Paints the blocks of several layers, in order.
    fn blocks(&mut self, blocks: Blocks<'_>) {
        blocks.paint_as_quads(self);
    }

    /// Paints the masks of several layers, in order.
    fn masks(&mut self, masks: Masks<'_>);

    /// Paints single pixels in order, in colours that [hide](super::Compositor::is_opaque) what is under them.
    fn pixels(&mut self, addresses: &[u32], colors: &[u32]);
}

/// A sink whose places are offsets in its target.
pub(super) trait Surface: Blitter {
    fn target(&mut self) -> Target<'_>;
}

/// A pixel's place is `row · row_step + (column << column_shift)`, with the row counted in the band.
#[derive(Clone, Copy)]
pub(crate) struct Addressing {
    pub(crate) row_step: u32,
    pub(crate) column_shift: u32,
}

impl Addressing {
    /// It wraps, so that a place off the band can be the origin for others that are on it.
    #[inline(always)]
    pub(crate) fn address(self, row: i32, column: i32) -> u32 {
        (row as u32).wrapping_mul(self.row_step).wrapping_add((column as u32) << self.column_shift)
    }

    #[inline(always)]
    pub(crate) fn addresses<S: Simd>(self, rows: u32x8<S>, columns: u32x8<S>) -> u32x8<S> {
        rows * self.row_step + (columns << self.column_shift)
    }

    /// For `row · 256 + column`. Taking that for the column, and making up for it in the row's step,
    /// saves parting the two.
    #[inline(always)]
    pub(crate) fn addresses_of_bytes<S: Simd>(self, positions: u32x8<S>) -> u32x8<S> {
        let row_step = self.row_step.wrapping_sub(256 << self.column_shift);
        Self { row_step, ..self }.addresses(positions >> 8, positions)
    }
}

/// Stretches of fully covered pixels, each within one row. Some may be empty.
#[repr(C, align(64))]
pub(crate) struct Runs {
    pub(crate) addresses: [[u32; 8]; Self::GROUPS],
    pub(crate) lengths: [[i32; 8]; Self::GROUPS],
    /// The groups of eight in use.
    pub(crate) groups: usize,
}

impl Runs {
    /// A sink sorts runs by length into sets of one word each.
    pub(crate) const GROUPS: usize = u64::BITS as usize / 8;

    /// For each limit, a bit for each run that is longer. Each class of length then gets a loop of
    /// its own, so that no branch depends on one run.
    #[inline(always)]
    pub(super) fn longer_than<S: Simd, const N: usize>(
        &self,
        simd: S,
        limits: [usize; N],
    ) -> [u64; N] {
        let mut sets = [0; N];
        for lengths in self.lengths[..self.groups].iter().rev() {
            let lengths = i32x8::load_array_ref(simd, lengths);
            for (set, limit) in sets.iter_mut().zip(limits) {
                *set = *set << 8 | lengths.simd_gt(limit as i32).to_bitmask();
            }
        }
        sets
    }

    /// The place and length of each run in a set.
    #[inline(always)]
    pub(super) fn among(&self, set: u64) -> impl Iterator<Item = (u32, usize)> {
        set_bits(set).map(|run| {
            (self.addresses.as_flattened()[run], self.lengths.as_flattened()[run] as usize)
        })
    }
}

impl Default for Runs {
    fn default() -> Self {
        Self { addresses: [[0; 8]; _], lengths: [[0; 8]; _], groups: 0 }
    }
}

/// The coverage of 4 × 4 pixels, row by row, as shares of [`FULL_COVERAGE`](crate::simd::FULL_COVERAGE).
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Block(pub(crate) [i16; 16]);

impl Block {
    pub(crate) const SIDE: usize = 4;

    #[inline(always)]
    pub(crate) fn quads(&self) -> &[[i16; Self::SIDE]] {
        self.0.as_chunks().0
    }
}

/// A layer's colour, and the range of its blocks. They do not overlap one another.
#[derive(Clone, Copy)]
pub(crate) struct BlockLayer {
    pub(crate) color: Packed,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Several layers whose coverage is stored as blocks.
#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    pub(crate) blocks: &'a [Block],
    /// The top left pixel of each block, with its row in the high half and its column in the low.
    pub(crate) corners: &'a [u32],
    pub(crate) layers: &'a [BlockLayer],
}

impl Blocks<'_> {
    /// Paints the rows of the blocks as quads, without those that are empty.
    pub(super) fn paint_as_quads(self, blitter: &mut (impl Blitter + ?Sized)) {
        /// The blocks whose quads are painted with one call.
        const AT_ONCE: usize = 32;
        let (Self { blocks, corners, layers }, addressing) = (self, blitter.addressing());
        let mut addresses = [0; AT_ONCE * Block::SIDE];
        let mut coverage = [[0; Block::SIDE]; AT_ONCE * Block::SIDE];
        for &BlockLayer { color, start, end } in layers {
            let range = start as usize..end as usize;
            for (blocks, corners) in
                blocks[range.clone()].chunks(AT_ONCE).zip(corners[range].chunks(AT_ONCE))
            {
                let mut len = 0;
                for (block, &corner) in blocks.iter().zip(corners) {
                    let [column, top] = Self::position(corner);
                    for (row, quad) in (top..).zip(block.quads()) {
                        (addresses[len], coverage[len]) = (addressing.address(row, column), *quad);
                        len += usize::from(quad[0] | quad[1] | quad[2] | quad[3] >= LEAST_COVERAGE);
                    }
                }
                blitter.quads(color, &addresses[..len], &coverage[..len]);
            }
        }
    }

    /// Returns the column and the row of a corner. The column is negative left of the canvas.
    #[inline(always)]
    pub(crate) fn position(corner: u32) -> [i32; 2] {
        [(corner as i16).into(), (corner >> 16) as i32]
    }
}

/// Windows of eight pixels in a row, of which a bit each says whether to paint it.
#[derive(Clone, Copy)]
pub(crate) struct Masks<'a> {
    pub(crate) addresses: &'a [u32],
    /// From bit [`FIRST_BIT`](Self::FIRST_BIT) on. Lower bits mean nothing.
    pub(crate) bits: &'a [u32],
    /// Each window's index in `colors`.
    pub(crate) layers: &'a [u8],
    pub(crate) colors: &'a [Packed],
}

impl Masks<'_> {
    pub(crate) const WIDTH: usize = 8;
    pub(crate) const FIRST_BIT: usize = 24;
    /// The most colours in a batch. Prepared for AVX2 they take 2 KiB of the L1 cache.
    pub(crate) const MAX_LAYERS: usize = 32;

    /// The first column and the length of each run in a window's bits.
    #[inline(always)]
    pub(super) fn runs(bits: u32) -> impl Iterator<Item = (u32, u32)> {
        let bits = u64::from(bits >> Self::FIRST_BIT);
        // Runs start and end in turn where a bit differs from the one before.
        let mut changes = set_bits(bits ^ bits << 1);
        std::iter::from_fn(move || {
            let (first, end) = (changes.next()?, changes.next()?);
            Some((first as u32, (end - first) as u32))
        })
    }
}
