//! Decoding PNG, JPEG, BMP and PGM files.

use std::io::{BufRead, Seek};

use ellipse_raster::Canvas;
use image::ImageFormat::{Bmp, Jpeg, Png, Pnm};
use image::{ImageDecoder, ImageReader};

use super::undecodable;
use crate::backdrop::memory::allocate;
use crate::backdrop::samples::{Alpha, Colors, Format, MAX_BYTES, Samples};
use crate::{Problem, Size};

pub(super) fn decode(file: impl BufRead + Seek) -> Result<Samples, Problem> {
    let mut reader = ImageReader::new(file).with_guessed_format()?;
    if !matches!(reader.format(), Some(Png | Jpeg | Bmp | Pnm)) {
        return Err(undecodable("it is none of those"));
    }
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_BYTES as u64);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(undecodable)?;
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    Canvas::byte_len(width, height)?;
    let mut bytes = allocate(decoder.total_bytes() as usize)?;
    decoder.read_image(&mut bytes).map_err(undecodable)?;
    Ok(Samples {
        bytes,
        size: Size::new(width, height),
        format: Format::Unsigned(8 * color.bytes_per_pixel() / color.channel_count()),
        per_pixel: color.channel_count().into(),
        row_stride: width as usize * usize::from(color.bytes_per_pixel()),
        plane_stride: None,
        colors: if color.has_color() { Colors::Rgb } else { Colors::Grey },
        alpha: color.has_alpha().then_some(Alpha::Straight),
    })
}
