use ellipse_raster::{Color, Shape};

use super::picture::{Picture, assert_crisp, assert_smooth, changed, on_black, painted};
use super::random::Dice;

const SIZE: [u32; 2] = [37, 41];

fn assert_close_on_average(
    seed: u64,
    cases: usize,
    mut case: impl FnMut(&mut Dice) -> (Shape, f32),
) {
    let (mut dice, mut errors) = (Dice::new(seed), Vec::new());
    for _ in 0..cases {
        let (shape, width) = case(&mut dice);
        errors.extend(assert_smooth(shape, width, SIZE));
    }
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    let worst = errors.iter().copied().fold(0.0, f64::max);
    println!("worst {worst:.1}, mean {mean:.2} of 255, over {} pixels", errors.len());
    assert!(mean < 0.6, "mean error {mean}");
}

#[test]
fn fills_match_their_area() {
    assert_close_on_average(1, 250, |dice| (dice.shape(SIZE, 0.03, 50.0), 0.0));
}

#[test]
fn strokes_match_their_area() {
    assert_close_on_average(2, 200, |dice| (dice.shape(SIZE, 0.1, 40.0), dice.scale(0.3, 16.0)));
}

#[test]
fn sectors_match_their_area() {
    assert_close_on_average(3, 100, |dice| {
        let shape = dice.shape(SIZE, 0.5, 30.0);
        (dice.sliced(shape), dice.pick(&[0.0, 0.0, 1.0, 5.0]))
    });
}

#[test]
fn huge_shapes_match_where_they_show() {
    assert_close_on_average(4, 80, |dice| {
        let angle = dice.between(0.0, 360.0);
        let angle = dice.pick(&[angle, angle, 0.0]);
        (dice.crossing(angle), dice.pick(&[0.0, 0.5, 7.0]))
    });
}

#[test]
fn sharp_tips_of_long_shapes_match_their_area() {
    assert_close_on_average(6, 250, |dice| {
        let (long, short, angle) =
            (dice.scale(6.0, 3000.0), dice.scale(0.01, 40.0), dice.between(0.0, 360.0));
        let (sin, cos) = angle.to_radians().sin_cos();
        let shape = Shape::new(18.0 - long * cos, 20.0 - long * sin, long, short).with_angle(angle);
        let shape = if dice.0.u8(..3) == 0 { dice.sliced(shape) } else { shape };
        (shape, dice.pick(&[0.0, 0.0, 0.5, 1.0, 2.0, 3.0, 6.0, 26.0]))
    });
}

#[test]
fn any_stretch_of_a_pie_or_an_arc_matches_its_area() {
    assert_close_on_average(9, 250, |dice| {
        let (rx, ry) = (dice.scale(8.0, 200.0), dice.scale(3.0, 60.0));
        let angle = dice.between(0.0, 360.0);
        let shape = dice.sliced(Shape::new(0.0, 0.0, rx, ry).with_angle(angle));
        // The canvas shows the centre, a corner, or some other part of the curve.
        let anywhere = dice.between(0.0, 360.0);
        let ray = dice.pick(&[shape.start, shape.end, anywhere]).to_radians();
        let length = dice.pick(&[0.0, 1.0, 1.0, 1.0]) / (ray.cos() / rx).hypot(ray.sin() / ry);
        let (sin, cos) = (ray + angle.to_radians()).sin_cos();
        let width = dice.scale(0.3, 9.0);
        let shape = changed(shape, |it| (it.x, it.y) = (18.3 - length * cos, 20.1 - length * sin));
        (shape, dice.pick(&[0.0, width]))
    });
}

#[test]
fn nearly_round_markers_match_their_area() {
    assert_close_on_average(7, 200, |dice| {
        let mut shape = dice.shape(SIZE, 0.3, 16.0);
        shape.ry = shape.rx * dice.between(0.6, 1.0);
        (if dice.0.bool() { dice.sliced(shape) } else { shape }, dice.scale(0.3, 8.0))
    });
}

#[test]
fn giant_strokes_are_right_at_both_edges() {
    let mut dice = Dice::new(8);
    for _ in 0..60 {
        let radius = dice.scale(50.0, 1e6);
        let (flatness, half_width) = (dice.between(0.8, 1.0), radius * dice.between(0.05, 0.6));
        let edge = radius + dice.pick(&[half_width, -half_width]);
        let (angle, shape) =
            (dice.between(0.0, 360.0), Shape::new(0.0, 0.0, radius, radius * flatness));
        let (sin, cos) = angle.to_radians().sin_cos();
        let shape = changed(shape, |it| {
            (it.x, it.y, it.angle) = (18.0 - edge * cos, 20.0 - edge * sin, angle)
        });
        assert_smooth(shape, 2.0 * half_width, SIZE);
        assert_crisp(shape, 2.0 * half_width, SIZE);
    }
}

#[test]
fn a_stroke_of_no_width_draws_nothing() {
    for radius in [2.0, 15.0, 40.0, 9000.0] {
        let shape = Shape::circle(18.0, 10.0 + radius, radius).with_stroke(Color::WHITE, 0.0);
        let picture = Picture::draw(
            &[shape, shape.with_sector(180.0, 350.0)],
            SIZE,
            on_black().with_smooth(true),
        );
        assert!(picture.levels().all(|pixel| pixel.2 == 0), "radius {radius}");
    }
}

#[test]
fn a_zero_radius_has_no_area_but_can_be_stroked() {
    for (rx, ry) in [(0.0, 0.0), (12.0, 0.0), (0.0, 12.0)] {
        let line = Shape::new(18.3, 20.0, rx, ry).with_angle(20.0);
        assert_smooth(line, 3.0, SIZE);
        let fill =
            Picture::draw(&[line.with_fill(Color::WHITE)], SIZE, on_black().with_smooth(true));
        assert!(fill.levels().all(|pixel| pixel.2 == 0));
    }
}

#[test]
fn a_drifting_shape_keeps_its_ink() {
    let mut dice = Dice::new(5);
    for (rx, ry, width) in
        [(1.0, 0.8, 0.0), (6.0, 0.5, 0.0), (17.0, 9.0, 0.0), (1.0, 1.0, 0.5), (9.0, 2.0, 1.0)]
    {
        let inks = [(); 60].map(|()| {
            let shape = Shape::new(dice.between(18.0, 19.0), dice.between(20.0, 21.0), rx, ry)
                .with_angle(25.0);
            let picture = Picture::draw(
                &[painted(shape, Color::WHITE, width)],
                SIZE,
                on_black().with_smooth(true),
            );
            picture.levels().map(|pixel| u32::from(pixel.2)).sum::<u32>()
        });
        let (least, most) = (inks.iter().min().unwrap(), inks.iter().max().unwrap());
        assert!(100 * (most - least) <= *least, "{rx} by {ry}, width {width}: {least} to {most}");
    }
}
