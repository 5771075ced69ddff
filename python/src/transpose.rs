//! From columns of single precision to a list of shapes.

use ellipse_raster::Shape;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};

use crate::columns::BLOCK;
use crate::paint::unpack;

/// Turns columns into shapes. Transposing four rows at a time takes a third of the stores of single
/// numbers.
pub(crate) fn assemble(
    numbers: &[[f32; BLOCK]; 8],
    colors: [&[u32; BLOCK]; 2],
    shapes: &mut [Shape],
) {
    dispatch!(Level::baseline(), simd => {
        let (whole, rest) = shapes.as_chunks_mut::<4>();
        for (first, shapes) in (0..BLOCK).step_by(4).zip(whole.iter_mut()) {
            assemble_four(simd, numbers, colors, first, shapes);
        }
        if !rest.is_empty() {
            let mut last = [Shape::circle(0.0, 0.0, 0.0); 4];
            assemble_four(simd, numbers, colors, 4 * whole.len(), &mut last);
            rest.copy_from_slice(&last[..rest.len()]);
        }
    })
}

#[inline(always)]
fn assemble_four<S: Simd>(
    simd: S,
    numbers: &[[f32; BLOCK]; 8],
    [fills, strokes]: [&[u32; BLOCK]; 2],
    first: usize,
    shapes: &mut [Shape; 4],
) {
    let load = |column: usize| f32x4::from_slice(simd, &numbers[column][first..first + 4]);
    let places = transposed([load(0), load(1), load(2), load(3)]);
    let others = transposed([load(4), load(5), load(6), load(7)]);
    for (row, shape) in shapes.iter_mut().enumerate() {
        [shape.x, shape.y, shape.rx, shape.ry] = *places[row];
        [shape.angle, shape.stroke_width, shape.start, shape.end] = *others[row];
        (shape.fill, shape.stroke) = (unpack(fills[first + row]), unpack(strokes[first + row]));
    }
}

#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let [e, f, g, h] = [a.zip_low(c), b.zip_low(d), a.zip_high(c), b.zip_high(d)];
    [e.zip_low(f), e.zip_high(f), g.zip_low(h), g.zip_high(h)]
}
