use std::io::{self, Write};

use super::clip::Clip;
use super::queue::Framewise;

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
        let mut encoder =
            gif::Encoder::new(out, clip.size.width as u16, clip.size.height as u16, &[])
                .map_err(to_io)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?;
        Ok(Self { encoder, clip, written: 0 })
    }
}

impl Framewise for Gif<'_> {
    type Compressed = gif::Frame<'static>;

    fn compress(clip: Clip, pixels: &mut [u8]) -> io::Result<Self::Compressed> {
        clip.flatten(pixels);
        let (palette, indices) = super::palette::quantise(pixels);
        let [width, height] = [clip.size.width, clip.size.height].map(|side| side as u16);
        let mut frame = gif::Frame::from_palette_pixels(width, height, indices, palette, None);
        frame.make_lzw_pre_encoded();
        Ok(frame)
    }

    fn write(&mut self, mut frame: Self::Compressed) -> io::Result<()> {
        // Delays are whole hundredths of a second. Rounding the running total keeps the pace.
        let hundredths = |frames: u32| (100.0 * f64::from(frames) / self.clip.fps).round();
        frame.delay = (hundredths(self.written + 1) - hundredths(self.written)).max(1.0) as u16;
        self.written += 1;
        self.encoder.write_lzw_pre_encoded_frame(&frame).map_err(to_io)
    }

    fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(to_io)
    }
}
