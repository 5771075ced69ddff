//! Piles of faint and tiny shapes against compositing in real numbers.

use std::f64::consts::PI;
use std::fmt::Arguments;

use ellipse_raster::probe::Overdraw;
use ellipse_raster::{
    Batch, Blend, Canvas, Color, Error, Falloff, Finish, Options, PixelFormat, Renderer, Shape,
    View,
};
use rayon::prelude::*;

use super::blends::coverage;
use super::picture::{Picture, changed, on_black, painted};
use super::random::Dice;

const SIZE: [u32; 2] = [23, 19];
const BLUE: Color = Color::rgb(31, 119, 180);

/// Returns the colour, the alpha and the coverage of each layer, in drawing order.
pub(super) fn layers(
    batch: Batch<'_>,
    size: [u32; 2],
    smooth: bool,
) -> Vec<(Color, f64, Vec<f32>)> {
    let of_shape = |(index, &shape): (usize, &Shape)| {
        let fill = changed(shape, |it| it.stroke = Color::TRANSPARENT);
        let stroke = changed(shape, |it| it.fill = Color::TRANSPARENT);
        let exact = batch.exact_alphas().get(index);
        let both = [(0, fill, shape.fill), (1, stroke, shape.stroke)];
        both.into_iter().filter(|(.., color)| color.a > 0).map(move |(at, layer, color)| {
            let alpha = exact.map_or(f64::from(color.a) / 255.0, |alphas| alphas[at].into());
            (color, alpha, coverage(layer, size, smooth))
        })
    };
    batch.shapes().par_iter().enumerate().flat_map_iter(of_shape).collect()
}

/// Returns premultiplied pixels that were never rounded. Other tests check the coverage.
pub(super) fn real_numbers(batch: Batch<'_>, size: [u32; 2], options: Options) -> Vec<[f64; 4]> {
    let background = options.background.unwrap().premultiplied().map(f64::from);
    let mut pixels = vec![background; (size[0] * size[1]) as usize];
    for (Color { r, g, b, .. }, alpha, coverage) in layers(batch, size, options.smooth) {
        for (pixel, share) in pixels.iter_mut().zip(coverage) {
            for (level, source) in pixel.iter_mut().zip([r, g, b, 255]) {
                let hidden = if options.blend == Blend::Add { 0.0 } else { *level };
                *level =
                    (*level + (f64::from(source) - hidden) * alpha * f64::from(share)).min(255.0);
            }
        }
    }
    pixels
}

#[track_caller]
pub(super) fn assert_true(drawn: &[[u8; 4]], real: &[[f64; 4]], slack: f64, case: Arguments<'_>) {
    assert_eq!(drawn.len(), real.len());
    for (at, (pixel, real)) in drawn.iter().zip(real).enumerate() {
        let is_near = (0..4).all(|i| (f64::from(pixel[i]) - real[i]).abs() <= slack);
        assert!(is_near, "pixel {at} is {pixel:?}, not {real:.1?}: {case}");
    }
}

fn smooth_on(background: Color) -> Options {
    Options::new().with_smooth(true).with_background(background)
}

/// Returns a pile of one kind of faint or tiny shape, in three colours.
fn pile(dice: &mut Dice, kind: usize) -> Vec<Shape> {
    let (count, radii, alphas, width): (_, _, &[u8], _) = [
        (1500, [5.0, 40.0], &[1, 2][..], 0.0),
        (2500, [1.0, 4.0], &[1, 5, 20], 0.0),
        (9000, [0.02, 0.45], &[255], 0.0),
        (6000, [0.2, 1.4], &[3, 255], 0.0),
        (1500, [2.0, 30.0], &[255], 0.02),
        (1500, [1.0, 30.0], &[2, 9], 2.0),
    ][kind];
    let colors = [(); 3].map(|()| dice.color(alphas));
    let any = |_| {
        let shape = dice.shape(SIZE, radii[0], radii[1]);
        let shape = if dice.0.u8(..9) == 0 { dice.sliced(shape) } else { shape };
        painted(shape, dice.pick(&colors), width)
    };
    (0..count).map(any).collect()
}

#[test]
fn two_thousand_discs_at_the_least_alpha_reach_their_own_colour() {
    let discs = [Shape::circle(11.0, 9.0, 30.0).with_fill(BLUE.with_alpha(1)); 2000];
    let picture = Picture::draw(&discs, SIZE, smooth_on(Color::WHITE));
    assert!(picture.pixels.iter().all(|&pixel| pixel == [31, 119, 180, 255]));
}

#[test]
fn specks_that_each_move_no_byte_add_up_to_their_area() {
    for (radius, share) in [(0.035, 0.5), (0.02, 0.125), (0.008, 0.03)] {
        let (mut dice, area) = (Dice::new(1), PI * radius * radius);
        let count = (-f64::ln(1.0 - share) * 64.0 / area) as usize;
        let speck = |_| {
            let [x, y] = [(); 2].map(|()| dice.between(-0.5, 7.5));
            Shape::circle(x, y, radius as f32).with_fill(BLUE)
        };
        let specks: Vec<_> = (0..count).map(speck).collect();
        let picture = Picture::draw(&specks, [8, 8], smooth_on(Color::BLACK));
        for (channel, level) in [31.0, 119.0, 180.0].into_iter().enumerate() {
            let mean =
                picture.pixels.iter().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / 64.0;
            assert!((mean - level * share).abs() < 1.0, "radius {radius}: {mean} of {level}");
        }
    }
}

#[test]
fn piles_are_true_on_every_format_in_one_pass_and_in_many() {
    use PixelFormat::{Bgra, Grey, Rgb, Rgba, StraightRgba};
    (0..12).into_par_iter().for_each(|seed| {
        let mut dice = Dice::new(seed as u64);
        let (shapes, blend) = (pile(&mut dice, seed / 2), [Blend::Over, Blend::Add][seed % 2]);
        let options = smooth_on([Color::WHITE, Color::BLACK][seed % 2]).with_blend(blend);
        let real = real_numbers(Batch::new(&shapes), SIZE, options);
        let in_passes = Batch::new(&shapes).with_view(View::new(1.0, [0.0; 2]));
        for format in [Rgba, Bgra, Rgb, StraightRgba, Grey] {
            let [drawn, viewed] = [Batch::new(&shapes), in_passes]
                .map(|batch| Picture::draw_every_way(batch, (format, &[[7; 4]]), SIZE, options));
            assert!(drawn == viewed, "seed {seed}: {format:?}");
            let convert = |&[r, g, b, a]: &[f64; 4]| match format {
                Bgra => [b, g, r, a],
                Rgb => [r, g, b, r],
                Grey => [(54.0 * r + 183.0 * g + 19.0 * b) / 256.0; 4],
                _ => [r, g, b, a],
            };
            // Grey saturates later than its brightest channel.
            if (format, blend) != (Grey, Blend::Add) {
                let wanted: Vec<_> = real.iter().map(convert).collect();
                assert_true(&drawn.pixels, &wanted, 3.0, format_args!("seed {seed}: {format:?}"));
            }
        }
    });
}

#[test]
fn a_thin_pile_on_nothing_has_its_straight_colour() {
    let discs = [Shape::circle(11.0, 9.0, 30.0).with_fill(BLUE.with_alpha(1)); 600];
    let alphas = [[1e-4; 2]; 600];
    let batch = Batch::new(&discs).with_exact_alphas(&alphas);
    for batch in [batch, batch.with_view(View::new(1.0, [0.0; 2]))] {
        let under = (PixelFormat::StraightRgba, &[[0; 4]][..]);
        let picture = Picture::draw_every_way(batch, under, SIZE, smooth_on(Color::TRANSPARENT));
        let wanted = [[31.0, 119.0, 180.0, 14.85]; (SIZE[0] * SIZE[1]) as usize];
        assert_true(&picture.pixels, &wanted, 2.0, format_args!("600 discs"));
    }
}

#[test]
fn exact_alphas_go_far_below_a_level() {
    for (seed, radii) in [[0.3, 0.9], [1.0, 5.0], [8.0, 40.0]].into_iter().enumerate() {
        let mut dice = Dice::new(seed as u64);
        let marker = |_| {
            let shape = dice.shape([6, 5], radii[0], radii[1]).with_fill(BLUE.with_alpha(1));
            shape.with_stroke(Color::rgba(255, 127, 14, u8::from(dice.0.bool())), 1.0)
        };
        let shapes: Vec<_> = (0..4000).map(marker).collect();
        let alphas: Vec<_> = (0..4000).map(|_| [dice.scale(3e-4, 3e-3), 0.001]).collect();
        let batch = Batch::new(&shapes).with_exact_alphas(&alphas);
        let options = smooth_on(Color::WHITE);
        let drawn = Picture::draw_every_way(batch, (PixelFormat::Rgba, &[[0; 4]]), [6, 5], options);
        assert_true(
            &drawn.pixels,
            &real_numbers(batch, [6, 5], options),
            2.0,
            format_args!("{radii:?}"),
        );
    }
    let batch = Batch::new(&[]).with_exact_alphas(&[[0.5; 2], [0.5, f32::NAN]]);
    let drawn = Renderer::new().draw_batch(batch, Canvas::new(&mut [], 0, 0).unwrap(), on_black());
    assert!(matches!(drawn, Err(Error::Alpha { index: 1, .. })));
}

#[test]
fn a_pile_of_faint_gradients_reaches_their_colour() {
    let discs = [Shape::circle(11.0, 9.0, 30.0).with_fill(BLUE.with_alpha(1)); 2000];
    let rim = [Finish::new().with_rim(BLUE.with_alpha(2), Falloff::Linear)];
    let finishes = vec![rim[0].clone(); 2000];
    let (batch, under) =
        (Batch::new(&discs).with_finishes(&finishes), (PixelFormat::Rgba, &[[0; 4]][..]));
    let picture = Picture::draw_every_way(batch, under, SIZE, smooth_on(Color::WHITE));
    let wanted = [[31.0, 119.0, 180.0, 255.0]; (SIZE[0] * SIZE[1]) as usize];
    assert_true(&picture.pixels, &wanted, 2.0, format_args!("2,000 rims"));
}

/// Draws a picture as six tiles, one of which is a single pixel wide.
pub(super) fn in_tiles(
    batch: Batch<'_>,
    [width, height]: [u32; 2],
    options: Options,
) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; (width * height) as usize];
    for (left, columns) in [(0, 6), (6, 1), (7, width - 7)] {
        for (top, rows) in [(0, 5), (5, height - 5)] {
            let bytes = pixels[(top * width + left) as usize..].as_flattened_mut();
            let tile =
                Canvas::with_format(bytes, columns, rows, 4 * width as usize, PixelFormat::Rgba);
            let tile = tile.and_then(|tile| tile.with_offset(left as i32, top as i32));
            Renderer::probed().draw_batch(batch, tile.unwrap(), options).unwrap();
        }
    }
    pixels
}

/// Two dots of 0.4 levels each make a level together, unless something opaque came between them.
#[test]
fn an_opaque_shape_hides_all_that_was_left_of_faint_ones() {
    let alphas = [[0.4 / 255.0; 2], [1.0; 2], [0.4 / 255.0; 2]];
    for (x, y) in (3..90).flat_map(|x| [(x, 0), (x, 9)]) {
        let disc = |radius, color| Shape::circle(x as f32, y as f32, radius).with_fill(color);
        let dot = disc(0.9, Color::WHITE.with_alpha(1));
        for (between, level) in [(Color::TRANSPARENT, 1), (Color::BLACK, 0)] {
            let shapes = [dot, disc(3.0, between), dot];
            let batch = Batch::new(&shapes).with_exact_alphas(&alphas);
            let picture = Picture::draw_plainly(batch, [100, 19], smooth_on(Color::BLACK));
            assert_eq!(picture.pixels[100 * y + x][0], level, "({x}, {y})");
        }
    }
}

#[test]
fn piles_among_opaque_shapes_have_the_same_bytes_in_tiles_and_under_any_overdraw() {
    (0..6).into_par_iter().for_each(|seed| {
        let (mut dice, mut renderer) = (Dice::new(seed as u64), Renderer::probed());
        let mut shapes = pile(&mut dice, seed);
        for shape in shapes.iter_mut().step_by(100) {
            *shape = dice.shape(SIZE, 1.0, 9.0).with_fill(dice.color(&[255, 255, 128]));
        }
        let options = smooth_on(Color::WHITE);
        let whole = Picture::draw(&shapes, SIZE, options);
        assert!(whole.pixels == in_tiles(Batch::new(&shapes), SIZE, options), "seed {seed}");
        for overdraw in [Overdraw::Painted, Overdraw::Culled, Overdraw::Segmented] {
            renderer.probe().overdraw = Some(overdraw);
            let forced = Picture::draw_with(&mut renderer, &shapes, SIZE, options);
            assert!(forced == whole, "seed {seed}: {overdraw:?}");
        }
    });
}
