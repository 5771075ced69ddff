//! How a frame is shared out, judged from a sample of its shapes. No choice here changes a pixel.

use crate::geometry::{BAND_ROWS, Band};
use crate::paint::Paint;
use crate::{Canvas, Options, Shape};

/// Shapes looked at. This is the one serial phase of a frame, so it does not grow with the scene.
const SAMPLES: usize = 256;
/// Estimated nanoseconds of work below which waking other threads does not pay.
const WORTH_SHARING: f32 = 60_000.0;
/// Crowded rows get thinner bands until each thread has this many, so that none is left waiting.
const BANDS_PER_THREAD: f32 = 4.0;
/// The bytes of a band that leave room in a 512 KiB L2 cache for entries and tables.
const BAND_BYTES: usize = 256 << 10;
/// Layers of opaque paint from which finding the hidden shapes is cheaper than painting them.
const DEEP_OVERDRAW: f32 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BandPlan {
    pub(crate) number: usize,
    pub(crate) band: Band,
    /// Whether to look for hidden shapes first.
    pub(crate) cull: bool,
}

/// How much more a row has than the row above it.
#[derive(Clone, Copy, Default)]
struct Change {
    nanoseconds: f32,
    opaque_pixels: f32,
}

#[derive(Default)]
pub(crate) struct Plan {
    width: i32,
    threads: usize,
    bands: Vec<BandPlan>,
    band_of_row: Vec<u16>,
    changes: Vec<Change>,
}

impl Plan {
    pub(crate) fn update(&mut self, shapes: &[Shape], canvas: &Canvas<'_>, options: Options) {
        let height = if canvas.width == 0 { 0 } else { canvas.height as usize };
        self.width = canvas.width as i32;
        self.changes.clear();
        self.changes.resize(height + 1, Change::default());

        let painting = self.sample(shapes, options);
        let binning = 4.0 * shapes.len() as f32;
        self.threads =
            if painting + binning < WORTH_SHARING { 1 } else { rayon::current_num_threads() };
        let share = painting / (BANDS_PER_THREAD * self.threads as f32);
        self.cut_bands(if self.threads > 1 { share } else { f32::INFINITY }, canvas.stride);
    }

    /// Fills `changes`, and returns the estimated time to paint.
    fn sample(&mut self, shapes: &[Shape], options: Options) -> f32 {
        let (width, height) = (self.width as f32, (self.changes.len() - 1) as f32);
        let clearing = if options.background.is_some() { 0.1 * width } else { 0.0 };
        self.changes[0].nanoseconds = clearing;
        let mut total = clearing * height;

        let step = shapes.len().div_ceil(SAMPLES).max(1);
        for (i, group) in shapes.chunks(step).enumerate() {
            // A varying offset, so that a scene with a period is not seen from one phase only.
            let shape = &group[(i * 40_503) % group.len()];
            let (rx, ry) = if shape.angle == 0.0 {
                (shape.rx, shape.ry)
            } else {
                (shape.rx.midpoint(shape.ry), shape.rx.midpoint(shape.ry))
            };
            let columns = (shape.x + rx + 1.0).min(width) - (shape.x - rx).max(0.0);
            let top = (shape.y - ry).max(0.0) as usize;
            let end = (shape.y + ry + 1.0).min(height) as usize;
            if columns <= 0.0 || top >= end {
                continue;
            }
            let (weight, rows) = (group.len() as f32, (end - top) as f32);
            let filled = if shape.fill.a > 0 { 0.8 * columns } else { 0.0 };
            let edges = if options.smooth { 20.0 } else { 3.0 };
            let nanoseconds = weight * (edges + 0.1 * filled + 15.0 / rows);
            let hides = Paint::new(options).hides(shape.fill.into()) && shape.is_whole();
            let opaque_pixels = if hides { weight * filled } else { 0.0 };
            for (row, sign) in [(top, 1.0), (end, -1.0)] {
                self.changes[row].nanoseconds += sign * nanoseconds;
                self.changes[row].opaque_pixels += sign * opaque_pixels;
            }
            total += nanoseconds * rows;
        }
        total
    }

    /// Cuts bands of at most `share` nanoseconds each.
    fn cut_bands(&mut self, share: f32, stride: usize) {
        let height = self.changes.len() - 1;
        let tallest =
            (BAND_BYTES / (4 * self.width.max(1) as usize)).clamp(BAND_ROWS / 2, BAND_ROWS);
        // A sink numbers a band's bytes in 32 bits.
        let tallest = tallest.min(1 + i32::MAX as usize / stride.max(1));
        self.bands.clear();
        self.bands.reserve(height);
        self.band_of_row.clear();
        let (mut row, mut band, mut top) = (Change::default(), Change::default(), 0);
        for (end, change) in (1..=height).zip(&self.changes) {
            row.nanoseconds += change.nanoseconds;
            row.opaque_pixels += change.opaque_pixels;
            band.nanoseconds += row.nanoseconds;
            band.opaque_pixels += row.opaque_pixels;
            let rows = end - top;
            if rows == tallest || end == height || (rows >= 2 && band.nanoseconds > share) {
                let cull = band.opaque_pixels > DEEP_OVERDRAW * self.width as f32 * rows as f32;
                self.band_of_row.resize(end, self.bands.len() as u16);
                self.bands.push(BandPlan {
                    number: self.bands.len(),
                    band: Band { width: self.width, top: top as i32, height: rows as i32 },
                    cull,
                });
                (band, top) = (Change::default(), end);
            }
        }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn bands(&self) -> &[BandPlan] {
        &self.bands
    }

    pub(super) fn width(&self) -> i32 {
        self.width
    }

    pub(super) fn band_of_row(&self) -> &[u16] {
        &self.band_of_row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    fn plan(shapes: &[Shape], width: u32, height: u32, threads: usize) -> Plan {
        let mut pixels = vec![0; Canvas::byte_len(width, height).unwrap()];
        let canvas = Canvas::new(&mut pixels, width, height).unwrap();
        let options = Options::new().with_background(Color::BLACK);
        let mut plan = Plan::default();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| plan.update(shapes, &canvas, options));
        plan
    }

    #[test]
    fn ten_ellipses_on_a_small_canvas_stay_on_one_thread() {
        let shapes = [Shape::circle(100.0, 100.0, 30.0).with_fill(Color::WHITE); 10];
        assert_eq!(plan(&shapes, 320, 240, 16).threads(), 1);
    }

    #[test]
    fn a_crowded_corner_has_a_band_for_every_thread() {
        let dot = |i: i32| Shape::circle(9.0, (i % 61) as f32, 2.0).with_fill(Color::WHITE);
        let plan = plan(&(0..100_000).map(dot).collect::<Vec<_>>(), 1920, 1080, 16);
        assert!(plan.bands().iter().filter(|plan| plan.band.top < 61).count() >= 16);
    }
}
