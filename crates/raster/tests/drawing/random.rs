//! Seeded shapes.

use ellipse_raster::{Color, Course, Dash, Falloff, Finish, Gradient, Shape, Spread};

/// Ranges of radii, from below a pixel to far beyond any canvas.
pub(super) const SIZES: [[f32; 2]; 7] =
    [[0.2, 1.5], [1.0, 4.0], [4.0, 19.0], [16.0, 64.0], [64.0, 256.0], [256.0, 3000.0], [9e3, 2e6]];

/// How a shape lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pose {
    /// The shape is unrotated, and its centre and radii are whole numbers.
    OnGrid,
    Upright,
    Rotated,
    Sliced,
}

impl Pose {
    pub(super) const ALL: [Self; 4] = [Self::OnGrid, Self::Upright, Self::Rotated, Self::Sliced];
}

pub(super) struct Dice(pub(super) fastrand::Rng);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Returns a number from `low` to `high`, with each power of two as likely as the next.
    pub(super) fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    /// Returns a shape on or just off a canvas, at any angle.
    pub(super) fn shape(&mut self, [width, height]: [u32; 2], low: f32, high: f32) -> Shape {
        let (x, y) =
            (self.between(-3.0, width as f32 + 3.0), self.between(-3.0, height as f32 + 3.0));
        Shape::new(x, y, self.scale(low, high), self.scale(low, high))
            .with_angle(self.between(-400.0, 400.0))
    }

    /// Returns a shape that has its centre on the canvas, or just as often a point of its curve.
    pub(super) fn posed(&mut self, pose: Pose, size: [u32; 2], [low, high]: [f32; 2]) -> Shape {
        let mut shape = self.shape(size, low, high);
        match pose {
            Pose::OnGrid | Pose::Upright => shape.angle = 0.0,
            Pose::Rotated => {}
            Pose::Sliced => shape = self.sliced(shape),
        }
        if self.0.bool() && high > 20.0 {
            let along = self.between(0.0, 360.0);
            let (sin, cos) = along.to_radians().sin_cos();
            let (u, v) = (shape.rx * cos, shape.ry * sin);
            let (sin, cos) = shape.angle.to_radians().sin_cos();
            (shape.x, shape.y) = (shape.x - u * cos + v * sin, shape.y - u * sin - v * cos);
        }
        if pose == Pose::OnGrid {
            [shape.x, shape.y, shape.rx, shape.ry] =
                [shape.x, shape.y, shape.rx, shape.ry].map(f32::round);
        }
        shape
    }

    /// Returns a shape with radii of up to millions, whose curve passes near (20, 20).
    pub(super) fn crossing(&mut self, angle: f32) -> Shape {
        let (rx, ry) = (self.scale(30.0, 4e6), self.scale(3.0, 4e6));
        let along = self.between(0.0, 360.0);
        let (sin, cos) = f64::from(self.pick(&[along, along, 0.0, 90.0])).to_radians().sin_cos();
        let (u, v) = (f64::from(rx) * cos, f64::from(ry) * sin);
        let (sin, cos) = f64::from(angle).to_radians().sin_cos();
        Shape::new((20.0 - u * cos + v * sin) as f32, (20.0 - u * sin - v * cos) as f32, rx, ry)
            .with_angle(angle)
    }

    pub(super) fn sliced(&mut self, shape: Shape) -> Shape {
        let (start, sweep) = (self.between(-360.0, 360.0), self.between(1.0, 359.0));
        let start = self.pick(&[start, 0.0, 45.0, 270.0]);
        shape.with_sector(start, start + self.pick(&[sweep, sweep, 90.0, 180.0, -60.0]))
    }

    pub(super) fn color(&mut self, alphas: &[u8]) -> Color {
        Color::from(self.0.u32(..).to_le_bytes()).with_alpha(self.pick(alphas))
    }

    /// Returns premultiplied pixels, many of which are at the ends of their range.
    pub(super) fn pixels(&mut self, count: usize) -> Vec<[u8; 4]> {
        (0..count).map(|_| self.stark(&[255, 255, 0, 1, 90, 200]).premultiplied()).collect()
    }

    pub(super) fn stark(&mut self, alphas: &[u8]) -> Color {
        let Color { r, g, b, a } = self.color(alphas);
        let [r, g, b] = [r, g, b].map(|level| self.pick(&[level, level, 0, 255]));
        Color { r, g, b, a }
    }

    pub(super) fn gradient(&mut self, alphas: &[u8]) -> Gradient {
        let count = self.pick(&[1, 2, 2, 3, 5, 40]);
        let mut stops: Vec<_> = (0..count).map(|_| (self.0.f32(), self.color(alphas))).collect();
        stops.extend(self.0.bool().then(|| (stops[0].0, self.color(alphas))));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [x, y, dx, dy, skew, turn] = [(); 6].map(|()| f64::from(self.between(-0.5, 0.5)));
        let (centre, focus, radius) = ([x, y], [x + dx, y + dy], f64::from(self.between(0.9, 1.5)));
        let focus_radius = self.pick(&[0.0, 0.15]);
        let course = self.pick(&[
            Course::Linear { from: centre, to: [x + radius, dy] },
            Course::Radial { centre, radius: radius / 2.0 },
            Course::Focal { focus, focus_radius, centre, radius },
        ]);
        let spread = self.pick(&[Spread::Pad, Spread::Repeat, Spread::Reflect]);
        let gradient = Gradient::new(course, &stops).unwrap().with_spread(spread);
        gradient.with_transform([1.0, turn, skew, 0.7, dy, dx]).unwrap()
    }

    pub(super) fn dash(&mut self) -> Dash {
        let lengths: Vec<_> =
            (0..self.pick(&[1, 2, 2, 3, 4])).map(|_| self.scale(0.6, 30.0)).collect();
        let offset = self.between(-50.0, 50.0);
        Dash::new(&lengths).unwrap().with_offset(self.pick(&[0.0, offset])).unwrap()
    }

    /// Returns random finishes, of which a third are plain.
    pub(super) fn finishes(&mut self, count: usize, alphas: &[u8]) -> Vec<Finish> {
        let any = |_| match self.0.u8(..6) {
            0 => Finish::new()
                .with_rim(self.color(alphas), self.pick(&[Falloff::Linear, Falloff::Gaussian])),
            1 => Finish::new().with_fill(self.gradient(alphas)),
            2 => Finish::new().with_stroke(self.gradient(alphas)).with_dash(self.dash()),
            3 => Finish::new().with_dash(self.dash()),
            _ => Finish::new(),
        };
        (0..count).map(any).collect()
    }

    /// Returns a scene that mixes every kind of shape and paint.
    pub(super) fn scene(&mut self, count: usize, size: [u32; 2], alphas: &[u8]) -> Vec<Shape> {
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
