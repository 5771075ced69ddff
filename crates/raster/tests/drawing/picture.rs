//! Drawing for tests, and comparing one shape with its definition.

use ellipse_raster::probe::Overdraw;
use ellipse_raster::{Batch, Canvas, Color, Options, PixelFormat, Renderer, Shape, SimdLevel};

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::definition::{Ideal, Verdict};

/// This colour gives 128 if it is drawn once on black, so a pixel that is drawn twice shows.
pub(super) const HALF_WHITE: Color = Color::WHITE.with_alpha(128);

/// The most by which a smooth pixel may be off, in levels of 255. The manual promises 10.
pub(super) const SMOOTH_TOLERANCE: f64 = 8.0;

pub(super) fn on_black() -> Options {
    Options::new().with_background(Color::BLACK)
}

/// Fills if `width` is zero, and strokes otherwise.
pub(super) fn painted(shape: Shape, color: Color, width: f32) -> Shape {
    if width == 0.0 { shape.with_fill(color) } else { shape.with_stroke(color, width) }
}

/// Returns a shape with some fields changed.
pub(super) fn changed(mut shape: Shape, change: impl FnOnce(&mut Shape)) -> Shape {
    change(&mut shape);
    shape
}

#[derive(PartialEq)]
pub(super) struct Picture {
    width: u32,
    pub(super) pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub(super) fn draw(shapes: &[Shape], size: [u32; 2], options: Options) -> Self {
        Self::draw_with(&mut Renderer::probed(), shapes, size, options)
    }

    pub(super) fn draw_with(
        renderer: &mut Renderer,
        shapes: &[Shape],
        [width, height]: [u32; 2],
        options: Options,
    ) -> Self {
        let mut pixels = vec![[9, 8, 7, 200]; (width * height) as usize];
        let canvas = Canvas::new(pixels.as_flattened_mut(), width, height).unwrap();
        renderer.draw(shapes, canvas, options).unwrap();
        Self { width, pixels }
    }

    /// Draws a batch over `under`, and checks that every level and thread count gives the same.
    #[track_caller]
    pub(super) fn draw_every_way(
        batch: Batch<'_>,
        (format, under): (PixelFormat, &[[u8; 4]]),
        [width, height]: [u32; 2],
        options: Options,
    ) -> Self {
        static POOLS: LazyLock<[ThreadPool; 3]> = LazyLock::new(|| {
            [1, 2, 7].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
        });
        let size = format.size();
        let draw = |level, pool: &ThreadPool| {
            let pixels = under.iter().cycle().take((width * height) as usize);
            let mut bytes: Vec<_> = pixels.flat_map(|pixel| &pixel[..size]).copied().collect();
            let canvas =
                Canvas::with_format(&mut bytes, width, height, size * width as usize, format);
            let options = options.with_simd(level);
            pool.install(|| Renderer::probed().draw_batch(batch, canvas?, options)).unwrap();
            bytes
        };
        let bytes = draw(SimdLevel::Scalar, &POOLS[0]);
        for (level, pool) in
            SimdLevel::available().flat_map(|level| POOLS.iter().map(move |pool| (level, pool)))
        {
            assert!(draw(level, pool) == bytes, "{level} on {pool:?}: {format:?} {options:?}");
        }
        Self {
            width,
            pixels: bytes
                .chunks(size)
                .map(|pixel| std::array::from_fn(|i| pixel[i % size]))
                .collect(),
        }
    }

    /// Draws a batch with nothing culled and nothing blended by segments.
    pub(super) fn draw_plainly(
        batch: Batch<'_>,
        [width, height]: [u32; 2],
        options: Options,
    ) -> Self {
        let (mut renderer, mut pixels) =
            (Renderer::probed(), vec![[0; 4]; (width * height) as usize]);
        renderer.probe().overdraw = Some(Overdraw::Painted);
        let canvas = Canvas::new(pixels.as_flattened_mut(), width, height).unwrap();
        renderer.draw_batch(batch, canvas, options).unwrap();
        Self { width, pixels }
    }

    /// Returns each pixel's column, row and red level.
    pub(super) fn levels(&self) -> impl Iterator<Item = (i32, i32, u8)> {
        let width = self.width as i32;
        (0..).zip(&self.pixels).map(move |(i, pixel)| (i % width, i / width, pixel[0]))
    }

    pub(super) fn art(&self) -> Vec<String> {
        let line = |row: &[[u8; 4]]| {
            row.iter().map(|pixel| if pixel[0] == 0 { '.' } else { '#' }).collect()
        };
        self.pixels.chunks(self.width as usize).map(line).collect()
    }
}

#[track_caller]
pub(super) fn assert_crisp(shape: Shape, width: f32, size: [u32; 2]) {
    let shape = painted(shape, HALF_WHITE, width);
    let ideal = Ideal::new(shape);
    for (x, y, level) in Picture::draw(&[shape], size, on_black()).levels() {
        let verdict = ideal.crisp(x, y);
        let is_right = matches!(
            (level, verdict),
            (0, Verdict::Dark) | (128, Verdict::Lit) | (0 | 128, Verdict::Either)
        );
        assert!(is_right, "({x}, {y}) is {level} but should be {verdict:?}: {shape:?}");
    }
}

/// Checks the worst pixel, and returns the error of each edge pixel in levels of 255.
#[track_caller]
pub(super) fn assert_smooth(shape: Shape, width: f32, size: [u32; 2]) -> Vec<f64> {
    let shape = painted(shape, Color::WHITE, width);
    let (ideal, mut errors) = (Ideal::new(shape), Vec::new());
    for (x, y, level) in Picture::draw(&[shape], size, on_black().with_smooth(true)).levels() {
        let wanted = 255.0 * ideal.coverage(x, y);
        let error = (f64::from(level) - wanted).abs();
        assert!(
            error <= SMOOTH_TOLERANCE,
            "({x}, {y}) is {level} but should be {wanted:.1}: {shape:?}"
        );
        if error > 0.0 {
            errors.push(error);
        }
    }
    errors
}
