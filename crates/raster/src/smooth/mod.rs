//! Smooth layers: each pixel's alpha is scaled by the share of its square that the shape covers.
//!
//! Ordinary fills get that area in closed form. Everything else becomes a polygon, whose edges add
//! signed area to cells that a sweep then sums along each row.

mod accumulator;
mod area;
mod chains;
mod edges;
mod fill;
mod sweep;

use accumulator::Accumulator;
use fearless_simd::i16x8;

use crate::band::{Band, Task};
use crate::curve::{Contour, Edges, Oval, Sampling, Sector, Vertices};
use crate::layer::Layer;
use crate::simd::{Lanes, Paint};

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    fill: fill::Scratch,
    accumulator: Accumulator,
}

#[inline(always)]
pub(crate) fn paint<L: Lanes>(
    lanes: L,
    band: &mut Band<'_>,
    task: Task<'_>,
    vertices: &mut Vertices,
    scratch: &mut Scratch,
) {
    if task.layer == Layer::Fill && fill::takes(task.shape) {
        fill::paint(lanes, band, task, &mut scratch.fill);
    } else if accumulate(lanes, band, task, vertices, &mut scratch.accumulator) {
        sweep::paint(lanes, band, &mut scratch.accumulator, task.paint);
    }
}

/// Tells whether the layer touches the band at all.
#[inline(never)]
fn accumulate<L: Lanes>(
    lanes: L,
    band: &Band<'_>,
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
            match Sampling::new(&oval, half_width).filter(|_| shape.is_whole()) {
                Some(sampling) => {
                    chains::add(lanes.math(), &oval, &sampling, vertices, accumulator)
                }
                None => add_flattened(band, task, &oval, accumulator),
            }
            true
        },
    )
}

fn add_flattened(band: &Band<'_>, task: Task<'_>, oval: &Oval, accumulator: &mut Accumulator) {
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

/// Paints the eight pixels from column `x` on, leaving out those off the canvas.
#[inline(always)]
fn cover_block<L: Lanes>(
    lanes: L,
    band: &mut Band<'_>,
    (row, x): (usize, i32),
    coverage: i16x8<L::Math>,
    paint: Paint,
) {
    if x >= 0 && x + 8 <= band.width {
        if let Some(pixels) = band.pixels.tail(row, x).first_chunk_mut() {
            lanes.cover(pixels, coverage, paint.color, paint.blend);
        }
    } else {
        cover_clipped(lanes, band.reborrow(), (row, x), coverage, paint);
    }
}

#[cold]
#[inline(never)]
fn cover_clipped<L: Lanes>(
    lanes: L,
    mut band: Band<'_>,
    (row, x): (usize, i32),
    coverage: i16x8<L::Math>,
    paint: Paint,
) {
    let (first, end) = (x.max(0), (x + 8).min(band.width));
    if first < end {
        let (pixels, mut block) =
            (band.pixels.window(row, first, 4 * (end - first) as usize), [0; 32]);
        let on_canvas = 4 * (first - x) as usize..4 * (end - x) as usize;
        block[on_canvas.clone()].copy_from_slice(pixels);
        lanes.vectorize(
            #[inline(always)]
            || lanes.cover(&mut block, coverage, paint.color, paint.blend),
        );
        pixels.copy_from_slice(&block[on_canvas]);
    }
}
