//! A shape as a figure in the plane, apart from any pixels.

use crate::Shape;
use crate::geometry::Point;

impl Shape {
    /// Returns the top left and the bottom right corner of the box around the whole ellipse and its
    /// stroke.
    ///
    /// ```
    /// use ellipse_raster::{Color, Shape};
    ///
    /// let shape = Shape::new(10.0, 20.0, 4.0, 2.0).with_angle(90.0).with_stroke(Color::WHITE, 2.0);
    /// assert_eq!(shape.bounds(), [[7.0, 15.0], [13.0, 25.0]]);
    /// ```
    pub fn bounds(&self) -> [[f32; 2]; 2] {
        let Point { x: cos, y: sin } = Point::at_angle(self.angle.into());
        let rim = if self.stroke.a > 0 { f64::from(self.stroke_width) / 2.0 } else { 0.0 };
        let reach = |a: f64, b: f64| (f64::from(self.rx) * a).hypot(f64::from(self.ry) * b) + rim;
        let sides = [(self.x, reach(cos, sin)), (self.y, reach(sin, cos))];
        [-1.0, 1.0].map(|sign| sides.map(|(at, reach)| (f64::from(at) + sign * reach) as f32))
    }

    /// Returns whether a point is on or inside the curve, and within the sector. The fill and the
    /// stroke make no difference.
    ///
    /// ```
    /// let half = ellipse_raster::Shape::new(0.0, 0.0, 4.0, 2.0).with_sector(0.0, 180.0);
    /// assert!(half.contains([3.0, 1.0]) && !half.contains([3.0, -1.0]) && !half.contains([3.0, 2.0]));
    /// ```
    #[inline]
    pub fn contains(&self, [x, y]: [f32; 2]) -> bool {
        let [rx, ry, start, end] = [self.rx, self.ry, self.start, self.end].map(f64::from);
        let point =
            Point { x: f64::from(x) - f64::from(self.x), y: f64::from(y) - f64::from(self.y) };
        // Most shapes of a search are rejected here, before any trigonometry.
        if point.x.abs().max(point.y.abs()) > rx.max(ry) {
            return false;
        }
        let axis = Point::at_angle(self.angle.into());
        // Adding zero keeps a point on the axis from counting as just before it.
        let (u, v) = (axis.dot(point) + 0.0, axis.cross(point) + 0.0);
        let is_in_sector = || {
            (v.atan2(u).to_degrees() - start).rem_euclid(360.0) < (end - start).rem_euclid(360.0)
        };
        (u * ry).powi(2) + (v * rx).powi(2) <= (rx * ry).powi(2)
            && (self.is_whole() || is_in_sector())
    }

    /// Returns the shape under an affine transform, which takes (x, y) to (a x + c y + e, b x + d y
    /// + f). The six numbers are in the order of SVG's `matrix` and kurbo's `Affine`.
    ///
    /// The sector is transformed too. The stroke's width is scaled by the mean magnification,
    /// because a stroke has the same width all round.
    ///
    /// ```
    /// use ellipse_raster::Shape;
    ///
    /// let shape = Shape::new(1.0, 0.0, 3.0, 2.0).transformed([0.0, 2.0, -2.0, 0.0, 10.0, 10.0]);
    /// assert_eq!([shape.x, shape.y, shape.rx, shape.ry, shape.angle], [10.0, 12.0, 6.0, 4.0, 90.0]);
    /// ```
    #[must_use]
    pub fn transformed(self, [a, b, c, d, e, f]: [f64; 6]) -> Self {
        let map = |Point { x, y }| Point { x: a * x + c * y, y: b * x + d * y };
        let ray = |degrees: f32| map(Point::at_angle(f64::from(self.angle) + f64::from(degrees)));
        let (across, down, determinant) = (ray(0.0), ray(90.0), a * d - b * c);
        let (axis, [rx, ry]) = principal_axes(across, down, [self.rx, self.ry].map(f64::from));

        let degrees = |from: Point, to: Point| from.cross(to).atan2(from.dot(to)).to_degrees();
        let (is_mirrored, sweep) = (determinant < 0.0, f64::from(self.end) - f64::from(self.start));
        let [first, last] = [self.start, self.end].map(|at| degrees(axis, ray(at)));
        let [start, end] = match (self.is_whole(), is_mirrored) {
            // Round the start, so that the two ends are still a full turn apart in single
            // precision.
            (true, _) => [0.0, 360.0].map(|turn| (first * 4096.0).round() / 4096.0 + turn),
            _ if sweep.rem_euclid(360.0) == 0.0 => [first; 2],
            (_, false) => [first, first + (last - first).rem_euclid(360.0)],
            (_, true) => [last, last + (first - last).rem_euclid(360.0)],
        };
        let centre = map(Point { x: self.x.into(), y: self.y.into() });
        let (angle, width) =
            (degrees(Point { x: 1.0, y: 0.0 }, axis), f64::from(self.stroke_width));
        let [x, y, rx, ry, angle, stroke_width, start, end] = [
            centre.x + e,
            centre.y + f,
            rx,
            ry,
            angle,
            width * determinant.abs().sqrt(),
            start,
            end,
        ]
        .map(|number| number as f32 + 0.0);
        Self { x, y, rx, ry, angle, stroke_width, start, end, ..self }
    }
}

/// Finds the principal axes of the ellipse `rx · across · cos t + ry · down · sin t`. Returns the
/// direction of the axis that is nearest t = 0, and the radii along it and across it.
fn principal_axes(across: Point, down: Point, [rx, ry]: [f64; 2]) -> (Point, [f64; 2]) {
    let length = |point: Point| point.x.hypot(point.y);
    let [p, q] = [(across, rx), (down, ry)].map(|(Point { x, y }, r)| Point { x: r * x, y: r * y });
    let (skew, lengths) = (p.dot(q), [length(p), length(q)]);
    if skew.abs() <= 1e-12 * lengths[0] * lengths[1] {
        let is_down_longer = lengths[1] > 0.0 && lengths[0] == 0.0;
        return (if is_down_longer { Point { x: q.y, y: -q.x } } else { across }, lengths);
    }
    // The radius at t is longest or shortest where tan 2t = 2 p·q / (p² - q²).
    let (sin, cos) = ((2.0 * skew / (p.dot(p) - q.dot(q))).atan() / 2.0).sin_cos();
    let first = Point { x: p.x * cos + q.x * sin, y: p.y * cos + q.y * sin };
    let second = Point { x: q.x * cos - p.x * sin, y: q.y * cos - p.y * sin };
    // The shorter radius suffers from cancellation, so it is taken from the area instead.
    match (length(first), length(second), p.cross(q).abs()) {
        (rx, ry, area) if rx >= ry => (first, [rx, area / rx]),
        (_, ry, area) => {
            let sign = p.cross(q).signum();
            (Point { x: sign * second.y, y: -sign * second.x }, [area / ry, ry])
        }
    }
}
