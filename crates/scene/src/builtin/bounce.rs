//! Opaque ellipses with whole centres and radii, which bounce off the sides of the canvas.

use ellipse_raster::{Color, Shape};

use super::maths::{gradient, nearest};
use super::stage::Stage;

pub(super) const SUNSET: [[u8; 3]; 6] = [
    [40, 200, 220],
    [60, 110, 255],
    [160, 80, 255],
    [255, 70, 150],
    [255, 130, 70],
    [255, 220, 100],
];

#[inline(always)]
pub(super) fn fill(stage: &Stage, first: u32, shapes: &mut [Shape]) {
    let unit = stage.spacing().clamp(1.5, 48.0);
    let palette: [Color; 64] = std::array::from_fn(|i| gradient(&SUNSET, i as f32 / 63.0, 1.0));
    for (shape, index) in shapes.iter_mut().zip(first..) {
        let mut random = stage.random(index);
        // Later shapes are nearer: brighter, faster, and now and then much larger.
        let depth = (index + 1) as f32 / stage.count as f32;
        let (depth_squared, luck) = (depth * depth, random.unit());
        let near = depth_squared * depth_squared;
        let rare = luck * luck * luck * luck;
        let radius = unit * (0.18 + 0.25 * luck + 2.2 * near * near * rare * rare);
        let stretch = random.between(0.65, 1.5);
        let (rx, ry) = (nearest(radius * stretch).max(1.0), nearest(radius / stretch).max(1.0));

        let mut travel = |side: f32, radius: f32| {
            let room = (side - 1.0 - 2.0 * radius).max(1.0);
            let pixels_per_second = random.between(20.0, 70.0) * (0.6 + 1.6 * near);
            let phase =
                stage.clock.phase((pixels_per_second / (2.0 * room)).min(1.0), random.bits());
            radius + nearest((2.0 * phase - 1.0).abs() * room)
        };
        let (x, y) = (travel(stage.width, rx), travel(stage.height, ry));

        // The hue follows the position, so the crowd shows a gradient that each shape drifts
        // through.
        let hue =
            0.62 * x / stage.width + 0.28 * (1.0 - y / stage.height) + 0.05 + 0.22 * random.bell();
        let (base, light) = (
            palette[((hue * 63.0) as usize).min(63)],
            (256.0 * (0.2 + 0.8 * depth_squared)) as u32,
        );
        let [r, g, b] =
            [base.r, base.g, base.b].map(|channel| ((u32::from(channel) * light) >> 8) as u8);
        *shape = Shape::new(x, y, rx, ry).with_fill(Color::rgb(r, g, b));
    }
}
