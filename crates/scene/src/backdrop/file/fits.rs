//! The first picture of a FITS file, with its first row at the bottom as DS9 shows it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use ellipse_raster::Canvas;
use flate2::bufread::MultiGzDecoder;

use super::Opened;
use crate::backdrop::memory::allocate;
use crate::backdrop::samples::{Colors, Format, Samples};
use crate::backdrop::stack::{Facts, Pages};
use crate::backdrop::wcs::Wcs;
use crate::fits::{self, Hdu, damaged, unreadable};
use crate::{Problem, Size};

/// The furthest that a packed file is unpacked.
const MAX_UNPACKED: u64 = 2 << 30;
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

/// A gzip file that is only unpacked as far as it is read. Going back starts it again.
struct Packed {
    file: File,
    decoder: MultiGzDecoder<BufReader<File>>,
    position: u64,
}

impl Packed {
    fn new(mut file: File) -> io::Result<Self> {
        file.rewind()?;
        Ok(Self {
            decoder: MultiGzDecoder::new(BufReader::new(file.try_clone()?)),
            file,
            position: 0,
        })
    }
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position > MAX_UNPACKED {
            return Err(io::Error::other("it unpacks to over 2 GB; unpack it with gunzip"));
        }
        self.decoder.read(buffer).inspect(|&len| self.position += len as u64)
    }
}

impl Seek for Packed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Start(to) = to else { return Err(io::ErrorKind::Unsupported.into()) };
        if to < self.position {
            *self = Self::new(self.file.try_clone()?)?;
        }
        let skipped = to - self.position;
        io::copy(&mut self.take(skipped), &mut io::sink())?;
        Ok(self.position)
    }
}

pub(super) fn open(mut file: BufReader<File>) -> Result<Opened, Problem> {
    if !file.fill_buf()?.starts_with(MARK) {
        return open_unpacked(Packed::new(file.into_inner())?, None);
    }
    let len = file.get_ref().metadata()?.len();
    open_unpacked(file, Some(len))
}

fn open_unpacked(
    mut file: impl Read + Seek + Send + 'static,
    len: Option<u64>,
) -> Result<Opened, Problem> {
    let found = fits::units(&mut file).find_map(|hdu| hdu.and_then(picture).transpose());
    let (planes, hdu) =
        found.ok_or_else(|| damaged("it holds no picture, only tables or spectra"))??;
    if len.unwrap_or(MAX_UNPACKED).saturating_sub(planes.start) / (planes.len() as u64)
        < planes.count as u64
    {
        return Err(damaged(len.map_or(
            "its picture unpacks to over 2 GB; unpack it with gunzip",
            |_| "it ends before its picture does",
        )));
    }
    // Any of IRAF's LTM keywords makes 0 the default of the others.
    let matrix = ["LTM1_1", "LTM2_1", "LTM1_2", "LTM2_2"].map(|keyword| hdu.number(keyword));
    let [a, b, c, d] = if matrix == [None; 4] {
        [1.0, 0.0, 0.0, 1.0]
    } else {
        matrix.map(Option::unwrap_or_default)
    };
    let [a, d] = [a, d].map(|part| if part == 0.0 && b * c == 0.0 { 1.0 } else { part });
    let [e, f] = ["LTV1", "LTV2"].map(|keyword| hdu.number(keyword).unwrap_or(0.0));
    let facts = Facts {
        is_bottom_up: true,
        physical: Some([a, b, c, d, e, f]),
        wcs: Wcs::read(&hdu),
        ..Facts::plain(planes.count)
    };
    let pages = FitsPages { file: Mutex::new(file), planes };
    Ok((pages.read(0)?, Some((facts, Box::new(pages)))))
}

/// Returns the planes of a unit that has at least two axes. That is often an extension.
fn picture(hdu: Hdu) -> Result<Option<(Planes, Hdu)>, Problem> {
    if hdu.text("ZIMAGE").is_some() && hdu.text("XTENSION") == Some("BINTABLE") {
        return Err(damaged(
            "its picture is compressed in tiles; unpack it with funpack, or with astropy",
        ));
    }
    let (None | Some("IMAGE" | "IUEIMAGE"), &[width @ (1..), height @ (1..), ref others @ ..]) =
        (hdu.text("XTENSION"), &hdu.axes[..])
    else {
        return Ok(None);
    };
    let [width, height] = [width, height].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
    Canvas::byte_len(width, height)?;
    let planes = Planes {
        start: hdu.start,
        size: Size::new(width, height),
        count: others.iter().fold(1usize, |count, &len| count.saturating_mul(len as usize)),
        bitpix: hdu.bitpix,
        zero: hdu.number("BZERO").unwrap_or(0.0),
        scale: hdu.number("BSCALE").unwrap_or(1.0),
        blank: hdu.number("BLANK").filter(|_| hdu.bitpix > 0),
    };
    Ok((planes.count > 0).then_some((planes, hdu)))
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
        file.seek(SeekFrom::Start(planes.start + page as u64 * planes.len() as u64))
            .map_err(unreadable)?;
        let row_stride = 4 * size.width as usize;
        let (mut bytes, mut stored) =
            (allocate(row_stride * size.height as usize)?, vec![0; planes.row_len()]);
        for row in bytes.rchunks_mut(row_stride) {
            file.read_exact(&mut stored).map_err(unreadable)?;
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
