//! Showing which rows are selected.

use ellipse_raster::{Batch, Canvas, Color, Error, Options, PixelFormat, Renderer, Shape};
use ellipse_scene::{Scene, Size};
use rayon::prelude::*;

/// Up to this many rows get a line around them. More would be hidden by their lines.
const FEW: usize = 2000;
/// The share of 256 that is left of all other pixels, and the grey that they fade to.
const KEPT: u32 = 80;
const VEIL: u32 = 40;

/// Dims all but the pixels of some rows. That works over any style, and over a density too.
pub(super) fn mark(
    renderer: &mut Renderer,
    (scene, rows): (&Scene, &[u32]),
    size: Size,
    pixels: &mut [u8],
) -> Result<(), Error> {
    let (width, is_few) = (size.width as usize, rows.len() <= FEW);
    let solid = |shape: Shape| {
        let rim = if shape.stroke.a > 0 { shape.stroke_width / 2.0 } else { 0.0 };
        let [rx, ry] =
            [shape.rx, shape.ry].map(|radius| (radius + rim).max(if is_few { 1.5 } else { 0.0 }));
        Shape::new(shape.x, shape.y, rx, ry).with_angle(shape.angle).with_fill(Color::WHITE)
    };
    let generate = |first: usize, shapes: &mut [Shape]| {
        for (shape, &row) in shapes.iter_mut().zip(&rows[first..]) {
            let own = scene.index_of(row).and_then(|index| scene.shape(index));
            *shape = own.map_or(Shape::circle(0.0, 0.0, 0.0), solid);
        }
    };
    let mut mask = vec![0; pixels.len() / 4];
    let canvas = Canvas::with_format(&mut mask, size.width, size.height, width, PixelFormat::Grey)?;
    renderer.draw_generated(rows.len(), &generate, Batch::new(&[]), canvas, Options::new())?;

    pixels.as_chunks_mut::<4>().0.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let is_set =
            |x: usize, y: usize| x < width && y < size.height as usize && mask[y * width + x] > 0;
        for (x, pixel) in row.iter_mut().enumerate().filter(|&(x, _)| !is_set(x, y)) {
            let is_beside = || {
                [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)]
                    .into_iter()
                    .any(|(x, y)| is_set(x, y))
            };
            let is_line = is_few && is_beside();
            for level in &mut pixel[..3] {
                *level = if is_line {
                    255
                } else {
                    ((u32::from(*level) * KEPT + VEIL * (256 - KEPT)) >> 8) as u8
                };
            }
        }
    });
    Ok(())
}
