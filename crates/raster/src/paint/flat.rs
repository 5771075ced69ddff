//! The blitter for flat colours on four-byte pixels. An address is the offset of a pixel's first
//! byte.

use std::marker::PhantomData;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, u8x16, u32x8, u64x8};

use super::blender::Blender;
use super::{
    Addressing, Blitter, Block, BlockLayer, Blocks, Compositor, Ink, Masks, Opaque, Pair, Runs,
    Surface, Target,
};
use crate::color::Packed;
use crate::simd::{Lanes, set_bits};

const PIXEL: usize = 4;
const QUAD: usize = 4 * PIXEL;
const CACHE_LINE: usize = 64;

pub(super) struct Flat<'a, L, B> {
    lanes: L,
    compositor: Compositor,
    target: Target<'a>,
    blender: PhantomData<B>,
}

impl<'a, L, B> Flat<'a, L, B> {
    pub(super) fn new(lanes: L, compositor: Compositor, target: Target<'a>) -> Self {
        Self { lanes, compositor, target, blender: PhantomData }
    }
}

impl<L: Lanes, B: Blender> Blitter for Flat<'_, L, B> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: self.target.stride as u32, column_shift: PIXEL.ilog2() }
    }

    fn clear(&mut self, pixel: [u8; PIXEL]) {
        clear(self.lanes.narrow(), &mut self.target, pixel);
    }

    fn runs(&mut self, Ink { word: color, .. }: Ink, runs: &Runs) {
        let (lanes, Target { bytes, stride, .. }) = (self.lanes, &mut self.target);
        let (bytes, stride) = (&mut **bytes, *stride);
        if B::IS_OPAQUE.unwrap_or(self.compositor.is_opaque(color)) {
            return store_runs(lanes, color, runs, bytes, stride);
        }
        lanes.vectorize(
            #[inline(always)]
            move || blended_runs::<L, B>(lanes, color, runs, bytes, stride),
        );
    }

    fn quads(&mut self, Ink { word: color, .. }: Ink, addresses: &[u32], coverage: &[[i16; 4]]) {
        let (lanes, bytes) = (self.lanes, &mut *self.target.bytes);
        lanes.vectorize(
            #[inline(always)]
            move || {
                let coverage = &coverage[..addresses.len()];
                for (addresses, shares) in
                    addresses.as_chunks().0.iter().zip(coverage.as_chunks().0)
                {
                    four_quads::<_, B>(lanes, color, addresses, shares, bytes);
                }
                // Fill the last group by repeating a quad. That is safe, because all four are read
                // before any is written.
                if !addresses.len().is_multiple_of(4) {
                    let (first, last) = (addresses.len() & !3, addresses.len() - 1);
                    let rest = [first, (first + 1).min(last), last, last];
                    let (addresses, shares) =
                        (rest.map(|i| addresses[i]), rest.map(|i| coverage[i]));
                    four_quads::<_, B>(lanes, color, &addresses, &shares, bytes);
                }
            },
        );
    }

    fn blocks(&mut self, Blocks { blocks, corners, layers }: Blocks<'_>) {
        let (lanes, Target { bytes, stride, .. }) = (self.lanes, &mut self.target);
        let (bytes, stride) = (&mut **bytes, *stride as u32);
        lanes.vectorize(
            #[inline(always)]
            move || {
                let corners = &corners[..blocks.len()];
                for &BlockLayer { ink: Ink { word: color, .. }, start, end } in layers {
                    let range = start as usize..end as usize;
                    for (block, &corner) in blocks[range.clone()].iter().zip(&corners[range]) {
                        let first = (corner >> 16) as usize * stride as usize
                            + PIXEL * (corner & 0xffff) as usize;
                        paint_block::<_, B>(
                            lanes,
                            color,
                            block,
                            &mut bytes[first..],
                            stride as usize,
                        );
                    }
                }
            },
        );
    }

    fn pairs(&mut self, pairs: &[Pair]) {
        let (lanes, bytes) = (self.lanes.narrow(), &mut *self.target.bytes);
        lanes.vectorize(
            #[inline(always)]
            move || {
                for &pair in pairs {
                    paint_pair::<_, B>(lanes, pair, bytes);
                }
            },
        );
    }

    fn short_quad(&mut self, ink: Ink, address: u32, coverage: &[i16]) {
        let pixels = &mut self.target.bytes[address as usize..][..PIXEL * coverage.len()];
        let (mut whole, mut shares) = ([0; QUAD], [0; 4]);
        whole[..pixels.len()].copy_from_slice(pixels);
        shares[..coverage.len()].copy_from_slice(coverage);
        let target = Target { bytes: &mut whole, stride: QUAD, width: 4, height: 1 };
        Flat::<L, B>::new(self.lanes, self.compositor, target).quads(ink, &[0], &[shares]);
        pixels.copy_from_slice(&whole[..pixels.len()]);
    }

    fn masks(&mut self, masks: Masks<'_>) {
        let (lanes, compositor, bytes) = (self.lanes, self.compositor, &mut *self.target.bytes);
        if B::IS_OPAQUE
            .unwrap_or_else(|| masks.colors.iter().all(|&color| compositor.is_opaque(color)))
        {
            paint_masks::<_, Opaque>(lanes, masks, bytes);
        } else {
            paint_masks::<_, B>(lanes, masks, bytes);
        }
    }

    fn pixels(&mut self, addresses: &[u32], colors: &[u32]) {
        let bytes = &mut *self.target.bytes;
        let mut put = |(&address, color): (&u32, &u32)| {
            bytes[address as usize..address as usize + PIXEL]
                .copy_from_slice(&(color & B::STORED).to_le_bytes());
        };
        // The loop is unrolled four times, because otherwise counting takes a quarter of the
        // instructions.
        let ((addresses, last_addresses), (colors, last_colors)) =
            (addresses.as_chunks::<4>(), colors.as_chunks::<4>());
        for (addresses, colors) in addresses.iter().zip(colors) {
            addresses.iter().zip(colors).for_each(&mut put);
        }
        last_addresses.iter().zip(last_colors).for_each(put);
    }
}

impl<L: Lanes, B: Blender> Surface for Flat<'_, L, B> {
    fn target(&mut self) -> Target<'_> {
        self.target.reborrow()
    }
}

#[inline(never)]
fn clear<L: Lanes>(lanes: L, target: &mut Target<'_>, pixel: [u8; PIXEL]) {
    let Target { ref mut bytes, stride, width, height } = *target;
    lanes.vectorize(
        #[inline(always)]
        || {
            // Clear four parts of the band side by side. The processor prefetches in each, which is
            // 1.5 times as fast as a single pass.
            let (rows, mut rest) = (height / 4, &mut **bytes);
            let [a, b, c, d] = [(); 4].map(|()| {
                let len = (rows * stride).min(rest.len());
                rest.split_off_mut(..len).unwrap_or_default().chunks_mut(stride)
            });
            for (((a, b), c), d) in a.zip(b).zip(c).zip(d) {
                clear_rows(lanes, [a, b, c, d], width, pixel);
            }
            for row in rest.chunks_mut(stride) {
                clear_rows(lanes, [row], width, pixel);
            }
        },
    );
}

/// Sets the first `width` pixels of several rows, a cache line of each in turn.
#[inline(always)]
fn clear_rows<L: Lanes, const N: usize>(
    lanes: L,
    mut rows: [&mut [u8]; N],
    width: usize,
    pixel: [u8; PIXEL],
) {
    // Every row has at least this many whole cache lines, wherever it starts.
    let lines = (PIXEL * width / CACHE_LINE).saturating_sub(1);
    for row in &mut rows {
        let lead = (row.as_ptr().align_offset(CACHE_LINE) % CACHE_LINE / PIXEL).min(width);
        let (head, rest) = std::mem::take(row)[..PIXEL * width].split_at_mut(PIXEL * lead);
        let (body, tail) = rest.split_at_mut(CACHE_LINE * lines);
        head.as_chunks_mut().0.fill(pixel);
        tail.as_chunks_mut().0.fill(pixel);
        *row = body;
    }
    for line in 0..lines {
        for row in &mut rows {
            for vector in row[CACHE_LINE * line..][..CACHE_LINE].chunks_exact_mut(L::BYTES) {
                lanes.store(vector, lanes.splat(pixel));
            }
        }
    }
}

/// Returns the range of bytes of a run that is not empty.
#[inline(always)]
fn extent(runs: &Runs, index: usize) -> Range<usize> {
    let address = runs.addresses.as_flattened()[index] as usize;
    address..address + PIXEL * usize::from(runs.lengths.as_flattened()[index] as u16)
}

#[inline(always)]
fn blended_runs<L: Lanes, B: Blender>(
    lanes: L,
    color: Packed,
    runs: &Runs,
    bytes: &mut [u8],
    stride: usize,
) {
    let ([some, long], source) =
        (runs.longer_than(lanes.math(), [0, L::COUNT - 1]), B::source(lanes, color));
    for run in set_bits(long).map(|i| extent(runs, i)) {
        long_run::<L, B>(lanes, source, &mut bytes[run], stride);
    }
    for run in set_bits(some & !long).map(|i| extent(runs, i)) {
        match bytes.get_mut(run.start..run.start + L::BYTES) {
            Some(window) => {
                masked::<L, B>(lanes, source, window, (1 << (run.len() / PIXEL)) - 1, 0)
            }
            None => last_run::<L, B>(lanes, color, &mut bytes[run]),
        }
    }
}

/// Stores opaque runs. It is not inlined, so that it is compiled once for all blend modes.
#[inline(never)]
fn store_runs<L: Lanes>(lanes: L, color: Packed, runs: &Runs, bytes: &mut [u8], stride: usize) {
    lanes.vectorize(
        #[inline(always)]
        move || opaque_runs(lanes, color, runs, bytes, stride),
    );
}

/// Paints opaque runs with stores alone. Those need not wait for the old pixels, and may overlap.
#[inline(always)]
fn opaque_runs<L: Lanes>(lanes: L, color: Packed, runs: &Runs, bytes: &mut [u8], stride: usize) {
    let (simd, pixel) = (lanes.math(), color.0.to_le_bytes());
    let [some, over_one, over_four, long] = runs.longer_than(simd, [0, 1, 4, 8]);
    if some & !over_one != 0 {
        // Most of an outline is single pixels. Empty runs repeat one, so that this loop has no
        // branch.
        let spare = runs.addresses.as_flattened()[some.trailing_zeros() as usize];
        for (addresses, lengths) in runs.addresses.iter().zip(&runs.lengths).take(runs.groups) {
            for (&address, &length) in addresses.iter().zip(lengths) {
                let address = std::hint::select_unpredictable(length > 0, address, spare) as usize;
                bytes[address..address + PIXEL].copy_from_slice(&pixel);
            }
        }
    }
    // A run of N to 2N pixels is two stores of N pixels, which may overlap.
    for run in set_bits(over_one & !over_four).map(|i| extent(runs, i)) {
        fill_ends::<2>(&mut bytes[run], pixel);
    }
    for run in set_bits(over_four & !long).map(|i| extent(runs, i)) {
        fill_ends::<4>(&mut bytes[run], pixel);
    }
    if long == 0 {
        return;
    }
    let [over_16, over_32, over_64] = runs.longer_than(simd, [16, 32, 64]);
    for run in set_bits(long & !over_16).map(|i| extent(runs, i)) {
        fill_ends::<8>(&mut bytes[run], pixel);
    }
    for run in set_bits(over_16 & !over_32).map(|i| extent(runs, i)) {
        fill_ends::<16>(&mut bytes[run], pixel);
    }
    for run in set_bits(over_32 & !over_64).map(|i| extent(runs, i)) {
        fill_ends::<32>(&mut bytes[run], pixel);
    }
    for run in set_bits(over_64).map(|i| extent(runs, i)) {
        long_run::<L, Opaque>(lanes, color, &mut bytes[run], stride);
    }
}

/// Sets the first `N` pixels of a run, and the last `N`.
#[inline(always)]
fn fill_ends<const N: usize>(run: &mut [u8], pixel: [u8; PIXEL]) {
    let (pixels, last) = ([pixel; N], run.len() - PIXEL * N);
    run[last..].copy_from_slice(pixels.as_flattened());
    run[..PIXEL * N].copy_from_slice(pixels.as_flattened());
}

/// Paints a run that is at least one vector long.
#[inline(always)]
fn long_run<L: Lanes, B: Blender>(lanes: L, source: B::Source<L>, run: &mut [u8], stride: usize) {
    // The last vector overlaps the one before it. Reading it first keeps that harmless.
    let last = run.len() - L::BYTES;
    let tail = B::on(lanes, source, lanes.load(&run[last..]));
    let mut rest = &mut *run;
    while rest.len() > L::BYTES {
        // Prefetch two rows down, where a later run is likely to be. The processor does not do that
        // by itself.
        lanes.prefetch(rest.as_ptr().wrapping_add(stride.wrapping_mul(2)));
        lanes.store(rest, B::on(lanes, source, lanes.load(rest)));
        rest = &mut rest[L::BYTES..];
    }
    lanes.store(&mut run[last..], tail);
}

/// Paints a short run that starts less than one vector before the end of the band.
#[cold]
#[inline(never)]
fn last_run<L: Lanes, B: Blender>(lanes: L, color: Packed, run: &mut [u8]) {
    let mut vector = [0; CACHE_LINE];
    vector[..run.len()].copy_from_slice(run);
    lanes.vectorize(
        #[inline(always)]
        || long_run::<L, B>(lanes, B::source(lanes, color), &mut vector, 0),
    );
    run.copy_from_slice(&vector[..run.len()]);
}

/// Paints pixel `i` of a vector if bit `first + i` of `mask` is set.
#[inline(always)]
fn masked<L: Lanes, B: Blender>(
    lanes: L,
    source: B::Source<L>,
    window: &mut [u8],
    mask: u32,
    first: usize,
) {
    lanes.store_masked(window, B::on(lanes, source, lanes.load(window)), mask, first);
}

#[inline(never)]
fn paint_masks<L: Lanes, B: Blender>(lanes: L, masks: Masks<'_>, bytes: &mut [u8]) {
    lanes.vectorize(
        #[inline(always)]
        move || paint_all_masks::<L, B>(lanes, masks, bytes),
    );
}

#[inline(always)]
fn paint_all_masks<L: Lanes, B: Blender>(lanes: L, masks: Masks<'_>, bytes: &mut [u8]) {
    let mut sources = [B::source(lanes.narrow(), Packed(0)); Masks::MAX_LAYERS];
    for (source, &color) in sources.iter_mut().zip(masks.colors) {
        *source = B::source(lanes.narrow(), color);
    }
    let len = masks.addresses.len();
    let Masks { addresses, bits, layers, .. } =
        Masks { bits: &masks.bits[..len], layers: &masks.layers[..len], ..masks };
    // The loop is unrolled four times, because otherwise counting takes a quarter of the
    // instructions.
    for ((addresses, bits), layers) in addresses
        .as_chunks::<4>()
        .0
        .iter()
        .zip(bits.as_chunks::<4>().0)
        .zip(layers.as_chunks::<4>().0)
    {
        for i in 0..4 {
            paint_mask::<L, B>(lanes, &sources, addresses[i], bits[i], layers[i], bytes);
        }
    }
    for i in len & !3..len {
        paint_mask::<L, B>(lanes, &sources, addresses[i], bits[i], layers[i], bytes);
    }
}

#[inline(always)]
fn paint_mask<L: Lanes, B: Blender>(
    lanes: L,
    sources: &[B::Source<L::Narrow>; Masks::MAX_LAYERS],
    address: u32,
    bits: u32,
    layer: u8,
    bytes: &mut [u8],
) {
    let window = &mut bytes[address as usize..address as usize + PIXEL * Masks::WIDTH];
    let source = sources[usize::from(layer) % Masks::MAX_LAYERS];
    for first in (0..Masks::WIDTH).step_by(L::Narrow::COUNT) {
        let (narrow, window) = (lanes.narrow(), &mut window[PIXEL * first..]);
        let pixels = B::on(narrow, source, narrow.load(window));
        lanes.store_narrow(window, pixels, bits, Masks::FIRST_BIT + first);
    }
}

/// Paints the block whose first pixel is at the start of `bytes`.
#[inline(always)]
fn paint_block<L: Lanes, B: Blender>(
    lanes: L,
    color: Packed,
    block: &Block,
    bytes: &mut [u8],
    stride: usize,
) {
    let (simd, bytes) = (lanes.math(), &mut bytes[..3 * stride + QUAD]);
    let mut quads = [u8x16::splat(simd, 0); Block::SIDE];
    for (row, quad) in quads.iter_mut().enumerate() {
        *quad = u8x16::from_slice(simd, &bytes[row * stride..row * stride + QUAD]);
    }
    let quads = cover_quads::<_, B>(lanes, color, i16x16::load_array_ref(simd, &block.0), quads);
    for (row, quad) in quads.into_iter().enumerate() {
        quad.store_slice(&mut bytes[row * stride..row * stride + QUAD]);
    }
}

/// Paints a pair as the first two of sixteen pixels. The compiler drops the work on most others.
#[inline(always)]
fn paint_pair<L: Lanes, B: Blender>(lanes: L, pair: Pair, bytes: &mut [u8]) {
    let (simd, pixels) = (lanes.math(), &mut bytes[pair.address as usize..][..2 * PIXEL]);
    let under = u64x8::splat(simd, bytemuck::pod_read_unaligned(pixels));
    let coverage = u32x8::splat(simd, bytemuck::cast(pair.coverage));
    let painted = B::covering(lanes, pair.ink.word, coverage.bitcast(), under.bitcast());
    pixels.copy_from_slice(&painted.bitcast::<u64x8<_>>()[0].to_ne_bytes());
}

/// Returns four quads of pixels with a colour blended in by its coverage.
#[inline(always)]
fn cover_quads<L: Lanes, B: Blender>(
    lanes: L,
    color: Packed,
    coverage: i16x16<L::Math>,
    quads: [u8x16<L::Math>; 4],
) -> [u8x16<L::Math>; 4] {
    let under = quads[0].combine(quads[1]).combine(quads[2].combine(quads[3]));
    let (low, high) = B::covering(lanes, color, coverage, under).split();
    let ((a, b), (c, d)) = (low.split(), high.split());
    [a, b, c, d]
}

#[inline(always)]
fn four_quads<L: Lanes, B: Blender>(
    lanes: L,
    color: Packed,
    addresses: &[u32; 4],
    coverage: &[[i16; 4]; 4],
    bytes: &mut [u8],
) {
    let (simd, addresses) = (lanes.math(), *addresses);
    let mut quads = [u8x16::splat(simd, 0); 4];
    for (quad, address) in quads.iter_mut().zip(addresses) {
        *quad = u8x16::from_slice(simd, &bytes[address as usize..address as usize + QUAD]);
    }
    let coverage = i16x16::from_slice(simd, coverage.as_flattened());
    for (quad, address) in
        cover_quads::<_, B>(lanes, color, coverage, quads).into_iter().zip(addresses)
    {
        quad.store_slice(&mut bytes[address as usize..address as usize + QUAD]);
    }
}
