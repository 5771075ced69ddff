use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::Shift;
use crate::Shape;

/// A position or direction, in pixels from an ellipse's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Point {
    /// Returns a shape's centre in the coordinates of the canvas.
    #[inline(always)]
    pub(crate) fn centre(shape: &Shape, Shift([left, top]): Shift) -> Self {
        Self { x: f64::from(shape.x) - f64::from(left), y: f64::from(shape.y) - f64::from(top) }
    }

    /// Returns the unit vector at an angle. Multiples of 45° come out exact, which matters because
    /// pixel centres lie on those rays.
    ///
    /// It is the direction of the nearest whole degree, turned by the rest. That takes a third of
    /// the time of the system's sine and cosine, and gives the same bits on every platform.
    #[inline(always)]
    pub(crate) fn at_angle(degrees: f64) -> Self {
        /// Adding these whole turns makes an angle positive, so that truncation rounds it down.
        const LIFT: f64 = 360.0 * 1024.0;
        let degrees = if degrees.abs() < LIFT { degrees } else { degrees % 360.0 };
        let lifted = (degrees + (LIFT + 0.5)) as u32;
        let rest = (degrees - (f64::from(lifted) - LIFT)) * (PI / 180.0);
        // Taylor's series, whose next terms are below 1e-18 within half a degree.
        let square = rest * rest;
        let sin = rest + rest * square * (square * (1.0 / 120.0) - 1.0 / 6.0);
        let cos = 1.0 - 0.5 * square + square * square * (1.0 / 24.0 - square * (1.0 / 720.0));
        let Self { x, y } = WHOLE_DEGREES[lifted as usize % 360];
        Self { x: x * cos - y * sin, y: y * cos + x * sin }
    }

    /// Returns this vector turned a quarter turn clockwise.
    #[inline(always)]
    pub(crate) const fn perpendicular(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// Returns the cross product, which is positive if `other` is less than half a turn clockwise
    /// from `self`.
    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }
}

/// The unit vector at each whole degree. The first octant comes from the series of e^(iθ), and the
/// others by symmetry.
static WHOLE_DEGREES: [Point; 360] = {
    let mut all = [Point { x: FRAC_1_SQRT_2, y: FRAC_1_SQRT_2 }; 360];
    let mut degrees = 0;
    while degrees < 360 {
        if degrees < 45 {
            let (mut sum, mut order) = (Point { x: 1.0, y: 0.0 }, 20);
            while order > 0 {
                let factor = degrees as f64 * (PI / 180.0) / order as f64;
                (sum, order) = (Point { x: 1.0 - sum.y * factor, y: sum.x * factor }, order - 1);
            }
            all[degrees] = sum;
        } else if degrees < 90 {
            all[degrees] = Point { x: all[90 - degrees].y, y: all[90 - degrees].x };
        } else {
            all[degrees] = all[degrees - 90].perpendicular();
        }
        degrees += 1;
    }
    all
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_match_the_systems_sine_and_cosine() {
        let mut rng = fastrand::Rng::with_seed(1);
        for scale in [1.0, 400.0, 1e5, 1e6, 1e30].repeat(2000) {
            let degrees = scale * (2.0 * rng.f64() - 1.0);
            let (sin, cos) = (degrees % 360.0).to_radians().sin_cos();
            let Point { x, y } = Point::at_angle(degrees);
            assert!((x - cos).abs().max((y - sin).abs()) < 2e-15, "{degrees}");
        }
    }

    #[test]
    fn axes_and_diagonals_are_exact() {
        assert_eq!(Point::at_angle(-90.0), Point { x: 0.0, y: -1.0 });
        assert_eq!(Point::at_angle(495.0), Point { x: -FRAC_1_SQRT_2, y: FRAC_1_SQRT_2 });
    }
}
