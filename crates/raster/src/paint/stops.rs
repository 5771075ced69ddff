//! A gradient's stops. There is no table of colours, so steps are sharp and ramps exact at any
//! size.

use super::blend::premultiplied;
use crate::Color;

/// Up to this many intervals between stops, summing all of them in vectors is faster than searching
/// for each pixel's own.
pub(super) const FEW_INTERVALS: usize = 24;
/// A gradient with more intervals is divided into this many equal cells, each of which knows its
/// first stop.
const CELLS: usize = 1024;

#[derive(Debug, PartialEq)]
pub(crate) struct Stops {
    pub(crate) given: Vec<(f32, Color)>,
    pub(super) premultiplied: Vec<(f32, [f32; 4])>,
    pub(super) least_alpha: u8,
    pub(super) greatest_alpha: u8,
    cells: Vec<u32>,
}

impl Stops {
    /// Prepares stops whose positions rise from 0 to 1. Returns `None` if there are none.
    pub(crate) fn new(stops: &[(f32, Color)]) -> Option<Self> {
        let before =
            |cell: usize| stops.partition_point(|stop| stop.0 < cell as f32 / CELLS as f32) as u32;
        Some(Self {
            given: stops.to_vec(),
            premultiplied: stops
                .iter()
                .map(|&(position, color)| (position, premultiplied(color)))
                .collect(),
            least_alpha: stops.iter().map(|(_, color)| color.a).min()?,
            greatest_alpha: stops.iter().map(|(_, color)| color.a).max()?,
            cells: (0..=CELLS + 1)
                .filter(|_| stops.len() > FEW_INTERVALS + 1)
                .map(before)
                .collect(),
        })
    }

    /// Returns the colour at a position, for a gradient with more than [`FEW_INTERVALS`].
    #[inline(always)]
    pub(super) fn color_at(&self, position: f32) -> [f32; 4] {
        let (cell, stops) = (((position * CELLS as f32) as usize).min(CELLS), &self.premultiplied);
        let [first, end] = [cell, cell + 1].map(|cell| self.cells[cell] as usize);
        let next = (first + stops[first..end].partition_point(|stop| stop.0 < position))
            .clamp(1, stops.len() - 1);
        let ((start, from), (end, to)) = (stops[next - 1], stops[next]);
        let share = ((position - start) / (end - start).max(1e-20)).clamp(0.0, 1.0);
        std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
    }
}
