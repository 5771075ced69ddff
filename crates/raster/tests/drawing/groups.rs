//! Small layers that are covered in groups: their neighbours never matter, and no coverage is lost.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::picture::{Picture, on_black, painted};
use super::random::Dice;
use ellipse_raster::{Batch, Blend, Canvas, Color, Options, PixelFormat, Renderer, Shape};

const SIZE: [u32; 2] = [97, 70];

/// Returns a fill or a stroke of any small or thin kind, often with its rays or its centre on a
/// tie.
fn small_layer(dice: &mut Dice, color: Color) -> Shape {
    let mut shape = dice.shape(SIZE, 0.02, 40.0);
    shape.rx = dice.pick(&[shape.rx, shape.rx, shape.ry, 3.0 * shape.rx]);
    shape.angle = dice.pick(&[shape.angle, shape.angle, 0.0, 90.0]);
    if dice.0.bool() {
        [shape.x, shape.y, shape.rx, shape.ry] =
            [shape.x, shape.y, shape.rx, shape.ry].map(f32::round);
    }
    if dice.0.u8(..3) == 0 {
        shape = dice.sliced(shape);
    }
    let width = dice.scale(0.1, 20.0);
    painted(shape, color, dice.pick(&[0.0, 0.0, 1.0, width]))
}

#[test]
fn a_layer_has_the_same_pixels_among_any_others_and_in_any_tile() {
    (0..60).into_par_iter().for_each(|seed| {
        let (mut dice, mut renderer) = (Dice::new(seed), Renderer::probed());
        let options =
            on_black().with_smooth(seed % 4 != 0).with_blend(Blend::Add).with_single_thread(true);
        for _ in 0..40 {
            let red = small_layer(&mut dice, Color::rgb(255, 0, 0));
            let alone = Picture::draw_with(&mut renderer, &[red], SIZE, options);
            let mut shapes: Vec<_> =
                (0..20).map(|_| small_layer(&mut dice, Color::rgb(0, 9, 0))).collect();
            shapes.insert(dice.0.usize(..20), red);

            let (mut pixels, cut) = (vec![[0; 4]; alone.pixels.len()], dice.0.u32(1..SIZE[1]));
            let (upper, lower) = pixels.split_at_mut((cut * SIZE[0]) as usize);
            for (tile, top, height) in [(upper, 0, cut), (lower, cut, SIZE[1] - cut)] {
                let canvas = Canvas::new(tile.as_flattened_mut(), SIZE[0], height).unwrap();
                renderer
                    .draw(&shapes, canvas.with_offset(0, top as i32).unwrap(), options)
                    .unwrap();
            }
            let reds = |pixels: &[[u8; 4]]| pixels.iter().map(|pixel| pixel[0]).collect::<Vec<_>>();
            assert!(reds(&pixels) == reds(&alone.pixels), "cut at {cut}: {red:?}");
        }
    });
}

/// Returns the perimeter of an ellipse, as the length of a fine polygon.
fn perimeter(a: f64, b: f64) -> f64 {
    let point = |step: i32| (f64::from(step) * PI / 2000.0).sin_cos();
    (0..4000)
        .map(|step| {
            (a * (point(step + 1).1 - point(step).1)).hypot(b * (point(step + 1).0 - point(step).0))
        })
        .sum()
}

#[test]
fn the_density_of_specks_is_their_area_however_small_they_are() {
    let mut dice = Dice::new(7);
    for radius in [1.0, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5] {
        // The ratio of the radii, the stroke's width over the radius, and the sweep.
        for (flatness, width, sweep) in [
            (1.0, 0.0, 360.0),
            (0.3, 0.0, 360.0),
            (1.0, 0.5, 360.0),
            (0.7, 0.5, 360.0),
            (0.2, 3.0, 360.0),
            (0.5, 0.0, 90.0),
        ] {
            let speck = |_| {
                let (x, y) = (dice.between(5.0, 15.0), dice.between(5.0, 15.0));
                let shape = Shape::new(x, y, radius, radius * flatness)
                    .with_angle(dice.between(0.0, 360.0));
                painted(shape.with_sector(0.0, sweep), Color::WHITE, radius * width)
            };
            let shapes: Vec<_> = (0..200).map(speck).collect();
            let options = Options::new().with_smooth(true);
            let picture = Picture::draw_every_way(
                Batch::new(&shapes),
                (PixelFormat::Density, &[[0; 4]]),
                [20, 20],
                options,
            );
            let sum: f64 =
                picture.pixels.iter().map(|&pixel| f64::from(f32::from_ne_bytes(pixel))).sum();

            // Steiner's formula gives the area within a distance h of a convex shape.
            let [a, b, h] = [radius, radius * flatness, radius * width / 2.0].map(f64::from);
            let area = match width {
                0.0 => PI * a * b * f64::from(sweep) / 360.0,
                _ if h < b => 2.0 * h * perimeter(a, b),
                _ => PI * a * b + h * perimeter(a, b) + PI * h * h,
            };
            let share = sum / (200.0 * area);
            assert!((share - 1.0).abs() < 0.01, "{share} of the area of {:?}", shapes[0]);
        }
    }
}
