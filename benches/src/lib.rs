//! The standard workloads, and a canvas to draw them on.

mod everyday;
mod workloads;

use std::time::{Duration, Instant};

use ellipse_raster::{Batch, Canvas, Options, PixelFormat, Renderer, Shape};
pub use everyday::Everyday;
pub use workloads::{DASH, FOCUS, Layout, Paint, SIZES, STOPS, STYLES, Style, Workload};

/// The canvas of the standard workloads.
pub const FULL_HD: [u32; 2] = [1920, 1080];

/// A renderer and the pixels that it draws on.
#[derive(Debug)]
pub struct Easel {
    renderer: Renderer,
    size: [u32; 2],
    /// The last frame.
    pub pixels: Vec<u8>,
}

impl Easel {
    /// Creates a renderer, and a canvas of this width and height.
    pub fn new(size: [u32; 2]) -> Self {
        Self { renderer: Renderer::new(), size, pixels: vec![0; 4 * (size[0] * size[1]) as usize] }
    }

    /// Replaces the renderer with a new one, so that the next frame is a first frame.
    pub fn renew(&mut self) {
        self.renderer = Renderer::new();
    }

    /// Draws one whole frame of valid shapes.
    pub fn draw(&mut self, shapes: &[Shape], options: Options) {
        self.draw_batch(Batch::new(shapes), PixelFormat::Rgba, options);
    }

    /// Draws one whole frame of a valid batch, in any pixel format.
    pub fn draw_batch(&mut self, batch: Batch<'_>, format: PixelFormat, options: Options) {
        let ([width, height], pixels) = (self.size, std::hint::black_box(&mut self.pixels));
        Canvas::with_format(pixels, width, height, format.size() * width as usize, format)
            .and_then(|canvas| self.renderer.draw_batch(batch, canvas, options))
            .expect("a valid frame");
    }
}

/// Returns the time that `count` runs of `frame` take together.
pub fn time(count: u64, mut frame: impl FnMut()) -> Duration {
    let start = Instant::now();
    (0..count).for_each(|_| frame());
    start.elapsed()
}
