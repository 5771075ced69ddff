//! Small layers, covered sixteen at a time with one layer in each vector lane.
//!
//! ```text
//! entries in order ─▶ sorted by strategy and size ─▶ groups of 16 ─▶ blocks ─▶ painted in order
//!                     (sort.rs)                      (a kernel)     (blocks.rs)
//! ```
//!
//! Finding coverage does not touch the canvas, so it may happen in any order. Only painting keeps
//! the order of the shapes. That is why a mixed scene fills its groups as well as a uniform one.

mod area;
mod blocks;
mod disc;
pub(crate) mod dot;
mod grouped;
mod layers;
mod polygon;
mod sort;
mod speck;
mod square;
mod window;

pub(crate) use area::arc_integral;
pub(crate) use blocks::Boost;
use blocks::{BlockStore, Covered, Site};
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16, u32x16};
pub(crate) use grouped::Grouped;
pub(crate) use layers::GroupLayers;
pub(super) use speck::MAX_RADIUS as MAX_SPECK_RADIUS;
pub(crate) use square::Squares;
pub(crate) use window::Window;

use super::{Output, Strategy};
use crate::geometry::{GROUP, Group, Layer};
use crate::paint::Ink;
use crate::simd::{Lanes, lane_numbers};
use crate::{Batch, Shape};

/// The working memory of the kernels.
#[derive(Default)]
struct Scratch {
    blocks: BlockStore,
    lines: blocks::Lines,
    polygon: polygon::Scratch,
}

/// Up to sixteen layers that share a strategy.
struct Members<'a> {
    strategy: Strategy,
    count: usize,
    /// The [index](Grouped::index) and the [kind](Grouped::kind) in each lane. Those past `count`
    /// may be anything.
    indices: &'a [u32],
    kinds: &'a [u32],
    /// The indices of the next group's shapes, and of this group's share of the next window's.
    /// They are only fetched into the cache, so a stale one does no harm.
    next: &'a [u32],
    upcoming: &'a [u32],
}

impl Members<'_> {
    /// Asks for the shapes of later groups, nearly each of which is a cache miss. The next window's
    /// come from memory, and the next group's come back from the second-level cache.
    ///
    /// These requests fill the processor's queue of misses, so that any other miss would wait
    /// behind them. That is why they are made just after a group is loaded, when only arithmetic
    /// follows.
    #[inline(always)]
    fn prefetch<L: Lanes>(&self, lanes: L, batch: &Batch<'_>) {
        for indices in [self.next, self.upcoming] {
            for &index in indices {
                // A shape may lie on two cache lines.
                let shape = batch.shapes.as_ptr().wrapping_add(index as usize);
                lanes.prefetch(shape);
                lanes.prefetch(shape.wrapping_add(1).cast::<u8>().wrapping_sub(1));
            }
        }
        if !batch.finishes.is_empty() {
            for &index in self.upcoming {
                lanes.prefetch(batch.finishes.as_ptr().wrapping_add(index as usize));
            }
        }
    }
}

/// Finds the coverage of a group's layers within a band. Returns where it is stored, and the word
/// and the alpha of each layer's ink.
#[inline(never)]
fn cover<L: Lanes>(
    lanes: L,
    out: &Output<'_>,
    members: &Members<'_>,
    scratch: &mut Scratch,
) -> (Covered, [u32; GROUP], [f32; GROUP]) {
    out.probe.ran(members.strategy);
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, all) = (lanes.math(), out.paints.batch.shapes);
            let is_used = lane_numbers(simd).simd_lt(members.count as i32);
            let (indices, kinds) =
                (padded(simd, members.indices, is_used), padded(simd, members.kinds, is_used));
            let mut shapes: [&Shape; GROUP] = [&all[0]; GROUP];
            for (shape, index) in shapes.iter_mut().zip(*indices) {
                *shape = &all[index as usize];
            }
            let (group, kinds) =
                (Group::load(lanes, &shapes), Grouped::layers(kinds.cast_signed()));
            members.prefetch(lanes, &out.paints.batch);
            let is_fill = kinds.simd_eq(Layer::Fill as i32);
            let layers = GroupLayers::new(&group, !is_fill, kinds.simd_eq(Layer::Stroke as i32));
            let [fills, strokes] = Group::colors(simd, &shapes);
            let colors = is_fill.select(fills, strokes);
            let site = Site {
                band: out.band,
                centres: group.centres(out.band.shift),
                is_used,
                boost: Boost::of(&out.paints, (&layers, is_fill), colors, indices),
            };

            let (covered, weights) = match members.strategy {
                Strategy::Speck => {
                    let weight = if let Boost::Density = site.boost { 1.0 } else { 0.0 };
                    (speck::cover(lanes, &site, &layers, scratch), f32x16::splat(simd, weight))
                }
                Strategy::Disc => disc::cover_discs(lanes, &site, &layers, scratch),
                Strategy::Ring => disc::cover_rings(lanes, &site, &layers, scratch),
                Strategy::Dot => dot::cover(lanes, &site, &layers, scratch),
                strategy => {
                    polygon::cover(lanes, &site, &layers, strategy == Strategy::Slice, scratch)
                }
            };

            let words = out.paints.words(colors, indices);
            match site.boost {
                Boost::Density => {
                    (covered, *(weights * f32x16::from_bits(words)).to_bits(), [0.0; GROUP])
                }
                _ => {
                    let stroke = f32x16::splat(simd, Ink::STROKE);
                    (covered, *words, *(is_fill | weights.simd_gt(0.0)).select(weights, stroke))
                }
            }
        },
    )
}

/// Loads words, and repeats the first in the unused lanes so that those never make a group slower.
#[inline(always)]
fn padded<S: Simd>(simd: S, words: &[u32], is_used: mask32x16<S>) -> u32x16<S> {
    is_used.select(u32x16::from_slice(simd, words), u32x16::splat(simd, words[0]))
}
