//! Smooth layers: each pixel's alpha is scaled by the share of its square that the shape covers.
//!
//! Ordinary fills get that area in closed form. Everything else becomes a polygon, whose edges add
//! signed area to cells that a sweep then sums along each row.

mod accumulator;
mod area;
mod chains;
mod edges;
pub(super) mod fill;
mod sweep;

use accumulator::Accumulator;

use super::{Output, Strategy, Task};
use crate::geometry::Band;
use crate::geometry::Layer;
use crate::geometry::{Contour, Edges, Oval, Sampling, Sector, Vertices};
use crate::simd::Lanes;

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    fill: fill::Scratch,
    accumulator: Accumulator,
}

#[inline(always)]
pub(crate) fn paint<L: Lanes>(
    lanes: L,
    strategy: Strategy,
    out: &mut Output<'_>,
    task: Task<'_>,
    vertices: &mut Vertices,
    scratch: &mut Scratch,
) {
    if strategy == Strategy::Area {
        fill::paint(lanes, out, task, &mut scratch.fill);
    } else if accumulate(lanes, strategy, &out.band, task, vertices, &mut scratch.accumulator) {
        sweep::paint(lanes, out, &mut scratch.accumulator);
    }
}

/// Tells whether the layer touches the band at all.
#[inline(never)]
fn accumulate<L: Lanes>(
    lanes: L,
    strategy: Strategy,
    band: &Band,
    task: Task<'_>,
    vertices: &mut Vertices,
    accumulator: &mut Accumulator,
) -> bool {
    lanes.vectorize(
        #[inline(always)]
        || {
            let Task { shape, layer, .. } = task;
            let (oval, half_width) = (Oval::new(shape), f64::from(layer.half_width(shape)));
            let (rows, columns) = oval.footprint(band, half_width + Oval::PIXEL_REACH);
            let rows = rows & task.rows;
            let is_unseen = rows.is_empty() || columns.end <= 0 || columns.start >= band.width;
            let is_hollow = layer == Layer::Stroke
                && (half_width == 0.0 || oval.swallows(band, half_width + 1.0));
            if is_unseen || is_hollow {
                return false;
            }
            accumulator.begin(band, rows.bounds(), columns);
            match Sampling::new(&oval, half_width).filter(|_| strategy == Strategy::Chains) {
                Some(sampling) => {
                    chains::add(lanes.math(), &oval, &sampling, vertices, accumulator)
                }
                None => add_flattened(band, task, &oval, accumulator),
            }
            true
        },
    )
}

fn add_flattened(band: &Band, task: Task<'_>, oval: &Oval, accumulator: &mut Accumulator) {
    fn flatten(contours: [Option<Contour>; 2], edges: &mut impl Edges) {
        contours.iter().flatten().for_each(|contour| contour.flatten(edges));
    }
    let half_width = f64::from(task.layer.half_width(task.shape));
    let inner = Contour::new(oval, -half_width, band).filter(|_| task.layer == Layer::Stroke);
    let contours = [Contour::new(oval, half_width, band), inner];
    let mut edges = edges::AreaEdges::new(oval, accumulator);
    if task.shape.is_whole() {
        flatten(contours, &mut edges);
    } else {
        flatten(contours, &mut Sector::new(task.shape).clip(&mut edges));
    }
}
