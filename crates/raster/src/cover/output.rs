//! The output that every strategy writes to. It clips to what may show, and gathers batches for the
//! blitter.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::{BandFloors, Probe, Visible};
use crate::color::Packed;
use crate::geometry::{BAND_ROWS, Band, Layer, Ring, RowSet, Spans};
use crate::paint::{
    Addressing, Blitter, Block, BlockLayer, Blocks, Compositor, Ink, Masks, Paints, Runs,
};
use crate::{Color, Shape};

/// Small layers wait here as masks, so that one long loop paints many of them. A loop over one
/// layer's rows would end in a mispredicted branch, which costs as much as a dot's pixels.
#[repr(C, align(64))]
pub(super) struct MaskQueue {
    pub(super) addresses: [u32; Self::CAPACITY],
    pub(super) bits: [u32; Self::CAPACITY],
    /// Each mask's index in `colors`.
    pub(super) layers: [u8; Self::CAPACITY],
    pub(super) colors: [Packed; Masks::MAX_LAYERS],
    pub(super) len: usize,
    pub(super) layer_count: usize,
}

impl MaskQueue {
    /// The queue is painted once it has this many masks, which keeps it in the L1 cache.
    pub(super) const ENOUGH: usize = 256;
    /// The number of slots at which a write may start. It is a power of two, so that a remainder
    /// can replace bounds checks. No layer adds more than [`ENOUGH`](Self::ENOUGH).
    pub(super) const STARTS: usize = 2 * Self::ENOUGH;
    /// The most masks that are written at a time.
    pub(super) const AT_ONCE: usize = 16;
    const CAPACITY: usize = Self::STARTS + Self::AT_ONCE;

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        (self.len >= Self::ENOUGH) | (self.layer_count == Masks::MAX_LAYERS)
    }
}

/// The columns and rows that a layer's runs are clipped to.
pub(super) struct Clip<S: Simd> {
    columns: Spans<S>,
    /// The bits of a [`RowSet`], in every lane.
    rows: u32x8<S>,
    column_shift: u32,
}

/// The clip and the addresses of eight rows.
pub(super) struct Rows<S: Simd> {
    addresses: u32x8<S>,
    column_shift: u32,
    pub(super) visible: Spans<S>,
}

impl<S: Simd> Rows<S> {
    #[inline(always)]
    pub(super) fn addresses_of(&self, columns: i32x8<S>) -> u32x8<S> {
        self.addresses + (columns.cast_unsigned() << self.column_shift)
    }
}

impl<S: Simd> Clip<S> {
    /// Returns the eight rows from the band's row `top` on.
    #[inline(always)]
    pub(super) fn rows(&self, out: &Output<'_>, top: usize) -> Rows<S> {
        static BITS: [u32; BAND_ROWS + 8] = {
            let (mut bits, mut row) = ([0; _], 0);
            while row < BAND_ROWS {
                (bits[row], row) = (1 << row, row + 1);
            }
            bits
        };
        let simd = self.rows.simd;
        let is_hidden =
            (u32x8::from_slice(simd, &BITS[top % BAND_ROWS..][..8]) & self.rows).simd_eq(0);
        let visible = Spans { right: self.columns.right & !is_hidden.to_vector(), ..self.columns };
        Rows { addresses: out.row_addresses(simd, top), column_shift: self.column_shift, visible }
    }

    /// Returns eight rows that need not be neighbours, as [`RowSet::take_eight`] gives them. They
    /// must be among the clip's rows.
    #[inline(always)]
    pub(super) fn scattered(&self, out: &Output<'_>, rows: i32x8<S>) -> Rows<S> {
        let visible = self.columns.only(rows.simd_lt(BAND_ROWS as i32));
        let addresses = rows.cast_unsigned() * out.addressing.row_step;
        Rows { addresses, column_shift: self.column_shift, visible }
    }
}

/// A thread's memory for an [`Output`].
pub(crate) struct Batches {
    pub(super) masks: MaskQueue,
    runs: Runs,
}

impl Default for Batches {
    fn default() -> Self {
        let (addresses, bits, layers, colors) = ([0; _], [0; _], [0; _], [Packed(0); _]);
        let masks = MaskQueue { addresses, bits, layers, colors, len: 0, layer_count: 0 };
        Self { masks, runs: Runs::default() }
    }
}

/// Takes the coverage of one band to its blitter. Call [`flush_masks`](Self::flush_masks) after the
/// last layer.
pub(crate) struct Output<'a> {
    pub(crate) band: Band,
    pub(crate) floors: Option<&'a BandFloors<'a>>,
    pub(super) compositor: Compositor,
    pub(super) paints: Paints<'a>,
    /// Whether the blitter is set to a paint with a gradient or dashes.
    has_paint_set: bool,
    pub(super) probe: &'a Probe,
    pub(super) blitter: &'a mut dyn Blitter,
    pub(super) addressing: Addressing,
    row_addresses: [u32; BAND_ROWS + 8],
    pub(super) batches: &'a mut Batches,
    /// The ink and the visible part of the layer that is being covered.
    pub(super) ink: Ink,
    pub(super) visible: Visible,
}

impl<'a> Output<'a> {
    pub(crate) fn new(
        band: Band,
        paints: Paints<'a>,
        probe: &'a Probe,
        blitter: &'a mut dyn Blitter,
        batches: &'a mut Batches,
    ) -> Self {
        let (addressing, ink, visible) =
            (blitter.addressing(), Ink::plain(Packed(0)), Visible::ALL);
        let row_addresses = std::array::from_fn(|row| addressing.address(row as i32, 0));
        let (compositor, has_paint_set) = (paints.compositor, false);
        Self {
            band,
            floors: None,
            compositor,
            paints,
            has_paint_set,
            probe,
            blitter,
            addressing,
            row_addresses,
            batches,
            ink,
            visible,
        }
    }

    /// Starts a layer of the shape at `index`, and tells the blitter if its paint is not flat.
    #[inline(always)]
    pub(super) fn begin_shape(
        &mut self,
        index: u32,
        shape: &Shape,
        layer: Layer,
        visible: Visible,
    ) {
        let mut color = layer.color(shape);
        if !self.paints.batch.finishes.is_empty() {
            color = self.begin_paint(index, layer);
        }
        self.begin_layer(self.paints.word(color, index), visible);
    }

    #[inline(never)]
    fn begin_paint(&mut self, index: u32, layer: Layer) -> Color {
        let paint = self.paints.of(index as usize, layer);
        if paint.is_flat() {
            self.end_paint();
        } else {
            self.flush_masks();
            self.blitter.set_paint(Some((index, layer)));
            self.has_paint_set = true;
        }
        paint.color
    }

    /// Returns the blitter to flat colours.
    #[inline(always)]
    pub(super) fn end_paint(&mut self) {
        if std::mem::take(&mut self.has_paint_set) {
            self.flush_masks();
            self.blitter.set_paint(None);
        }
    }

    #[inline(always)]
    pub(super) fn begin_layer(&mut self, color: Packed, visible: Visible) {
        let right = visible.right.min(self.band.width as u16);
        (self.ink, self.visible) = (Ink::plain(color), Visible { right, ..visible });
    }

    /// Returns the addresses at which eight of the band's rows start, from `top` on.
    #[inline(always)]
    pub(super) fn row_addresses<S: Simd>(&self, simd: S, top: usize) -> u32x8<S> {
        u32x8::from_slice(simd, &self.row_addresses[top % BAND_ROWS..][..8])
    }

    /// Returns the clip for runs of the current layer in `rows`.
    #[inline(always)]
    pub(super) fn clip<S: Simd>(&self, simd: S, rows: RowSet) -> Clip<S> {
        let columns = Spans::columns(simd, self.visible.left.into(), self.visible.right.into());
        Clip {
            columns,
            rows: u32x8::splat(simd, rows.0),
            column_shift: self.addressing.column_shift,
        }
    }

    /// Adds runs to the batch. Flush the masks before the first call, and the runs at the end of
    /// the layer.
    #[inline(always)]
    pub(super) fn runs<S: Simd>(&mut self, rows: &Rows<S>, spans: Spans<S>) {
        if spans.has_pixels().any_true() {
            if self.batches.runs.groups == Runs::GROUPS {
                self.flush_runs();
            }
            self.set_runs(self.batches.runs.groups, rows, spans);
        }
    }

    /// Puts a ring in the batch from `group` on, as its two sides if it `is_hollow`. Returns the
    /// next free group.
    #[inline(always)]
    pub(super) fn set_ring<S: Simd>(
        &mut self,
        group: usize,
        rows: &Rows<S>,
        ring: Ring<S>,
        is_hollow: bool,
    ) -> usize {
        if is_hollow {
            let [before, after] = ring.sides();
            self.set_runs(group, rows, before);
            self.set_runs(group + 1, rows, after);
        } else {
            self.set_runs(group, rows, ring.outer);
        }
        self.batches.runs.groups
    }

    /// Makes these runs the batch's last group.
    #[inline(always)]
    fn set_runs<S: Simd>(&mut self, group: usize, rows: &Rows<S>, spans: Spans<S>) {
        let (spans, runs, group) =
            (spans.intersection(rows.visible), &mut self.batches.runs, group % Runs::GROUPS);
        runs.addresses[group] = *rows.addresses_of(spans.left);
        runs.lengths[group] = *(spans.right - spans.left);
        runs.groups = group + 1;
    }

    #[inline(always)]
    pub(super) fn flush_runs(&mut self) {
        if self.batches.runs.groups > 0 {
            self.blitter.runs(self.ink, &self.batches.runs);
            self.batches.runs.groups = 0;
        }
    }

    /// Paints pixels of one row from column `x` on, without those that are off the canvas. It does
    /// not batch them.
    #[cold]
    pub(super) fn clipped_quads(&mut self, row: i32, x: i32, coverage: &[i16]) {
        let end = self.band.width.min(x + coverage.len() as i32);
        for first in (x.max(0)..end).step_by(4) {
            let shares = &coverage[(first - x) as usize..(end.min(first + 4) - x) as usize];
            self.blitter.short_quad(self.ink, self.addressing.address(row, first), shares);
        }
    }

    /// Paints blocks, without their pixels that are outside the band. It does not batch them.
    #[cold]
    pub(super) fn clipped_blocks(&mut self, ink: Ink, blocks: &[Block], corners: &[u32]) {
        self.ink = ink;
        for (block, &corner) in blocks.iter().zip(corners) {
            let [column, top] = Blocks::position(corner);
            let [right, bottom] = [column, top].map(|first| first + Block::SIDE as i32);
            if column >= 0 && right <= self.band.width && bottom <= self.band.height {
                let (blocks, layer) =
                    (std::slice::from_ref(block), BlockLayer { ink, start: 0, end: 1 });
                self.blitter.blocks(Blocks { blocks, corners: &[corner], layers: &[layer] });
            } else {
                for (row, quad) in (top..self.band.height).zip(block.quads()) {
                    self.clipped_quads(row, column, quad);
                }
            }
        }
    }

    /// Makes room for a layer of masks.
    #[inline(always)]
    pub(super) fn begin_masks(&mut self) {
        if self.batches.masks.is_full() {
            self.flush_masks();
        }
        let queue = &mut self.batches.masks;
        queue.colors[queue.layer_count % Masks::MAX_LAYERS] = self.ink.word;
        queue.layer_count += 1;
    }

    /// Adds the first `count` of eight masks.
    #[inline(always)]
    pub(super) fn masks<S: Simd>(&mut self, addresses: u32x8<S>, bits: u32x8<S>, count: usize) {
        let queue = &mut self.batches.masks;
        let at = queue.len % MaskQueue::STARTS;
        addresses.store_slice(&mut queue.addresses[at..at + 8]);
        bits.store_slice(&mut queue.bits[at..at + 8]);
        queue.layers[at..at + 8].fill(queue.layer_count as u8 - 1);
        queue.len += count;
    }

    #[inline(always)]
    pub(crate) fn flush_masks(&mut self) {
        let MaskQueue { addresses, bits, layers, colors, len, layer_count } =
            &mut self.batches.masks;
        if *layer_count > 0 {
            let (addresses, bits, layers) = (&addresses[..*len], &bits[..*len], &layers[..*len]);
            self.blitter.masks(Masks { addresses, bits, layers, colors: &colors[..*layer_count] });
            (*len, *layer_count) = (0, 0);
        }
    }
}
