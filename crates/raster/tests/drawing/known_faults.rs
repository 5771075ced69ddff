//! One test for each kind of fault that users have reported in other ellipse rasterisers.

use ellipse_raster::{Color, Shape};

use super::picture::{HALF_WHITE, Picture, assert_crisp, assert_smooth, on_black, painted};

fn art(shape: Shape, width: f32, size: [u32; 2]) -> Vec<String> {
    Picture::draw(&[painted(shape, HALF_WHITE, width)], size, on_black()).art()
}

#[test]
fn no_overflow_at_screen_size() {
    assert_crisp(Shape::new(640.0, 512.0, 640.0, 512.0), 0.0, [1281, 1025]);
}

#[test]
fn no_overflow_in_a_large_ring() {
    assert_crisp(Shape::circle(1023.5, 1023.5, 1023.0), 2.0, [1100, 90]);
}

#[test]
fn no_overflow_at_radius_1024() {
    assert_crisp(Shape::circle(-900.0, 300.0, 1024.0), 1.0, [200, 600]);
}

#[test]
fn thin_tips_reach_the_radius() {
    let flat = art(Shape::new(90.0, 2.0, 90.0, 2.0), 1.0, [181, 5]);
    assert!(flat[2].starts_with('#') && flat[2].ends_with('#'));
    let tall = art(Shape::new(2.0, 70.0, 2.0, 70.0), 0.0, [5, 141]);
    assert_eq!([&tall[0], &tall[140]], ["..#.."; 2]);
}

#[test]
fn zero_radii_give_one_pixel() {
    assert_eq!(art(Shape::circle(1.0, 1.0, 0.0), 0.0, [3, 3]), ["...", ".#.", "..."]);
}

#[test]
fn one_zero_radius_gives_a_line() {
    assert_eq!(art(Shape::new(3.0, 1.0, 2.0, 0.0), 1.0, [7, 3]), [".......", ".#####.", "......."]);
}

#[test]
fn an_even_diameter_is_symmetric() {
    let wanted = [".####.", "#....#", "#....#", "#....#", "#....#", ".####."];
    assert_eq!(art(Shape::circle(2.5, 2.5, 2.5), 1.0, [6, 6]), wanted);
}

#[test]
fn no_pixel_is_blended_twice() {
    for width in [0.0, 1.0, 1.5, 4.0] {
        assert_crisp(Shape::circle(70.0, 70.0, 64.0), width, [140, 140]);
    }
}

#[test]
fn a_thick_stroke_has_no_holes() {
    assert_crisp(Shape::new(64.0, 64.0, 42.0, 33.0), 36.0, [128, 128]);
}

#[test]
fn a_stroke_wider_than_the_shape_is_solid() {
    let rows = art(Shape::circle(8.5, 8.5, 2.5), 9.0, [18, 18]);
    assert!(rows.iter().all(|row| !row.trim_matches('.').contains('.')));
    assert_eq!(rows[8], "..##############..");
}

#[test]
fn a_circle_is_the_same_transposed() {
    let rows = art(Shape::circle(4.0, 4.0, 4.0), 0.0, [9, 9]);
    assert_eq!(rows[..3], ["...###...", ".#######.", ".#######."]);
    assert!((0..81).all(|i| rows[i / 9].as_bytes()[i % 9] == rows[i % 9].as_bytes()[i / 9]));
}

/// Walking these whole would take hours.
#[test]
fn work_is_bounded_by_the_canvas() {
    let _limit = time_limit::TimeLimit::start();
    let huge = |i: u32| {
        Shape::new(1.0, 1.0, 4e6 - i as f32, 4e6)
            .with_angle((i % 2) as f32)
            .with_fill(Color::WHITE.with_alpha(9))
    };
    for smooth in [false, true] {
        let picture = Picture::draw(
            &(0..20_000).map(huge).collect::<Vec<_>>(),
            [16, 16],
            on_black().with_smooth(smooth),
        );
        assert!(picture.levels().all(|pixel| pixel.2 > 200));
    }
}

#[test]
fn a_thin_rotated_outline_holds_together() {
    let shape = Shape::new(20.0, 310.0, 3.0, 300.0).with_angle(-1.5);
    assert_crisp(shape, 1.0, [40, 620]);
    assert!(art(shape, 1.0, [40, 620])[11..610].iter().all(|row| row.contains('#')));
}

#[test]
fn a_thin_pie_stops_at_the_centre() {
    let pie = Shape::circle(50.0, 50.0, 47.0).with_sector(45.0, 46.0).with_fill(HALF_WHITE);
    let picture = Picture::draw(&[pie], [101, 101], on_black());
    let lit: Vec<_> = picture.levels().filter(|pixel| pixel.2 != 0).collect();
    assert!(lit.len() > 30 && lit.iter().all(|&(x, y, _)| x > 50 && y >= x));
}

#[test]
fn smooth_ends_are_whole() {
    assert_smooth(Shape::new(30.0, 6.0, 26.0, 2.5), 1.0, [60, 12]);
}
