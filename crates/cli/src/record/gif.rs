use std::io::{self, Write};

use super::{Clip, Encoder};

pub(super) struct Gif<'a> {
    encoder: gif::Encoder<&'a mut dyn Write>,
    clip: Clip,
    written: u32,
}

fn to_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

impl<'a> Gif<'a> {
    pub(super) fn start(out: &'a mut dyn Write, clip: Clip) -> io::Result<Self> {
        if clip.fps > 50.0 {
            crate::terminal::tell(
                "warning: browsers slow down a GIF of more than 50 frames a second; try --fps 50",
            );
        }
        let mut encoder =
            gif::Encoder::new(out, clip.size.width as u16, clip.size.height as u16, &[])
                .map_err(to_io)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?;
        Ok(Self { encoder, clip, written: 0 })
    }
}

impl Encoder for Gif<'_> {
    fn frame(&mut self, pixels: &mut [u8]) -> io::Result<()> {
        ellipse_scene::export::flatten(pixels);
        let size = self.clip.size;
        let (palette, indices) = super::palette::quantise(pixels);
        let mut frame = gif::Frame::from_palette_pixels(
            size.width as u16,
            size.height as u16,
            indices,
            palette,
            None,
        );
        // Delays are whole hundredths of a second. Rounding the running total keeps the pace.
        let hundredths = |frames: u32| (100.0 * f64::from(frames) / self.clip.fps).round();
        frame.delay = (hundredths(self.written + 1) - hundredths(self.written)).max(1.0) as u16;
        self.written += 1;
        self.encoder.write_frame(&frame).map_err(to_io)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(to_io)
    }
}
