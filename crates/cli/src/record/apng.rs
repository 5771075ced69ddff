use std::io::{self, Write};

use super::{Clip, Encoder};

pub(super) struct Apng<'a>(png::Writer<&'a mut dyn Write>);

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn to_io(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

impl<'a> Apng<'a> {
    pub(super) fn start(out: &'a mut dyn Write, clip: Clip) -> io::Result<Self> {
        let mut encoder = png::Encoder::new(out, clip.size.width, clip.size.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_animated(clip.frames, 0).map_err(to_io)?;
        // A delay is a fraction of two 16-bit numbers.
        let fits = |scale: &f64| clip.fps * scale <= f64::from(u16::MAX);
        let scale = if clip.fps.fract() == 0.0 {
            1.0
        } else {
            [1000.0, 100.0].into_iter().find(fits).unwrap_or(10.0)
        };
        encoder.set_frame_delay(scale as u16, (clip.fps * scale).round() as u16).map_err(to_io)?;
        encoder.write_header().map(Self).map_err(to_io)
    }
}

impl Encoder for Apng<'_> {
    fn frame(&mut self, pixels: &mut [u8]) -> io::Result<()> {
        ellipse_scene::export::unpremultiply(pixels);
        self.0.write_image_data(pixels).map_err(to_io)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.0.finish().map_err(to_io)
    }
}
