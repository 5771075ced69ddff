use std::fs::File;
use std::io::{self, Read, Seek, Write};

use super::{Clip, Encoder};

pub(super) struct Apng<'a> {
    writer: png::Writer<&'a mut dyn Write>,
    written: &'a mut u32,
}

/// Converts an error and keeps its I/O kind, by which a closed pipe is recognised.
fn to_io(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

impl<'a> Apng<'a> {
    /// Starts an animation, which counts its frames in `written`.
    pub(super) fn start(
        out: &'a mut dyn Write,
        clip: Clip,
        written: &'a mut u32,
    ) -> io::Result<Self> {
        let mut encoder = png::Encoder::new(out, clip.size.width, clip.size.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_animated(clip.frames.unwrap_or(u32::MAX), 0).map_err(to_io)?;
        // A delay is a fraction of two 16-bit numbers.
        let fits = |scale: &f64| clip.fps * scale <= f64::from(u16::MAX);
        let scale = if clip.fps.fract() == 0.0 {
            1.0
        } else {
            [1000.0, 100.0].into_iter().find(fits).unwrap_or(10.0)
        };
        encoder.set_frame_delay(scale as u16, (clip.fps * scale).round() as u16).map_err(to_io)?;
        encoder.write_header().map(|writer| Self { writer, written }).map_err(to_io)
    }
}

impl Encoder for Apng<'_> {
    fn frame(&mut self, pixels: &mut [u8]) -> io::Result<()> {
        ellipse_scene::export::unpremultiply(pixels);
        *self.written += 1;
        self.writer.write_image_data(pixels).map_err(to_io)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.writer.finish().map_err(to_io)
    }
}

/// Copies an animation, and corrects the count of frames in its `acTL` chunk.
pub(super) fn copy_with_count(mut file: File, frames: u32, out: &mut dyn Write) -> io::Result<()> {
    let mut head = Vec::new();
    file.rewind()?;
    (&mut file).take(256).read_to_end(&mut head)?;
    // The chunk holds its name, the number of frames, the number of plays, and a checksum of those.
    let at = head.windows(4).position(|name| name == b"acTL");
    let chunk = at.and_then(|at| head.get_mut(at..at + 16)).ok_or(io::ErrorKind::InvalidData)?;
    chunk[4..8].copy_from_slice(&frames.to_be_bytes());
    let checksum = crc32fast::hash(&chunk[..12]);
    chunk[12..].copy_from_slice(&checksum.to_be_bytes());
    io::copy(&mut head.as_slice().chain(file), out).map(drop)
}
