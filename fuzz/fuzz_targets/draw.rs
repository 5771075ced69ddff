#![no_main]
//! Any shapes on any small canvas: every level gives the scalar bytes, a batch equals its shapes
//! drawn one by one, and the padding between rows stays as it was.

use ellipse_raster::{Blend, Canvas, Color, Options, Renderer, Rule, Shape, SimdLevel};

/// Mostly near the canvas, where raw bits would hardly ever be.
fn number(bits: u32) -> f32 {
    match bits & 3 {
        0 => f32::from_bits(bits),
        1 => f32::from((bits >> 8) as u8) / 2.0,
        2 => f32::from((bits >> 8) as i16) / 64.0,
        _ => (bits as i32 >> 8) as f32 / 2.0,
    }
}

fn shape(bytes: &[u8; 41]) -> Shape {
    let word = |i: usize| u32::from_le_bytes(bytes[4 * i..][..4].try_into().unwrap());
    let [x, y, rx, ry, angle, width, start, end] = std::array::from_fn(|i| number(word(i)));
    let (has, color) = (|flag: u8| bytes[40] & flag != 0, |i| Color::from(word(i).to_le_bytes()));
    let mut shape = Shape::new(x, y, rx, ry).with_fill(if has(1) {
        color(8).with_alpha(255)
    } else {
        color(8)
    });
    shape = if has(2) { shape.with_angle(angle) } else { shape };
    shape =
        if has(4) { shape.with_stroke(color(9), if has(8) { width } else { 1.0 }) } else { shape };
    if has(16) { shape.with_sector(start, end) } else { shape }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[width, height, padding, flags], rest)) = bytes.split_first_chunk() else { return };
    let (width, height) = (u32::from(width % 80), u32::from(height % 80));
    let (row, shapes) =
        (4 * width as usize, rest.as_chunks().0.iter().map(shape).collect::<Vec<_>>());
    let stride = row + 1 + usize::from(padding % 8);
    let options = Options::new()
        .with_smooth(flags & 1 != 0)
        .with_blend(if flags & 2 != 0 { Blend::Add } else { Blend::Over })
        .with_rule(if flags & 4 != 0 { Rule::Textbook } else { Rule::Exact });

    let mut renderer = Renderer::new();
    let mut draw = |batch: usize, level| {
        let mut pixels = vec![7; stride * height as usize];
        for shapes in shapes.chunks(batch) {
            let canvas = Canvas::with_stride(&mut pixels, width, height, stride).unwrap();
            renderer.draw(shapes, canvas, options.with_simd(level)).ok()?;
        }
        assert!(pixels.chunks(stride).all(|padded| padded[row..].iter().all(|&byte| byte == 7)));
        Some(pixels)
    };
    let wanted = draw(1, SimdLevel::Scalar);
    assert_eq!(wanted.is_some(), shapes.iter().all(|shape| shape.validate().is_ok()));
    for level in SimdLevel::available().skip(1) {
        assert!(
            draw(usize::MAX, level) == wanted,
            "{level} {options:?} {width}x{height} {shapes:?}"
        );
    }
});
