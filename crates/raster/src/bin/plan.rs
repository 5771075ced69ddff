//! Planning how a frame is shared between threads, from a sample of its shapes. No choice here
//! changes a pixel.

use std::ops::AddAssign;

use crate::cover::Overdraw;
use crate::geometry::{BAND_ROWS, Band, STRIP_ROWS, Shift};
use crate::paint::{Block, Paints};
use crate::{Canvas, Options};

/// The number of shapes in the sample. Planning is the one serial phase of a frame, so it must not
/// grow with the scene.
const SAMPLES: usize = 256;
/// Below this many nanoseconds of work, waking other threads does not pay.
const WORTH_SHARING: f32 = 60_000.0;
/// Each thread that is woken must have this many nanoseconds of work.
const WORK_PER_THREAD: f32 = 50_000.0;
/// A layer is set up again in every band that it reaches, so thinner bands add work. Bands are kept
/// tall enough that the sample has at most this many times the set-ups that two threads would need.
const MOST_SET_UPS: f32 = 1.8;
/// Crowded rows get thinner bands until each thread has this many, so that none is left waiting.
const BANDS_PER_THREAD: f32 = 4.0;
/// The most bytes in a band, which leaves room for its entries in a 512 KiB L2 cache.
const BAND_BYTES: usize = 256 << 10;
/// From this depth of opaque layers on, finding the hidden shapes is cheaper than painting them.
const DEEP_OVERDRAW: f32 = 3.0;
/// A band is busy if it has a side of a layer for every so many pixels, which is four cache lines.
const BUSY_SPACING: f32 = 64.0;
/// The share of its box that an ellipse fills.
const FILLED: f32 = std::f32::consts::FRAC_PI_4;

/// Rough costs in nanoseconds on a 3 GHz core, measured on the benchmark grid. Their proportions
/// matter more than their size.
mod cost {
    /// Binning a shape, and setting it up in a band.
    pub(super) const BINNING: f32 = 4.0;
    pub(super) const START: f32 = 15.0;
    /// Clearing or blending a pixel within a run.
    pub(super) const PIXEL: f32 = 0.1;
    /// Blending a pixel with a gradient, or under a blend mode that needs the pipeline.
    pub(super) const GENERAL_PIXEL: f32 = 0.7;
    /// Finding and painting both edges of a layer in one row.
    pub(super) const CRISP_ROW: f32 = 3.0;
    pub(super) const SMOOTH_ROW: f32 = 20.0;
    /// Covering and painting one row of a smooth layer that is small enough for a group.
    pub(super) const GROUPED_ROW: f32 = 7.0;
    /// For segments: recording one side of a layer in a row and looking it up again, and stretching
    /// a row by one pixel.
    pub(super) const CRISP_SIDE: f32 = 1.9;
    pub(super) const SMOOTH_SIDE: f32 = 9.0;
    pub(super) const STRETCHED_PIXEL: f32 = 0.2;
    /// Adding a speck to the sums, and turning a pixel's sums into its value.
    pub(super) const SPECK: f32 = 5.0;
    pub(super) const RESOLVING: f32 = 1.0;
}

/// Up to about this mean radius, a smooth layer is covered in a group.
const GROUPED_RADIUS: f32 = 16.0;
/// Culling a grouped layer takes about as long as painting it. So culling pays only if the whole
/// band is covered early, which needs several times the depth. This is the weight of such a layer's
/// opaque pixels.
const GROUPED_OPACITY: f32 = 0.15;

/// The number of segments that a smooth side starts in a row: four for each quad, and one after
/// them.
const SMOOTH_SEGMENTS: f32 = 7.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BandPlan {
    pub(crate) number: usize,
    pub(crate) band: Band,
    pub(crate) overdraw: Overdraw,
    /// Whether shapes touch so many of the band's cache lines that it pays to fetch them all at
    /// once.
    pub(crate) is_busy: bool,
}

/// The estimated work in one row, or in several rows together.
#[derive(Clone, Copy, Default)]
struct Load {
    nanoseconds: f32,
    /// The number of left and right sides of layers that cross the row on the canvas.
    sides: f32,
    /// The number of filled pixels, and the number of those that are opaque.
    pixels: f32,
    opaque_pixels: f32,
    /// The number of layers that continue from the row above.
    continuing: f32,
}

impl Load {
    fn times(self, factor: f32) -> Self {
        let Self { nanoseconds, sides, pixels, opaque_pixels, continuing } = self;
        let [nanoseconds, sides, pixels, opaque_pixels, continuing] =
            [nanoseconds, sides, pixels, opaque_pixels, continuing].map(|each| each * factor);
        Self { nanoseconds, sides, pixels, opaque_pixels, continuing }
    }

    /// Chooses how to deal with overdraw in a band whose rows each have this load.
    fn overdraw(self, width: f32, pixel_cost: f32, options: Options) -> Overdraw {
        if self.opaque_pixels > DEEP_OVERDRAW * width {
            return Overdraw::Culled;
        }
        // Segments save the pixels at which none starts. If each starts at a random column, the
        // share of such pixels is `exp(-starts / width)`.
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
        self.continuing += other.continuing;
    }
}

#[derive(Default)]
pub(crate) struct Plan {
    width: i32,
    shift: Shift,
    pixel_cost: f32,
    /// The rows that the height of a band is a multiple of, and the most that it has.
    heights: [usize; 2],
    threads: usize,
    bands: Vec<BandPlan>,
    band_of_row: Vec<u16>,
    /// The difference between the load of each row and that of the row above it.
    changes: Vec<Load>,
    /// The estimated number of layers on the canvas.
    layers: f32,
}

impl Plan {
    /// Plans for the shapes of `paints`, and for a number of specks that are summed beside them.
    pub(crate) fn update(
        &mut self,
        (paints, specks): (Paints<'_>, usize),
        canvas: &Canvas<'_>,
        options: Options,
    ) {
        let height = if canvas.width == 0 { 0 } else { canvas.height as usize };
        (self.width, self.shift) = (canvas.width as i32, Shift(canvas.offset));
        self.pixel_cost = if paints.need_pipeline() { cost::GENERAL_PIXEL } else { cost::PIXEL };
        self.changes.clear();
        self.changes.resize(height + 1, Load::default());

        let painting = self.sample(paints, options);
        let mut work = painting + cost::BINNING * paints.batch.shapes.len() as f32;
        let tallest =
            (BAND_BYTES / (4 * self.width.max(1) as usize)).clamp(BAND_ROWS / 2, BAND_ROWS);
        self.heights = [Block::SIDE, tallest];
        if specks > 0 || paints.compositor.sums_colors() {
            // One strip is as much as the cache holds, but larger shapes are set up in each band.
            let summing = cost::SPECK * specks as f32
                + cost::RESOLVING * (canvas.width as usize * height) as f32;
            self.heights = [STRIP_ROWS, if painting < summing { STRIP_ROWS } else { tallest }];
            work += summing;
        }
        if options.single_thread || work < WORTH_SHARING || rayon::current_num_threads() == 1 {
            self.threads = 1;
            self.cut_bands(f32::INFINITY, canvas.stride, options);
            return;
        }
        self.threads = ((work / WORK_PER_THREAD) as usize).clamp(2, rayon::current_num_threads());
        let share_for = |threads: usize| painting / (BANDS_PER_THREAD * threads as f32);
        let most_set_ups = MOST_SET_UPS * self.cut_bands(share_for(2), canvas.stride, options);
        if self.threads > 2 {
            // Make the bands taller until the set-ups are few enough. At worst that gives the bands
            // of two threads.
            let mut share = share_for(self.threads);
            while self.cut_bands(share, canvas.stride, options) > most_set_ups
                && share < share_for(2)
            {
                share = (1.25 * share).min(share_for(2));
            }
        }
    }

    /// Returns the index of each shape in the sample of so many, and the number that it stands for.
    pub(crate) fn samples(count: usize) -> impl Iterator<Item = (usize, usize)> {
        /// This is 2¹⁶ over the golden ratio. Its multiples spread evenly over any period that a
        /// scene may have.
        const SCATTER: usize = 40_503;
        let step = count.div_ceil(SAMPLES).max(1);
        (0..count).step_by(step).enumerate().map(move |(number, first)| {
            let len = step.min(count - first);
            (first + number * SCATTER % len, len)
        })
    }

    /// Fills `changes` from a sample of the shapes, and returns the estimated nanoseconds to paint
    /// them all.
    fn sample(&mut self, paints: Paints<'_>, options: Options) -> f32 {
        let (width, height) = (self.width as f32, (self.changes.len() - 1) as f32);
        let clearing = if options.background.is_some() { cost::PIXEL * width } else { 0.0 };
        self.changes[0].nanoseconds = clearing;
        let mut total = clearing * height;
        self.layers = 0.0;

        let shapes = paints.batch.shapes;
        for (index, weight) in Self::samples(shapes.len()) {
            // Find the rows and columns that the shape has on the canvas.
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
            // Estimate its load in one row.
            let rows = (end - top) as f32;
            let layers = f32::from(u8::from(shape.fill.a > 0) + u8::from(shape.stroke.a > 0));
            let share = if shape.is_whole() { FILLED } else { FILLED / 2.0 };
            let pixels = if shape.fill.a > 0 { share * columns } else { 0.0 };
            let is_grouped = options.smooth && mean <= GROUPED_RADIUS;
            let edges = match (options.smooth, is_grouped) {
                (false, _) => cost::CRISP_ROW,
                (true, false) => cost::SMOOTH_ROW,
                (true, true) => cost::GROUPED_ROW,
            };
            let nanoseconds = layers * (edges + cost::START / rows) + self.pixel_cost * pixels;
            let mut opaque_pixels =
                if paints.fill_is_opaque(index) && shape.is_whole() { pixels } else { 0.0 };
            if options.smooth || shape.angle != 0.0 {
                // Culling only counts on the pixels that are well inside the curve.
                let margin = if options.smooth { 0.8 } else { 0.0 };
                let inside = (shape.rx - margin).max(0.0) * (shape.ry - margin).max(0.0);
                opaque_pixels *= inside / ((shape.rx + 0.5) * (shape.ry + 0.5));
                opaque_pixels *= if is_grouped { GROUPED_OPACITY } else { 1.0 };
            }
            // A stroke's sides lie on those of its fill.
            let sides =
                layers.min(1.25) * (1.0 + f32::from(u8::from(x - rx > 0.0 && x + rx < width)));
            let load = Load { nanoseconds, sides, pixels, opaque_pixels, continuing: 0.0 };
            // Add that load to its rows, for all the shapes that this one stands for.
            let weight = weight as f32;
            self.changes[top] += load.times(weight);
            self.changes[end] += load.times(-weight);
            self.changes[top + 1].continuing += weight * layers;
            self.changes[end].continuing -= weight * layers;
            self.layers += weight * layers;
            total += weight * nanoseconds * rows;
        }
        total
    }

    /// Cuts bands of about `share` nanoseconds each. Returns the estimated number of times that a
    /// layer is set up in a band.
    fn cut_bands(&mut self, share: f32, stride: usize, options: Options) -> f32 {
        let height = self.changes.len() - 1;
        let [step, tallest] = self.heights;
        // A band is a whole number of steps high, unless its addresses would then not fit in 32
        // bits.
        let tallest = (tallest / step * step).min(1 + i32::MAX as usize / stride.max(1));
        self.bands.clear();
        self.bands.reserve(height);
        self.band_of_row.clear();
        let (mut row, mut sum, mut top) = (Load::default(), Load::default(), 0);
        let mut set_ups = self.layers;
        for (end, &change) in (1..=height).zip(&self.changes) {
            row += change;
            sum += row;
            let rows = end - top;
            if rows == 1 {
                set_ups += row.continuing;
            }
            if rows == tallest || end == height || (rows % step == 0 && sum.nanoseconds > share) {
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
                let is_busy = sum.sides * BUSY_SPACING > rows as f32 * self.width as f32;
                self.bands.push(BandPlan { number: self.bands.len(), band, overdraw, is_busy });
                (sum, top) = (Load::default(), end);
            }
        }
        set_ups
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

    #[test]
    fn a_band_stays_within_what_a_blitter_can_number() {
        let mut plan = Plan {
            width: 8,
            heights: [4, 32],
            changes: vec![Load::default(); 41],
            ..Plan::default()
        };
        for (stride, rows) in [(32, 32), (1 << 28, 8), (1 << 31, 1)] {
            plan.cut_bands(f32::INFINITY, stride, Options::new());
            assert_eq!(plan.bands()[0].band.height, rows);
        }
    }
}
