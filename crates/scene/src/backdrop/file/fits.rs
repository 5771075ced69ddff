//! The first picture of a FITS file, with its first row at the bottom as DS9 shows it.

use std::fmt::Debug;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use ellipse_raster::Canvas;
use fitsrs::card::Value;
use fitsrs::{Fits, HDU};
use flate2::bufread::MultiGzDecoder;

use super::Opened;
use crate::backdrop::memory::allocate;
use crate::backdrop::samples::{Colors, Format, MAX_BYTES, Samples};
use crate::backdrop::stack::{Facts, Pages};
use crate::{Problem, Size};

const MARK: &[u8] = b"SIMPLE  =";

/// Returns whether a file that starts with these bytes is FITS, packed with gzip or not.
pub(super) fn is_fits(start: &[u8]) -> bool {
    let mut unpacked = [0; MARK.len()];
    start.starts_with(MARK)
        || (MultiGzDecoder::new(start).read_exact(&mut unpacked).is_ok() && unpacked == MARK)
}

/// Where a picture's planes are in the file, and how they store their values.
struct Planes {
    start: u64,
    size: Size,
    count: usize,
    /// The number of bits in a sample, which is negative for floats.
    bitpix: i32,
    /// A stored number `n` stands for `zero + scale · n`, and `blank` for no value.
    zero: f64,
    scale: f64,
    blank: Option<f64>,
}

struct FitsPages<R> {
    file: Mutex<R>,
    planes: Planes,
}

pub(super) fn open(mut file: BufReader<File>) -> Result<Opened, Problem> {
    if file.fill_buf()?.starts_with(MARK) {
        return open_unpacked(file);
    }
    let mut bytes = Vec::new();
    if MultiGzDecoder::new(file).take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)? > MAX_BYTES {
        return Err(Problem::PastLimit { limit: MAX_BYTES as u64, what: "bytes in a picture" });
    }
    open_unpacked(io::Cursor::new(bytes))
}

fn open_unpacked<R: Read + Seek + Debug + Send + 'static>(mut file: R) -> Result<Opened, Problem> {
    // The `fitsrs` crate has arithmetic that a damaged header can overflow.
    let planes = catch_unwind(AssertUnwindSafe(|| find_picture(&mut file)))
        .unwrap_or_else(|_| Err(unreadable("it is damaged")))?;
    let stored = file.seek(SeekFrom::End(0))?.saturating_sub(planes.start) / planes.len() as u64;
    if stored < planes.count as u64 {
        return Err(unreadable("it ends before its picture does"));
    }
    let facts = Facts { is_bottom_up: true, ..Facts::plain(planes.count) };
    let pages = FitsPages { file: Mutex::new(file), planes };
    Ok((pages.read(0)?, Some((facts, Box::new(pages)))))
}

fn unreadable(cause: impl ToString) -> Problem {
    Problem::Image(cause.to_string())
}

/// Finds the first unit with at least two axes. That is often an extension.
fn find_picture(file: &mut (impl Read + Seek + Debug)) -> Result<Planes, Problem> {
    let mut last_start = 0;
    for unit in Fits::from_reader(file) {
        let unit = unit.map_err(unreadable)?;
        // A size that overflows could lead back to an earlier header.
        let start = unit.get_data_unit_byte_offset();
        if std::mem::replace(&mut last_start, start) >= start {
            return Err(unreadable("it is damaged"));
        }
        let header = match &unit {
            HDU::Primary(picture) | HDU::XImage(picture) => picture.get_header(),
            HDU::XBinaryTable(table) if table.get_header().get("ZIMAGE").is_some() => {
                return Err(unreadable(
                    "its picture is compressed in tiles; unpack it with funpack, or with astropy",
                ));
            }
            _ => continue,
        };
        let &[width @ (1..), height @ (1..), ref others @ ..] = header.get_xtension().get_naxis()
        else {
            continue;
        };
        let [width, height] = [width, height].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
        Canvas::byte_len(width, height)?;
        let number = |key| match *header.get(key)? {
            Value::Integer { value, .. } => Some(value as f64),
            Value::Float { value, .. } => Some(value),
            _ => None,
        };
        let count = others.iter().fold(1usize, |count, &len| count.saturating_mul(len as usize));
        if count > 0 {
            let bitpix = header.get_xtension().get_bitpix() as i32;
            let (zero, scale) = (number("BZERO").unwrap_or(0.0), number("BSCALE").unwrap_or(1.0));
            let blank = number("BLANK").filter(|_| bitpix > 0);
            return Ok(Planes {
                start,
                size: Size::new(width, height),
                count,
                bitpix,
                zero,
                scale,
                blank,
            });
        }
    }
    Err(unreadable("it holds no picture, only tables or spectra"))
}

impl Planes {
    fn row_len(&self) -> usize {
        self.size.width as usize * self.bitpix.unsigned_abs() as usize / 8
    }

    fn len(&self) -> usize {
        self.row_len() * self.size.height as usize
    }

    /// Converts a stored row, which is big-endian, to floats.
    fn convert(&self, stored: &[u8], floats: &mut [[u8; 4]]) {
        macro_rules! convert {
            ($type:ty) => {
                for (float, &bytes) in floats.iter_mut().zip(stored.as_chunks().0) {
                    let number = <$type>::from_be_bytes(bytes) as f64;
                    let value = if Some(number) == self.blank {
                        f64::NAN
                    } else {
                        self.zero + self.scale * number
                    };
                    *float = (value as f32).to_ne_bytes();
                }
            };
        }
        match self.bitpix {
            8 => convert!(u8),
            16 => convert!(i16),
            32 => convert!(i32),
            64 => convert!(i64),
            -32 => convert!(f32),
            _ => convert!(f64),
        }
    }
}

impl<R: Read + Seek + Send> Pages for FitsPages<R> {
    fn read(&self, page: usize) -> Result<Samples, Problem> {
        let (planes @ &Planes { size, .. }, mut file) =
            (&self.planes, self.file.lock().unwrap_or_else(PoisonError::into_inner));
        file.seek(SeekFrom::Start(planes.start + page as u64 * planes.len() as u64))?;
        let row_stride = 4 * size.width as usize;
        let (mut bytes, mut stored) =
            (allocate(row_stride * size.height as usize)?, vec![0; planes.row_len()]);
        for row in bytes.rchunks_mut(row_stride) {
            file.read_exact(&mut stored)?;
            planes.convert(&stored, row.as_chunks_mut().0);
        }
        let (format, colors) = (Format::Float(32), Colors::Grey);
        Ok(Samples {
            bytes,
            size,
            format,
            per_pixel: 1,
            row_stride,
            plane_stride: None,
            colors,
            alpha: None,
        })
    }
}
