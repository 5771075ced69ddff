//! Other kinds of canvas, and tiles.

use super::definition::{Ideal, Verdict};
use super::picture::{Picture, SMOOTH_TOLERANCE, changed};
use super::random::{Dice, Pose, SIZES};
use ellipse_raster::{
    Batch, Blend, Canvas, Color, Dash, Error, Finish, Options, PixelFormat, Renderer, Shape,
};

const SIZE: [u32; 2] = [131, 77];
const MIXED: &[u8] = &[255, 255, 128, 9];

fn settings() -> impl Iterator<Item = (Options, usize)> {
    let modes = [Blend::Over, Blend::Add, Blend::Overlay, Blend::Replace].into_iter();
    let options = modes.flat_map(|mode| {
        [false, true].map(|smooth| Options::new().with_blend(mode).with_smooth(smooth))
    });
    options.flat_map(|options| [(options, 0), (options, 199)])
}

#[test]
fn bgra_is_rgba_with_red_and_blue_swapped() {
    let mut dice = Dice::new(1);
    for (options, count) in settings() {
        let (shapes, finishes) = (dice.scene(200, SIZE, MIXED), dice.finishes(count, MIXED));
        let (batch, options) = (
            Batch::new(&shapes).with_finishes(&finishes),
            options.with_background(dice.color(MIXED)),
        );
        let [rgba, bgra] = [PixelFormat::Rgba, PixelFormat::Bgra].map(|format| {
            Picture::draw_every_way(batch, (format, &[[1; 4]]), SIZE, options).pixels
        });
        assert!(rgba.into_iter().map(|[r, g, b, a]| [b, g, r, a]).eq(bgra), "{options:?}");
    }
}

#[test]
fn grey_is_a_channel_of_the_picture_in_lumas() {
    let mut dice = Dice::new(2);
    let luma = |Color { r, g, b, a }| {
        let grey = ((54.0 * f64::from(r) + 183.0 * f64::from(g) + 19.0 * f64::from(b)) / 256.0)
            .round() as u8;
        Color::rgba(grey, grey, grey, a)
    };
    for (options, count) in
        settings().filter(|(options, _)| !(options.smooth && options.blend == Blend::Add))
    {
        let shapes = dice.scene(200, SIZE, MIXED);
        let greys: Vec<_> = shapes
            .iter()
            .map(|&shape| {
                changed(shape, |it| (it.fill, it.stroke) = (luma(shape.fill), luma(shape.stroke)))
            })
            .collect();
        let dashes: Vec<_> = (0..count).map(|_| Finish::new().with_dash(dice.dash())).collect();
        let draw = |shapes, format| {
            let batch = Batch::new(shapes).with_finishes(&dashes);
            Picture::draw_every_way(batch, (format, &[[40, 40, 40, 255]]), SIZE, options)
        };
        assert!(
            draw(&shapes, PixelFormat::Grey).levels().eq(draw(&greys, PixelFormat::Rgba).levels()),
            "{options:?}"
        );
    }
    let (shapes, green) =
        ([Shape::circle(0.0, 0.0, 9.0).with_fill(Color::rgb(255, 0, 0))], Color::rgb(0, 255, 0));
    let finishes = [Finish::new().with_rim(green, ellipse_raster::Falloff::Linear)];
    let batch = Batch::new(&shapes).with_finishes(&finishes);
    let drawn = Picture::draw_every_way(
        batch,
        (PixelFormat::Grey, &[[7; 4]]),
        [11, 1],
        Options::new().with_background(Color::WHITE),
    );
    assert_eq!([0, 9, 10].map(|x| drawn.pixels[x][0]), [54, 182, 255]);
}

/// The least and the greatest share of a pixel that a shape's fill and stroke cover together.
fn covered(shape: Shape, (x, y): (i32, i32), smooth: bool) -> [f64; 2] {
    let (fill, stroke) =
        (Ideal::new(shape.with_stroke(Color::TRANSPARENT, 1.0)), Ideal::new(shape));
    let layers =
        [(shape.fill, &fill), (shape.stroke, &stroke)].into_iter().filter(|(color, _)| color.a > 0);
    if !smooth {
        let verdict = layers.map(|(_, ideal)| ideal.crisp(x, y)).max().unwrap_or(Verdict::Dark);
        return [verdict == Verdict::Lit, verdict != Verdict::Dark].map(f64::from);
    }
    let outside =
        |x, y| layers.clone().map(|(_, ideal)| ideal.outside_layer(x, y)).fold(f64::MAX, f64::min);
    let (x, y) = (f64::from(x), f64::from(y));
    if outside(x, y).abs() > 0.8 {
        return [f64::from(outside(x, y) < 0.0); 2];
    }
    let lattice =
        (0..233).map(|i| [i, i * 144 % 233].map(|at| (f64::from(at) + 0.5) / 233.0 - 0.5));
    let share = lattice.filter(|[dx, dy]| outside(x + dx, y + dy) < 0.0).count() as f64 / 233.0;
    [-1.0, 1.0].map(|sign| share + sign * (SMOOTH_TOLERANCE + 2.0) / 255.0)
}

#[test]
fn a_fill_and_its_stroke_count_once() {
    let (mut dice, size) = (Dice::new(6), [43, 35]);
    for round in 0..400 {
        let (pose, smooth) = (dice.pick(&Pose::ALL), round % 8 == 0);
        let shape = dice.posed(pose, size, SIZES[round % 5]).with_fill(Color::WHITE);
        let shape = shape.with_stroke(Color::WHITE, dice.pick(&[0.0, 1.0, 1.25, 3.0, 7.0]));
        for (at, sum) in (0..).zip(super::blends::coverage(shape, size, smooth)) {
            let [least, most] = covered(shape, (at % 43, at / 43), smooth);
            assert!(
                (least..=most).contains(&sum.into()),
                "({}, {}) is {sum}: {shape:?}",
                at % 43,
                at / 43
            );
        }
    }
}

#[test]
fn labels_and_density_take_each_shape_once() {
    let (mut dice, size) = (Dice::new(3), [43, 35]);
    for (smooth, count) in [(false, 5), (false, 60), (false, 300), (true, 4), (true, 30)] {
        // The definition divides by the radii.
        let mut shapes = dice.scene(count, size, MIXED);
        shapes.retain(|shape| shape.rx.min(shape.ry) > 0.0);
        let options = Options::new()
            .with_smooth(smooth)
            .with_blend(Blend::Erase)
            .with_background(Color::WHITE);
        let [labels, density] = [PixelFormat::Labels, PixelFormat::Density].map(|format| {
            Picture::draw_every_way(Batch::new(&shapes), (format, &[[9; 4]]), size, options)
        });
        for (((x, y, _), label), sum) in labels.levels().zip(&labels.pixels).zip(density.pixels) {
            let shares: Vec<_> =
                shapes.iter().map(|&shape| covered(shape, (x, y), smooth)).collect();
            let (label, sum) =
                (u32::from_ne_bytes(*label) as usize, f64::from(f32::from_ne_bytes(sum)));
            let [least, most] =
                [0, 1].map(|end| shares.iter().map(|share| share[end]).sum::<f64>());
            assert!(
                (least - 1e-4..=most + 1e-4).contains(&sum),
                "({x}, {y}) is {sum}, not {least} to {most}"
            );
            let is_last = shares[label..].iter().all(|share| share[0] < 0.5);
            assert!(
                is_last && (label == 0 || shares[label - 1][1] >= 0.5),
                "({x}, {y}) is {label} of {count}"
            );
        }
    }
}

#[test]
fn a_crowd_has_labels_past_sixteen_bits_and_a_density_that_does_not_saturate() {
    let dot = |i: u32| Shape::circle((i % 7) as f32, 0.0, 0.0).with_fill(Color::rgba(0, 0, 0, 1));
    let shapes: Vec<_> = (0..70_000).map(dot).collect();
    let draw = |format| {
        Picture::draw_every_way(Batch::new(&shapes), (format, &[[0; 4]]), [16, 1], Options::new())
            .pixels
    };
    assert_eq!(
        [0, 6, 7].map(|x| u32::from_ne_bytes(draw(PixelFormat::Labels)[x])),
        [69_994, 70_000, 0]
    );
    assert_eq!([0, 7].map(|x| f32::from_ne_bytes(draw(PixelFormat::Density)[x])), [10_000.0, 0.0]);
}

#[test]
fn labels_and_density_have_gaps_where_dashes_do() {
    let shapes = [Shape::new(20.0, 15.0, 17.0, 11.0).with_stroke(Color::WHITE, 2.5)];
    for (lengths, smooth) in [([4.0, 3.0], false), ([4.0, 3.0], true), ([0.03, 0.01], true)] {
        let finishes = [Finish::new().with_dash(Dash::new(&lengths).unwrap())];
        let (batch, options) =
            (Batch::new(&shapes).with_finishes(&finishes), Options::new().with_smooth(smooth));
        let [colors, labels, density] =
            [PixelFormat::Rgba, PixelFormat::Labels, PixelFormat::Density].map(|format| {
                Picture::draw_every_way(batch, (format, &[[0; 4]]), [41, 31], options).pixels
            });
        for (([level, ..], label), sum) in colors.into_iter().zip(labels).zip(density) {
            let sum = f32::from_ne_bytes(sum);
            assert!((f32::from(level) - 255.0 * sum).abs() <= 1.0);
            assert_eq!(u32::from_ne_bytes(label), u32::from(sum >= 0.5));
        }
    }
}

#[test]
fn tiles_join_exactly() {
    let (mut dice, mut renderer) = (Dice::new(4), Renderer::probed());
    let corners = [[0, 0], [-60, -30], [32_700, 65_500], [-1_000_000, 2_000_000]];
    for (round, [left, top]) in corners.into_iter().cycle().take(32).enumerate() {
        let mut shapes = dice.scene(120, SIZE, &[255, 60, 60, 60, 60]);
        for (size, width) in
            SIZES[3..].iter().flat_map(|&size| [0.0, 1.0, 3.0, 9.0].map(|width| (size, width)))
        {
            let pose = dice.pick(&Pose::ALL);
            shapes.push(super::picture::painted(
                dice.posed(pose, SIZE, size),
                dice.color(&[50]),
                width,
            ));
        }
        for shape in &mut shapes {
            (shape.x, shape.y) = (shape.x + left as f32, shape.y + top as f32);
        }
        let finishes = dice.finishes(if round & 4 == 0 { 0 } else { shapes.len() }, MIXED);
        let format = if round & 8 == 0 { PixelFormat::Rgba } else { PixelFormat::Density };
        let options = Options::new().with_smooth(round & 16 == 0).with_background(Color::BLACK);
        let mut draw = |pixels: &mut [u8], [x, y]: [u32; 2], [width, height]: [u32; 2]| {
            let tile = &mut pixels[4 * (y * SIZE[0] + x) as usize..];
            let tile =
                Canvas::with_format(tile, width, height, 4 * SIZE[0] as usize, format).unwrap();
            let tile = tile.with_offset(left + x as i32, top + y as i32).unwrap();
            renderer
                .draw_batch(Batch::new(&shapes).with_finishes(&finishes), tile, options)
                .unwrap();
        };
        let [mut whole, mut tiled] =
            [1, 2].map(|byte| vec![byte; 4 * (SIZE[0] * SIZE[1]) as usize]);
        draw(&mut whole, [0, 0], SIZE);
        for rows in [0, 1, 30, 77].windows(2) {
            for columns in [0, 2, 23, 70, 71, 131].windows(2) {
                draw(
                    &mut tiled,
                    [columns[0], rows[0]],
                    [columns[1] - columns[0], rows[1] - rows[0]],
                );
            }
        }
        let wrong = whole.chunks(4).zip(tiled.chunks(4)).position(|(whole, tiled)| whole != tiled);
        assert_eq!(wrong.map(|at| [at % 131, at / 131]), None, "round {round}");
    }
}

#[test]
fn an_offset_moves_the_picture() {
    let mut dice = Dice::new(5);
    for (smooth, [left, top]) in [(false, [-40, 70_000]), (true, [5_000, 300])] {
        let mut shapes = dice.scene(150, SIZE, MIXED);
        let mut moved = shapes.clone();
        for (shape, moved) in shapes.iter_mut().zip(&mut moved) {
            [shape.x, shape.y] = [shape.x, shape.y].map(|at| (8.0 * at.abs()).round() / 8.0);
            (moved.x, moved.y) = (shape.x + left as f32, shape.y + top as f32);
        }
        let options = Options::new().with_smooth(smooth).with_background(Color::BLACK);
        let mut pixels = vec![[0; 4]; (SIZE[0] * SIZE[1]) as usize];
        let canvas = Canvas::new(pixels.as_flattened_mut(), SIZE[0], SIZE[1]).unwrap();
        Renderer::probed().draw(&moved, canvas.with_offset(left, top).unwrap(), options).unwrap();
        assert!(pixels == Picture::draw(&shapes, SIZE, options).pixels);
    }
    let refused = Canvas::new(&mut [], 0, 0).unwrap().with_offset(0, i32::MIN).unwrap_err();
    assert_eq!(refused, Error::OffsetTooLarge([0, i32::MIN]));
}
