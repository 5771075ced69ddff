//! Each strategy, forced on shapes that it accepts whether or not it would be chosen.

use rayon::prelude::*;

use super::expected::{Expected, Shares};
use super::picture::{HALF_WHITE, Picture, on_black, painted};
use super::random::{Dice, Pose, SIZES};
use ellipse_raster::probe::{STRATEGIES, Strategy, accepts};
use ellipse_raster::{Blend, Color, Options, Renderer, Shape, SimdLevel};

const CANVAS: [u32; 2] = [41, 37];

/// Returns the picture, and the strategies that drew it.
fn draw(shape: Shape, options: Options, forced: Option<Strategy>) -> (Picture, Vec<Strategy>) {
    let mut renderer = Renderer::probed();
    renderer.probe().strategy = forced;
    let picture = Picture::draw_with(&mut renderer, &[shape], CANVAS, options);
    (picture, renderer.probe().strategies())
}

/// Returns the strategies that drew some of a random shape.
fn check_all_that_accept(seed: u64) -> Vec<Strategy> {
    let mut dice = Dice::new(seed);
    let (pose, radii, smooth) = (dice.pick(&Pose::ALL), dice.pick(&SIZES), dice.0.bool());
    let width = dice.pick(&[0.0, 0.0, 0.0, 0.6, 1.0, 1.0, 1.2, 2.5, 4.0, 11.0]);
    let color = if smooth { Color::WHITE } else { HALF_WHITE };
    let mut shape = painted(dice.posed(pose, CANVAS, radii), color, width);
    shape.ry = dice.pick(&[shape.ry, shape.ry, shape.rx]);
    let options = on_black().with_smooth(smooth);
    let expected =
        Expected::new(&[shape], &[Shares::of(shape, CANVAS, smooth)], CANVAS, Blend::Over);

    let mut seen = Vec::new();
    for strategy in STRATEGIES.iter().copied().filter(|&each| accepts(each, &shape, options)) {
        for level in SimdLevel::available() {
            let (picture, ran) = draw(shape, options.with_simd(level), Some(strategy));
            if let Some(fault) = expected.fault_in(&picture, 0) {
                panic!("{strategy:?} at {level}, smooth {smooth}: {fault}: {shape:?}");
            }
            if picture.levels().any(|pixel| pixel.2 > 0) {
                assert_eq!(ran, [strategy], "{shape:?}");
                seen.push(strategy);
            }
        }
    }
    seen.dedup();
    seen
}

#[test]
fn every_strategy_is_right_on_all_that_it_accepts() {
    let seen: Vec<_> = (0..2500).into_par_iter().flat_map_iter(check_all_that_accept).collect();
    for &strategy in STRATEGIES {
        let count = seen.iter().filter(|&&each| each == strategy).count();
        assert!(count >= 25, "{strategy:?} drew only {count} shapes");
    }
}

#[test]
fn each_kind_of_shape_gets_its_fastest_strategy() {
    let (small, large) = (Shape::new(20.0, 20.0, 5.0, 3.0), Shape::new(20.0, 95.0, 120.0, 80.0));
    let giant = Shape::circle(20.0, 5020.0, 5000.0);
    for (shape, width, smooth, wanted) in [
        (small, 0.0, false, Strategy::Stamp),
        (small.with_angle(90.0), 1.0, false, Strategy::Stamp),
        (small.with_sector(0.0, 90.0), 0.0, false, Strategy::Walk),
        (large, 1.0, false, Strategy::Walk),
        (small.with_angle(1.0), 0.0, false, Strategy::Rotated),
        (small, 1.2, false, Strategy::Stamp),
        (small.with_angle(1.0), 1.2, false, Strategy::Thick),
        (small, 0.0, true, Strategy::Dot),
        (giant.with_angle(1.0), 1.0, false, Strategy::Precise),
        (large, 0.0, true, Strategy::Edges),
        (small.with_sector(0.0, 90.0), 0.0, true, Strategy::Slice),
        (Shape::new(20.0, 20.0, 0.7, 0.2).with_angle(1.0), 1.0, false, Strategy::Speck),
        (Shape::new(20.0, 20.0, 0.3, 0.25), 1.0, true, Strategy::Dot),
        (Shape::new(20.0, 20.0, 90.0, 2.0), 0.0, true, Strategy::Polygon),
        (Shape::circle(20.0, 20.0, 5.0), 0.0, true, Strategy::Disc),
        (Shape::circle(20.0, 20.0, 5.0), 2.0, true, Strategy::Ring),
        (small, 2.0, true, Strategy::Polygon),
        (giant, 3.0, false, Strategy::GiantThick),
        (giant, 0.0, true, Strategy::GiantEdges),
        (small, 9000.0, true, Strategy::GiantEdges),
    ] {
        let shape = painted(shape, HALF_WHITE, width);
        assert_eq!(draw(shape, on_black().with_smooth(smooth), None).1, [wanted], "{shape:?}");
    }
}

/// Whole and half numbers, circles and angles near the axes put many crossings on or beside a tie.
#[test]
fn single_precision_turns_ellipses_as_double_precision_does() {
    const SIZE: [u32; 2] = [200, 96];
    (0..700).into_par_iter().for_each(|seed| {
        let mut dice = Dice::new(seed);
        let (radii, step) = (
            dice.pick(&[[0.001, 1.0], [0.1, 3.4], [0.5, 4.0], [1.0, 30.0], [0.5, 512.0]]),
            dice.pick(&[1.0, 0.5, 1e-4]),
        );
        let shape = |_| {
            let mut shape = dice.posed(Pose::Rotated, SIZE, radii);
            for length in [&mut shape.x, &mut shape.y, &mut shape.rx, &mut shape.ry] {
                *length = (*length / step).ceil() * step;
            }
            shape.ry = dice.pick(&[shape.ry, shape.ry, shape.rx]);
            shape.angle =
                dice.pick(&[shape.angle, shape.angle, 1e-4, -1.0, 30.0, 45.0, 89.99, 999_999.0]);
            painted(shape, Color::rgba(1, 1, 1, 255), dice.pick(&[0.0, 1.0]))
        };
        let (shapes, mut renderer): (Vec<_>, _) =
            ((0..200).map(shape).collect(), Renderer::probed());
        let [speck, single, double] =
            [Strategy::Speck, Strategy::Rotated, Strategy::Precise].map(|strategy| {
                renderer.probe().strategy = Some(strategy);
                Picture::draw_with(&mut renderer, &shapes, SIZE, on_black().with_blend(Blend::Add))
            });
        assert!(single == double, "turned, seed {seed}");
        assert!(speck == double, "specks, seed {seed}");
    });
}
