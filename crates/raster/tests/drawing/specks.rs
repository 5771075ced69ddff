//! Shapes far under a pixel have the same pixels whether binning covers them or a band does.

use rayon::prelude::*;

use super::picture::{HALF_WHITE, Picture, assert_crisp, on_black, painted};
use super::random::Dice;
use ellipse_raster::probe::{Overdraw, Shortcut};
use ellipse_raster::{Batch, Blend, Canvas, Color, Options, PixelFormat, Renderer, Rule, Shape};

/// It shows nothing, but a group that holds it is too large to become pairs.
const UNPAINTED: Shape = Shape::circle(0.0, 0.0, 9.0);

/// Returns a circle or an ellipse with one layer, on a canvas or just off it. Many are on a tie.
fn speck(dice: &mut Dice, size: [u32; 2], options: Options) -> Shape {
    let mut centre = size.map(|side| dice.between(-2.0, side as f32 + 1.0));
    let [rx, ry] = [(); 2].map(|()| dice.scale(0.005, 0.49));
    let mut shape = Shape::new(0.0, 0.0, rx, dice.pick(&[rx, ry]));
    if dice.0.bool() {
        shape.angle = dice.between(1.0, 359.0);
    } else if dice.0.bool() {
        centre = centre.map(|at| (2.0 * at).round() / 2.0);
    }
    [shape.x, shape.y] = centre;
    // A smooth stroke fits in a square only if it is thin, and a disc only if it has no hole.
    let width = match options.smooth {
        true if shape.rx == shape.ry && rx < 0.2 => 2.5 * rx,
        true => 0.0,
        false => 1.0,
    };
    let color = Color::rgba(dice.0.u8(..), dice.0.u8(..), 255, dice.pick(&[0, 77, 255, 255]));
    painted(shape, color, dice.pick(&[0.0, 0.0, width]))
}

fn takes(shortcut: Shortcut, shapes: &[Shape], size: [u32; 2], options: Options) -> bool {
    let mut renderer = Renderer::probed();
    Picture::draw_with(&mut renderer, shapes, size, options);
    renderer.probe().has_taken(shortcut)
}

#[test]
fn pairs_have_the_pixels_of_the_other_strategies() {
    use PixelFormat::{Bgra, Density, Grey, Labels, Rgb, Rgba};
    (0..72).into_par_iter().for_each(|seed| {
        let mut dice = Dice::new(seed as u64);
        let (format, size) = (
            [Rgba, Bgra, Rgb, Grey, Labels, Density][seed / 2 % 6],
            dice.pick(&[[2, 3], [3, 40], [23, 70]]),
        );
        let blend = dice.pick(&[Blend::Over, Blend::Over, Blend::Add, Blend::Erase]);
        let options = Options::new().with_smooth(seed % 2 == 0).with_blend(blend);
        let mut shapes: Vec<_> = (0..800).map(|_| speck(&mut dice, size, options)).collect();
        let under = [if format == Density { [0; 4] } else { [90, 80, 70, 200] }];
        let [paired, plain] = [Shape::circle(0.0, 0.0, 0.0), UNPAINTED].map(|spacer| {
            shapes.iter_mut().step_by(16).for_each(|shape| *shape = spacer);
            assert_eq!(takes(Shortcut::SpeckPairs, &shapes, size, options), spacer != UNPAINTED);
            Picture::draw_every_way(Batch::new(&shapes), (format, &under), size, options)
        });
        assert!(paired == plain, "seed {seed}: {format:?} {size:?} {options:?}");
    });
}

#[test]
fn pairs_keep_their_order_among_larger_shapes_under_any_overdraw() {
    const SIZE: [u32; 2] = [40, 70];
    for seed in 0..12 {
        let (mut dice, mut renderer) = (Dice::new(seed), Renderer::probed());
        let rule = if seed % 4 == 1 { Rule::Textbook } else { Rule::Exact };
        let options = on_black().with_smooth(seed % 2 == 0).with_rule(rule);
        let mut shapes: Vec<_> = (0..3200).map(|_| speck(&mut dice, SIZE, options)).collect();
        for shape in shapes.iter_mut().skip(1).step_by(150) {
            *shape = dice.shape(SIZE, 1.0, 12.0).with_fill(dice.pick(&[Color::WHITE, HALF_WHITE]));
        }
        shapes.iter_mut().step_by(16).for_each(|shape| *shape = UNPAINTED);
        let plain = Picture::draw(&shapes, SIZE, options);
        shapes.retain(|shape| *shape != UNPAINTED);
        for overdraw in [Overdraw::Painted, Overdraw::Culled, Overdraw::Segmented] {
            renderer.probe().overdraw = Some(overdraw);
            let paired = Picture::draw_with(&mut renderer, &shapes, SIZE, options);
            assert!(paired == plain, "seed {seed}: {overdraw:?}");
        }
    }
}

#[test]
fn tiles_of_specks_join_even_if_they_are_one_pixel_wide() {
    const SIZE: [u32; 2] = [6, 9];
    for smooth in [false, true] {
        let (mut dice, options) = (Dice::new(3), on_black().with_smooth(smooth));
        let shapes: Vec<_> = (0..200).map(|_| speck(&mut dice, SIZE, options)).collect();
        let mut pixels = [[0; 4]; 6 * 9];
        for (left, width) in [(0, 2), (2, 1), (3, 3)] {
            for (top, height) in [(0, 4), (4, 5)] {
                let bytes = pixels[6 * top + left..].as_flattened_mut();
                let tile = Canvas::with_format(bytes, width, height, 4 * 6, PixelFormat::Rgba);
                let tile = tile.and_then(|tile| tile.with_offset(left as i32, top as i32));
                Renderer::probed().draw(&shapes, tile.unwrap(), options).unwrap();
            }
        }
        assert_eq!(Picture::draw(&shapes, SIZE, options).pixels, pixels, "smooth: {smooth}");
    }
}

#[test]
fn crisp_specks_light_the_pixels_of_the_exact_rule() {
    let mut dice = Dice::new(5);
    for round in 0..3000 {
        let [x, y] = [(); 2].map(|()| 2.0 + dice.between(-0.5, 0.5));
        let shape = Shape::new(x, y, dice.between(0.0, 0.52), dice.scale(0.01, 0.52));
        assert_crisp(shape.with_angle(dice.between(1.0, 179.0)), [0.0, 1.0][round % 2], [5, 5]);
    }
}

#[test]
fn a_crisp_speck_among_larger_shapes_becomes_a_stamp() {
    let speck = Shape::new(9.0, 9.0, 0.2, 0.1).with_angle(30.0).with_fill(HALF_WHITE);
    assert!(takes(Shortcut::SpeckRun, &[speck, UNPAINTED], [20, 20], on_black()));
}
