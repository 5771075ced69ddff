//! Gaussians on a canvas of floats. They have no edge to find, so they share only the idea of bands
//! with the other shapes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u8x64};
use rayon::prelude::*;

use crate::frame::Engine;
use crate::simd::{Lanes, WithLanes, dispatch, exp_of_minus, float, lane_numbers};
use crate::{Batch, Canvas, Error, Options, PixelFormat, Shape, SimdLevel};

/// How the Gaussians on a pixel are combined, with each other and with what the canvas holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reduce {
    /// They are added up.
    #[default]
    Sum,
    /// The greatest is kept, as in the targets for detecting key points.
    Max,
}

/// A Gaussian ends at this many standard deviations, where it is 4e-6 of its peak.
const REACH: f32 = 5.0;
/// A smaller standard deviation is taken for this, so that its reciprocal stays finite.
const LEAST_SIGMA: f64 = 1e-9;
const BAND_ROWS: usize = 16;
/// The number of shapes that are prepared at a time. Each is listed in every band that it reaches,
/// so this bounds the memory.
const PASS: usize = 1 << 14;

/// The working memory for Gaussians.
#[derive(Default)]
pub(crate) struct Gaussians {
    prepared: Vec<Gaussian>,
    /// The indices in `prepared` for each band.
    bands: Vec<Vec<u16>>,
}

#[derive(Clone, Copy, Default)]
struct Gaussian {
    /// The pixel nearest the centre, and how far the centre is from it. Counting from there makes
    /// the values the same in every tile.
    pixel: [i32; 2],
    fraction: [f32; 2],
    /// The rows of the matrix that takes an offset to standard deviations along each of the shape's
    /// axes.
    axes: [[f32; 2]; 2],
    /// How far it reaches up and down, how far a row's middle moves for each row, and a row's half
    /// length over the root of `half_height² - dy²`.
    half_height: f64,
    slope: f64,
    stretch: f64,
    /// The first row on the canvas, and the one after the last.
    rows: [i32; 2],
    weight: f32,
}

impl Gaussian {
    fn new(shape: Shape, weight: f32, [left, top]: [i32; 2], [width, height]: [i32; 2]) -> Self {
        let [sx, sy] = [shape.rx, shape.ry].map(|sigma| f64::from(sigma).max(LEAST_SIGMA));
        let (sin, cos) = if shape.angle == 0.0 {
            (0.0, 1.0)
        } else {
            f64::from(shape.angle).to_radians().sin_cos()
        };
        let [a, b] = [sx, sy].map(|sigma| f64::from(REACH) * sigma);
        let square = (a * sin).powi(2) + (b * cos).powi(2);
        let (half_height, half_width) =
            (square.sqrt(), ((a * cos).powi(2) + (b * sin).powi(2)).sqrt());
        let nearest = [shape.x, shape.y].map(|at| (f64::from(at) + 0.5).floor());
        let [x, y] = [nearest[0] - f64::from(left), nearest[1] - f64::from(top)];
        let is_beside = x + half_width < -2.0 || x - half_width > f64::from(width) + 2.0;
        let rows =
            [y - half_height - 1.0, y + half_height + 3.0].map(|row| (row as i32).clamp(0, height));
        Self {
            pixel: [x as i32, y as i32],
            fraction: [shape.x - nearest[0] as f32, shape.y - nearest[1] as f32],
            axes: [[cos / sx, sin / sx], [-sin / sy, cos / sy]]
                .map(|row| row.map(|part| part as f32)),
            half_height,
            slope: (a * a - b * b) * sin * cos / square,
            stretch: a * b / square,
            rows: if is_beside { [0; 2] } else { rows },
            weight,
        }
    }

    /// Combines the Gaussian with one row of the canvas.
    #[inline(always)]
    fn paint<S: Simd>(&self, simd: S, y: i32, row: &mut [u8], reduce: Reduce) {
        // Step 1: find the row's chord, with a pixel to spare. Each pixel then tests the reach
        // itself.
        let dy = (y - self.pixel[1]) as f32 - self.fraction[1];
        let half = ((self.half_height + 0.01).powi(2) - f64::from(dy).powi(2)).max(0.0).sqrt()
            * self.stretch;
        let middle =
            f64::from(self.pixel[0]) + f64::from(self.fraction[0]) + self.slope * f64::from(dy);
        let [first, end] =
            [middle - half - 1.0, middle + half + 2.0].map(|x| (x as usize).min(row.len() / 4));

        // Step 2: evaluate sixteen pixels at a time.
        let [u, v] = self.axes;
        for x in (first..end).step_by(16) {
            let dx = float(lane_numbers(simd) + (x as i32 - self.pixel[0])) - self.fraction[0];
            let (along, across) = (dx * u[0] + dy * u[1], dx * v[0] + dy * v[1]);
            let square = along * along + across * across;
            let value = exp_of_minus(square.min(REACH * REACH) * 0.5) * self.weight;
            let (rest, mut padded) = (&mut row[4 * x..], [0; 64]);
            let len = rest.len().min(64);
            let is_short = len < 64;
            if is_short {
                padded[..len].copy_from_slice(rest);
            }
            let bytes = if is_short { &mut padded[..] } else { &mut rest[..64] };
            let old: f32x16<S> = u8x64::from_slice(simd, bytes).bitcast();
            let new = if reduce == Reduce::Sum {
                old + value
            } else {
                value.simd_gt(old).select(value, old)
            };
            square.simd_lt(REACH * REACH).select(new, old).bitcast::<u8x64<S>>().store_slice(bytes);
            if is_short {
                rest.copy_from_slice(&padded[..len]);
            }
        }
    }
}

impl Gaussians {
    pub(crate) fn draw(
        &mut self,
        batch: Batch<'_>,
        mut canvas: Canvas<'_>,
        (reduce, options): (Reduce, Options),
        Engine { probe, stop, .. }: &Engine,
    ) -> Result<(), Error> {
        let pass = probe.shortened(PASS, 64);
        let (level, count) = (options.simd.unwrap_or_else(SimdLevel::detect), batch.shapes.len());
        let shape = |index: usize| {
            batch.view.map_or(batch.shapes[index], |view| {
                view.project(batch.shapes[index], batch.residual(index))
            })
        };
        if canvas.format != PixelFormat::Density {
            return Err(Error::NotDensity(canvas.format));
        }
        if SimdLevel::available().all(|available| available != level) {
            return Err(Error::UnsupportedSimd(level));
        }
        (0..count).try_for_each(|index| {
            shape(index).validate().map_err(|cause| Error::InvalidShape { index, cause })
        })?;
        if canvas.bytes.is_empty() {
            return Ok(());
        }
        let (size, offset) = ([canvas.width as i32, canvas.height as i32], canvas.offset);
        let Self { prepared, bands } = self;
        bands.resize_with((canvas.height as usize).div_ceil(BAND_ROWS), Vec::new);
        for band in bands.iter_mut() {
            band.clear();
            band.try_reserve(count.min(pass)).map_err(|_| Error::OutOfMemory(count))?;
        }
        if options.background.is_some() {
            canvas.rows_mut().for_each(|row| row.fill(0));
        }

        let (stride, width) = (canvas.stride, canvas.width as usize);
        for first in (0..count).step_by(pass).take_while(|_| !stop.is_requested()) {
            let prepare = |(index, gaussian): (usize, &mut Gaussian)| {
                let weight =
                    batch.weights.get(first + index).or(batch.weights.last()).unwrap_or(&1.0);
                *gaussian = Gaussian::new(shape(first + index), *weight, offset, size);
            };
            prepared.resize(pass.min(count - first), Gaussian::default());
            if options.single_thread {
                prepared.iter_mut().enumerate().for_each(prepare);
            } else {
                prepared.par_iter_mut().enumerate().with_min_len(1024).for_each(prepare);
            }
            bands.iter_mut().for_each(Vec::clear);
            for (index, &Gaussian { rows: [top, end], .. }) in
                (0..).zip(prepared.iter()).filter(|(_, each)| each.rows[0] < each.rows[1])
            {
                bands[top as usize / BAND_ROWS..=(end - 1) as usize / BAND_ROWS]
                    .iter_mut()
                    .for_each(|band| band.push(index));
            }
            let paint = |(number, bytes): (usize, &mut [u8])| {
                if stop.is_requested() {
                    return;
                }
                let top = (number * BAND_ROWS) as i32;
                dispatch(
                    level,
                    Band {
                        all: prepared,
                        indices: &bands[number],
                        top,
                        bytes,
                        stride,
                        width,
                        reduce,
                    },
                );
            };
            if options.single_thread {
                canvas.bytes.chunks_mut(BAND_ROWS * stride).enumerate().for_each(paint);
            } else {
                canvas.bytes.par_chunks_mut(BAND_ROWS * stride).enumerate().for_each(paint);
            }
        }
        stop.check()
    }
}

struct Band<'a> {
    all: &'a [Gaussian],
    indices: &'a [u16],
    top: i32,
    bytes: &'a mut [u8],
    stride: usize,
    width: usize,
    reduce: Reduce,
}

impl WithLanes for Band<'_> {
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        let Self { all, indices, top, bytes, stride, width, reduce } = self;
        lanes.vectorize(
            #[inline(always)]
            move || {
                for gaussian in indices.iter().map(|&index| &all[usize::from(index)]) {
                    for y in gaussian.rows[0].max(top)..gaussian.rows[1].min(top + BAND_ROWS as i32)
                    {
                        gaussian.paint(
                            lanes.math(),
                            y,
                            &mut bytes[(y - top) as usize * stride..][..4 * width],
                            reduce,
                        );
                    }
                }
            },
        );
    }
}
