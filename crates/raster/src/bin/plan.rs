//! How a frame is shared out, judged from a sample of its shapes. No choice here changes a pixel.

use std::ops::AddAssign;

use crate::cover::Overdraw;
use crate::geometry::{BAND_ROWS, Band, Shift};
use crate::paint::Coats;
use crate::{Canvas, Options};

/// Shapes looked at. This is the one serial phase of a frame, so it does not grow with the scene.
const SAMPLES: usize = 256;
/// Work below which waking other threads does not pay.
const WORTH_SHARING: f32 = 60_000.0;
/// Crowded rows get thinner bands until each thread has this many, so that none is left waiting.
const BANDS_PER_THREAD: f32 = 4.0;
/// The bytes of a band that leave room for entries in a 512 KiB L2 cache.
const BAND_BYTES: usize = 256 << 10;
/// Layers of opaque paint from which finding the hidden shapes is cheaper than painting them.
const DEEP_OVERDRAW: f32 = 3.0;
/// The share of its box that an ellipse fills.
const FILLED: f32 = std::f32::consts::FRAC_PI_4;

/// Rough nanoseconds on a 3 GHz core, from the benchmark grid. Only their proportions matter much.
mod cost {
    /// To bin a shape, and to start on it in a band.
    pub(super) const BINNING: f32 = 4.0;
    pub(super) const START: f32 = 15.0;
    /// To clear or blend a pixel within a run.
    pub(super) const PIXEL: f32 = 0.1;
    /// The same under a rarer blend, or with a gradient.
    pub(super) const GENERAL_PIXEL: f32 = 0.7;
    /// To find and paint both edges in one row.
    pub(super) const CRISP_ROW: f32 = 3.0;
    pub(super) const SMOOTH_ROW: f32 = 20.0;
    /// To record one side in a row and look it up again, and to stretch a row by one pixel.
    pub(super) const CRISP_SIDE: f32 = 1.9;
    pub(super) const SMOOTH_SIDE: f32 = 9.0;
    pub(super) const STRETCHED_PIXEL: f32 = 0.2;
}

/// The segments that a smooth side starts in a row: four for each quad, and one after them.
const SMOOTH_SEGMENTS: f32 = 7.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BandPlan {
    pub(crate) number: usize,
    pub(crate) band: Band,
    pub(crate) overdraw: Overdraw,
}

/// What one row holds, or several together.
#[derive(Clone, Copy, Default)]
struct Load {
    nanoseconds: f32,
    /// Sides of layers that cross it on the canvas.
    sides: f32,
    /// Filled pixels, and those of them that hide what is under them.
    pixels: f32,
    opaque_pixels: f32,
}

impl Load {
    fn times(self, factor: f32) -> Self {
        let Self { nanoseconds, sides, pixels, opaque_pixels } = self;
        let [nanoseconds, sides, pixels, opaque_pixels] =
            [nanoseconds, sides, pixels, opaque_pixels].map(|each| each * factor);
        Self { nanoseconds, sides, pixels, opaque_pixels }
    }

    /// For a band in which each row has this load.
    fn overdraw(self, width: f32, pixel_cost: f32, options: Options) -> Overdraw {
        if self.opaque_pixels > DEEP_OVERDRAW * width {
            return Overdraw::Culled;
        }
        // The share of columns at which no segment starts, if each starts at a random one.
        let starts = self.sides * if options.smooth { SMOOTH_SEGMENTS } else { 1.0 };
        let saving = pixel_cost * (self.pixels - self.opaque_pixels) * (-starts / width).exp();
        let side = if options.smooth { cost::SMOOTH_SIDE } else { cost::CRISP_SIDE };
        let recording = side * self.sides + cost::STRETCHED_PIXEL * width;
        if saving > recording { Overdraw::Segmented } else { Overdraw::Painted }
    }
}

impl AddAssign for Load {
    fn add_assign(&mut self, other: Self) {
        self.nanoseconds += other.nanoseconds;
        self.sides += other.sides;
        self.pixels += other.pixels;
        self.opaque_pixels += other.opaque_pixels;
    }
}

#[derive(Default)]
pub(crate) struct Plan {
    width: i32,
    shift: Shift,
    pixel_cost: f32,
    threads: usize,
    bands: Vec<BandPlan>,
    band_of_row: Vec<u16>,
    /// How much more each row has than the row above it.
    changes: Vec<Load>,
}

impl Plan {
    pub(crate) fn update(&mut self, coats: Coats<'_>, canvas: &Canvas<'_>, options: Options) {
        let height = if canvas.width == 0 { 0 } else { canvas.height as usize };
        (self.width, self.shift) = (canvas.width as i32, Shift(canvas.offset));
        self.pixel_cost = if coats.are_general() { cost::GENERAL_PIXEL } else { cost::PIXEL };
        self.changes.clear();
        self.changes.resize(height + 1, Load::default());

        let painting = self.sample(coats, options);
        let binning = cost::BINNING * coats.batch.shapes.len() as f32;
        let stays = options.single_thread || painting + binning < WORTH_SHARING;
        self.threads = if stays { 1 } else { rayon::current_num_threads() };
        let share = painting / (BANDS_PER_THREAD * self.threads as f32);
        self.cut_bands(
            if self.threads > 1 { share } else { f32::INFINITY },
            canvas.stride,
            options,
        );
    }

    /// Fills `changes`, and returns the estimated time to paint.
    fn sample(&mut self, coats: Coats<'_>, options: Options) -> f32 {
        /// 2¹⁶ over the golden ratio, whose multiples fall evenly in any period that a scene has.
        const SCATTER: usize = 40_503;
        let (width, height) = (self.width as f32, (self.changes.len() - 1) as f32);
        let clearing = if options.background.is_some() { cost::PIXEL * width } else { 0.0 };
        self.changes[0].nanoseconds = clearing;
        let mut total = clearing * height;

        let shapes = coats.batch.shapes;
        let step = shapes.len().div_ceil(SAMPLES).max(1);
        for (i, group) in shapes.chunks(step).enumerate() {
            let index = i * step + (i * SCATTER) % group.len();
            let shape = &shapes[index];
            let [x, y] = [shape.x - self.shift.0[0] as f32, shape.y - self.shift.0[1] as f32];
            let mean = shape.rx.midpoint(shape.ry);
            let (rx, ry) = if shape.angle == 0.0 { (shape.rx, shape.ry) } else { (mean, mean) };
            let columns = (x + rx + 1.0).min(width) - (x - rx).max(0.0);
            let top = (y - ry).max(0.0) as usize;
            let end = (y + ry + 1.0).min(height) as usize;
            if columns <= 0.0 || top >= end {
                continue;
            }
            let rows = (end - top) as f32;
            let layers = f32::from(u8::from(shape.fill.a > 0) + u8::from(shape.stroke.a > 0));
            let share = if shape.is_whole() { FILLED } else { FILLED / 2.0 };
            let pixels = if shape.fill.a > 0 { share * columns } else { 0.0 };
            let edges = if options.smooth { cost::SMOOTH_ROW } else { cost::CRISP_ROW };
            let nanoseconds = layers * (edges + cost::START / rows) + self.pixel_cost * pixels;
            let hides = coats.fill_hides(index) && shape.is_whole();
            // A stroke's sides lie on those of its fill.
            let sides =
                layers.min(1.25) * (1.0 + f32::from(u8::from(x - rx > 0.0 && x + rx < width)));
            let load = Load {
                nanoseconds,
                sides,
                pixels,
                opaque_pixels: if hides { pixels } else { 0.0 },
            };
            let weight = group.len() as f32;
            self.changes[top] += load.times(weight);
            self.changes[end] += load.times(-weight);
            total += weight * nanoseconds * rows;
        }
        total
    }

    /// Cuts bands of at most `share` nanoseconds each.
    fn cut_bands(&mut self, share: f32, stride: usize, options: Options) {
        let height = self.changes.len() - 1;
        let tallest =
            (BAND_BYTES / (4 * self.width.max(1) as usize)).clamp(BAND_ROWS / 2, BAND_ROWS);
        // A sink numbers a band's bytes in 32 bits.
        let tallest = tallest.min(1 + i32::MAX as usize / stride.max(1));
        self.bands.clear();
        self.bands.reserve(height);
        self.band_of_row.clear();
        let (mut row, mut sum, mut top) = (Load::default(), Load::default(), 0);
        for (end, &change) in (1..=height).zip(&self.changes) {
            row += change;
            sum += row;
            let rows = end - top;
            if rows == tallest || end == height || (rows >= 2 && sum.nanoseconds > share) {
                let band = Band {
                    width: self.width,
                    top: top as i32,
                    height: rows as i32,
                    shift: self.shift,
                };
                let overdraw = sum.times((rows as f32).recip()).overdraw(
                    self.width as f32,
                    self.pixel_cost,
                    options,
                );
                self.band_of_row.resize(end, self.bands.len() as u16);
                self.bands.push(BandPlan { number: self.bands.len(), band, overdraw });
                (sum, top) = (Load::default(), end);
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

    pub(super) fn shift(&self) -> Shift {
        self.shift
    }

    pub(super) fn band_of_row(&self) -> &[u16] {
        &self.band_of_row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Batch, Color, Shape};

    fn plan(shapes: &[Shape], width: u32, height: u32, threads: usize) -> Plan {
        let mut pixels = vec![0; Canvas::byte_len(width, height).unwrap()];
        let canvas = Canvas::new(&mut pixels, width, height).unwrap();
        let options = Options::new().with_background(Color::BLACK);
        let mut plan = Plan::default();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            plan.update(Coats::new(Batch::new(shapes), canvas.format, options), &canvas, options)
        });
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
        assert_eq!(plan.threads(), 16);
    }

    #[test]
    fn a_band_stays_within_what_a_sink_can_number() {
        let mut plan = plan(&[], 8, 40, 1);
        for (stride, rows) in [(32, 32), (1 << 28, 8), (1 << 31, 1)] {
            plan.cut_bands(f32::INFINITY, stride, Options::new());
            assert_eq!(plan.bands()[0].band.height, rows);
        }
    }
}
