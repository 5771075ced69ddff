//! Drawing through a view gives the pixels of shapes that were moved and scaled beforehand.

use super::random::Dice;
use ellipse_raster::{
    Batch, Blend, Canvas, Color, Error, Options, PixelFormat, Renderer, Shape, SimdLevel, View,
};

const SIZE: [u32; 2] = [70, 50];

fn draw(
    batch: Batch<'_>,
    format: PixelFormat,
    options: Options,
    pixels: &mut [u8],
) -> Result<(), Error> {
    let canvas = Canvas::with_format(pixels, SIZE[0], SIZE[1], 4 * SIZE[0] as usize, format)?;
    Renderer::probed().draw_batch(batch, canvas, options)
}

/// Returns shapes as a view with this scale and offset should place them.
fn placed(shapes: &[Shape], residuals: &[[f32; 2]], scale: f64, offset: [f64; 2]) -> Vec<Shape> {
    let place = |(index, shape): (usize, &Shape)| {
        let [dx, dy] = residuals.get(index).copied().unwrap_or_default().map(f64::from);
        let mut shape = *shape;
        shape.x = ((f64::from(shape.x) + dx) * scale + offset[0]) as f32;
        shape.y = ((f64::from(shape.y) + dy) * scale + offset[1]) as f32;
        for length in [&mut shape.rx, &mut shape.ry, &mut shape.stroke_width] {
            *length = (f64::from(*length) * scale) as f32;
        }
        shape
    };
    shapes.iter().enumerate().map(place).collect()
}

#[test]
fn a_view_draws_what_placed_shapes_draw_at_every_level_and_thread_count() {
    let mut dice = Dice::new(1);
    for (round, level) in
        SimdLevel::available().collect::<Vec<_>>().into_iter().cycle().take(12).enumerate()
    {
        let count = [0, 40, 1700][round % 3];
        let shapes = dice.scene(count, [200, 200], &[40, 255]);
        let finishes = dice.finishes([0, 1, count / 2, count][round / 3], &[90, 255]);
        let residuals: Vec<_> = (0..count / 2).map(|_| [dice.between(-0.5, 0.5), 0.25]).collect();
        let (scale, offset) = (f64::from(dice.scale(0.05, 3.0)), [-3.25, 1.5]);
        let placed = placed(&shapes, &residuals, scale, offset);
        let expected = Batch::new(&placed).with_finishes(&finishes).with_dash_scale(scale);
        let viewed = Batch::new(&shapes).with_finishes(&finishes).with_residuals(&residuals);
        let options = Options::new().with_background(Color::BLACK).with_simd(level);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + round % 4).build().unwrap();
        for format in [PixelFormat::Rgba, PixelFormat::Labels, PixelFormat::Density] {
            for smooth in [false, true] {
                let [one, other] =
                    [expected, viewed.with_view(View::new(scale, offset))].map(|batch| {
                        let mut pixels = vec![7; 4 * (SIZE[0] * SIZE[1]) as usize];
                        pool.install(|| {
                            draw(batch, format, options.with_smooth(smooth), &mut pixels)
                        })
                        .unwrap();
                        pixels
                    });
                assert!(one == other, "round {round}: {format:?}, smooth {smooth}, {level}");
            }
        }
    }
}

#[test]
fn a_bad_shape_in_a_late_pass_is_named_and_leaves_the_canvas_untouched() {
    let mut dice = Dice::new(2);
    let mut shapes = dice.scene(1700, SIZE, &[255]);
    shapes[1234].rx = f32::NAN;
    let before = dice.pixels((SIZE[0] * SIZE[1]) as usize).concat();
    let mut pixels = before.clone();
    let batch = Batch::new(&shapes).with_view(View::new(1.5, [0.0; 2]));
    let drawn =
        draw(batch, PixelFormat::Rgba, Options::new().with_background(Color::BLACK), &mut pixels);
    assert!(matches!(drawn, Err(Error::InvalidShape { index: 1234, .. })), "{drawn:?}");
    assert!(pixels == before);
}

#[test]
fn hairlines_can_keep_their_width_and_far_shapes_are_hidden() {
    let outline = Shape::circle(1.0, 1.0, 1.0).with_stroke(Color::WHITE, 1.0);
    let view = View::new(100.0, [0.0; 2]);
    let widths = [view, view.with_fixed_stroke(1.0)]
        .map(|view| view.project(outline, [0.0; 2]).stroke_width);
    assert_eq!(widths, [100.0, 1.0]);
    let far = view.project(Shape::circle(1e20, 0.0, 1.0).with_fill(Color::WHITE), [0.0; 2]);
    assert_eq!((far.validate(), far.fill), (Ok(()), Color::TRANSPARENT));
}

/// Returns the symmetric matrix of an ellipse, which is the same however its axes are named.
fn moments([rx, ry, degrees]: [f64; 3], [a, b, c, d]: [f64; 4]) -> [f64; 3] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let [p, q] =
        [[rx * cos, rx * sin], [-ry * sin, ry * cos]].map(|[x, y]| [a * x + c * y, b * x + d * y]);
    [(0, 0), (1, 1), (0, 1)].map(|(i, j)| p[i] * p[j] + q[i] * q[j])
}

#[test]
fn columns_and_single_shapes_are_placed_as_the_matrix_says() {
    let mut dice = Dice::new(5);
    for round in 0..20_000 {
        let mut number = |low, high| f64::from(dice.between(low, high));
        let [a, b, c, d] = [(); 4].map(|()| number(-9.0, 9.0));
        let matrix @ [a, b, c, d] =
            [[a, b, c, d], [a, 0.0, 0.0, d], [a, 0.0, 0.0, -a], [a, 0.0, 0.0, a]][round % 4];
        let (rx, ry) = (number(0.0, 50.0), number(0.0, 50.0));
        let [rx, ry] = [[rx, ry], [rx, rx], [0.0, ry], [rx, 0.0], [0.0, 0.0]][round % 5];
        let angle =
            [number(-720.0, 720.0), 0.0, 90.0, 45.0, 180.0, number(-1.0, 1.0), -270.0][round % 7];
        let view = View::with_matrix([a, b, c, d, 3.0, 4.0]);
        let mut placed = [[0.0]; 5];
        view.place_columns(
            [&[1.0], &[2.0], &[rx], &[ry], &[angle]],
            placed.each_mut().map(|one| &mut one[..]),
        );
        let one =
            view.place(Shape::circle(0.0, 0.0, 0.0).with_angle(angle as f32), [1.0, 2.0], [rx, ry]);
        let wanted = moments([rx, ry, angle], matrix);
        for [x, y, form @ ..] in
            [placed.map(|[number]| number), [one.x, one.y, one.rx, one.ry, one.angle]]
        {
            let found = moments(form.map(f64::from), [1.0, 0.0, 0.0, 1.0]);
            let is_near =
                (0..3).all(|at| (found[at] - wanted[at]).abs() <= 2e-6 * (wanted[0] + wanted[1]));
            assert!(is_near, "{rx} {ry} {angle} under {matrix:?} is {form:?}");
            assert_eq!([x, y], [(a + 2.0 * c + 3.0) as f32, (b + 2.0 * d + 4.0) as f32]);
        }
    }
}

#[test]
fn a_scale_for_each_axis_draws_the_same_at_every_level_as_projected_shapes() {
    let mut dice = Dice::new(2);
    let view = View::with_scales([0.3, -0.11], [2.0, 40.0]).with_min_radius(0.2);
    for (count, blend) in [(300, Blend::Over), (3000, Blend::Average)] {
        let shapes = dice.scene(count, [200, 300], &[40, 255]);
        let projected = Vec::from_iter(shapes.iter().map(|&shape| view.project(shape, [0.0; 2])));
        let picture = |batch, level| {
            let (mut pixels, options) =
                (vec![0; (4 * SIZE[0] * SIZE[1]) as usize], Options::new().with_smooth(true));
            draw(batch, PixelFormat::Rgba, options.with_blend(blend).with_simd(level), &mut pixels)
                .map(|()| pixels)
                .unwrap()
        };
        let scalar = picture(Batch::new(&shapes).with_view(view), SimdLevel::Scalar);
        let wanted = picture(Batch::new(&projected), SimdLevel::Scalar);
        assert!(
            scalar.iter().zip(&wanted).all(|(a, b)| a.abs_diff(*b) <= 2)
                && wanted.iter().any(|&level| level > 0)
        );
        assert!(
            SimdLevel::available()
                .all(|level| picture(Batch::new(&shapes).with_view(view), level) == scalar)
        );
    }
}
