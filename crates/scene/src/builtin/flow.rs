//! Particles in ribbons, which a few travelling waves fold as marbling folds ink.

use ellipse_raster::{Color, Shape};

use super::maths::{gradient, mix, nearest, sin};
use super::stage::{BLOCK, Stage};

const INKS: [[u8; 3]; 6] = [
    [20, 220, 190],
    [20, 110, 255],
    [130, 60, 255],
    [255, 50, 130],
    [255, 120, 40],
    [255, 200, 70],
];
const RIBBONS: u32 = 32;

#[inline(always)]
pub(super) fn fill(stage: &Stage, first: u32, shapes: &mut [Shape]) {
    let spacing = stage.spacing();
    // However many there are, each is an ellipse of at least 5 by 3 pixels.
    let ry = nearest(0.22 * spacing).clamp(1.0, 4.0);
    let density = (4.0 * ry + 1.0) * (2.0 * ry + 1.0) * 0.75 / (spacing * spacing).max(1e-3);
    let alpha = (70.0 / density).clamp(2.0, 200.0) as u8;
    let inks: [Color; RIBBONS as usize] = std::array::from_fn(|i| {
        gradient(&INKS, i as f32 / (RIBBONS - 1) as f32, 1.0).with_alpha(alpha)
    });
    let waves = [0.021, 0.033, 0.047, 0.027]
        .map(|rate: f32| stage.clock.phase(rate, mix(stage.seed ^ rate.to_bits())));

    for (block, shapes) in shapes.chunks_mut(BLOCK).enumerate() {
        let (mut xs, mut ys, mut ribbons) = ([0.0; BLOCK], [0.0; BLOCK], [0; BLOCK]);
        for i in 0..BLOCK {
            let mut random = stage.random(first + (block * BLOCK + i) as u32);
            let (start, offset) = (random.bits(), random.bell());
            ribbons[i] = start % RIBBONS;
            let mut x = 1.3 * stage.clock.phase(0.04 - 0.02 * offset.abs(), start) - 0.15;
            let mut y =
                (ribbons[i] as i32 as f32 + 0.5 + 0.75 * offset * offset.abs() + 0.12 * offset)
                    * (0.95 / RIBBONS as f32)
                    + 0.025;
            // Each wave shifts one coordinate by a function of the other, which keeps the density.
            y += 0.13 * sin(1.1 * x - waves[0]);
            x += 0.085 * sin(1.4 * y + waves[1]);
            y += 0.075 * sin(2.3 * x + waves[2]);
            x += 0.035 * sin(2.6 * y - waves[3]);
            (xs[i], ys[i]) = (nearest(x * stage.width), nearest(y * stage.height));
        }
        for (i, shape) in shapes.iter_mut().enumerate() {
            *shape = Shape::new(xs[i], ys[i], 2.0 * ry, ry)
                .with_fill(inks[(ribbons[i] % RIBBONS) as usize]);
        }
    }
}
