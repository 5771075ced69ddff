#![no_main]
//! Any shapes, finishes and blend on any small canvas: every level gives the scalar bytes, a batch
//! equals its shapes drawn one by one in two tiles, and the padding between rows stays as it was.

use ellipse_raster::{
    Batch, Blend, Canvas, Color, Course, Dash, Falloff, Finish, Gradient, Options, PixelFormat,
    Renderer, Rule, Shape, SimdLevel, Spread,
};

const FORMATS: [PixelFormat; 5] = [
    PixelFormat::Rgba,
    PixelFormat::Bgra,
    PixelFormat::Grey,
    PixelFormat::Labels,
    PixelFormat::Density,
];

/// Makes a number that is usually near the canvas, where the raw bits of a float would hardly ever
/// be.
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

/// Makes a finish from bytes. A gradient or a dash pattern that is refused is left out.
fn finish(bytes: &[u8; 41]) -> Finish {
    let words = bytes.as_chunks::<4>().0;
    let numbers: [f32; 10] = std::array::from_fn(|i| number(u32::from_le_bytes(words[i])) / 32.0);
    let ([a, b, c, d, e, f, ..], flags) = (numbers.map(f64::from), usize::from(bytes[40]));
    let course = [
        Course::Linear { from: [a, b], to: [c, d] },
        Course::Radial { centre: [a, b], radius: c },
        Course::Focal { focus: [a, b], focus_radius: c, centre: [d, e], radius: f },
    ];
    let mut stops: Vec<_> = bytes
        .windows(5)
        .take(flags / 8)
        .map(|part| (f32::from(part[4]) / 255.0, Color::rgba(part[0], part[1], part[2], part[3])))
        .collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let gradient = Gradient::new(course[flags % 3], &stops).ok().map(|gradient| {
        let gradient =
            gradient.with_spread([Spread::Pad, Spread::Repeat, Spread::Reflect][flags / 3 % 3]);
        gradient.clone().with_transform([f, e, d, c, b, a]).unwrap_or(gradient)
    });
    let mut finish = match (flags % 4, gradient) {
        (0, _) => Finish::new()
            .with_rim(words[0].into(), [Falloff::Linear, Falloff::Gaussian][flags / 4 % 2]),
        (1, Some(gradient)) => Finish::new().with_fill(gradient),
        (2, Some(gradient)) => Finish::new().with_stroke(gradient),
        _ => Finish::new(),
    };
    finish.dash = Dash::new(&numbers[6..6 + flags / 16 % 4])
        .and_then(|dash| dash.with_offset(numbers[9]))
        .ok();
    finish
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[width, height, padding, flags, kind, left, top], rest)) = bytes.split_first_chunk()
    else {
        return;
    };
    let (width, height, format) =
        (u32::from(width % 80), u32::from(height % 80), FORMATS[usize::from(kind) % 5]);
    let (records, step) = (rest.as_chunks().0, if flags & 2 != 0 { 2 } else { 1 });
    let shapes: Vec<_> = records.iter().step_by(step).map(shape).collect();
    let finishes: Vec<_> =
        records.iter().skip(1).step_by(2).filter(|_| step == 2).map(finish).collect();
    let row = format.size() * width as usize;
    let (stride, [left, top]) =
        (row + 1 + usize::from(padding % 8), [left, top].map(|at| i32::from(at as i8)));
    let options = Options::new()
        .with_smooth(flags & 1 != 0)
        .with_blend(Blend::ALL[usize::from(flags >> 3).saturating_sub(8) % Blend::ALL.len()])
        .with_rule(if flags & 4 != 0 { Rule::Textbook } else { Rule::Exact });

    let (mut renderer, all) = (Renderer::new(), Batch::new(&shapes).with_finishes(&finishes));
    let mut draw = |batches: &[Batch<'_>], cut: u32, level| {
        let mut pixels = vec![7; stride * height.max(1) as usize];
        for (&batch, [x, end]) in
            batches.iter().flat_map(|batch| [(batch, [0, cut]), (batch, [cut, width])])
        {
            let tile = Canvas::with_format(
                &mut pixels[format.size() * x as usize..],
                end - x,
                height,
                stride,
                format,
            );
            let tile = tile.and_then(|tile| tile.with_offset(left + x as i32, top)).unwrap();
            renderer.draw_batch(batch, tile, options.with_simd(level)).ok()?;
        }
        assert!(pixels.chunks(stride).all(|padded| padded[row..].iter().all(|&byte| byte == 7)));
        Some(pixels)
    };
    let alone = |index: usize| {
        Batch::new(&shapes[index..=index])
            .with_finishes(all.finish(index).map_or(&[], std::slice::from_ref))
    };
    // A label counts from the start of its batch. Sums and faint layers are rounded once a call.
    let keeps_digits =
        format == PixelFormat::Density || matches!(options.blend, Blend::Over | Blend::Add);
    let is_summed = options.blend == Blend::Average || (options.smooth && keeps_digits);
    let pieces = if format == PixelFormat::Labels || is_summed {
        vec![all]
    } else {
        (0..shapes.len()).map(alone).collect()
    };
    let wanted = draw(&pieces, u32::from(padding / 8).min(width), SimdLevel::Scalar);
    assert_eq!(wanted.is_some(), shapes.iter().all(|shape| shape.validate().is_ok()));
    for level in SimdLevel::available().skip(1) {
        assert!(
            draw(&[all], 0, level) == wanted,
            "{level} {options:?} {format:?} {width}x{height} at {left}, {top}: {all:?}"
        );
    }
});
