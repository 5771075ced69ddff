use std::io::{self, Write};

use super::pixels::unpremultiply;
use crate::Size;

/// Writes a canvas's premultiplied RGBA bytes as a PNG with straight alpha.
///
/// # Errors
///
/// Fails if writing to `out` fails, if `pixels` does not have exactly that size, or if the size is
/// zero.
pub fn write_png(out: impl Write, pixels: &[u8], size: Size) -> io::Result<()> {
    let row_len = 4 * size.width as usize;
    if row_len.checked_mul(size.height as usize) != Some(pixels.len()) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("{} bytes are not a picture of {size}", pixels.len()),
        ));
    }
    let mut encoder = png::Encoder::new(out, size.width, size.height);
    encoder.set_color(png::ColorType::Rgba);
    // Past 16 MiB, thorough compression takes far longer than drawing.
    encoder.set_compression(if pixels.len() > 16 << 20 {
        png::Compression::Fast
    } else {
        png::Compression::Balanced
    });
    let write = || {
        let mut writer = encoder.write_header()?;
        // Convert one row at a time, because a copy of the canvas may not fit in memory.
        let (mut stream, mut straight) =
            (writer.stream_writer_with_size(1 << 16)?, vec![0; row_len]);
        for row in pixels.chunks(row_len) {
            straight.copy_from_slice(row);
            unpremultiply(&mut straight);
            stream.write_all(&straight)?;
        }
        stream.finish()?;
        writer.finish()
    };
    write().map_err(|error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::new(io::ErrorKind::InvalidInput, other),
    })
}
