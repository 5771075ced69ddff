//! From a place on a gradient to its colour. There is no table of colours, so steps are sharp and
//! ramps exact at any size.

use fearless_simd::prelude::*;

use super::blend::premultiplied;
use super::stage::{Stage, vectors};
use crate::Color;

/// With up to this many legs, adding all in vectors is faster than finding each pixel's own.
const FEW_LEGS: usize = 12;
/// Equal parts of a gradient with more, each of which knows its first leg.
const CELLS: usize = 1024;

#[derive(Debug, PartialEq)]
pub(crate) struct Stops {
    pub(crate) given: Vec<(f32, Color)>,
    pub(super) least_alpha: u8,
    legs: Vec<Leg>,
    cells: Vec<u32>,
}

/// From one stop to the next.
#[derive(Debug, PartialEq)]
struct Leg {
    start: f32,
    end: f32,
    per_place: f32,
    color: [f32; 4],
    change: [f32; 4],
}

impl Stops {
    /// For places that rise from 0 to 1.
    pub(crate) fn new(stops: &[(f32, Color)]) -> Option<Self> {
        let leg = |pair: &[(f32, Color)]| {
            let [(start, from), (end, to)] =
                [pair[0], pair[1]].map(|(at, color)| (at, premultiplied(color)));
            let change = std::array::from_fn(|i| to[i] - from[i]);
            Leg { start, end, per_place: (end - start).max(1e-20).recip(), color: from, change }
        };
        let legs: Vec<_> = stops.windows(2).map(leg).collect();
        let first_leg =
            |cell: usize| legs.partition_point(|leg| leg.end < cell as f32 / CELLS as f32) as u32;
        let cells = (0..=CELLS).filter(|_| legs.len() > FEW_LEGS).map(first_leg).collect();
        let least_alpha = stops.iter().map(|(_, color)| color.a).min()?;
        Some(Self { given: stops.to_vec(), least_alpha, legs, cells })
    }

    /// Turns the places in the stage's first plane of colour into colours.
    #[inline(always)]
    pub(super) fn color<S: Simd>(&self, simd: S, stage: &mut Stage, opacity: f32) {
        if !self.cells.is_empty() {
            return self.color_each(stage, opacity);
        }
        let (len, first) = (S::f32s::LEN, premultiplied(self.given[0].1));
        for at in vectors(stage.len, len) {
            let place = S::f32s::from_slice(simd, &stage.colors[0][at..at + len]);
            let mut color = [place; 4];
            for channel in 0..4 {
                color[channel] = S::f32s::splat(simd, first[channel]);
            }
            for leg in &self.legs {
                let share = ((place - leg.start) * leg.per_place).max(0.0).min(1.0);
                for (level, change) in color.iter_mut().zip(leg.change) {
                    *level += share * change;
                }
            }
            for (level, plane) in color.into_iter().zip(&mut stage.colors) {
                (level.max(0.0) * opacity).store_slice(&mut plane[at..at + len]);
            }
        }
    }

    #[inline(never)]
    fn color_each(&self, stage: &mut Stage, opacity: f32) {
        for at in 0..stage.len {
            let place = stage.colors[0][at];
            let cell = ((place * CELLS as f32) as usize).min(CELLS);
            let last = self.cells.get(cell + 1).map_or(self.legs.len(), |&leg| leg as usize);
            let first = self.cells[cell] as usize;
            let own = first + self.legs[first..last].partition_point(|leg| leg.end < place);
            let leg = &self.legs[own.min(self.legs.len() - 1)];
            let share = ((place - leg.start) * leg.per_place).clamp(0.0, 1.0);
            for (channel, plane) in stage.colors.iter_mut().enumerate() {
                plane[at] = (leg.color[channel] + share * leg.change[channel]) * opacity;
            }
        }
    }
}
