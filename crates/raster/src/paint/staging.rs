//! Staging: pixels from many short runs or quads are copied side by side, so that loops over them
//! keep every vector lane busy.

use fearless_simd::i16x16;
use fearless_simd::prelude::*;

use super::Target;
use super::blender::shares;
use super::fixed::Words;
use crate::simd::{Floats, Lanes};

/// The most pixels that are staged at a time. With all their arrays they take a quarter of a 32 KiB
/// L1 cache.
pub(super) const CAPACITY: usize = 256;
/// Spare room for the widest vector, which may start at the last pixel.
pub(super) const SPARE: usize = 16;

pub(super) type Values = [f32; CAPACITY + SPARE];

#[repr(C, align(64))]
pub(super) struct Staging {
    /// Each pixel's value, which blending overwrites.
    pub(super) pixels: [u32; CAPACITY + SPARE],
    /// Each pixel's column and row, relative to the layer's origin.
    pub(super) x: Values,
    pub(super) y: Values,
    pub(super) coverage: Values,
    /// Each pixel's source colour, premultiplied, from 0 to 255.
    pub(super) colors: [Values; 4],
    /// The address and the length of each run.
    runs: [(u32, u32); CAPACITY],
    run_count: usize,
    pub(super) len: usize,
}

impl Default for Staging {
    fn default() -> Self {
        let (all, runs) = ([0.0; _], [(0, 0); _]);
        Self {
            pixels: [0; _],
            x: all,
            y: all,
            coverage: all,
            colors: [all; 4],
            runs,
            run_count: 0,
            len: 0,
        }
    }
}

/// The band that pixels are staged from and written back to.
pub(super) struct Access<'a> {
    pub(super) target: Target<'a>,
    /// The coordinates of the band's first pixel relative to the layer's origin, if the layer needs
    /// coordinates.
    pub(super) corner: Option<[i32; 2]>,
    /// `u64::MAX` divided by the stride. Multiplying by it divides any address by the stride
    /// exactly.
    pub(super) per_row: u64,
}

impl Access<'_> {
    #[inline(always)]
    pub(super) fn position(&self, address: u32) -> Option<[f32; 2]> {
        let ([left, top], row) = (
            self.corner?,
            ((u128::from(u64::from(address) + 1) * u128::from(self.per_row)) >> 64) as u32,
        );
        let column = (address - row * self.target.stride as u32) / 4;
        Some([left + column as i32, top + row as i32].map(|at| at as f32))
    }

    /// Rewrites runs of four-byte pixels in place. Each run must be at least one vector long.
    /// `change` gets two vectors of pixels at a time, together with what `prepare` has computed
    /// from their columns and row. `prepare` runs one round ahead, because the two in sequence are
    /// a longer chain than the processor can overlap by itself.
    #[inline(always)]
    pub(super) fn rewrite_runs<L: Lanes, T>(
        &mut self,
        lanes: L,
        runs: impl Iterator<Item = (u32, usize)>,
        prepare: impl Fn([Floats<L>; 2], Floats<L>) -> T,
        change: impl Fn(T, [Words<L>; 2]) -> [Words<L>; 2],
    ) {
        type Bytes<L> = <<L as Lanes>::Math as Simd>::u8s;
        let (simd, count, ahead) =
            (lanes.math(), Words::<L>::LEN, self.target.stride.wrapping_mul(2));
        let (steps, size) = (Floats::<L>::from_fn(simd, |lane| lane as f32), 4 * count);
        let load = |bytes: &[u8]| Bytes::<L>::from_slice(simd, &bytes[..size]).bitcast();
        let own = Access { target: Target { bytes: self.target.bytes, ..self.target }, ..*self };
        for (address, len) in runs {
            let [x, y] = own.position(address).unwrap_or_default();
            let (mut x, y) = (steps + x, Floats::<L>::splat(simd, y));
            let (run, last) = (&mut own.target.bytes[address as usize..][..4 * len], len - count);
            // The last pair overlaps what comes before it. Reading it first keeps that harmless.
            let ends = [last.saturating_sub(count), last];
            let (end_x, under) = (
                [x + ends[0] as i32 as f32, x + ends[1] as i32 as f32],
                [load(&run[4 * ends[0]..]), load(&run[4 * last..])],
            );
            lanes.prefetch(run.as_ptr().wrapping_add(4 * last).wrapping_add(ahead));
            let mut next = prepare([x, (x + count as f32).min(end_x[1])], y);
            for pair in run[..4 * len - 1].chunks_exact_mut(2 * size) {
                lanes.prefetch(pair.as_ptr().wrapping_add(ahead));
                lanes.prefetch(pair.as_ptr().wrapping_add(size).wrapping_add(ahead));
                x += 2.0 * count as f32;
                let columns = [x.min(end_x[0]), (x + count as f32).min(end_x[1])];
                let prepared = std::mem::replace(&mut next, prepare(columns, y));
                let changed = change(prepared, [load(pair), load(&pair[size..])]);
                for (pixels, bytes) in changed.into_iter().zip(pair.chunks_exact_mut(size)) {
                    pixels.bitcast::<Bytes<L>>().store_slice(bytes);
                }
            }
            for (pixels, at) in change(next, under).into_iter().zip(ends) {
                pixels.bitcast::<Bytes<L>>().store_slice(&mut run[4 * at..][..size]);
            }
        }
    }
}

/// Returns the start of each vector that `len` values take, in a form that needs no bounds checks.
#[inline(always)]
pub(super) fn vectors(len: usize, lanes: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(lanes)).map(move |vector| vector * lanes % CAPACITY)
}

/// Loads two vectors of values from `at` on.
#[inline(always)]
pub(super) fn pair<S: Simd, V: SimdBase<S>>(simd: S, values: &[V::Element], at: usize) -> [V; 2] {
    let (left, right) = values[at..at + 2 * V::LEN].split_at(V::LEN);
    [V::from_slice(simd, left), V::from_slice(simd, right)]
}

impl Staging {
    /// Stages as much of a run as there is room for, and returns how many pixels that was. It does
    /// not set their coverage.
    #[inline(always)]
    pub(super) fn add_run<L: Lanes>(
        &mut self,
        lanes: L,
        from: &Access<'_>,
        address: u32,
        len: usize,
    ) -> usize {
        let (start, len) = (self.len % CAPACITY, len.min(CAPACITY - self.len));
        self.runs[self.run_count % CAPACITY] = (address, len as u32);
        (self.run_count, self.len) = (self.run_count + 1, start + len);
        if let Some([x, y]) = from.position(address) {
            self.add_positions(lanes.math(), start..start + len, [x, y]);
        }
        let bytes = &from.target.bytes[address as usize..];
        match bytes.get(..4 * len.next_multiple_of(L::COUNT)) {
            Some(whole) => {
                for (at, vector) in (start..).step_by(L::COUNT).zip(whole.chunks_exact(L::BYTES)) {
                    lanes.store(
                        bytemuck::cast_slice_mut(&mut self.pixels[at % CAPACITY..]),
                        lanes.load(vector),
                    );
                }
            }
            None => read(bytes, &mut self.pixels[start..start + len]),
        }
        len
    }

    #[inline(always)]
    fn add_positions<S: Simd>(&mut self, simd: S, slots: std::ops::Range<usize>, [x, y]: [f32; 2]) {
        let (mut x, len) = (S::f32s::from_fn(simd, |lane| lane as f32) + x, S::f32s::LEN);
        for at in slots.step_by(len) {
            x.store_slice(&mut self.x[at % CAPACITY..][..len]);
            S::f32s::splat(simd, y).store_slice(&mut self.y[at % CAPACITY..][..len]);
            x += len as f32;
        }
    }

    /// Writes the staged runs back to the band, and empties the staging.
    #[inline(always)]
    pub(super) fn return_runs<L: Lanes>(&mut self, lanes: L, to: &mut Access<'_>) {
        let mut start = 0;
        for &(address, len) in &self.runs[..self.run_count.min(CAPACITY)] {
            let (bytes, len) = (&mut to.target.bytes[address as usize..], len as usize);
            let staged = |at: usize| {
                lanes.load(bytemuck::cast_slice(&self.pixels[(start + at) % CAPACITY..]))
            };
            let whole = len - len % L::COUNT;
            match bytes.get_mut(..4 * whole + L::BYTES) {
                Some(bytes) => {
                    for (at, vector) in
                        (0..whole).step_by(L::COUNT).zip(bytes.chunks_exact_mut(L::BYTES))
                    {
                        lanes.store(vector, staged(at));
                    }
                    lanes.store_masked(
                        &mut bytes[4 * whole..],
                        staged(whole),
                        (1 << (len - whole)) - 1,
                        0,
                    );
                }
                None => write(bytes, &self.pixels[start..start + len]),
            }
            start += len;
        }
        (self.run_count, self.len) = (0, 0);
    }

    /// Stages quads. The staging must be empty, and have room for all of them.
    #[inline(always)]
    pub(super) fn take_quads<S: Simd>(
        &mut self,
        simd: S,
        from: &Access<'_>,
        addresses: &[u32],
        coverage: &[[i16; 4]],
    ) {
        for (at, &address) in vectors(CAPACITY, 4).zip(addresses) {
            let bytes = &from.target.bytes[address as usize..][..16];
            bytemuck::cast_slice_mut(&mut self.pixels[at..at + 4]).copy_from_slice(bytes);
        }
        self.place_quads(from, addresses);
        let (fours, rest) = coverage.as_flattened().as_chunks::<16>();
        let mut last = [[0; 16]];
        last[0][..rest.len()].copy_from_slice(rest);
        for (at, four) in vectors(CAPACITY, 16).zip(fours.iter().chain(&last[..rest.len().min(1)]))
        {
            shares(i16x16::load_array_ref(simd, four)).store_slice(&mut self.coverage[at..at + 16]);
        }
    }

    /// Stages only the positions of quads.
    #[inline(always)]
    pub(super) fn place_quads(&mut self, from: &Access<'_>, addresses: &[u32]) {
        for (at, &address) in vectors(CAPACITY, 4).zip(addresses) {
            if let Some([x, y]) = from.position(address) {
                self.x[at..at + 4].copy_from_slice(&[x, x + 1.0, x + 2.0, x + 3.0]);
                self.y[at..at + 4].fill(y);
            }
        }
        self.len = 4 * addresses.len();
    }

    /// Writes the staged quads back to the band, and empties the staging.
    #[inline(always)]
    pub(super) fn return_quads(&mut self, to: &mut Access<'_>, addresses: &[u32]) {
        for (pixels, &address) in self.pixels.as_chunks::<4>().0.iter().zip(addresses) {
            to.target.bytes[address as usize..][..16].copy_from_slice(bytemuck::cast_slice(pixels));
        }
        self.len = 0;
    }
}

#[inline(never)]
fn read(bytes: &[u8], pixels: &mut [u32]) {
    let len = 4 * pixels.len();
    bytemuck::cast_slice_mut(pixels).copy_from_slice(&bytes[..len]);
}

#[inline(never)]
fn write(bytes: &mut [u8], pixels: &[u32]) {
    bytes[..4 * pixels.len()].copy_from_slice(bytemuck::cast_slice(pixels));
}
