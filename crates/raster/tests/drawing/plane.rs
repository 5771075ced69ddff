//! The geometry of a shape: its bounds, the points in it, and its transforms.

use super::random::Dice;
use ellipse_raster::{Color, Shape};

#[test]
fn a_transformed_shape_holds_the_transformed_points() {
    let mut dice = Dice::new(1);
    for round in 0..300 {
        let mut shape = dice.shape([9, 9], 1.0, 9.0);
        if round % 2 == 0 {
            shape = dice.sliced(shape);
        }
        let map @ [a, b, c, d, e, f] = [(); 6].map(|()| f64::from(dice.between(-2.0, 2.0)));
        let image = shape.transformed(map);
        assert_eq!(image.is_whole(), shape.is_whole());
        let differs = |_: &i32| {
            let point = [(); 2].map(|()| dice.between(-5.0, 14.0));
            let [x, y] = point.map(f64::from);
            shape.contains(point)
                != image.contains([a * x + c * y + e, b * x + d * y + f].map(|at| at as f32))
        };
        assert!((0..500).filter(differs).count() <= 1, "{shape:?} under {map:?}");
    }
}

#[test]
fn a_similarity_keeps_the_own_axes_and_a_flattening_gives_a_line() {
    let shape = Shape::new(0.0, 0.0, 2.0, 5.0).with_angle(30.0).with_stroke(Color::WHITE, 1.5);
    let wanted = Shape::new(1.0, 0.0, 4.0, 10.0).with_angle(30.0).with_stroke(Color::WHITE, 3.0);
    assert_eq!(shape.transformed([2.0, 0.0, 0.0, 2.0, 1.0, 0.0]), wanted);
    let line =
        Shape::circle(0.0, 0.0, 5.0).with_angle(10.0).transformed([1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!([line.rx, line.ry, line.angle], [5.0, 0.0, 0.0]);
    assert!(shape.transformed([0.0; 6]).validate().is_ok());
}

#[test]
fn the_bounds_touch_the_curve() {
    let mut dice = Dice::new(2);
    for _ in 0..50 {
        let shape = dice.shape([9, 9], 0.5, 20.0);
        let (sin, cos) = shape.angle.to_radians().sin_cos();
        let curve = (0..3600).map(|step| (step as f32 / 10.0).to_radians().sin_cos());
        let curve = curve.map(|(v, u)| (u * shape.rx, v * shape.ry));
        let curve = curve.map(|(u, v)| [shape.x + u * cos - v * sin, shape.y + u * sin + v * cos]);
        for axis in 0..2 {
            let along = curve.clone().map(|point| point[axis]);
            let ends = [along.clone().fold(f32::MAX, f32::min), along.fold(f32::MIN, f32::max)];
            assert!(
                ends.iter()
                    .zip(shape.bounds())
                    .all(|(end, corner)| (end - corner[axis]).abs() < 1e-3)
            );
        }
    }
}

#[test]
fn a_line_and_a_point_contain_only_themselves() {
    let (line, point) = (Shape::new(0.0, 0.0, 0.0, 2.0), Shape::circle(1.0, 1.0, 0.0));
    assert_eq!(
        [[0.0, 2.0], [0.0, 2.5], [0.5, 0.0]].map(|at| line.contains(at)),
        [true, false, false]
    );
    assert_eq!([[1.0, 1.0], [1.0, 1.5]].map(|at| point.contains(at)), [true, false]);
}
