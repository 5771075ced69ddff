//! The exact rule against its definition, searched by brute force.

use std::collections::BTreeSet;

use ellipse_core::{Ellipse, Error, MAX_RADIUS, Point, Position, Span};

/// Whether `v` is the pixel nearest the crossing of grid line `u`, in doubled lengths.
fn nearest_on_line(u: i64, v: i64, a: i64, b: i64) -> bool {
    let [u, v, a, b] = [u.abs(), v.abs(), a, b].map(i128::from);
    let curve_reaches =
        |v: i128| v <= 0 || (v <= b && (b * u).pow(2) + (a * v).pow(2) <= (a * b).pow(2));
    u <= a && curve_reaches(v - 1) && !curve_reaches(v + 1)
}

fn on_outline(ellipse: &Ellipse, x: i64, y: i64) -> bool {
    let (first, last) = (ellipse.top_left(), ellipse.bottom_right());
    let [left, top, right, bottom] = [first.x, first.y, last.x, last.y].map(i64::from);
    let (u, v, a, b) = (2 * x - left - right, 2 * y - top - bottom, right - left, bottom - top);
    nearest_on_line(u, v, a, b) || nearest_on_line(v, u, b, a)
}

fn boxed(a: i32, b: i32) -> Ellipse {
    Ellipse::from_box(Point::new(-7, 3), Point::new(a - 7, b + 3)).unwrap()
}

#[test]
fn every_small_box_matches_the_definition() {
    for (a, b) in (0..=48).flat_map(|a| (0..=48).map(move |b| (a, b))) {
        let ellipse = boxed(a, b);
        let grid = (1..b + 6).flat_map(|y| (-9..a - 4).map(move |x| Point::new(x, y)));
        let outline: Vec<_> =
            grid.filter(|p| on_outline(&ellipse, p.x.into(), p.y.into())).collect();
        assert_eq!(ellipse.outline_points().collect::<Vec<_>>(), outline, "{a} by {b}");

        let fill = outline.chunk_by(|p, q| p.y == q.y);
        let fill =
            fill.map(|row| Span { y: row[0].y, left: row[0].x, right: row[row.len() - 1].x });
        assert!(ellipse.fill_spans().eq(fill), "{a} by {b}");
    }
}

#[test]
fn rows_of_huge_ellipses_match_the_definition() {
    let _limit = time_limit::TimeLimit::start();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut half_side = || match rng.u32(0..34) {
        31.. => MAX_RADIUS as i32,
        18 => 1 << 18,
        bits => rng.i32(0..=1 << bits),
    };
    for case in 0..3000 {
        let ellipse = Ellipse::from_box(
            Point::new(-half_side(), -half_side()),
            Point::new(half_side(), half_side()),
        )
        .unwrap();
        let (top, bottom) = (ellipse.top_left().y, ellipse.bottom_right().y);
        let start = [top, top / 3, top / 2 + bottom / 2 - 3, bottom - 5][case % 4];
        for span in ellipse.outline_spans().starting_at(start).take(16) {
            let lit = |x: i64| on_outline(&ellipse, x, span.y.into());
            let (left, right) = (i64::from(span.left), i64::from(span.right));
            let ends = [lit(left - 1), lit(left), lit(right), lit(right + 1)];
            assert_eq!(ends, [false, true, true, false], "{ellipse:?} {span:?}");
        }
    }
}

#[test]
fn starting_at_a_row_equals_walking_there() {
    for (a, b) in [(0, 0), (9, 0), (0, 9), (31, 18), (900, 5), (4, 61)] {
        let ellipse = boxed(a, b);
        for y in (0..b + 7).chain([i32::MIN, i32::MAX]) {
            let points = ellipse.outline_points();
            assert!(points.clone().starting_at(y).eq(points.filter(|p| p.y >= y)), "{a} {b} {y}");
            let spans = ellipse.fill_spans().starting_at(y);
            assert_eq!(spans.size_hint().1, Some(spans.clone().count()));
            assert!(spans.eq(ellipse.fill_spans().filter(|s| s.y >= y)), "{a} {b} {y}");
        }
    }
}

#[test]
fn swapping_the_radii_transposes_the_pixels() {
    let points = |rx, ry| Ellipse::new(Point::default(), rx, ry).unwrap().outline_points();
    for (rx, ry) in [(100, 1), (1, 64), (37, 23), (5, 0)] {
        let swapped: BTreeSet<_> = points(ry, rx).map(|p| Point::new(p.y, p.x)).collect();
        assert_eq!(points(rx, ry).collect::<BTreeSet<_>>(), swapped);
    }
}

#[test]
fn boxes_at_the_ends_of_the_range_do_not_wrap() {
    let _limit = time_limit::TimeLimit::start();
    for corner in [i32::MIN, i32::MAX - 4] {
        let far = Ellipse::from_box(Point::new(corner, corner), Point::new(corner + 4, corner + 4));
        assert_eq!(far.unwrap().outline_points().count(), 12);
    }
}

#[test]
fn position_is_the_sign_of_the_decision_function() {
    let ellipse = Ellipse::new(Point::new(1, -1), 10, 5).unwrap();
    assert_eq!(ellipse.position(Point::new(7, 3)), Position::On);
    assert_eq!(ellipse.position(Point::new(6, 3)), Position::Inside);
    assert_eq!(ellipse.position(Point::new(8, 3)), Position::Outside);
    assert_eq!(ellipse.position(Point::new(i32::MIN, i32::MAX)), Position::Outside);

    let line = Ellipse::new(Point::default(), 4, 0).unwrap();
    assert_eq!(line.position(Point::new(4, 0)), Position::On);
    assert_eq!(line.position(Point::new(5, 0)), Position::Outside);
}

#[test]
fn bad_geometry_is_an_error_that_names_the_value() {
    let origin = Point::default();
    assert_eq!(Ellipse::new(origin, MAX_RADIUS + 1, 1), Err(Error::RadiusTooLarge(MAX_RADIUS + 1)));
    assert_eq!(Ellipse::new(Point::new(i32::MAX, 0), 1, 1), Err(Error::OutOfRange(1 << 31)));
    let inverted = Ellipse::from_box(origin, Point::new(3, -1));
    assert_eq!(inverted, Err(Error::InvertedBox { first: 0, last: -1 }));
}

#[cfg(feature = "embedded-graphics")]
#[test]
fn a_huge_ellipse_is_clipped_to_an_embedded_display() {
    let _limit = time_limit::TimeLimit::start();
    use embedded_graphics::{
        mock_display::MockDisplay, pixelcolor::BinaryColor, prelude::Drawable,
    };

    // The mock panics if a pixel is drawn twice or out of bounds.
    let mut display = MockDisplay::new();
    let ellipse = Ellipse::new(Point::new(0, 1 << 30), MAX_RADIUS, MAX_RADIUS - 1).unwrap();
    ellipse.outlined(BinaryColor::On).draw(&mut display).unwrap();
    display.assert_pattern(&[&" ".repeat(64), &"#".repeat(64)]);
}
