//! The blend modes, against the formulas of W3C Compositing and Blending.

use super::picture::{Picture, painted};
use super::random::{Dice, Pose};
use ellipse_raster::probe::Strategy;
use ellipse_raster::{Batch, Blend, Canvas, Color, Options, PixelFormat, Renderer, Shape};

fn separable(mode: Blend, d: f64, s: f64) -> f64 {
    match mode {
        Blend::Multiply => d * s,
        Blend::Screen => 1.0 - (1.0 - d) * (1.0 - s),
        Blend::Overlay => separable(Blend::HardLight, s, d),
        Blend::Darken => d.min(s),
        Blend::Lighten => d.max(s),
        Blend::ColorDodge if d == 0.0 => 0.0,
        Blend::ColorDodge => (d / (1.0 - s).max(0.0)).min(1.0),
        Blend::ColorBurn if d == 1.0 => 1.0,
        Blend::ColorBurn => 1.0 - ((1.0 - d) / s).min(1.0),
        Blend::HardLight if s <= 0.5 => separable(Blend::Multiply, d, 2.0 * s),
        Blend::HardLight => separable(Blend::Screen, d, 2.0 * s - 1.0),
        Blend::SoftLight if s <= 0.5 => d - (1.0 - 2.0 * s) * d * (1.0 - d),
        Blend::SoftLight if d <= 0.25 => {
            d + (2.0 * s - 1.0) * (16.0 * d.powi(3) - 12.0 * d * d + 3.0 * d)
        }
        Blend::SoftLight => d + (2.0 * s - 1.0) * (d.sqrt() - d),
        Blend::Difference => (d - s).abs(),
        Blend::Exclusion => d + s - 2.0 * d * s,
        _ => s,
    }
}

/// Returns a colour's straight channels, from 0 to 1.
pub(super) fn straight(color: Color) -> [f64; 4] {
    <[u8; 4]>::from(color).map(|level| f64::from(level) / 255.0)
}

/// Returns the levels that a straight colour leaves on a pixel which it covers fully.
pub(super) fn composited(under: [u8; 4], [r, g, b, a]: [f64; 4], mode: Blend) -> [f64; 4] {
    let under = under.map(|level| f64::from(level) / 255.0);
    std::array::from_fn(|i| {
        let (s, d, below) = ([r, g, b, 1.0][i], under[i], under[3]);
        let mixed = if i == 3 || below == 0.0 { s } else { separable(mode, d / below, s) };
        255.0
            * match mode {
                Blend::Add => (d + s * a).min(1.0),
                Blend::Replace => s * a,
                Blend::Erase => d * (1.0 - a),
                _ => a * ((1.0 - below) * s + below * mixed) + (1.0 - a) * d,
            }
    })
}

/// The share of each pixel that a shape covers, which other tests hold to the definition.
pub(super) fn coverage(shape: Shape, size: [u32; 2], smooth: bool) -> Vec<f32> {
    coverage_with(Renderer::probed(), shape, size, smooth)
}

/// Returns the coverage of a shape that has a finish. Its thick stroke has no stamp, and may differ
/// from a stamp within the rule.
pub(super) fn finished_coverage(shape: Shape, size: [u32; 2], smooth: bool) -> Vec<f32> {
    let mut renderer = Renderer::probed();
    renderer.probe().strategy = Some(Strategy::Thick);
    coverage_with(renderer, shape, size, smooth)
}

fn coverage_with(
    mut renderer: Renderer,
    shape: Shape,
    [width, height]: [u32; 2],
    smooth: bool,
) -> Vec<f32> {
    let mut sums = vec![0.0; (width * height) as usize];
    let canvas = Canvas::density(&mut sums, width, height).unwrap();
    renderer.draw(&[shape], canvas, Options::new().with_smooth(smooth)).unwrap();
    sums
}

#[test]
fn every_mode_follows_its_formula_on_every_style() {
    let (mut dice, size) = (Dice::new(1), [53, 41]);
    let under = dice.pixels(53 * 41);
    for (&mode, round) in Blend::ALL.iter().flat_map(|mode| (0..24).map(move |round| (mode, round)))
    {
        let (color, smooth) = (dice.stark(&[255, 255, 128, 3]), round % 2 == 1);
        let (radii, width) = (dice.pick(&[[2.0, 9.0], [16.0, 64.0]]), [0.0, 1.0, 6.0][round / 8]);
        let shape = painted(dice.posed(Pose::ALL[round / 2 % 4], size, radii), color, width);
        let options = Options::new().with_blend(mode).with_smooth(smooth);
        let drawn = Picture::draw_every_way(
            Batch::new(&[shape]),
            (PixelFormat::Rgba, &under),
            size,
            options,
        );
        for ((pixel, &under), share) in
            drawn.pixels.iter().zip(&under).zip(coverage(shape, size, smooth))
        {
            let full = composited(under, straight(color), mode);
            // These round the covered alpha first, and `add` saturates last.
            let rounds_twice = smooth && matches!(mode, Blend::Over | Blend::Add | Blend::Erase);
            let slack = if mode == Blend::Average {
                1.8
            } else if rounds_twice {
                1.01
            } else {
                0.52
            };
            for i in 0..4 {
                let change = match mode {
                    Blend::Add => composited([0; 4], straight(color), mode)[i],
                    _ => full[i] - f64::from(under[i]),
                };
                let wanted = (f64::from(under[i]) + change * f64::from(share)).min(255.0);
                assert!(
                    (f64::from(pixel[i]) - wanted).abs() <= slack,
                    "{pixel:?} over {under:?}, not {wanted}: {mode:?} {shape:?}"
                );
            }
        }
    }
}

/// Deep batches are culled or blended by segments, and single shapes are not.
#[test]
fn a_batch_equals_its_shapes_one_by_one() {
    let (mut dice, size) = (Dice::new(2), [150, 70]);
    let modes =
        [Blend::Over, Blend::Add, Blend::Multiply, Blend::Difference, Blend::Replace, Blend::Erase];
    for (mode, round) in modes.into_iter().flat_map(|mode| (0..8).map(move |round| (mode, round))) {
        let alphas: &[u8] = if round & 1 == 0 { &[255, 255, 255, 90] } else { &[9, 40] };
        let shapes = dice.scene(if round & 1 == 0 { 500 } else { 90 }, size, alphas);
        let finishes = dice.finishes(if round & 2 == 0 { 0 } else { 490 }, alphas);
        let options = Options::new().with_blend(mode).with_smooth(round & 4 == 0);
        let (batch, background) =
            (Batch::new(&shapes).with_finishes(&finishes), Color::rgba(90, 200, 30, 220));
        let whole = Picture::draw_every_way(
            batch,
            (PixelFormat::Rgba, &[[7; 4]]),
            size,
            options.with_background(background),
        );
        if options.smooth && matches!(mode, Blend::Over | Blend::Add) {
            // Each call would round the faint layers.
            let plain = Picture::draw_plainly(batch, size, options.with_background(background));
            assert!(whole == plain, "{options:?} in round {round}");
            continue;
        }
        let (mut renderer, mut pixels) =
            (Renderer::probed(), vec![background.premultiplied(); whole.pixels.len()]);
        for (index, shape) in shapes.chunks(1).enumerate() {
            let finish = batch.finish(index).map_or(&[][..], std::slice::from_ref);
            let canvas = Canvas::new(pixels.as_flattened_mut(), size[0], size[1]).unwrap();
            renderer.draw_batch(Batch::new(shape).with_finishes(finish), canvas, options).unwrap();
        }
        assert!(whole.pixels == pixels, "{options:?} in round {round}");
    }
}

#[cfg(feature = "image")]
#[test]
fn erasing_an_opaque_image_leaves_straight_alpha() {
    let mut image = image::RgbaImage::from_pixel(1, 1, [255, 0, 255, 255].into());
    let dot = Shape::circle(0.0, 0.0, 1.0).with_fill(Color::BLACK.with_alpha(155));
    Renderer::probed()
        .draw_image(&[dot], &mut image, Options::new().with_blend(Blend::Erase))
        .unwrap();
    assert_eq!(image[(0, 0)].0, [255, 0, 255, 100]);
}
