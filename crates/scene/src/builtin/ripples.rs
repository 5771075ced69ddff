//! Rain on a pond, seen at a slant. Each drop sends out a few rings that grow and fade.

use ellipse_raster::Shape;

use super::maths::{gradient, mix, nearest};
use super::stage::Stage;

const RINGS_PER_DROP: u32 = 6;
const FAR_TO_NEAR: [[u8; 3]; 4] = [[255, 130, 90], [220, 90, 200], [70, 120, 255], [60, 230, 230]];

#[inline(always)]
pub(super) fn fill(stage: &Stage, first: u32, shapes: &mut [Shape]) {
    let widest = (14.0 * stage.spacing()).min(0.3 * stage.width).max(4.0);
    for (shape, index) in shapes.iter_mut().zip(first..) {
        let (drop, ring) = (index / RINGS_PER_DROP, (index % RINGS_PER_DROP) as f32);
        let mut random = stage.random(drop);
        let (rate, start) = (random.between(0.16, 0.3), random.bits());
        let age = stage.clock.phase(rate, start);

        // Each time that it falls again, a drop lands somewhere else.
        let mut random = stage.random(drop ^ mix(stage.clock.laps(rate, start).wrapping_add(1)));
        let (across, distance) = (random.unit(), random.unit());
        let nearness = distance * distance * (0.4 + 0.6 * distance);
        let (x, y) =
            (nearest(across * stage.width), nearest((0.02 + 1.03 * nearness) * stage.height));

        let grown = (age * (2.0 - age) - 0.085 * ring).max(0.0);
        let rx = grown * widest * (0.1 + 0.9 * nearness) * random.between(0.6, 1.0);
        let fade = (1.0 - age * age) * (1.0 - 0.11 * ring) * (grown * 30.0).min(1.0);
        let color = gradient(&FAR_TO_NEAR, 1.15 * nearness + 0.15 * random.bell(), 1.0);
        *shape = Shape::new(x, y, rx, rx * (0.2 + 0.22 * nearness))
            .with_stroke(color.with_alpha((255.0 * fade) as u8), 1.0);
    }
}
