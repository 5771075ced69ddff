//! Stars on nested elliptical orbits, each turned a little more than the one inside it. Where the
//! orbits crowd together, spiral arms appear, although no star follows an arm.

use ellipse_raster::Shape;

use super::maths::{cos, gradient, sin};
use super::stage::Stage;

const CORE_TO_RIM: [[u8; 3]; 5] =
    [[255, 205, 140], [255, 190, 165], [190, 150, 255], [95, 135, 255], [60, 110, 255]];
/// The number of turns between the innermost orbit and the outermost.
const TWIST: f32 = 1.05;
/// The disc's height on screen as a share of its width, and its lean.
const TILT: f32 = 0.56;
const LEAN: f32 = -0.045;

#[inline(always)]
pub(super) fn fill(stage: &Stage, first: u32, shapes: &mut [Shape]) {
    let disc = Disc {
        centre: [(stage.width - 1.0) / 2.0, (stage.height - 1.0) / 2.0],
        radius: (0.48 * stage.width).min(0.85 * stage.height),
        spin: stage.clock.phase(0.004, stage.seed),
    };
    let (orbits, clouds) = ((stage.count / 200).min(110), (stage.count / 16).min(2200));
    let scale = disc.radius / 590.0;
    let star_size = scale * (40_000.0 / stage.count as f32).sqrt().sqrt().clamp(0.45, 2.2);
    let star_light = (40_000.0 / stage.count as f32).sqrt().min(1.0);

    for (shape, index) in shapes.iter_mut().zip(first..) {
        if index < orbits {
            let reach = (index + 1) as f32 / orbits as f32;
            *shape = disc.orbit(reach).with_stroke(
                gradient(&CORE_TO_RIM, reach, 1.0).with_alpha((26.0 - 17.0 * reach) as u8),
                1.0,
            );
            continue;
        }
        let mut random = stage.random(index);
        let spread = random.unit();
        let reach = 0.005 + spread * (0.62 + 0.38 * spread);
        let along = stage.clock.phase(0.011 / (reach + 0.12), random.bits());
        let [x, y] = disc.position(reach, along);
        let puff = disc.radius * (0.022 + 0.05 * (1.0 - 5.0 * reach).max(0.0));
        let (x, y) = (x + puff * random.bell(), y + puff * random.bell());
        let luck = random.unit();

        *shape = if index < orbits + clouds {
            let size = scale * (9.0 + 20.0 * luck);
            let color =
                gradient(&CORE_TO_RIM, 1.3 * reach, 1.0).with_alpha((8.5 - 3.0 * reach) as u8);
            Shape::new(x, y, 1.3 * size, 0.8 * size)
                .with_angle(360.0 * LEAN + 30.0 * random.bell())
                .with_fill(color)
        } else {
            let rare = (luck * luck) * (luck * luck);
            let size = star_size * (0.45 + 0.3 * luck + 0.9 * rare * rare * rare);
            let color = gradient(&CORE_TO_RIM, 1.1 * reach + 0.35 * random.bell(), 1.0);
            let alpha = star_light * (105.0 + 150.0 * rare) * (1.0 - 0.5 * reach * reach);
            Shape::circle(x, y, size).with_fill(color.with_alpha(alpha as u8 | 1))
        };
    }
}

struct Disc {
    centre: [f32; 2],
    radius: f32,
    spin: f32,
}

impl Disc {
    /// Returns the two conjugate radii, on screen, of the orbit that is `reach` of the way to the
    /// rim.
    #[inline(always)]
    fn radii(&self, reach: f32) -> [[f32; 2]; 2] {
        let long = self.radius * reach;
        let short = long * (0.84 - 0.06 * sin(0.5 * reach) + 0.03 * reach);
        let turn = self.spin - TWIST * reach;
        let on_screen = |[x, y]: [f32; 2]| {
            [x * cos(LEAN) - TILT * y * sin(LEAN), x * sin(LEAN) + TILT * y * cos(LEAN)]
        };
        [
            on_screen([long * cos(turn), long * sin(turn)]),
            on_screen([-short * sin(turn), short * cos(turn)]),
        ]
    }

    #[inline(always)]
    fn position(&self, reach: f32, along: f32) -> [f32; 2] {
        let [p, q] = self.radii(reach);
        [0, 1].map(|i| self.centre[i] + p[i] * cos(along) + q[i] * sin(along))
    }

    fn orbit(&self, reach: f32) -> Shape {
        let [p, q] = self.radii(reach);
        let moments = [0, 1].map(|i| [0, 1].map(|j| p[i] * p[j] + q[i] * q[j]));
        Shape::from_covariance(self.centre, moments, 1.0).unwrap_or(Shape::circle(0.0, 0.0, 0.0))
    }
}
