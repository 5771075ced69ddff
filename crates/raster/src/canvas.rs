use std::fmt;
use std::ops::Range;

use crate::color::Packed;
use crate::paint::Compositor;
use crate::{Blend, Error, MAX_LENGTH};

/// The largest width or height of a canvas.
pub const MAX_CANVAS_SIDE: u32 = 32_768;
/// The most pixels in a canvas, 2²⁸.
pub const MAX_CANVAS_PIXELS: u64 = 1 << 28;

/// What a [`Canvas`] holds for each pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Red, green, blue and alpha bytes, with premultiplied alpha.
    #[default]
    Rgba,
    /// The same with blue first, which is the word `0xAARRGGBB` of softbuffer and most window
    /// systems on a little-endian processor.
    Bgra,
    /// One byte, which blends as a channel of an opaque pixel would. A colour counts as its luma,
    /// `(54 r + 183 g + 19 b) / 256`, so white shapes on black give a mask.
    Grey,
    /// A `u32`: the index, plus 1, of the last shape that covers the pixel, or if smooth at least
    /// half of it. Colours and blending make no difference.
    Labels,
    /// An `f32`: the sum of the shapes' coverage. Colours and blending make no difference.
    Density,
}

impl PixelFormat {
    /// The bytes of one pixel.
    pub const fn size(self) -> usize {
        if matches!(self, Self::Grey) { 1 } else { 4 }
    }

    /// Whether it holds colours, and not what covers a pixel.
    pub const fn is_color(self) -> bool {
        !matches!(self, Self::Labels | Self::Density)
    }

    /// A premultiplied RGBA pixel in this format, in the first [`size`](Self::size) bytes. It is zero
    /// for labels and density.
    #[inline]
    pub fn encode(self, pixel: [u8; 4]) -> [u8; 4] {
        let word = Compositor::new(self, Blend::Over).encode(Packed(u32::from_le_bytes(pixel)), 0);
        if self.is_color() { word.0.to_le_bytes() } else { [0; 4] }
    }
}

/// Borrowed pixels to draw on: unless it is made with another [`PixelFormat`], rows of red, green,
/// blue and alpha bytes, with premultiplied alpha.
///
/// Opaque pixels are the same premultiplied or not. The buffer needs no alignment.
pub struct Canvas<'a> {
    /// From the first pixel to the last, so the last row has no padding.
    pub(crate) bytes: &'a mut [u8],
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) stride: usize,
    pub(crate) format: PixelFormat,
    pub(crate) offset: [i32; 2],
}

impl<'a> Canvas<'a> {
    /// A canvas whose rows follow each other directly.
    ///
    /// # Errors
    ///
    /// If the size is past the limits, or the buffer is too short.
    pub fn new(bytes: &'a mut [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::with_stride(bytes, width, height, (width as usize).saturating_mul(4))
    }

    /// A canvas whose rows start `stride` bytes apart. The bytes between rows keep their values.
    ///
    /// # Errors
    ///
    /// If the size is past the limits, or the stride or the buffer is too short.
    pub fn with_stride(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: usize,
    ) -> Result<Self, Error> {
        Self::with_format(bytes, width, height, stride, PixelFormat::Rgba)
    }

    /// The same in any format.
    ///
    /// ```
    /// use ellipse_raster::{Canvas, Color, Options, PixelFormat, Renderer, Shape};
    ///
    /// let mut mask = [0; 5];
    /// let shapes = [Shape::circle(2.0, 0.0, 1.0).with_fill(Color::WHITE)];
    /// let canvas = Canvas::with_format(&mut mask, 5, 1, 5, PixelFormat::Grey)?;
    /// Renderer::new().draw(&shapes, canvas, Options::new())?;
    /// assert_eq!(mask, [0, 255, 255, 255, 0]);
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the size is past the limits, or the stride or the buffer is too short.
    pub fn with_format(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let is_empty = Self::byte_len(width, height)? == 0;
        let row = width as usize * format.size();
        if stride < row {
            return Err(Error::StrideTooShort { stride, row });
        }
        let needed = if is_empty {
            0
        } else {
            stride.saturating_mul(height as usize - 1).saturating_add(row)
        };
        let len = bytes.len();
        let bytes = bytes.get_mut(..needed).ok_or(Error::BufferTooShort { len, needed })?;
        // A single row's stride means nothing, and must not overflow an offset.
        Ok(Self { bytes, width, height, stride: stride.min(needed), format, offset: [0; 2] })
    }

    /// A canvas of [labels](PixelFormat::Labels), for instance masks and picking.
    ///
    /// ```
    /// use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
    ///
    /// let shapes = [1.0, 3.0].map(|x| Shape::circle(x, 0.0, 1.0).with_fill(Color::WHITE));
    /// let (mut labels, mut density) = ([0; 6], [0.0; 6]);
    /// Renderer::new().draw(&shapes, Canvas::labels(&mut labels, 6, 1)?, Options::new())?;
    /// Renderer::new().draw(&shapes, Canvas::density(&mut density, 6, 1)?, Options::new())?;
    /// assert_eq!((labels, density), ([1, 1, 2, 2, 2, 0], [1.0, 1.0, 2.0, 1.0, 1.0, 0.0]));
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn labels(labels: &'a mut [u32], width: u32, height: u32) -> Result<Self, Error> {
        let canvas = Self::new(bytemuck::cast_slice_mut(labels), width, height)?;
        Ok(Self { format: PixelFormat::Labels, ..canvas })
    }

    /// A canvas of [density](PixelFormat::Density).
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn density(sums: &'a mut [f32], width: u32, height: u32) -> Result<Self, Error> {
        let canvas = Self::new(bytemuck::cast_slice_mut(sums), width, height)?;
        Ok(Self { format: PixelFormat::Density, ..canvas })
    }

    /// Makes it the tile of a larger picture whose first pixel is at (`x`, `y`). Tiles join exactly:
    /// no pixel depends on which tile draws it.
    ///
    /// ```
    /// use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
    ///
    /// let shapes = [Shape::circle(100_001.0, 50.0, 0.0).with_fill(Color::WHITE)];
    /// let mut labels = [0; 3];
    /// let tile = Canvas::labels(&mut labels, 3, 1)?.with_offset(100_000, 50)?;
    /// Renderer::new().draw(&shapes, tile, Options::new())?;
    /// assert_eq!(labels, [0, 1, 0]);
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either is past [`MAX_LENGTH`].
    pub fn with_offset(self, x: i32, y: i32) -> Result<Self, Error> {
        if x.unsigned_abs().max(y.unsigned_abs()) > MAX_LENGTH as u32 {
            return Err(Error::OffsetTooLarge([x, y]));
        }
        Ok(Self { offset: [x, y], ..self })
    }

    /// The bytes that [`new`](Self::new) needs. Ask before allocating for a size from outside.
    ///
    /// # Errors
    ///
    /// If the size is past [`MAX_CANVAS_SIDE`] or [`MAX_CANVAS_PIXELS`].
    pub fn byte_len(width: u32, height: u32) -> Result<usize, Error> {
        let pixels = u64::from(width) * u64::from(height);
        if width.max(height) > MAX_CANVAS_SIDE || pixels > MAX_CANVAS_PIXELS {
            return Err(Error::CanvasTooLarge { width, height });
        }
        Ok(pixels as usize * 4)
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// What it holds for each pixel.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// The coordinates of its first pixel.
    pub fn offset(&self) -> [i32; 2] {
        self.offset
    }

    /// The bytes of each row, from the top and without padding.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let row = self.width as usize * self.format.size();
        self.bytes.chunks_mut(self.stride.max(1)).map(move |padded| &mut padded[..row])
    }

    /// Lends the canvas to one draw call, and keeps it for the next.
    pub fn reborrow(&mut self) -> Canvas<'_> {
        Canvas { bytes: self.bytes, ..*self }
    }

    /// Some of its columns and rows, of which there is at least one each.
    pub(crate) fn part(&mut self, columns: Range<u32>, rows: Range<u32>) -> Canvas<'_> {
        let at = |x: u32, y: u32| y as usize * self.stride + x as usize * self.format.size();
        let extent = at(columns.start, rows.start)..at(columns.end, rows.end - 1);
        Canvas {
            bytes: &mut self.bytes[extent],
            width: columns.end - columns.start,
            height: rows.end - rows.start,
            offset: [self.offset[0] + columns.start as i32, self.offset[1] + rows.start as i32],
            ..*self
        }
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Canvas({}x{} {:?}, stride {})",
            self.width, self.height, self.format, self.stride
        )
    }
}
