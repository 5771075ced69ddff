use ellipse_core::{Ellipse, Point, textbook::Walk};
use ellipse_raster::probe::Strategy;
use ellipse_raster::{Color, Renderer, Rule, Shape, SimdLevel};

use super::picture::{HALF_WHITE, Picture, assert_crisp, on_black, painted};
use super::random::Dice;

const SIZE: [u32; 2] = [53, 45];

#[test]
fn upright_shapes_snap_to_their_box() {
    let mut dice = Dice::new(1);
    for _ in 0..1500 {
        let mut shape =
            dice.shape(SIZE, 0.05, 60.0).with_angle(dice.pick(&[0.0, 0.0, 90.0, -180.0, 630.0]));
        if dice.0.bool() {
            // The numbers are whole quarters, so that sides often tie.
            let numbers = [shape.x, shape.y, shape.rx, shape.ry];
            [shape.x, shape.y, shape.rx, shape.ry] = numbers.map(|n| (4.0 * n).round() / 4.0);
        }
        assert_crisp(shape, dice.pick(&[0.0, 1.0, 0.3]), SIZE);
    }
}

#[test]
fn a_side_just_short_of_a_tie_goes_inward() {
    let shape = Shape::new(10.0, 0.0, 2.5f32.next_down(), 0.0).with_fill(HALF_WHITE);
    assert_eq!(Picture::draw(&[shape], [15, 1], on_black()).art(), ["........#####.."]);
}

#[test]
fn rotated_shapes_light_the_pixel_nearest_each_crossing() {
    let mut dice = Dice::new(2);
    for _ in 0..1500 {
        assert_crisp(dice.shape(SIZE, 0.05, 60.0), dice.pick(&[0.0, 1.0]), SIZE);
    }
}

#[test]
fn a_rotated_circle_has_the_pixels_of_an_upright_one() {
    for (diameter, width) in (1..36u8).flat_map(|diameter| [(diameter, 0.0), (diameter, 1.0)]) {
        let radius = f32::from(diameter) / 2.0;
        let circle = painted(Shape::circle(radius + 1.0, radius + 1.0, radius), HALF_WHITE, width);
        let draw = |angle| Picture::draw(&[circle.with_angle(angle)], SIZE, on_black()).art();
        assert_eq!(draw(33.0), draw(0.0), "diameter {diameter}");
    }
}

#[test]
fn rotated_zero_radii_give_a_line_or_a_pixel() {
    let art = |rx| {
        Picture::draw(
            &[Shape::new(2.0, 1.0, rx, 0.0).with_angle(45.0).with_fill(HALF_WHITE)],
            [5, 3],
            on_black(),
        )
        .art()
    };
    assert_eq!(art(1.5), [".#...", "..#..", "...#."]);
    assert_eq!(art(0.0), [".....", "..#..", "....."]);
}

#[test]
fn thick_strokes_are_true_offsets() {
    let mut dice = Dice::new(3);
    for _ in 0..900 {
        let shape = dice.shape(SIZE, 0.01, 50.0);
        assert_crisp(
            shape.with_angle(dice.pick(&[shape.angle, 0.0])),
            dice.scale(1.01, 40.0),
            SIZE,
        );
    }
}

#[test]
fn huge_shapes_are_right_where_they_show() {
    let mut dice = Dice::new(4);
    for _ in 0..600 {
        let angle = dice.between(0.0, 360.0);
        let angle = dice.pick(&[angle, 0.0]);
        assert_crisp(dice.crossing(angle), dice.pick(&[0.0, 1.0, 1.2, 9.0]), SIZE);
    }
}

#[test]
fn sectors_keep_the_pixels_between_their_rays() {
    let mut dice = Dice::new(5);
    for _ in 0..800 {
        let shape = dice.shape(SIZE, 1.0, 50.0);
        let shape = shape.with_angle(dice.pick(&[shape.angle, 0.0, 90.0]));
        assert_crisp(dice.sliced(shape), dice.pick(&[0.0, 1.0, 6.0]), SIZE);
    }
}

#[test]
fn neighbouring_slices_tile() {
    let cuts = [-90.0, -45.0, 0.0, 1.0, 45.0, 90.0, 180.0, 225.0, 270.0];
    for (angle, width) in [(0.0, 0.0), (45.0, 0.0), (90.0, 7.0), (17.0, 1.0), (-135.0, 50.0)] {
        let whole =
            painted(Shape::new(26.0, 22.0, 21.0, 15.0).with_angle(angle), HALF_WHITE, width);
        let expected = Picture::draw(&[whole], SIZE, on_black());
        let many: Vec<_> = cuts.windows(2).map(|cut| whole.with_sector(cut[0], cut[1])).collect();
        assert!(Picture::draw(&many, SIZE, on_black()) == expected, "{whole:?}");
        for cut in &cuts[1..8] {
            let two = [whole.with_sector(-90.0, *cut), whole.with_sector(*cut, -90.0)];
            assert!(Picture::draw(&two, SIZE, on_black()) == expected, "{cut} {whole:?}");
        }
    }
}

#[test]
fn a_sector_holds_its_first_ray_and_not_its_last() {
    let pie = Shape::circle(2.0, 2.0, 2.0).with_fill(HALF_WHITE);
    let art = |start, end| Picture::draw(&[pie.with_sector(start, end)], [5, 5], on_black()).art();
    assert_eq!(art(0.0, 90.0), [".....", ".....", "..###", "...##", "...#."]);
    assert_eq!(art(90.0, 180.0), [".....", ".....", ".....", "###..", ".##.."]);
    assert_eq!(art(30.0, 30.0), ["....."; 5]);
}

#[test]
fn the_textbook_rule_draws_the_walk_where_it_applies() {
    let options = on_black().with_rule(Rule::Textbook);
    for (rx, ry) in [(8, 6), (17, 1), (100, 1), (1, 64), (90, 70), (70_000, 50_000)] {
        let walk = Walk::new(rx, ry).unwrap();
        let centre = Point::new(40 - rx as i32, 20);
        let mut wanted: Vec<_> = ([walk.start()].into_iter().chain(walk.map(|step| step.pixel)))
            .flat_map(Point::mirrored)
            .map(|point| (centre.y + point.y, centre.x + point.x, 128))
            .filter(|(y, x, _)| (0..45).contains(y) && (0..53).contains(x))
            .collect();
        wanted.sort_unstable();
        let shape =
            Shape::new(centre.x as f32, 20.0, rx as f32, ry as f32).with_stroke(HALF_WHITE, 1.0);
        let picture = Picture::draw(&[shape], SIZE, options);
        let lit = picture.levels().filter(|pixel| pixel.2 != 0).map(|(x, y, level)| (y, x, level));
        assert_eq!(lit.collect::<Vec<_>>(), wanted, "{rx} by {ry}");

        let mut off_grid = [shape];
        off_grid[0].y += 0.25;
        assert!(
            Picture::draw(&off_grid, SIZE, options) == Picture::draw(&off_grid, SIZE, on_black())
        );
    }
}

#[test]
fn upright_rows_are_those_of_the_core_at_every_size_and_level() {
    const CANVAS: [u32; 2] = [61, 70];
    let (mut dice, mut renderer) = (Dice::new(6), Renderer::probed());
    renderer.probe().strategy = Some(Strategy::Walk);
    let small = (0..45 * 45).map(|i| [i % 45, i / 45]);
    let large: Vec<_> = (0..3000).map(|_| [(); 2].map(|()| dice.scale(1.0, 4e6) as i32)).collect();
    for [a, b] in small.chain(large) {
        // A point of the curve, which is often a tip, comes to the middle of the canvas.
        let along = dice.between(0.0, 360.0);
        let (sin, cos) = dice.pick(&[along, along, 45.0, 0.0, 90.0]).to_radians().sin_cos();
        let (left, top) = (
            30 - (a as f32 * (1.0 + cos) / 2.0) as i32,
            35 - (b as f32 * (1.0 + sin) / 2.0) as i32,
        );
        let (rule, width) =
            (dice.pick(&[Rule::Exact, Rule::Exact, Rule::Textbook]), dice.pick(&[0.0, 1.0]));
        let ellipse = Ellipse::from_box(Point::new(left, top), Point::new(left + a, top + b))
            .unwrap()
            .with_rule(rule);
        let mut wanted = vec![vec![b'.'; CANVAS[0] as usize]; CANVAS[1] as usize];
        for row in ellipse.rows().starting_at(0).take_while(|row| row.fill.y < CANVAS[1] as i32) {
            for (x, pixel) in (0..).zip(&mut wanted[row.fill.y as usize]) {
                let is_in_hole =
                    width > 0.0 && row.hole.is_some_and(|hole| hole.columns().contains(&x));
                if row.fill.columns().contains(&x) && !is_in_hole {
                    *pixel = b'#';
                }
            }
        }
        let shape =
            Shape::from_box([left as f32, top as f32], [(left + a) as f32, (top + b) as f32]);
        for level in SimdLevel::available() {
            let options = on_black().with_rule(rule).with_simd(level);
            let art = Picture::draw_with(
                &mut renderer,
                &[painted(shape, Color::WHITE, width)],
                CANVAS,
                options,
            )
            .art();
            assert!(
                art.iter().map(String::as_bytes).eq(&wanted),
                "{ellipse:?}, width {width}, {level}"
            );
        }
    }
}

#[test]
fn thick_strokes_on_the_grid_are_true_offsets() {
    let mut dice = Dice::new(7);
    for _ in 0..700 {
        let [left, top, a, b] = [(); 4].map(|()| f32::from(dice.0.u8(..38)));
        let shape = Shape::from_box([left - 9.0, top - 9.0], [left - 9.0 + a, top - 9.0 + b]);
        let width = dice.between(1.001, 4.2);
        assert_crisp(shape, dice.pick(&[width, 2.0, 3.0, 4.0]), SIZE);
    }
}
