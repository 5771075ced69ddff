//! An animated PNG. Each frame is compressed as a PNG of its own, whose data then moves into the
//! animation.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use png::chunk;

use super::clip::Clip;
use super::queue::Framewise;

pub(super) struct Apng<'a> {
    writer: png::Writer<&'a mut dyn Write>,
    /// What comes before each frame's data: its size, its delay and its number among the chunks.
    control: png::FrameControl,
    written: &'a mut u32,
}

/// Converts an error and keeps its I/O kind, by which a closed pipe is recognised.
fn to_io(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

fn encoder<W: Write>(out: W, clip: Clip) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, clip.size.width, clip.size.height);
    encoder.set_color(if clip.is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(png::Compression::Fast);
    encoder
}

/// Returns the name and the data of each chunk in `bytes`.
fn chunks(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let (len, rest) = bytes.split_first_chunk()?;
        let (named, rest) = rest.split_at_checked(4 + u32::from_be_bytes(*len) as usize)?;
        // A checksum of four bytes ends the chunk.
        bytes = rest.get(4..)?;
        Some(named.split_at(4))
    })
}

impl<'a> Apng<'a> {
    /// Starts an animation, which counts its frames in `written`.
    pub(super) fn start(
        out: &'a mut dyn Write,
        clip: Clip,
        written: &'a mut u32,
    ) -> io::Result<Self> {
        let mut writer = encoder(out, clip).write_header().map_err(to_io)?;
        // Zero plays mean that it repeats without end.
        let frames_and_plays = [clip.frames.unwrap_or(u32::MAX), 0].map(u32::to_be_bytes);
        writer.write_chunk(chunk::acTL, frames_and_plays.as_flattened()).map_err(to_io)?;
        // A delay is a fraction of two 16-bit numbers.
        let fits = |scale: &f64| clip.fps * scale <= f64::from(u16::MAX);
        let scale = if clip.fps.fract() == 0.0 {
            1.0
        } else {
            [1000.0, 100.0].into_iter().find(fits).unwrap_or(10.0)
        };
        let control = png::FrameControl {
            width: clip.size.width,
            height: clip.size.height,
            delay_num: scale as u16,
            delay_den: (clip.fps * scale).round() as u16,
            ..Default::default()
        };
        Ok(Self { writer, control, written })
    }

    fn write_frame(&mut self, picture: &[u8]) -> Result<(), png::EncodingError> {
        let mut control = Vec::new();
        self.control.encode(&mut control)?;
        chunks(&control).try_for_each(|(_, data)| self.writer.write_chunk(chunk::fcTL, data))?;
        self.control.inc_seq_num(1);
        // The chunks of a picture follow its signature of eight bytes.
        for (_, data) in chunks(&picture[8..]).filter(|(name, _)| *name == chunk::IDAT.0) {
            if *self.written == 0 {
                self.writer.write_chunk(chunk::IDAT, data)?;
            } else {
                let numbered = [&self.control.sequence_number.to_be_bytes(), data].concat();
                self.writer.write_chunk(chunk::fdAT, &numbered)?;
                self.control.inc_seq_num(1);
            }
        }
        *self.written += 1;
        Ok(())
    }
}

impl Framewise for Apng<'_> {
    type Compressed = Vec<u8>;

    fn compress(clip: Clip, pixels: &mut [u8]) -> io::Result<Vec<u8>> {
        let mut picture = Vec::new();
        let writer = encoder(&mut picture, clip).write_header();
        writer
            .and_then(|mut writer| writer.write_image_data(clip.samples(pixels)))
            .map_err(to_io)?;
        Ok(picture)
    }

    fn write(&mut self, picture: Vec<u8>) -> io::Result<()> {
        self.write_frame(&picture).map_err(to_io)
    }

    fn finish(self) -> io::Result<()> {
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
