//! Labels and weights of the user's own, Gaussians, and the formats that are converted.

use super::picture::Picture;
use super::picture::changed;
use super::random::Dice;
use ellipse_raster::{
    Batch, Blend, Canvas, Color, Error, Options, PixelFormat, Reduce, Renderer, Shape, SimdLevel,
    View,
};

const SIZE: [u32; 2] = [61, 45];
const PIXELS: usize = (SIZE[0] * SIZE[1]) as usize;

fn words(batch: Batch<'_>, format: PixelFormat, options: Options) -> Vec<u32> {
    Picture::draw_every_way(batch, (format, &[[0; 4]]), SIZE, options)
        .pixels
        .into_iter()
        .map(u32::from_ne_bytes)
        .collect()
}

#[test]
fn labels_and_weights_take_the_place_of_indices_and_ones() {
    let mut dice = Dice::new(1);
    for round in 0..8 {
        let shapes = dice.scene(600, SIZE, &[40, 255]);
        let finishes = dice.finishes([0, 600][round % 2], &[255]);
        let options = Options::new().with_smooth(round & 2 > 0).with_background(Color::BLACK);
        let mut batch = Batch::new(&shapes).with_finishes(&finishes);
        if round & 4 > 0 {
            batch = batch.with_view(View::new(1.0, [0.0; 2]));
        }
        let ids: Vec<u32> = (0..550).map(|index| 0xfff0_0000 + 7 * index).collect();
        let by_index = words(batch, PixelFormat::Labels, options).into_iter();
        let wanted: Vec<_> = by_index
            .map(|label| label.checked_sub(1).map_or(0, |index| ids[index.min(549) as usize]))
            .collect();
        assert!(
            words(batch.with_labels(&ids), PixelFormat::Labels, options) == wanted,
            "round {round}"
        );

        // Density is linear in the weights, so each of two kinds of shape can be drawn alone.
        let weights: Vec<_> = (0..600).map(|index| [-0.5, 3.0][index % 2]).collect();
        let [even, odd] = [0, 1].map(|first| {
            let (shapes, finishes): (Vec<_>, Vec<_>) = (
                shapes.iter().copied().skip(first).step_by(2).collect(),
                finishes.iter().skip(first).step_by(2).cloned().collect(),
            );
            words(Batch::new(&shapes).with_finishes(&finishes), PixelFormat::Density, options)
        });
        for (at, sum) in words(batch.with_weights(&weights), PixelFormat::Density, options)
            .into_iter()
            .enumerate()
        {
            let wanted = 3.0 * f32::from_bits(odd[at]) - 0.5 * f32::from_bits(even[at]);
            // A smooth speck without a weight is measured more finely than one with a weight.
            let slack = if options.smooth { 0.02 } else { 2e-3 };
            assert!((f32::from_bits(sum) - wanted).abs() < slack, "round {round}, pixel {at}");
        }
    }
    let drawn = Renderer::probed().draw_batch(
        Batch::new(&[]).with_weights(&[1.0, f32::INFINITY]),
        Canvas::new(&mut [], 0, 0).unwrap(),
        Options::new(),
    );
    assert!(matches!(drawn, Err(Error::Weight { index: 1, .. })));
}

#[test]
fn rgb_and_straight_alpha_are_premultiplied_rgba_converted() {
    let mut dice = Dice::new(2);
    for round in 0..24 {
        let shapes = dice.scene([1, 30][round % 2], SIZE, &[40, 255]);
        let mut options = Options::new()
            .with_smooth(true)
            .with_blend([Blend::Over, Blend::Erase, Blend::Multiply][round % 3]);
        options.background =
            [None, None, Some(Color::rgba(9, 99, 200, 77)), Some(Color::WHITE)][round / 6];
        let random: Vec<_> =
            dice.pixels(PIXELS).into_iter().map(|[r, g, b, a]| [!r, g, !b, a]).collect();
        let opaque: Vec<_> = random.iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect();
        let draw = |format, under: &[[u8; 4]]| {
            Picture::draw_every_way(Batch::new(&shapes), (format, under), SIZE, options).pixels
        };
        let rgb = |pixels: Vec<[u8; 4]>| {
            pixels.into_iter().map(|[r, g, b, _]| [r, g, b]).collect::<Vec<_>>()
        };
        // RGB has no alpha, so a translucent background must not show in how later shapes blend.
        let mut on_opaque = options;
        on_opaque.background =
            options.background.map(|color| Color::from(color.premultiplied()).with_alpha(255));
        let wanted = Picture::draw_every_way(
            Batch::new(&shapes),
            (PixelFormat::Rgba, &opaque),
            SIZE,
            on_opaque,
        );
        assert!(rgb(draw(PixelFormat::Rgb, &opaque)) == rgb(wanted.pixels), "round {round}");

        let under = if round < 6 { &opaque } else { &random };
        let premultiplied: Vec<_> =
            under.iter().map(|&pixel| Color::from(pixel).premultiplied()).collect();
        for (at, (got, drawn)) in draw(PixelFormat::StraightRgba, under)
            .into_iter()
            .zip(draw(PixelFormat::Rgba, &premultiplied))
            .enumerate()
        {
            let is_untouched = options.background.is_none() && drawn == premultiplied[at];
            let wanted =
                if is_untouched { under[at] } else { Color::from_premultiplied(drawn).into() };
            // Faint layers leave digits that a premultiplied byte has no room for.
            let again = Color::from(got).premultiplied();
            let is_finer = options.blend == Blend::Over
                && got[3] == drawn[3]
                && (0..3).all(|i| again[i].abs_diff(drawn[i]) <= 1);
            assert!(got == wanted || is_finer, "round {round}: {got:?} is not {wanted:?}");
        }
    }
}

#[test]
fn gaussians_follow_their_formula_at_every_level_and_in_every_tile() {
    let mut dice = Dice::new(3);
    let mut shapes: Vec<_> = (0..150)
        .map(|_| {
            changed(dice.shape(SIZE, 0.3, 6.0), |it| it.rx = dice.scale(0.05, 30.0))
                .with_angle(dice.between(-400.0, 400.0))
        })
        .collect();
    shapes.extend([Shape::circle(5.0, 5.0, 0.0), Shape::new(-3e6, 9.0, 4e6, 2.0)]);
    let weights: Vec<_> = shapes.iter().map(|_| dice.between(-0.2, 1.0)).collect();
    let batch = Batch::new(&shapes).with_weights(&weights);
    let draw = |reduce, options, [left, top]: [u32; 2]| {
        let mut sums = vec![0.0; PIXELS];
        let canvas = Canvas::density(&mut sums, SIZE[0] - left, SIZE[1] - top)
            .unwrap()
            .with_offset(left as i32, top as i32)
            .unwrap();
        Renderer::probed().draw_gaussians(batch, canvas, reduce, options).unwrap();
        sums
    };
    for reduce in [Reduce::Sum, Reduce::Max] {
        let whole = draw(
            reduce,
            Options::new().with_simd(SimdLevel::Scalar).with_single_thread(true),
            [0; 2],
        );
        for (at, &got) in (0..).zip(&whole) {
            let values = shapes.iter().zip(&weights).map(|(shape, &weight)| {
                let (dx, dy) = (
                    f64::from(at % SIZE[0]) - f64::from(shape.x),
                    f64::from(at / SIZE[0]) - f64::from(shape.y),
                );
                let (sin, cos) = f64::from(shape.angle).to_radians().sin_cos();
                let [u, v] = [(dx * cos + dy * sin, shape.rx), (dy * cos - dx * sin, shape.ry)]
                    .map(|(offset, sigma)| offset / f64::from(sigma).max(1e-30));
                f64::from(weight) * (-(u * u + v * v) / 2.0).exp()
            });
            let wanted =
                if reduce == Reduce::Sum { values.sum() } else { values.fold(0.0, f64::max) };
            assert!(
                (f64::from(got) - wanted).abs() < 1e-4,
                "{reduce:?} at {at}: {got} for {wanted}"
            );
        }
        for level in SimdLevel::available() {
            let tile = draw(reduce, Options::new().with_simd(level), [7, 19]);
            let rows = whole.chunks(SIZE[0] as usize).skip(19).map(|row| &row[7..]);
            assert!(
                rows.zip(tile.chunks(SIZE[0] as usize - 7)).all(|(a, b)| a == b),
                "{reduce:?} at {level}"
            );
        }
    }
    let drawn = Renderer::probed().draw_gaussians(
        batch,
        Canvas::new(&mut [], 0, 0).unwrap(),
        Reduce::Sum,
        Options::new(),
    );
    assert_eq!(drawn, Err(Error::NotDensity(PixelFormat::Rgba)));
}
