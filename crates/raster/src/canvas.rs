use std::fmt;
use std::ops::Range;

use crate::color::Packed;
use crate::paint::Compositor;
use crate::{Blend, Color, Error, MAX_LENGTH};

/// The largest width or height of a canvas, in pixels.
pub const MAX_CANVAS_SIDE: u32 = 32_768;
/// The most pixels that a canvas may have, which is 2²⁸.
pub const MAX_CANVAS_PIXELS: u64 = 1 << 28;

/// What a [`Canvas`] holds for each pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Red, green, blue and alpha bytes, with premultiplied alpha.
    #[default]
    Rgba,
    /// Blue, green, red and alpha bytes, with premultiplied alpha. On a little-endian processor
    /// that is the word `0xAARRGGBB`, which softbuffer and most window systems use.
    Bgra,
    /// One byte, which blends as a channel of an opaque pixel would. A colour counts as its luma,
    /// `(54 r + 183 g + 19 b) / 256`, so white shapes on black give a mask.
    Grey,
    /// A `u32` that names the last shape to cover the pixel, as its index plus 1 or by [your own
    /// label](crate::Batch::with_labels). A smooth shape must cover at least half of the pixel.
    /// Paint with an alpha of 0 is left out. Any other alpha, and the blend mode, make no
    /// difference.
    Labels,
    /// An `f32` that sums how much of the pixel each shape covers, times [its
    /// weight](crate::Batch::with_weights). Paint counts as it does for labels.
    Density,
    /// Red, green and blue bytes, which blend as those of an opaque pixel would.
    Rgb,
    /// Red, green, blue and alpha bytes with straight alpha, as PNG and NumPy have them. Pixels
    /// that no shape changes keep their exact values.
    StraightRgba,
    /// Eight bytes: the [density](Self::Density) as an `f32`, and then the red, green and blue of
    /// the [mean colour](Blend::Average) and the byte 255. A shape counts once, with the colour of
    /// its fill or else of its stroke. A draw call replaces what the canvas held, and ignores
    /// weights and gradients.
    ColorDensity,
}

impl PixelFormat {
    /// Returns the number of bytes in one pixel.
    pub const fn size(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::Rgb => 3,
            Self::ColorDensity => 8,
            _ => 4,
        }
    }

    /// Returns the format that colours are encoded for.
    pub(crate) const fn painted(self) -> Self {
        if matches!(self, Self::Rgb | Self::StraightRgba) { Self::Rgba } else { self }
    }

    /// Returns whether the format holds colours, which all do but labels and density.
    pub const fn is_color(self) -> bool {
        !matches!(self, Self::Labels | Self::Density | Self::ColorDensity)
    }

    /// Converts a premultiplied RGBA pixel to this format. The result is in the first
    /// [`size`](Self::size) bytes, and is zero for labels and density.
    #[inline]
    pub fn encode(self, pixel: [u8; 4]) -> [u8; 4] {
        if self == Self::StraightRgba {
            return Color::from_premultiplied(pixel).into();
        }
        let word = Compositor::new(self, Blend::Over).encode(Packed(u32::from_le_bytes(pixel)), 0);
        if self.is_color() { word.0.to_le_bytes() } else { [0; 4] }
    }
}

/// A borrowed buffer of pixels to draw on. By default it holds rows of red, green, blue and alpha
/// bytes with premultiplied alpha. See [`PixelFormat`] for the other formats.
///
/// Opaque pixels are the same premultiplied or not. The buffer needs no alignment.
#[doc(alias = "Pixmap", alias = "Surface", alias = "Framebuffer")]
pub struct Canvas<'a> {
    /// The bytes from the first pixel to the last, so the last row has no padding.
    pub(crate) bytes: &'a mut [u8],
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) stride: usize,
    pub(crate) format: PixelFormat,
    pub(crate) offset: [i32; 2],
}

impl<'a> Canvas<'a> {
    /// Creates an RGBA canvas whose rows follow each other without padding.
    ///
    /// # Errors
    ///
    /// Fails if the size is past [the limits](Self::byte_len), or the buffer is too short.
    pub fn new(bytes: &'a mut [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::with_stride(bytes, width, height, (width as usize).saturating_mul(4))
    }

    /// Creates an RGBA canvas whose rows start `stride` bytes apart. The bytes between rows keep
    /// their values.
    ///
    /// # Errors
    ///
    /// Fails if the size is past [the limits](Self::byte_len), or the stride or the buffer is too
    /// short.
    pub fn with_stride(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: usize,
    ) -> Result<Self, Error> {
        Self::with_format(bytes, width, height, stride, PixelFormat::Rgba)
    }

    /// Creates a canvas in any pixel format, whose rows start `stride` bytes apart.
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
    /// Fails if the size is past [the limits](Self::byte_len), or the stride or the buffer is too
    /// short.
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
        // With a single row any stride is valid, so limit it to keep addresses from overflowing.
        Ok(Self { bytes, width, height, stride: stride.min(needed), format, offset: [0; 2] })
    }

    /// Creates a canvas of [labels](PixelFormat::Labels), for instance masks and for finding the
    /// shape under a pointer.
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
    /// Fails if the size is past [the limits](Self::byte_len), or the buffer is too short.
    pub fn labels(labels: &'a mut [u32], width: u32, height: u32) -> Result<Self, Error> {
        let canvas = Self::new(bytemuck::cast_slice_mut(labels), width, height)?;
        Ok(Self { format: PixelFormat::Labels, ..canvas })
    }

    /// Creates a canvas of [density](PixelFormat::Density), which counts the shapes on each pixel.
    ///
    /// # Errors
    ///
    /// Fails if the size is past [the limits](Self::byte_len), or the buffer is too short.
    pub fn density(sums: &'a mut [f32], width: u32, height: u32) -> Result<Self, Error> {
        let canvas = Self::new(bytemuck::cast_slice_mut(sums), width, height)?;
        Ok(Self { format: PixelFormat::Density, ..canvas })
    }

    /// Makes the canvas one tile of a larger picture, with its first pixel at (`x`, `y`). Tiles
    /// join exactly, because no pixel depends on which tile draws it.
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
    /// Fails if `x` or `y` is past [`MAX_LENGTH`] in either direction.
    pub fn with_offset(self, x: i32, y: i32) -> Result<Self, Error> {
        if x.unsigned_abs().max(y.unsigned_abs()) > MAX_LENGTH as u32 {
            return Err(Error::OffsetTooLarge([x, y]));
        }
        Ok(Self { offset: [x, y], ..self })
    }

    /// Returns the number of bytes that an RGBA canvas of this size needs. Call it to check a size
    /// from outside before you allocate.
    ///
    /// # Errors
    ///
    /// Fails if the size is past [`MAX_CANVAS_SIDE`] or [`MAX_CANVAS_PIXELS`].
    pub fn byte_len(width: u32, height: u32) -> Result<usize, Error> {
        let pixels = u64::from(width) * u64::from(height);
        if width.max(height) > MAX_CANVAS_SIDE || pixels > MAX_CANVAS_PIXELS {
            return Err(Error::CanvasTooLarge { width, height });
        }
        Ok(pixels as usize * 4)
    }

    /// Returns the width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Returns the height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Returns what the canvas holds for each pixel.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// Returns the coordinates of the first pixel, as set by [`with_offset`](Self::with_offset).
    pub fn offset(&self) -> [i32; 2] {
        self.offset
    }

    /// Returns the bytes of each row, from the top and without padding.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let row = self.width as usize * self.format.size();
        self.bytes.chunks_mut(self.stride.max(1)).map(move |padded| &mut padded[..row])
    }

    /// Lends the canvas to one draw call, so that you can use it again afterwards.
    pub fn reborrow(&mut self) -> Canvas<'_> {
        Canvas { bytes: self.bytes, ..*self }
    }

    /// Returns a rectangle of the canvas, which must not be empty.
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
