//! Order, blending, and everything that must not change the bytes.

use std::cell::RefCell;

use rayon::prelude::*;

use ellipse_raster::{Batch, Blend, Canvas, Color, Options, Renderer, Rule, Shape, SimdLevel};

use super::definition::blended;
use super::picture::{Picture, on_black};
use super::piles::{assert_true, real_numbers};
use super::random::Dice;

const SIZE: [u32; 2] = [211, 150];
const OPAQUE: &[u8] = &[255];
const MIXED: &[u8] = &[255, 255, 255, 128, 1, 254, 77];
const FAINT: &[u8] = &[3, 9, 40];

fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// Each layer alone gives its pixels; the definition of blending does the rest.
fn layer_by_layer(shapes: &[Shape], background: Color, options: Options) -> Vec<[u8; 4]> {
    let mut pixels = vec![blended([0; 4], background, Blend::Over); (SIZE[0] * SIZE[1]) as usize];
    let (mut renderer, alone) = (Renderer::probed(), on_black().with_rule(options.rule));
    for &shape in shapes {
        let (bare, width) = (shape.with_fill(Color::TRANSPARENT), shape.stroke_width);
        let white = |color: Color| Color::WHITE.with_alpha(color.a);
        let fill = bare.with_stroke(Color::TRANSPARENT, width).with_fill(white(shape.fill));
        for (layer, color) in
            [(fill, shape.fill), (bare.with_stroke(white(shape.stroke), width), shape.stroke)]
        {
            let mask = Picture::draw_with(&mut renderer, &[layer], SIZE, alone);
            for (pixel, [alpha, ..]) in
                pixels.iter_mut().zip(mask.pixels).filter(|(_, mask)| mask[0] != 0)
            {
                *pixel = blended(*pixel, color.with_alpha(alpha), options.blend);
            }
        }
    }
    pixels
}

#[test]
fn batches_equal_their_layers_blended_in_order_at_every_level_and_thread_count() {
    let mut dice = Dice::new(1);
    let mut renderer = Renderer::probed();
    for (alphas, blend, rule, background) in [
        (OPAQUE, Blend::Over, Rule::Exact, Color::BLACK),
        (MIXED, Blend::Over, Rule::Textbook, Color::rgba(200, 100, 0, 90)),
        (FAINT, Blend::Over, Rule::Exact, Color::TRANSPARENT),
        (FAINT, Blend::Add, Rule::Exact, Color::TRANSPARENT),
    ] {
        for smooth in [false, true] {
            let shapes = dice.scene(1300, SIZE, alphas);
            let options = Options::new()
                .with_background(background)
                .with_blend(blend)
                .with_rule(rule)
                .with_smooth(smooth);
            let wanted = if smooth {
                let drawn = Picture::draw(&shapes, SIZE, options);
                let real = real_numbers(Batch::new(&shapes), SIZE, options);
                assert_true(&drawn.pixels, &real, 3.0, format_args!("{options:?}"));
                drawn.pixels
            } else {
                layer_by_layer(&shapes, background, options)
            };
            for (level, threads) in
                SimdLevel::available().flat_map(|level| [1, 2, 7].map(|n| (level, n)))
            {
                let options = options.with_simd(level);
                let drawn = on_threads(threads, || {
                    Picture::draw_with(&mut renderer, &shapes, SIZE, options)
                });
                let wrong = drawn.pixels.iter().zip(&wanted).filter(|(a, b)| a != b).count();
                assert_eq!(wrong, 0, "{options:?} on {threads} threads");
            }
        }
    }
}

#[test]
fn every_alpha_blends_every_value_exactly() {
    let ramp: Vec<[u8; 4]> = (0..=255).map(|v| [v, 255 - v, v, v]).collect();
    for (level, blend) in
        SimdLevel::available().flat_map(|level| [(level, Blend::Over), (level, Blend::Add)])
    {
        for color in (0..=255).map(|a: u8| Color::rgba(255, a.wrapping_mul(37), 0, a)) {
            let mut pixels = ramp.clone();
            let canvas = Canvas::new(pixels.as_flattened_mut(), 256, 1).unwrap();
            let options = Options::new().with_blend(blend).with_simd(level);
            Renderer::probed()
                .draw(&[Shape::circle(0.0, 0.0, 300.0).with_fill(color)], canvas, options)
                .unwrap();
            assert!(
                pixels.into_iter().eq(ramp.iter().map(|&under| blended(under, color, blend))),
                "{color} {options:?}"
            );
        }
    }
}

/// Small batches have no depth to cull, so drawing in pieces is the plain way to the same picture.
fn assert_equals_its_pieces(shapes: &[Shape], size: [u32; 2], options: Options) {
    let whole =
        on_threads(3, || Picture::draw(shapes, size, options.with_background(Color::BLACK)));
    if options.smooth {
        // Each piece would round the faint layers.
        let options = options.with_background(Color::BLACK);
        return assert!(
            whole == Picture::draw_plainly(Batch::new(shapes), size, options),
            "{options:?}"
        );
    }
    let (mut renderer, mut pixels) = (Renderer::probed(), vec![[0, 0, 0, 255]; whole.pixels.len()]);
    for piece in shapes.chunks(2) {
        renderer
            .draw(piece, Canvas::new(pixels.as_flattened_mut(), size[0], size[1]).unwrap(), options)
            .unwrap();
    }
    assert!(whole.pixels == pixels, "{options:?}");
}

#[test]
fn culling_drops_no_visible_pixel() {
    let mut dice = Dice::new(2);
    for round in 0..60 {
        let mut shapes = dice.scene(1200, [97, 70], MIXED);
        for i in 0..4 {
            let angle = dice.between(0.0, 360.0);
            shapes[1199 - 9 * i] =
                dice.crossing(if i == 0 { 0.0 } else { angle }).with_fill(dice.color(OPAQUE));
        }
        shapes.truncate(if round % 3 == 0 { 1200 } else { 1100 });
        assert_equals_its_pieces(&shapes, [97, 70], Options::new().with_smooth(round % 2 == 0));
    }
}

#[test]
fn culling_gives_up_gracefully_behind_a_translucent_crowd() {
    let mut dice = Dice::new(3);
    let dot = |i| {
        dice.shape([60, 2], 1.0, 3.0).with_angle(0.0).with_fill(dice.color(if i < 20_000 {
            OPAQUE
        } else {
            &[1]
        }))
    };
    assert_equals_its_pieces(&(0..200_000).map(dot).collect::<Vec<_>>(), [60, 2], Options::new());
}

#[test]
fn a_single_thread_draws_the_same_and_never_yields_to_other_jobs() {
    thread_local!(static RENDERER: RefCell<Renderer> = RefCell::default());
    let shapes = Dice::new(6).scene(2500, SIZE, FAINT);
    let (wanted, options) =
        (Picture::draw(&shapes, SIZE, on_black()), on_black().with_single_thread(true));
    let job = |_| {
        RENDERER.with_borrow_mut(|renderer| {
            let picture = Picture::draw_with(renderer, &shapes, SIZE, options);
            picture == wanted && renderer.sharing().threads == 1
        })
    };
    assert!(on_threads(4, || (0..40).into_par_iter().all(job)));
}

#[test]
fn a_renderer_that_has_drawn_less_draws_more_alike() {
    let (mut dice, mut renderer) = (Dice::new(4), Renderer::probed());
    for count in [1, 9, 20, 50, 130, 400, 3] {
        let marker = |_| {
            dice.shape(SIZE, 1.0, 9.0)
                .with_fill(dice.color(MIXED))
                .with_stroke(dice.color(MIXED), 1.0)
        };
        let shapes: Vec<_> = (0..count).map(marker).collect();
        let used = Picture::draw_with(&mut renderer, &shapes, SIZE, on_black());
        assert!(used == Picture::draw(&shapes, SIZE, on_black()), "{count}");
    }
}

#[test]
fn any_stride_and_alignment_gives_the_same_pixels_and_keeps_the_padding() {
    let mut dice = Dice::new(5);
    for size @ [width, height] in [[1, 1], [3, 70], [7, 2], [17, 33], [64, 64]] {
        for (level, smooth) in
            SimdLevel::available().flat_map(|level| [(level, false), (level, true)])
        {
            let shapes = dice.scene(60, size, MIXED);
            let options = on_black().with_smooth(smooth);
            let wanted = Picture::draw(&shapes, size, options.with_simd(SimdLevel::Scalar));

            let (row, stride) = (4 * width as usize, 4 * width as usize + 7);
            let mut bytes = vec![0x55; 1 + stride * height as usize];
            let canvas = Canvas::with_stride(&mut bytes[1..], width, height, stride).unwrap();
            Renderer::probed().draw(&shapes, canvas, options.with_simd(level)).unwrap();
            for (padded, wanted) in
                bytes[1..].chunks(stride).zip(wanted.pixels.as_flattened().chunks(row))
            {
                assert_eq!(
                    (&padded[..row], &padded[row..]),
                    (wanted, &[0x55; 7][..]),
                    "{size:?} {level}"
                );
            }
        }
    }
}

#[cfg(feature = "image")]
#[test]
fn an_image_keeps_the_translucent_pixels_that_no_shape_touches() {
    let mut image = image::RgbaImage::from_pixel(9, 1, [201, 7, 99, 3].into());
    let dot = Shape::circle(0.0, 0.0, 1.0).with_fill(Color::WHITE);
    Renderer::probed().draw_image(&[dot], &mut image, Options::new()).unwrap();
    assert_eq!([image[(1, 0)].0, image[(2, 0)].0], [[255; 4], [201, 7, 99, 3]]);
}
