//! The exact share of a square that lies behind two lines that cross.
//!
//! That region is a polygon. Cut it into triangles that meet where the lines cross. The triangles
//! on the two lines have no area. Each of the others stands on a side of the square, and its area
//! is half the length of that side behind both lines, times the side's signed distance from the
//! crossing.

use fearless_simd::prelude::*;

use super::ramp::SQUARE_REACH;

/// Lines that cross at an angle with a smaller sine meet too far away for single precision.
pub(super) const LEAST_SINE: f32 = 0.05;
/// Each part of a normal is raised to at least this, so that a line crosses every side somewhere.
const LEAST_PART: f32 = 1e-3;

/// The directions of two lines, and the position of the second. Normals point outward and have unit
/// length. The square is mirrored so that both parts of the first normal are positive. Arrays are
/// indexed by axis.
pub(super) struct Corner<F> {
    first: [F; 2],
    inverse: [F; 2],
    second: [F; 2],
    depth: F,
    per_sine: F,
    /// The interval that is behind the second line, on the near and the far side of the square
    /// across each axis.
    sides: [[[F; 2]; 2]; 2],
}

impl<F: Copy> Corner<F> {
    /// Takes the two normals, and how far the square's centre is behind the second line.
    #[inline(always)]
    pub(super) fn new<S: Simd>(mut first: [F; 2], mut second: [F; 2], depth: F) -> Self
    where
        F: SimdFloat<S, Element = f32>,
    {
        let (half, depth) =
            (F::splat(depth.token(), 0.5), depth.min(SQUARE_REACH).max(-SQUARE_REACH));
        let (mut inverse, mut sides) = (first, [[[half; 2]; 2]; 2]);
        for axis in 0..2 {
            let sign = second[axis] * half.copysign(first[axis]);
            second[axis] = second[axis].abs().max(LEAST_PART).copysign(sign);
            first[axis] = first[axis].abs().max(LEAST_PART);
            inverse[axis] = first[axis].recip();
        }
        for (axis, sides) in sides.iter_mut().enumerate() {
            let (step, per_length) = (second[axis] * 0.5, second[1 - axis].recip());
            let ends_there = per_length.simd_gt(0.0);
            for (side, depth) in sides.iter_mut().zip([depth + step, depth - step]) {
                let crossing = (depth * per_length).min(half).max(-half);
                *side = [ends_there.select(-half, crossing), ends_there.select(crossing, half)];
            }
        }
        let sine = first[0] * second[1] - first[1] * second[0];
        let per_sine = sine.abs().max(LEAST_SINE / 2.0).copysign(sine).recip();
        Self { first, inverse, second, depth, per_sine, sides }
    }

    /// Returns the area behind both lines, when the square's centre is `depth` behind the first.
    #[inline(always)]
    pub(super) fn area<S: Simd>(&self, depth: F) -> F
    where
        F: SimdFloat<S, Element = f32>,
    {
        let (Self { first, second, .. }, depth) =
            (self, depth.min(SQUARE_REACH).max(-SQUARE_REACH));
        let point = [
            (depth * second[1] - self.depth * first[1]) * self.per_sine,
            (self.depth * first[0] - depth * second[0]) * self.per_sine,
        ];
        let mut sum = F::splat(depth.token(), 0.0);
        for axis in 0..2 {
            let ([near, far], step) = (self.sides[axis], first[axis] * 0.5);
            let near = (((depth + step) * self.inverse[1 - axis]).min(near[1]) - near[0]).max(0.0);
            let far = (((depth - step) * self.inverse[1 - axis]).min(far[1]) - far[0]).max(0.0);
            sum += (near + far) * 0.5 + (near - far) * point[axis];
        }
        sum * 0.5
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::f32x4;

    use super::*;

    #[test]
    fn the_area_is_that_of_the_points_behind_both_lines() {
        const STEPS: usize = 300;
        let mut rng = fastrand::Rng::with_seed(1);
        let all = |value: f32| f32x4::splat(crate::simd::baseline(), value);
        for _ in 0..300 {
            let lines = [(); 2].map(|()| {
                let degrees =
                    if rng.bool() { 45.0 * f32::from(rng.u8(..8)) } else { 360.0 * rng.f32() };
                let (y, x) = degrees.to_radians().sin_cos();
                [x, y, 2.0 * rng.f32() - 1.0]
            });
            let [[ax, ay, a], [bx, by, b]] = lines;
            if (ax * by - ay * bx).abs() < LEAST_SINE {
                continue;
            }
            let at = |step: usize| (step as f32 + 0.5) / STEPS as f32 - 0.5;
            let inside = (0..STEPS * STEPS)
                .filter(|i| {
                    lines.iter().all(|[x, y, depth]| x * at(i % STEPS) + y * at(i / STEPS) < *depth)
                })
                .count();
            let area = Corner::new([ax, ay].map(all), [bx, by].map(all), all(b)).area(all(a))[0];
            assert!((area - inside as f32 / (STEPS * STEPS) as f32).abs() < 0.004, "{lines:?}");
        }
    }
}
