//! The textbook walk against a version that evaluates F afresh at every midpoint.

use std::collections::BTreeSet;

use ellipse_core::textbook::{Increment, Walk};
use ellipse_core::{Ellipse, MAX_RADIUS, Point, Rule};

/// Each step's region, parameter in quarters, and pixel.
fn by_definition(rx: u32, ry: u32) -> impl Iterator<Item = (u8, i128, Point)> {
    let (rx2, ry2) = (i128::from(rx).pow(2), i128::from(ry).pow(2));
    let f = move |x2: i128, y2: i128| ry2 * x2 * x2 + rx2 * y2 * y2 - 4 * rx2 * ry2;
    let (mut x, mut y) = (0, i128::from(ry));
    std::iter::from_fn(move || {
        let (region, p);
        if ry2 * x < rx2 * y {
            (region, p) = (1, f(2 * x + 2, 2 * y - 1));
            (x, y) = (x + 1, y - i128::from(p >= 0));
        } else if y > 0 {
            (region, p) = (2, f(2 * x + 1, 2 * y - 2));
            (x, y) = (x + i128::from(p <= 0), y - 1);
        } else {
            return None;
        }
        Some((region, p, Point::new(x as i32, y as i32)))
    })
}

fn pairs_up_to(limit: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..=limit).flat_map(move |rx| (0..=limit).map(move |ry| (rx, ry)))
}

fn quadrant(rx: u32, ry: u32) -> impl Iterator<Item = Point> {
    let walk = Walk::new(rx, ry).unwrap();
    [walk.start()].into_iter().chain(walk.map(|step| step.pixel))
}

#[test]
fn the_worked_example() {
    let steps: Vec<_> = Walk::new(8, 6).unwrap().collect();
    let parameters: Vec<_> = steps.iter().map(|step| step.parameter.to_string()).collect();
    assert_eq!(parameters.join(" "), "-332 -224 -44 208 -108 288 244 -23 361 297");
    assert_eq!(steps.iter().map(|step| step.increment.letter()).collect::<String>(), "aaababbdcc");
    assert_eq!((steps[7].k, steps[7].increment), (0, Increment::D));
    assert!(steps.iter().all(|step| step.candidates().contains(&step.pixel)));
}

#[test]
fn parameters_display_their_quarters() {
    let first = |rx, ry| Walk::new(rx, ry).unwrap().next().unwrap().parameter.to_string();
    assert_eq!([first(1, 1), first(3, 2)], ["0.25", "-11.75"]);
}

#[test]
fn steps_match_the_definition_in_both_word_sizes() {
    let (narrow, max) = (1 << 18, MAX_RADIUS);
    let large = [(narrow, narrow), (narrow, 1), (1, narrow), (narrow + 1, 9), (max, max), (3, max)];
    for (rx, ry) in pairs_up_to(64).chain(large) {
        let walk = Walk::new(rx, ry).unwrap();
        let steps = walk.map(|step| (step.region.number(), step.parameter.quarters(), step.pixel));
        assert!(steps.take(400_000).eq(by_definition(rx, ry).take(400_000)), "{rx} by {ry}");
    }
}

#[test]
fn rows_under_the_textbook_rule_are_the_mirrored_walk() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut radius = move || {
        let bits = rng.u32(1..12);
        rng.u32(0..1 << bits)
    };
    for (rx, ry) in pairs_up_to(90).chain((0..1500).map(|_| (radius(), radius()))) {
        let mut walked: Vec<_> = quadrant(rx, ry).flat_map(Point::mirrored).collect();
        walked.sort_by_key(|point| (point.y, point.x));
        let ellipse = Ellipse::new(Point::default(), rx, ry).unwrap().with_rule(Rule::Textbook);
        assert!(ellipse.outline_points().eq(walked), "{rx} by {ry}");
    }
}

#[test]
fn even_boxes_follow_the_exact_rule() {
    let even = Ellipse::from_box(Point::default(), Point::new(201, 2)).unwrap();
    assert!(even.with_rule(Rule::Textbook).rows().eq(even.rows()));
}

#[test]
fn the_known_defects_are_kept() {
    let (mut short, mut lopsided) = (0, 0);
    for (rx, ry) in pairs_up_to(128).filter(|&(rx, ry)| rx > 0 && ry > 0) {
        short += usize::from(quadrant(rx, ry).last().unwrap().x < rx as i32);
        let swapped: BTreeSet<_> = quadrant(ry, rx).map(|p| Point::new(p.y, p.x)).collect();
        lopsided += usize::from(quadrant(rx, ry).collect::<BTreeSet<_>>() != swapped);
    }
    assert_eq!((short, lopsided), (276, 856));
}
