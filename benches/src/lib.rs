//! The ten standard workloads, and a canvas to draw them on.

use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};

/// The canvas of the standard workloads.
pub const FULL_HD: [u32; 2] = [1920, 1080];

/// Ellipses with uniformly random centres, radii and colours, on opaque black.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    /// Those that start with `smooth` are rotated, off the pixel grid and anti-aliased. The others
    /// have whole-number geometry.
    pub name: &'static str,
    /// The number of ellipses.
    pub count: usize,
    /// The smallest and the largest radius.
    pub radii: [u32; 2],
    /// Zero for fills.
    pub stroke_width: f32,
    /// Of every colour.
    pub alpha: u8,
}

const fn workload(
    name: &'static str,
    count: usize,
    radii: [u32; 2],
    stroke_width: f32,
    alpha: u8,
) -> Workload {
    Workload { name, count, radii, stroke_width, alpha }
}

/// All ten.
pub const WORKLOADS: [Workload; 10] = [
    workload("outline-small", 100_000, [2, 16], 1.0, 255),
    workload("outline-large", 2_000, [16, 256], 1.0, 255),
    workload("fill-sparse", 2_000, [4, 32], 0.0, 255),
    workload("fill-small", 100_000, [2, 16], 0.0, 255),
    workload("fill-large", 2_000, [16, 256], 0.0, 255),
    workload("blend", 10_000, [8, 64], 0.0, 128),
    workload("dots", 1_000_000, [1, 4], 0.0, 128),
    workload("smooth-fill", 10_000, [4, 64], 0.0, 128),
    workload("smooth-stroke", 10_000, [4, 64], 2.0, 255),
    workload("smooth-dots", 100_000, [1, 6], 0.0, 128),
];

impl Workload {
    /// The standard workload of that name, which must exist.
    pub fn named(name: &str) -> Self {
        *WORKLOADS.iter().find(|workload| workload.name == name).expect("a standard workload")
    }

    /// How it is drawn.
    pub fn options(&self) -> Options {
        Options::new().with_background(Color::BLACK).with_smooth(self.name.starts_with("smooth"))
    }

    /// Its shapes, with their centres spread over an area.
    pub fn shapes(&self, [width, height]: [u32; 2], seed: u64) -> Vec<Shape> {
        let (mut rng, smooth) = (fastrand::Rng::with_seed(seed), self.options().smooth);
        let shape = |_| {
            let color = Color::from(rng.u32(..).to_le_bytes()).with_alpha(self.alpha);
            let mut pick = |[low, high]: [u32; 2]| {
                if smooth {
                    low as f32 + (high - low) as f32 * rng.f32()
                } else {
                    rng.u32(low..=high) as f32
                }
            };
            let shape = Shape::new(
                pick([0, width - 1]),
                pick([0, height - 1]),
                pick(self.radii),
                pick(self.radii),
            )
            .with_angle(if smooth { pick([0, 180]) } else { 0.0 });
            if self.stroke_width > 0.0 {
                shape.with_stroke(color, self.stroke_width)
            } else {
                shape.with_fill(color)
            }
        };
        (0..self.count).map(shape).collect()
    }
}

/// A renderer and the pixels that it draws on.
#[derive(Debug)]
pub struct Easel {
    renderer: Renderer,
    size: [u32; 2],
    /// The last frame.
    pub pixels: Vec<u8>,
}

impl Easel {
    /// With a canvas of `size`.
    pub fn new(size: [u32; 2]) -> Self {
        Self { renderer: Renderer::new(), size, pixels: vec![0; 4 * (size[0] * size[1]) as usize] }
    }

    /// Draws one whole frame of valid shapes.
    pub fn draw(&mut self, shapes: &[Shape], options: Options) {
        let canvas =
            Canvas::new(std::hint::black_box(&mut self.pixels), self.size[0], self.size[1]);
        canvas
            .and_then(|canvas| self.renderer.draw(shapes, canvas, options))
            .expect("a valid frame");
    }
}

/// The time that `count` runs of `frame` take together.
pub fn time(count: u64, mut frame: impl FnMut()) -> Duration {
    let start = Instant::now();
    (0..count).for_each(|_| frame());
    start.elapsed()
}
