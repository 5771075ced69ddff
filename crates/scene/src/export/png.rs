//! A PNG, compressed on all cores.
//!
//! The picture is cut into strips of rows. Each is compressed by itself and ends on a whole byte,
//! so the strips join into the one zlib stream that a PNG holds.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;

use super::pixels::unpremultiply;
use crate::Size;

/// The number of the canvas's bytes in a strip. It does not depend on the threads, so neither does
/// the file.
const STRIP_BYTES: usize = 1 << 19;
/// With the Sub filter, level 2 is within 15% of the size of level 6 with adaptive filters, and 7
/// times as fast. Level 1 makes files up to 60% larger, and level 3 takes half as long again.
const LEVEL: Compression = Compression::new(2);
/// The number of the filter that stores each byte less the one of the pixel to its left.
const SUB_FILTER: u8 = 1;
const ZLIB_HEADER: [u8; 2] = [0x78, 0x5e];
/// An empty block that is marked as the last one.
const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

/// Writes a canvas's premultiplied RGBA bytes as a PNG with straight alpha, or without alpha if
/// every pixel is opaque. It compresses in the caller's rayon pool.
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
    let is_opaque = pixels.par_chunks(STRIP_BYTES).all(|strip| {
        strip.as_chunks().0.iter().fold(u32::MAX, |all, &pixel| all & u32::from_le_bytes(pixel))
            >> 24
            == 255
    });
    let mut encoder = png::Encoder::new(out, size.width, size.height);
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    let write = || {
        let mut writer = encoder.write_header()?;
        writer.write_chunk(png::chunk::IDAT, &ZLIB_HEADER)?;
        let (strip_len, mut checksum) =
            (STRIP_BYTES.next_multiple_of(row_len), simd_adler32::Adler32::new());
        // Take a few strips at a time, because a copy of the canvas may not fit in memory.
        for strips in pixels.chunks(strip_len * 16 * rayon::current_num_threads()) {
            let strips = strips.par_chunks(strip_len).with_max_len(1).map(|strip| {
                let filtered = filter(strip, row_len, is_opaque);
                compress(&filtered).map(|compressed| (filtered, compressed))
            });
            for (filtered, compressed) in strips.collect::<io::Result<Vec<_>>>()? {
                checksum.write(&filtered);
                writer.write_chunk(png::chunk::IDAT, &compressed)?;
            }
        }
        writer.write_chunk(
            png::chunk::IDAT,
            &[&LAST_BLOCK[..], &checksum.finish().to_be_bytes()].concat(),
        )?;
        writer.finish()
    };
    write().map_err(|error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::new(io::ErrorKind::InvalidInput, other),
    })
}

/// Returns the rows of a strip as a PNG stores them before compression.
fn filter(strip: &[u8], row_len: usize, is_opaque: bool) -> Vec<u8> {
    let (channels, mut samples) = (if is_opaque { 3 } else { 4 }, vec![0; row_len]);
    let mut filtered = Vec::with_capacity(strip.len() + strip.len() / row_len);
    for row in strip.chunks(row_len) {
        if is_opaque {
            for (rgb, &[red, green, blue, _]) in
                samples.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0)
            {
                *rgb = [red, green, blue];
            }
        } else {
            samples.copy_from_slice(row);
            unpremultiply(&mut samples);
        }
        let samples = &samples[..row_len / 4 * channels];
        filtered.push(SUB_FILTER);
        filtered.extend_from_slice(&samples[..channels]);
        filtered.extend(
            samples[channels..]
                .iter()
                .zip(samples)
                .map(|(sample, left)| sample.wrapping_sub(*left)),
        );
    }
    filtered
}

/// Returns deflate blocks that end on a whole byte, and of which none is marked as the last.
fn compress(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::with_capacity(bytes.len() / 4), LEVEL);
    encoder.write_all(bytes)?;
    encoder.flush()?;
    Ok(std::mem::take(encoder.get_mut()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_join_into_a_png_that_does_not_depend_on_the_threads() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (width, height, last_alpha) in
            [(1, 1, 255), (701, 500, 255), (701, 500, 128), (3000, 900, 0)]
        {
            let mut pixels: Vec<_> =
                (0..width * height).flat_map(|_| [rng.u8(..2), rng.u8(..), 9, 255]).collect();
            *pixels.last_chunk_mut().unwrap() = [0, last_alpha, 0, last_alpha];
            let [file, again] = [1, 3].map(|threads| {
                let (pool, mut file) = (
                    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(),
                    Vec::new(),
                );
                pool.install(|| write_png(&mut file, &pixels, Size::new(width, height))).unwrap();
                file
            });
            assert!(file == again);

            let mut decoder = png::Decoder::new(io::Cursor::new(&file));
            decoder.ignore_checksums(false);
            let mut reader = decoder.read_info().unwrap();
            let mut samples = vec![0; reader.output_buffer_size().unwrap()];
            let channels = reader.next_frame(&mut samples).unwrap().color_type.samples();
            assert_eq!(channels, if last_alpha == 255 { 3 } else { 4 });
            unpremultiply(&mut pixels);
            assert!(samples.chunks(channels).eq(pixels.chunks(4).map(|pixel| &pixel[..channels])));
        }
    }
}
