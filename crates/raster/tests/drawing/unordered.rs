//! `average` and density, where the order of the shapes makes no difference.

use ellipse_raster::probe::Shortcut;
use ellipse_raster::{
    Batch, Blend, Canvas, Color, Error, Options, PixelFormat, Renderer, Shape, SimdLevel, View,
};
use rayon::prelude::*;

use super::definition::Ideal;
use super::picture::{Picture, changed, on_black, painted};
use super::piles::{assert_true, in_tiles, layers};
use super::random::Dice;

const SIZE: [u32; 2] = [27, 38];
const PIXELS: usize = (SIZE[0] * SIZE[1]) as usize;

/// Returns specks of every size of box, and with odd seeds some larger shapes among them.
fn cells(seed: u64, count: usize) -> Vec<Shape> {
    let mut dice = Dice::new(seed);
    let colors = [(); 8].map(|()| dice.color(&[255, 255, 90, 4]));
    let any = |_| {
        let shape = dice.shape(SIZE, 0.05, [0.5, 1.6][seed as usize / 2 % 2]);
        let shape = changed(shape, |it| it.angle *= dice.pick(&[0.0, 1.0]));
        painted(shape, dice.pick(&colors), dice.pick(&[0.0, 0.0, 0.0, 1.0]))
    };
    let mut shapes: Vec<_> = (0..count).map(any).collect();
    shapes.extend(dice.scene(20 * (seed as usize % 2), SIZE, &[9, 60]));
    shapes
}

/// Returns the mean colour of each pixel, and the light that it lets through.
fn means(shapes: &[Shape], smooth: bool) -> Vec<([f64; 3], f64)> {
    let mut sums = vec![([0.0; 3], 0.0, 1.0); PIXELS];
    for (Color { r, g, b, .. }, alpha, coverage) in layers(Batch::new(shapes), SIZE, smooth) {
        for ((color, weights, light), share) in sums.iter_mut().zip(coverage) {
            let weight = alpha * f64::from(share);
            color
                .iter_mut()
                .zip([r, g, b])
                .for_each(|(sum, level)| *sum += weight * f64::from(level));
            (*weights, *light) = (*weights + weight, *light * (1.0 - weight));
        }
    }
    let mean = |(color, weights, light): ([f64; 3], f64, f64)| {
        (color.map(|sum| sum / weights.max(1e-30)), light)
    };
    sums.into_iter().map(mean).collect()
}

fn density(batch: Batch<'_>, options: Options) -> Vec<f32> {
    let picture = Picture::draw_every_way(batch, (PixelFormat::Density, &[[0; 4]]), SIZE, options);
    picture.pixels.into_iter().map(f32::from_ne_bytes).collect()
}

fn takes(shortcut: Shortcut, shapes: &[Shape], options: Options) -> bool {
    let (mut renderer, mut sums) = (Renderer::probed(), [0.0; PIXELS]);
    renderer.draw(shapes, Canvas::density(&mut sums, SIZE[0], SIZE[1]).unwrap(), options).unwrap();
    renderer.probe().has_taken(shortcut)
}

#[test]
fn average_is_the_weighted_mean_in_any_order_and_in_tiles() {
    (0..8).into_par_iter().for_each(|seed| {
        let (mut shapes, smooth) = (cells(seed, 2500), seed < 4);
        let under = Color::rgb(250, 240, 10);
        let options =
            Options::new().with_blend(Blend::Average).with_smooth(smooth).with_background(under);
        let draw =
            |batch| Picture::draw_every_way(batch, (PixelFormat::Rgba, &[[0; 4]]), SIZE, options);
        let drawn = draw(Batch::new(&shapes));
        let on_background = |([r, g, b], light): ([f64; 3], f64)| {
            [(r, under.r), (g, under.g), (b, under.b), (255.0, 255)]
                .map(|(mean, under)| mean * (1.0 - light) + f64::from(under) * light)
        };
        let real: Vec<_> = means(&shapes, smooth).into_iter().map(on_background).collect();
        assert_true(&drawn.pixels, &real, 2.5, format_args!("seed {seed}"));

        assert!(
            drawn == draw(Batch::new(&shapes).with_view(View::new(1.0, [0.0; 2]))),
            "seed {seed}"
        );
        Dice::new(seed).0.shuffle(&mut shapes);
        assert!(drawn == Picture::draw(&shapes, SIZE, options), "seed {seed}");
        assert!(drawn.pixels == in_tiles(Batch::new(&shapes), SIZE, options), "seed {seed}");
    });
}

#[test]
fn a_speck_has_its_area_in_each_pixel() {
    let mut dice = Dice::new(1);
    for round in 0..600 {
        let [x, y] = [(); 2].map(|()| dice.between(2.0, 3.0));
        let [rx, ry] = [(); 2].map(|()| dice.scale(0.04, 1.47));
        let angle = dice.between(-400.0, 400.0) * (round % 3) as f32;
        let shape = Shape::new(x, y, rx, ry).with_angle(angle).with_fill(Color::WHITE);
        assert!(takes(Shortcut::SummedSpecks, &[shape], Options::new().with_smooth(true)));
        let (ideal, drawn) = (Ideal::new(shape), super::blends::coverage(shape, [6, 6], true));
        for (at, &share) in (0..).zip(&drawn) {
            let wanted = ideal.coverage(at % 6, at / 6);
            assert!(
                (f64::from(share) - wanted).abs() < 0.004,
                "{at} is {share}, not {wanted}: {shape:?}"
            );
            assert!(
                share == 0.0 || ideal.is_near_an_edge(at % 6, at / 6) || wanted > 0.0,
                "{shape:?}"
            );
        }
        let area = drawn.iter().sum::<f32>() / (std::f32::consts::PI * rx * ry);
        assert!((area - 1.0).abs() < 1e-3, "{area}: {shape:?}");
    }
}

/// A weight keeps a shape in the ordinary passes.
#[test]
fn summed_specks_and_counted_boxes_give_the_density_of_the_passes() {
    let mut dice = Dice::new(2);
    let mut cases =
        vec![(Shortcut::SummedSpecks, cells(0, 3000)), (Shortcut::SummedSpecks, cells(1, 3000))];
    let fill = |_| {
        let mut shape = dice.shape(SIZE, 0.2, 1.05).with_fill(Color::WHITE);
        if dice.0.bool() {
            [shape.x, shape.y] = [shape.x, shape.y].map(|at| (4.0 * at).round() / 4.0);
        }
        shape.with_angle(dice.pick(&[0.0, 45.0, 90.0, shape.angle, shape.angle]))
    };
    cases.push((Shortcut::SummedSpecks, (0..40_000).map(fill).collect()));
    for radii in [[0.0; 2], [3.0; 2], [1.0, 7.0], [15.0, 2.0]] {
        let marker = |_| {
            let [x, y] = SIZE.map(|side| dice.between(-20.0, side as f32 + 20.0));
            Shape::new(x, y, radii[0], radii[1]).with_fill(Color::WHITE)
        };
        let mut markers: Vec<_> = (0..3000).map(marker).collect();
        markers.extend(dice.scene(200, SIZE, &[255]));
        // These pile up higher than a byte counts, in the first pixel and the last.
        for [x, y] in [[0.0; 2], SIZE.map(|side| side as f32 - 1.0)] {
            markers.extend([Shape::new(x, y, radii[0], radii[1]).with_fill(Color::WHITE); 2000]);
        }
        cases.push((Shortcut::CountedBoxes, markers));
    }
    for (number, (shortcut, shapes)) in cases.iter().enumerate() {
        assert!(takes(*shortcut, shapes, Options::new()), "case {number}");
        let [fast, plain] = [Batch::new(shapes), Batch::new(shapes).with_weights(&[1.0])]
            .map(|batch| density(batch, Options::new()));
        assert!(fast == plain, "case {number}");
    }
}

#[test]
fn crisp_fills_of_up_to_three_pixels_across_are_summed() {
    for angle in [0.0, 30.0] {
        let cell = Shape::new(9.1, 9.2, 0.95, 0.8).with_angle(angle).with_fill(Color::WHITE);
        let mut renderer = Renderer::probed();
        Picture::draw_with(&mut renderer, &[cell], SIZE, on_black().with_blend(Blend::Average));
        assert!(renderer.probe().has_taken(Shortcut::SummedSpecks), "{angle}");
    }
}

#[test]
fn coloured_density_has_the_density_and_the_mean_colour() {
    for (seed, level) in
        (0..8).flat_map(|seed| SimdLevel::available().map(move |level| (seed, level)))
    {
        let (mut shapes, smooth) = (cells(seed, 1200), seed < 4);
        shapes.retain(|shape| shape.fill.a == 0 || shape.stroke.a == 0);
        let options = Options::new().with_smooth(smooth).with_simd(level);
        let mut pixels = [[[9; 4]; 2]; PIXELS];
        let bytes = pixels.as_flattened_mut().as_flattened_mut();
        let canvas = Canvas::with_format(
            bytes,
            SIZE[0],
            SIZE[1],
            8 * SIZE[0] as usize,
            PixelFormat::ColorDensity,
        );
        Renderer::probed().draw(&shapes, canvas.unwrap(), options).unwrap();
        let wanted = density(Batch::new(&shapes), options).into_iter().zip(means(&shapes, smooth));
        for ([sum, color], (density, (mean, light))) in pixels.into_iter().zip(wanted) {
            assert!((f32::from_ne_bytes(sum) - density).abs() < 0.03, "seed {seed}: {density}");
            let is_near =
                (0..3).all(|i| (f64::from(color[i]) - mean[i]).abs() * (1.0 - light) < 2.0);
            assert!(is_near, "seed {seed}: {color:?} is not {mean:?}");
        }
    }
}

#[test]
fn the_first_bad_shape_is_named_and_the_canvas_is_untouched() {
    let mut shapes = Dice::new(1).scene(5000, SIZE, &[255]);
    (shapes[4700].rx, shapes[4900].x) = (-1.0, f32::NAN);
    for format in [PixelFormat::Rgba, PixelFormat::Density] {
        let mut bytes = [0; 4 * PIXELS];
        let canvas =
            Canvas::with_format(&mut bytes, SIZE[0], SIZE[1], 4 * SIZE[0] as usize, format);
        let options = on_black().with_smooth(true).with_blend(Blend::Average);
        let drawn = Renderer::probed().draw(&shapes, canvas.unwrap(), options);
        assert!(matches!(drawn, Err(Error::InvalidShape { index: 4700, .. })), "{drawn:?}");
        assert!(bytes.iter().all(|&byte| byte == 0), "{format:?}");
    }
}

#[test]
fn a_least_radius_enlarges_only_what_is_smaller() {
    let shapes = cells(3, 900);
    let enlarge =
        |&shape: &Shape| changed(shape, |it| (it.rx, it.ry) = (it.rx.max(0.75), it.ry.max(0.75)));
    let enlarged: Vec<_> = shapes.iter().map(enlarge).collect();
    let viewed = Batch::new(&shapes).with_view(View::new(1.0, [0.0; 2]).with_min_radius(0.75));
    for blend in [Blend::Over, Blend::Average] {
        let options = on_black().with_smooth(true).with_blend(blend);
        assert!(
            Picture::draw_plainly(viewed, SIZE, options) == Picture::draw(&enlarged, SIZE, options)
        );
    }
}

#[test]
fn generated_shapes_are_drawn_as_a_slice_of_them_is() {
    let shapes = cells(1, 2600);
    for blend in [Blend::Over, Blend::Average] {
        let (options, mut pixels) =
            (on_black().with_smooth(true).with_blend(blend), [[0; 4]; PIXELS]);
        let canvas = Canvas::new(pixels.as_flattened_mut(), SIZE[0], SIZE[1]).unwrap();
        let make =
            |first: usize, part: &mut [Shape]| part.copy_from_slice(&shapes[first..][..part.len()]);
        Renderer::probed()
            .draw_generated(shapes.len(), &make, Batch::new(&[]), canvas, options)
            .unwrap();
        assert!(Picture::draw(&shapes, SIZE, options).pixels == pixels, "{blend:?}");
    }
}
