//! The one interface between coverage and pixels.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::remainders::Remainder;
use crate::color::Packed;
use crate::geometry::Layer;
use crate::simd::{FULL_COVERAGE, LEAST_COVERAGE, baseline, set_bits};

/// The memory of one band, from its first pixel to its last.
pub(crate) struct Target<'a> {
    pub(crate) bytes: &'a mut [u8],
    /// The bytes from one row to the next.
    pub(crate) stride: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl Target<'_> {
    pub(crate) fn reborrow(&mut self) -> Target<'_> {
        Target { bytes: self.bytes, ..*self }
    }

    /// Sets every pixel of a band that has four bytes for each.
    pub(crate) fn fill(&mut self, pixel: [u8; 4]) {
        for row in self.bytes.chunks_mut(self.stride) {
            row.as_chunks_mut().0[..self.width].fill(pixel);
        }
    }
}

/// What a layer is painted with.
#[derive(Clone, Copy)]
pub(crate) struct Ink {
    /// The layer's [word](super::Compositor).
    pub(crate) word: Packed,
    /// For a faint layer, the alpha at full coverage, which then stands in for the word's. For any
    /// other it is zero, or [`STROKE`](Self::STROKE).
    pub(crate) alpha: f32,
}

impl Ink {
    /// The alpha that marks a smooth stroke which is not faint. Nothing is culled behind one.
    pub(crate) const STROKE: f32 = -1.0;

    #[inline(always)]
    pub(crate) const fn plain(word: Packed) -> Self {
        Self { word, alpha: 0.0 }
    }

    #[inline(always)]
    pub(crate) fn is_faint(self) -> bool {
        self.alpha > 0.0
    }
}

/// Paints coverage on one band. Each call carries a batch of work, so the calls can be dynamic, and
/// a strategy is compiled only once for all blitters.
///
/// A pixel is named by its *address*, the number that [`addressing`](Self::addressing) gives it.
/// Callers must keep every address within the band.
pub(crate) trait Blitter {
    fn addressing(&self) -> Addressing;

    /// Sets every pixel of the band.
    fn clear(&mut self, pixel: [u8; 4]);

    /// Announces that the next calls paint this layer of the shape at an index, which has a
    /// gradient or dashes. `None` returns to flat colours.
    fn set_paint(&mut self, _layer: Option<(u32, Layer)>) {}

    /// Paints runs that do not overlap.
    fn runs(&mut self, ink: Ink, runs: &Runs);

    /// Paints *quads* that do not overlap: four pixels of a row, each with its alpha scaled by its
    /// share of [`FULL_COVERAGE`](crate::simd::FULL_COVERAGE).
    fn quads(&mut self, ink: Ink, addresses: &[u32], coverage: &[[i16; 4]]);

    /// Paints a quad that a side of the canvas has cut short.
    fn short_quad(&mut self, ink: Ink, address: u32, coverage: &[i16]);

    /// Paints the blocks of several layers, in order.
    fn blocks(&mut self, blocks: Blocks<'_>) {
        blocks.paint_as_quads(self);
    }

    /// Paints pairs of pixels, in order.
    fn pairs(&mut self, pairs: &[Pair]) {
        for Pair { address, ink, coverage } in pairs {
            self.short_quad(*ink, *address, coverage);
        }
    }

    /// Paints the masks of several layers, in order.
    fn masks(&mut self, masks: Masks<'_>);

    /// Stores single pixels in order. Their colours must be [opaque](super::Compositor::is_opaque).
    fn pixels(&mut self, addresses: &[u32], colors: &[u32]);
}

/// A blitter whose addresses are byte offsets in its target.
pub(super) trait Surface: Blitter {
    fn target(&mut self) -> Target<'_>;

    /// Returns the remainders of the pixels, unless they are known to be all zero.
    fn remainders(&mut self) -> Option<&mut [Remainder]> {
        None
    }
}

/// How a blitter numbers pixels. An address is `row · row_step + (column << column_shift)`, with
/// the row counted from the top of the band.
#[derive(Clone, Copy)]
pub(crate) struct Addressing {
    pub(crate) row_step: u32,
    pub(crate) column_shift: u32,
}

impl Addressing {
    /// Returns a pixel's address. It wraps, so that a pixel off the band can be the origin for
    /// others that are on it.
    #[inline(always)]
    pub(crate) fn address(self, row: i32, column: i32) -> u32 {
        (row as u32).wrapping_mul(self.row_step).wrapping_add((column as u32) << self.column_shift)
    }

    #[inline(always)]
    pub(crate) fn addresses<S: Simd>(self, rows: u32x8<S>, columns: u32x8<S>) -> u32x8<S> {
        rows * self.row_step + (columns << self.column_shift)
    }

    /// Returns the addresses of positions that are packed as `row · 256 + column`. It takes the
    /// whole number for the column and corrects the row's step, which saves separating the two.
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
    /// The number of groups of eight runs that are in use.
    pub(crate) groups: usize,
}

impl Runs {
    /// There are 64 runs, so that a set of them fits in one word.
    pub(crate) const GROUPS: usize = u64::BITS as usize / 8;

    /// Returns, for each limit, the set of runs that are longer. Each class of length can then have
    /// a loop of its own, so that no branch depends on a single run.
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

    /// Returns the address and the length of each run that is not empty.
    #[inline(always)]
    pub(super) fn all(&self) -> impl Iterator<Item = (u32, usize)> {
        self.among(self.longer_than(baseline(), [0])[0])
    }

    pub(super) fn paint_as_quads(&self, ink: Ink, blitter: &mut dyn Blitter) {
        runs_as_quads(ink, &mut self.all(), blitter);
    }

    /// Returns the address and the length of each run in a set.
    #[inline(always)]
    pub(super) fn among(&self, set: u64) -> impl Iterator<Item = (u32, usize)> {
        set_bits(set).map(|run| {
            (self.addresses.as_flattened()[run], self.lengths.as_flattened()[run] as usize)
        })
    }
}

/// Paints runs, given by their addresses and lengths, as fully covered quads.
pub(super) fn runs_as_quads(
    ink: Ink,
    runs: &mut dyn Iterator<Item = (u32, usize)>,
    blitter: &mut dyn Blitter,
) {
    const AT_ONCE: usize = 64;
    let (mut addresses, mut count, full) = ([0; AT_ONCE], 0, [[FULL_COVERAGE; 4]; AT_ONCE]);
    let step = 4 << blitter.addressing().column_shift;
    for (mut address, len) in runs {
        for _ in 0..len / 4 {
            (addresses[count], address, count) = (address, address + step, (count + 1) % AT_ONCE);
            if count == 0 {
                blitter.quads(ink, &addresses, &full);
            }
        }
        if len % 4 > 0 {
            blitter.short_quad(ink, address, &full[0][..len % 4]);
        }
    }
    blitter.quads(ink, &addresses[..count], &full[..count]);
}

impl Default for Runs {
    fn default() -> Self {
        Self { addresses: [[0; 8]; _], lengths: [[0; 8]; _], groups: 0 }
    }
}

/// The coverage of 4 × 4 pixels, row by row, as shares of
/// [`FULL_COVERAGE`](crate::simd::FULL_COVERAGE).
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

/// A layer's ink, and the range of its blocks. They do not overlap one another.
#[derive(Clone, Copy)]
pub(crate) struct BlockLayer {
    pub(crate) ink: Ink,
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

impl<'a> Blocks<'a> {
    /// Returns the blocks of a layer, each with its corner.
    #[inline(always)]
    pub(super) fn of(self, layer: &BlockLayer) -> impl Iterator<Item = (&'a Block, u32)> {
        let range = layer.start as usize..layer.end as usize;
        self.blocks[range.clone()].iter().zip(self.corners[range].iter().copied())
    }

    /// Paints the rows of the blocks as quads, without those that are empty.
    pub(super) fn paint_as_quads(self, blitter: &mut (impl Blitter + ?Sized)) {
        /// The number of blocks whose quads are painted with one call.
        const AT_ONCE: usize = 32;
        let (Self { blocks, corners, layers }, addressing) = (self, blitter.addressing());
        let mut addresses = [0; AT_ONCE * Block::SIDE];
        let mut coverage = [[0; Block::SIDE]; AT_ONCE * Block::SIDE];
        for &BlockLayer { ink, start, end } in layers {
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
                blitter.quads(ink, &addresses[..len], &coverage[..len]);
            }
        }
    }

    /// Returns the column and the row of a corner. The column is negative left of the canvas.
    #[inline(always)]
    pub(crate) fn position(corner: u32) -> [i32; 2] {
        [(corner as i16).into(), (corner >> 16) as i32]
    }
}

/// Two neighbouring pixels of a row, and how much of each a layer covers.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) address: u32,
    pub(crate) ink: Ink,
    pub(crate) coverage: [i16; 2],
}

/// Bit masks over windows of eight pixels in a row. Each bit says whether to paint one pixel.
#[derive(Clone, Copy)]
pub(crate) struct Masks<'a> {
    pub(crate) addresses: &'a [u32],
    /// Each window's mask, from bit [`FIRST_BIT`](Self::FIRST_BIT) on. The lower bits mean nothing.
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

    /// Returns the first column and the length of each run in a window's mask.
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
