//! The picture that a file's ellipses measure.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use ellipse_raster::{Canvas, Color};
use image::{DynamicImage, ImageDecoder, ImageReader};
use rayon::prelude::*;

use crate::{Camera, Error, Problem, Size};

/// A picture behind a scene. Its pixels are at whole coordinates, and clones share them.
#[derive(Clone)]
pub struct Backdrop {
    size: Size,
    /// Premultiplied RGBA.
    bytes: Arc<Vec<u8>>,
}

impl Backdrop {
    /// Reads a PNG, JPEG or TIFF file, as stored: measuring tools ignore EXIF rotation too.
    ///
    /// A picture of more than 8 bits that uses under half its range, as those from most scientific
    /// cameras do, is stretched from its darkest value to its brightest.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or is larger than a canvas may be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let image = decode(path).map_err(|problem| problem.in_file(&path.display().to_string()))?;
        let size = Size::new(image.width(), image.height());
        let mut bytes = to_eight_bits(image);
        for pixel in
            bytes.as_chunks_mut().0.iter_mut().filter(|pixel: &&mut [u8; 4]| pixel[3] != 255)
        {
            *pixel = Color::from(*pixel).premultiplied();
        }
        Ok(Self { size, bytes: Arc::new(bytes) })
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Covers the canvas with the nearest pixels, so that zooming in shows what was measured.
    pub(crate) fn paint(&self, canvas: &mut Canvas<'_>, camera: Camera, background: Color) {
        let nearest = |at: usize, axis: usize, len: u32| {
            let at = (camera.to_scene([at as f64; 2])[axis] + 0.5).floor();
            (0.0..f64::from(len)).contains(&at).then_some(at as usize)
        };
        let columns: Vec<_> =
            (0..canvas.width() as usize).map(|x| nearest(x, 0, self.size.width)).collect();
        let (pixels, behind) = (self.bytes.as_chunks::<4>().0, background.premultiplied());
        canvas.rows_mut().enumerate().par_bridge().for_each(|(y, row)| {
            let source =
                nearest(y, 1, self.size.height).map(|y| &pixels[y * self.size.width as usize..]);
            for (pixel, &column) in row.as_chunks_mut().0.iter_mut().zip(&columns) {
                *pixel = source
                    .zip(column)
                    .map_or(behind, |(source, x)| ellipse_raster::source_over(source[x], behind));
            }
        });
    }
}

impl fmt::Debug for Backdrop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backdrop({})", self.size)
    }
}

fn decode(path: &Path) -> Result<DynamicImage, Problem> {
    let undecodable = |error: image::ImageError| Problem::Image(error.to_string());
    let mut reader = ImageReader::open(path)?.with_guessed_format()?;
    let mut limits = image::Limits::default();
    // Enough for the largest canvas at 16 bits a channel.
    limits.max_alloc = Some(2 << 30);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(undecodable)?;
    let (width, height) = decoder.dimensions();
    Canvas::byte_len(width, height)?;
    DynamicImage::from_decoder(decoder).map_err(undecodable)
}

fn to_eight_bits(image: DynamicImage) -> Vec<u8> {
    if image.color().bytes_per_pixel() == image.color().channel_count() {
        return image.into_rgba8().into_raw();
    }
    // A row at a time, since a whole picture of floats would take 16 bytes a pixel.
    let rows =
        || (0..image.height()).map(|y| image.crop_imm(0, y, image.width(), 1).into_rgba32f());
    let (mut darkest, mut brightest) = (f32::INFINITY, f32::NEG_INFINITY);
    for row in rows() {
        for &value in row.pixels().flat_map(|pixel| &pixel.0[..3]).filter(|value| value.is_finite())
        {
            (darkest, brightest) = (darkest.min(value), brightest.max(value));
        }
    }
    if darkest >= brightest || (darkest >= 0.0 && (0.5..=1.0).contains(&brightest)) {
        (darkest, brightest) = (0.0, 1.0);
    }
    let mut bytes = Vec::with_capacity(image.width() as usize * image.height() as usize * 4);
    for row in rows() {
        for &image::Rgba([r, g, b, a]) in row.pixels() {
            let [r, g, b] = [r, g, b].map(|value| (value - darkest) / (brightest - darkest));
            bytes.extend([r, g, b, a].map(|value| (255.0 * value + 0.5) as u8));
        }
    }
    bytes
}
