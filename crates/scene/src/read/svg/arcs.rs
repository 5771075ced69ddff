//! Lengths along an ellipse.

use std::f64::consts::{PI, TAU};

use ellipse_raster::Shape;

/// Returns the length of a whole ellipse, by the arithmetic-geometric mean.
pub(super) fn perimeter(shape: &Shape) -> f64 {
    let (mut a, mut b) = (f64::from(shape.rx.max(shape.ry)), f64::from(shape.rx.min(shape.ry)));
    if b <= 1e-9 * a {
        return 4.0 * a;
    }
    let mut sum = (a * a + b * b) / 2.0;
    // Each step doubles the digits, and the flattest ellipse takes four to get going.
    for step in 0..8 {
        sum -= f64::from(1 << step) * ((a - b) / 2.0).powi(2);
        (a, b) = (a.midpoint(b), (a * b).sqrt());
    }
    TAU * sum / a
}

/// Converts a ray's angle to the ellipse's parameter, and keeps it in the same turn.
fn parameter(shape: &Shape, degrees: f64) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let apart = (f64::from(shape.rx) * sin).atan2(f64::from(shape.ry) * cos) - degrees.to_radians();
    degrees.to_radians() + (apart + PI).rem_euclid(TAU) - PI
}

fn speed(shape: &Shape, parameter: f64) -> f64 {
    let (sin, cos) = parameter.sin_cos();
    (f64::from(shape.rx) * sin).hypot(f64::from(shape.ry) * cos)
}

/// Returns the signed length between two parameters, by Simpson's rule.
fn length(shape: &Shape, [from, to]: [f64; 2], steps: u32) -> f64 {
    let step = (to - from) / f64::from(steps);
    let at = |at: f64| speed(shape, from + at * step);
    (0..steps).map(f64::from).map(|i| at(i) + 4.0 * at(i + 0.5) + at(i + 1.0)).sum::<f64>() * step
        / 6.0
}

/// Returns the signed arc length from a shape's own x axis to a ray.
pub(crate) fn length_to_ray(shape: &Shape, degrees: f64) -> f64 {
    if degrees == 0.0 || shape.rx == shape.ry {
        return degrees.to_radians() * f64::from(shape.rx);
    }
    length(shape, [0.0, parameter(shape, degrees)], 256)
}

/// Finds a ray that is about a short `distance` along the curve from the shape's start. Returns its
/// angle, and the exact distance to it.
pub(super) fn ray_after(shape: &Shape, distance: f64) -> (f32, f64) {
    let (from, mut step) = (parameter(shape, shape.start.into()), 0.1f64.copysign(distance));
    for _ in 0..3 {
        step = (step * (distance / length(shape, [from, from + step], 2)).max(1e-9)).clamp(-PI, PI);
    }
    let (sin, cos) = (from + step).sin_cos();
    let degrees = (f64::from(shape.ry) * sin).atan2(f64::from(shape.rx) * cos).to_degrees();
    // Round the angle, so that a full turn from it is still exact in single precision.
    let degrees = (degrees * 4096.0).round() / 4096.0;
    let to = from + (parameter(shape, degrees) - from + PI).rem_euclid(TAU) - PI;
    if degrees.is_finite() {
        (degrees as f32, length(shape, [from, to], 4))
    } else {
        (shape.start, 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_perimeter_is_the_integral_of_the_speed() {
        for ry in [0.0, 0.001, 3.0, 10.0, 70.0] {
            let shape = Shape::new(0.0, 0.0, 10.0, ry);
            assert!(
                (perimeter(&shape) / length(&shape, [0.0, TAU], 20_000) - 1.0).abs() < 1e-7,
                "{ry}"
            );
        }
    }
}
