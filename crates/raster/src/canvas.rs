use std::fmt;

use crate::Error;

/// The largest width or height of a canvas.
pub const MAX_CANVAS_SIDE: u32 = 32_768;
/// The most pixels in a canvas, 2²⁸.
pub const MAX_CANVAS_PIXELS: u64 = 1 << 28;

/// Borrowed pixels to draw on: rows of red, green, blue and alpha bytes, with premultiplied alpha.
///
/// Opaque pixels are the same premultiplied or not. The buffer needs no alignment.
pub struct Canvas<'a> {
    /// From the first pixel to the last, so the last row has no padding.
    pub(crate) bytes: &'a mut [u8],
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) stride: usize,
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
        let is_empty = Self::byte_len(width, height)? == 0;
        let row = width as usize * 4;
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
        Ok(Self { bytes, width, height, stride: stride.min(needed) })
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

    /// The bytes of each row, from the top and without padding.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let row = self.width as usize * 4;
        self.bytes.chunks_mut(self.stride.max(1)).map(move |padded| &mut padded[..row])
    }

    /// Lends the canvas to one draw call, and keeps it for the next.
    pub fn reborrow(&mut self) -> Canvas<'_> {
        Canvas { bytes: self.bytes, ..*self }
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({}x{}, stride {})", self.width, self.height, self.stride)
    }
}
