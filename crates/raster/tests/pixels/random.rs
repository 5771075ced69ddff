//! Seeded shapes.

use ellipse_raster::{Color, Shape};

pub(crate) struct Dice(pub(crate) fastrand::Rng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(crate) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Each power of two is as likely as the next.
    pub(crate) fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    /// Somewhere on or just off a canvas, at any angle.
    pub(crate) fn shape(&mut self, [width, height]: [u32; 2], low: f32, high: f32) -> Shape {
        let (x, y) =
            (self.between(-3.0, width as f32 + 3.0), self.between(-3.0, height as f32 + 3.0));
        Shape::new(x, y, self.scale(low, high), self.scale(low, high))
            .with_angle(self.between(-400.0, 400.0))
    }

    /// With radii up to millions, and a curve that passes near (20, 20).
    pub(crate) fn crossing(&mut self, angle: f32) -> Shape {
        let (rx, ry) = (self.scale(30.0, 4e6), self.scale(3.0, 4e6));
        let along = self.between(0.0, 360.0);
        let (sin, cos) = f64::from(self.pick(&[along, along, 0.0, 90.0])).to_radians().sin_cos();
        let (u, v) = (f64::from(rx) * cos, f64::from(ry) * sin);
        let (sin, cos) = f64::from(angle).to_radians().sin_cos();
        Shape::new((20.0 - u * cos + v * sin) as f32, (20.0 - u * sin - v * cos) as f32, rx, ry)
            .with_angle(angle)
    }

    pub(crate) fn sliced(&mut self, shape: Shape) -> Shape {
        let (start, sweep) = (self.between(-360.0, 360.0), self.between(1.0, 359.0));
        let start = self.pick(&[start, 0.0, 45.0, 270.0]);
        shape.with_sector(start, start + self.pick(&[sweep, sweep, 90.0, 180.0, -60.0]))
    }

    pub(crate) fn color(&mut self, alphas: &[u8]) -> Color {
        Color::from(self.0.u32(..).to_le_bytes()).with_alpha(self.pick(alphas))
    }

    /// Every kind of shape and paint, mixed.
    pub(crate) fn scene(&mut self, count: usize, size: [u32; 2], alphas: &[u8]) -> Vec<Shape> {
        let any = |_| {
            let mut shape = self.shape(size, 0.3, 90.0);
            shape.angle = self.pick(&[0.0, 0.0, 90.0, shape.angle]);
            if self.0.bool() {
                [shape.x, shape.y, shape.rx, shape.ry] =
                    [shape.x, shape.y, shape.rx, shape.ry].map(f32::round);
            }
            if self.0.u8(..8) == 0 {
                shape = self.sliced(shape);
            }
            if self.0.u8(..4) != 0 {
                shape.fill = self.color(alphas);
            }
            if self.0.u8(..3) == 0 {
                shape =
                    shape.with_stroke(self.color(alphas), self.pick(&[1.0, 1.0, 0.5, 1.25, 7.0]));
            }
            shape
        };
        (0..count).map(any).collect()
    }
}
