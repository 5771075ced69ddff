//! From samples of any depth and meaning to pixels that can be seen.

use std::ops::Range;

use ellipse_raster::{Canvas, Color};
use rayon::prelude::*;

use super::memory::allocate;
use crate::{Problem, Size};

/// The most bytes of samples in a picture. It is enough for the largest canvas at 16 bits a
/// channel.
pub(super) const MAX_BYTES: usize = 2 << 30;
/// The share of pixels that a contrast stretch turns black, and the share that it turns white.
/// ImageJ's "Enhance Contrast" uses the same.
const SATURATED: f64 = 0.00175;
/// The most pixels from which the percentiles are taken.
const SAMPLED: usize = 1 << 20;

/// The type of a sample and its number of bits. Samples are in the machine's byte order, and those
/// of under 8 bits are packed from the top bit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Unsigned(u8),
    Signed(u8),
    Float(u8),
}

pub(super) enum Colors {
    Grey,
    /// Zero is white.
    Inverted,
    /// Each sample is an index into these colours.
    Palette(Vec<[u8; 3]>),
    /// Each sample is grey, and its 256 displayed levels stand for these colours.
    Tinted(Vec<[u8; 3]>),
    Rgb,
    Cmyk,
    YCbCr,
}

/// The meaning of the sample that follows the colour's samples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alpha {
    Straight,
    Premultiplied,
}

pub(super) struct Samples {
    pub(super) bytes: Vec<u8>,
    pub(super) size: Size,
    pub(super) format: Format,
    /// The number of samples of a pixel that lie side by side.
    pub(super) per_pixel: usize,
    pub(super) row_stride: usize,
    /// The bytes from one channel to the next, if each channel is stored in a plane of its own.
    pub(super) plane_stride: Option<usize>,
    pub(super) colors: Colors,
    pub(super) alpha: Option<Alpha>,
}

/// The values that show as black and as white.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Contrast {
    pub(super) black: f64,
    pub(super) white: f64,
}

impl Colors {
    pub(super) fn channels(&self) -> usize {
        match self {
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
            _ => 1,
        }
    }
}

impl Samples {
    /// Copies a caller's rows, which have four bytes for each pixel: one float, or RGBA with
    /// straight alpha.
    pub(super) fn copied(
        given: &[u8],
        size: Size,
        format: Format,
        colors: Colors,
    ) -> Result<Self, Problem> {
        if given.is_empty() || Canvas::byte_len(size.width, size.height)? != given.len() {
            return Err(Problem::WrongPictureSize { len: given.len(), size });
        }
        let mut bytes = allocate(given.len())?;
        bytes.copy_from_slice(given);
        let alpha = matches!(colors, Colors::Rgb).then_some(Alpha::Straight);
        let (per_pixel, row_stride) =
            (if alpha.is_some() { 4 } else { 1 }, 4 * size.width as usize);
        Ok(Self { bytes, size, format, per_pixel, row_stride, plane_stride: None, colors, alpha })
    }

    /// Returns the number of channels that can be shown one at a time.
    pub(super) fn channels(&self) -> usize {
        let plane_len = self.row_stride * self.size.height as usize;
        match (&self.colors, self.alpha, self.plane_stride) {
            (Colors::Rgb, ..) => 3,
            (Colors::Palette(_) | Colors::Cmyk | Colors::YCbCr, ..) | (_, Some(_), _) => 1,
            (.., Some(stride)) => (self.bytes.len() - plane_len) / stride + 1,
            (.., None) => self.per_pixel,
        }
    }

    /// Returns the channels that show if the user asks for `only` one, or for none in particular.
    fn shown(&self, only: Option<usize>) -> Range<usize> {
        only.filter(|&only| only < self.channels())
            .map_or(0..self.colors.channels(), |only| only..only + 1)
    }

    /// Returns a pixel's value in each channel that shows.
    pub(super) fn values_at(&self, [x, y]: [usize; 2], only: Option<usize>) -> Vec<f64> {
        let mut row = vec![0.0; x + 1];
        let value = |channel| {
            self.read_row(y, channel, &mut row);
            row[x]
        };
        self.shown(only).map(value).collect()
    }

    /// Returns the value of full brightness, or of full alpha.
    fn full(&self) -> f64 {
        match self.format {
            Format::Unsigned(bits) => f64::from(bits).exp2() - 1.0,
            Format::Signed(bits) => f64::from(bits - 1).exp2() - 1.0,
            Format::Float(_) => 1.0,
        }
    }

    fn read_row(&self, y: usize, channel: usize, values: &mut [f64]) {
        let (plane, first) = self.plane_stride.map_or((0, channel), |stride| (channel * stride, 0));
        let (row, step) = (&self.bytes[plane + y * self.row_stride..], self.per_pixel);
        macro_rules! read {
            ($convert:expr) => {
                for (value, &bytes) in
                    values.iter_mut().zip(row.as_chunks().0[first..].iter().step_by(step))
                {
                    *value = $convert(bytes) as f64;
                }
            };
        }
        match self.format {
            Format::Unsigned(8) => read!(u8::from_ne_bytes),
            Format::Unsigned(16) => read!(u16::from_ne_bytes),
            Format::Unsigned(32) => read!(u32::from_ne_bytes),
            Format::Unsigned(64) => read!(u64::from_ne_bytes),
            Format::Signed(8) => read!(i8::from_ne_bytes),
            Format::Signed(16) => read!(i16::from_ne_bytes),
            Format::Signed(32) => read!(i32::from_ne_bytes),
            Format::Signed(_) => read!(i64::from_ne_bytes),
            Format::Float(16) => read!(|bytes| f32::from(half::f16::from_ne_bytes(bytes))),
            Format::Float(32) => read!(f32::from_ne_bytes),
            Format::Float(_) => read!(f64::from_ne_bytes),
            Format::Unsigned(bits) => {
                for (value, sample) in values.iter_mut().zip((first..).step_by(step)) {
                    let bit = sample * usize::from(bits);
                    *value = f64::from(row[bit / 8] << (bit % 8) >> (8 - bits));
                }
            }
        }
    }

    /// Returns whether all pixels are the same.
    pub(super) fn is_blank(&self) -> bool {
        let (Format::Unsigned(bits) | Format::Signed(bits) | Format::Float(bits)) = self.format;
        let pixel = (self.per_pixel * usize::from(bits)).div_ceil(8).min(self.bytes.len());
        self.bytes[pixel..] == self.bytes[..self.bytes.len() - pixel]
    }

    pub(super) fn contrast(&self, only: Option<usize>) -> Contrast {
        let whole = Contrast { black: 0.0, white: self.full() };
        if matches!(self.format, Format::Unsigned(..=8))
            || matches!(self.colors, Colors::Palette(_) | Colors::Cmyk | Colors::YCbCr)
        {
            return whole;
        }
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let (mut values, mut row) = (Vec::new(), vec![0.0; width]);
        for y in (0..height).step_by((width * height).div_ceil(SAMPLED).max(1)) {
            for channel in self.shown(only) {
                self.read_row(y, channel, &mut row);
                values.extend(row.iter().filter(|value| value.is_finite()));
            }
        }
        let count = values.len();
        let mut without = |extremes: usize| {
            let mut at = |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
            (count > 2 * extremes)
                .then(|| Contrast { black: at(extremes), white: at(count - 1 - extremes) })
        };
        // From 100 values on, at least one at each end is left out. If that leaves a blank picture,
        // those extremes are all that there is to see, so they are kept.
        let extremes = ((SATURATED * count as f64) as usize).max(usize::from(count >= 100));
        let found = [extremes, 0]
            .into_iter()
            .filter_map(&mut without)
            .find(|found| found.black < found.white);
        let is_fine = |found: &Contrast| {
            found.black >= 0.0
                && found.white <= whole.white
                && found.white - found.black >= whole.white / 2.0
        };
        found.filter(|found| !is_fine(found)).unwrap_or(whole)
    }

    /// Converts the samples to premultiplied RGBA with this contrast. NaN shows as black.
    pub(super) fn to_pixels(
        &self,
        only: Option<usize>,
        Contrast { black, white }: Contrast,
    ) -> Result<Vec<u8>, Problem> {
        let (width, shown) = (self.size.width as usize, self.shown(only));
        let (channels, alpha) = (shown.len(), self.alpha.map(|_| self.colors.channels()));
        let colors = if channels < self.colors.channels() { &Colors::Grey } else { &self.colors };
        let index_gain = self.full() / (white - black);
        let mut bytes = allocate(4 * width * self.size.height as usize)?;
        let (gain, alpha_gain) = (255.0 / (white - black), 255.0 / self.full());
        let level = |value: f64| ((value - black) * gain + 0.5) as u8;
        let rows = || vec![vec![0.0; width]; channels + usize::from(self.alpha.is_some())];
        bytes.par_chunks_mut(4 * width.max(1)).enumerate().for_each_init(
            rows,
            |rows, (y, pixels)| {
                for (channel, row) in shown.clone().chain(alpha).zip(rows.iter_mut()) {
                    self.read_row(y, channel, row);
                }
                for (x, pixel) in pixels.as_chunks_mut().0.iter_mut().enumerate() {
                    let at = |channel: usize| level(rows[channel][x]);
                    let listed = |colors: &[[u8; 3]], index: usize| {
                        colors.get(index).copied().unwrap_or_default()
                    };
                    let [r, g, b] = match colors {
                        Colors::Grey => [at(0); 3],
                        Colors::Inverted => [255 - at(0); 3],
                        Colors::Palette(colors) => listed(
                            colors,
                            ((rows[0][x] - black) * index_gain + 0.5).min(self.full()) as usize,
                        ),
                        Colors::Tinted(colors) => listed(colors, at(0).into()),
                        Colors::Rgb => [0, 1, 2].map(at),
                        Colors::Cmyk => [0, 1, 2].map(|ink| {
                            (u16::from(255 - at(ink)) * u16::from(255 - at(3)) / 255) as u8
                        }),
                        Colors::YCbCr => from_ycbcr([0, 1, 2].map(at)),
                    };
                    let a = rows
                        .get(channels)
                        .map_or(255, |alphas| (alphas[x] * alpha_gain + 0.5) as u8);
                    *pixel = match self.alpha {
                        Some(Alpha::Straight) => Color::rgba(r, g, b, a).premultiplied(),
                        _ => [r.min(a), g.min(a), b.min(a), a],
                    };
                }
            },
        );
        Ok(bytes)
    }
}

/// Converts to RGB by BT.601 in full range, as JPEG does.
fn from_ycbcr([y, cb, cr]: [u8; 3]) -> [u8; 3] {
    let (y, cb, cr) = (f32::from(y) + 0.5, f32::from(cb) - 128.0, f32::from(cr) - 128.0);
    [y + 1.402 * cr, y - 0.344_136 * cb - 0.714_136 * cr, y + 1.772 * cb].map(|value| value as u8)
}
