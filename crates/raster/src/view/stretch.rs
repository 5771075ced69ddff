//! Ellipses under a matrix that need not keep their proportions.

use std::f64::consts::SQRT_2;

use crate::Shape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretch {
    /// It takes (x, y) to (a x + c y, b x + d y).
    pub(super) matrix: [f64; 4],
    pub(super) moves_only: bool,
}

impl Stretch {
    #[inline(always)]
    pub(super) fn of(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [a, b, c, d] = self.matrix;
        [a * x + c * y, b * x + d * y]
    }

    /// Returns the factors for the radii, if upright ellipses stay so, and whether all ellipses
    /// keep their proportions.
    #[inline(always)]
    fn factors(self) -> (Option<[f64; 2]>, bool) {
        let [a, b, c, d] = if self.moves_only { [1.0, 0.0, 0.0, 1.0] } else { self.matrix };
        let factors = (b == 0.0 && c == 0.0).then_some([a.abs(), d.abs()]);
        (factors, factors.is_some() && (a.abs() - d.abs()).abs() <= 1e-9 * a.abs())
    }

    /// Returns whether a matrix that keeps proportions reverses angles, and what it adds to them.
    #[inline(always)]
    fn mirroring(self) -> (bool, f32) {
        let [flips_x, flips_y] =
            [self.matrix[0], self.matrix[3]].map(|factor| factor < 0.0 && !self.moves_only);
        (flips_x != flips_y, if flips_x { 180.0 } else { 0.0 })
    }

    #[inline(never)]
    pub(super) fn place(
        self,
        mut shape: Shape,
        (centre, offset): ([f64; 2], [f64; 2]),
        radii: [f64; 2],
    ) -> Shape {
        let is_upright = shape.angle == 0.0 && shape.is_whole();
        match self.factors() {
            (Some(factors), is_even)
                if is_even || is_upright || radii.iter().any(|radius| *radius < 0.0) =>
            {
                [shape.rx, shape.ry] = [0, 1].map(|axis| (radii[axis] * factors[axis]) as f32);
                let (is_reversed, turn) = if is_upright { (false, 0.0) } else { self.mirroring() };
                if is_reversed {
                    (shape.angle, shape.start, shape.end) =
                        (-shape.angle, -shape.end, -shape.start);
                }
                shape.angle += turn;
            }
            _ => {
                // The mean scale is applied first, so that radii in any units fit single precision.
                let ([a, b, c, d], stroke_width) = (self.matrix, shape.stroke_width);
                let scale =
                    Some((a * d - b * c).abs().sqrt()).filter(|&scale| scale > 0.0).unwrap_or(1.0);
                [shape.rx, shape.ry] = radii.map(|radius| (radius * scale) as f32);
                if radii.iter().all(|&radius| radius >= 0.0) {
                    shape = Shape {
                        stroke_width,
                        ..shape.transformed([a, b, c, d, 0.0, 0.0].map(|part| part / scale))
                    };
                }
            }
        }
        [shape.x, shape.y] = [0, 1].map(|axis| (self.of(centre)[axis] + offset[axis]) as f32);
        shape
    }

    /// The loops have no branch and call no function, so that they are vectorised.
    #[inline(always)]
    pub(super) fn place_columns(
        self,
        offset: [f64; 2],
        columns: [&[f64]; 5],
        placed: [&mut [f32]; 5],
    ) {
        let len =
            (0..5).fold(usize::MAX, |len, at| len.min(columns[at].len()).min(placed[at].len()));
        let [x, y, rx, ry, angle] = columns;
        let (x, y, rx, ry, angle) = (&x[..len], &y[..len], &rx[..len], &ry[..len], &angle[..len]);
        let [new_x, new_y, new_rx, new_ry, new_angle] = placed;
        let (new_x, new_y) = (&mut new_x[..len], &mut new_y[..len]);
        let (new_rx, new_ry, new_angle) =
            (&mut new_rx[..len], &mut new_ry[..len], &mut new_angle[..len]);
        for row in 0..len {
            let [across, down] = self.of([x[row], y[row]]);
            (new_x[row], new_y[row]) = ((across + offset[0]) as f32, (down + offset[1]) as f32);
        }
        let (factors, is_even) = self.factors();
        if let Some([across, down]) = factors
            .filter(|_| is_even || angle.iter().fold(true, |all, &angle| all & (angle == 0.0)))
        {
            let (is_reversed, turn) = self.mirroring();
            let sign = if is_reversed { -1.0 } else { 1.0 };
            for row in 0..len {
                (new_rx[row], new_ry[row]) = ((rx[row] * across) as f32, (ry[row] * down) as f32);
                new_angle[row] =
                    if angle[row] == 0.0 { 0.0 } else { sign * angle[row] as f32 + turn };
            }
            return;
        }
        for row in 0..len {
            let [first, second, degrees] =
                self.axes([rx[row], ry[row]], f64::from(angle[row] as f32));
            (new_rx[row], new_ry[row], new_angle[row]) =
                (first as f32, second as f32, degrees as f32);
        }
    }

    /// Returns the radii and the angle of an ellipse under the matrix. A negative radius stays so.
    #[inline(always)]
    fn axes(self, [rx, ry]: [f64; 2], degrees: f64) -> [f64; 3] {
        // Step 1: the ellipse is `p cos t + q sin t`.
        let [sin, cos] = direction(degrees);
        let (p, q) = (self.of([rx * cos, rx * sin]), self.of([-ry * sin, ry * cos]));
        let dot = |a: [f64; 2], b: [f64; 2]| a[0] * b[0] + a[1] * b[1];

        // Step 2: the radius at t is longest or shortest where tan 2t = 2 p·q / (p² - q²).
        let (half, skew) = ((dot(p, p) - dot(q, q)) / 2.0, dot(p, q));
        let spread = (half * half + skew * skew).sqrt();
        let long = (dot(p, p) - half + spread).sqrt();
        // The shorter radius would suffer from cancellation, so it is taken from the area.
        let short = if long > 0.0 { (p[0] * q[1] - p[1] * q[0]).abs() / long } else { long };
        let (cos, sin) = (
            half.abs() + spread + f64::from(u8::from(spread == 0.0)),
            if half < 0.0 { -skew } else { skew },
        );
        let (first, second) = if half < 0.0 { (short, long) } else { (long, short) };
        // Without a first axis, the second one tells the direction.
        let angle = slope(if rx == 0.0 {
            [q[1], -q[0]]
        } else {
            [p[0] * cos + q[0] * sin, p[1] * cos + q[1] * sin]
        });
        [if rx < 0.0 { rx } else { first }, if ry < 0.0 { ry } else { second }, angle]
    }
}

/// Sums `1 - x / divisor(1) · (1 - x / divisor(2) · ...)`, which is how Taylor's series of the sine
/// and the cosine nest. The divisors are constants once the loop is unrolled.
#[inline(always)]
fn nested(x: f64, divisor: impl Fn(f64) -> f64) -> f64 {
    let mut sum = 1.0;
    for term in [9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0] {
        sum = 1.0 - x * divisor(term).recip() * sum;
    }
    sum
}

/// Returns the sine and the cosine of an angle in degrees, or of the one half a turn away.
#[inline(always)]
fn direction(degrees: f64) -> [f64; 2] {
    /// Beside this, a double has no room for a fraction.
    const SHIFTER: f64 = 1.5 * (1_u64 << 52) as f64;
    let half_turns = (degrees * (1.0 / 180.0) + SHIFTER) - SHIFTER;
    let x = (degrees - 180.0 * half_turns).clamp(-90.0, 90.0).to_radians();
    [x * nested(x * x, |k| 2.0 * k * (2.0 * k + 1.0)), nested(x * x, |k| 2.0 * k * (2.0 * k - 1.0))]
}

/// Returns the angle of a line in degrees, from -90 to 90.
#[inline(always)]
fn slope([x, y]: [f64; 2]) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (rise, run) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    // The series needs a small tangent, so a larger angle is measured from 45 degrees.
    let is_large = rise > (SQRT_2 - 1.0) * run;
    let (rise, run, base) =
        if is_large { (rise - run, rise + run, 45.0) } else { (rise, run, 0.0) };
    let (tangent, mut sum) = (rise / (run + f64::MIN_POSITIVE), 0.0);
    for power in [21.0, 19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        sum = 1.0 / power - tangent * tangent * sum;
    }
    let angle = base + (tangent * sum).to_degrees();
    let angle = if is_steep { 90.0 - angle } else { angle };
    // What is left of zero by rounding would keep a crisp ellipse from the midpoint algorithm.
    if angle < 1e-9 {
        0.0
    } else if (x < 0.0) != (y < 0.0) {
        -angle
    } else {
        angle
    }
}
