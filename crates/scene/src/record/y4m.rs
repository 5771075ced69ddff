//! Raw video, in full colour resolution so that one-pixel outlines keep their hue.

use std::io::{self, Write};

use rayon::prelude::*;

use super::clip::{Clip, Encoder};

/// The weights of red, green and blue times 2¹⁶, and the offset, for Y, Cb and Cr. They are those
/// of BT.601 in limited range, which players assume for this format.
const PLANES: [([i32; 3], i32); 3] = [
    ([16_829, 33_039, 6_416], 16),
    ([-9_714, -19_070, 28_784], 128),
    ([28_784, -24_103, -4_681], 128),
];

/// The number of pixels that one thread converts at a time.
const TASK: usize = 1 << 16;

pub(super) struct Y4m<'a> {
    out: &'a mut dyn Write,
    clip: Clip,
    plane: Vec<u8>,
}

impl<'a> Y4m<'a> {
    pub(super) fn start(out: &'a mut dyn Write, clip: Clip) -> io::Result<Self> {
        let Clip { size, fps, .. } = clip;
        let scale = if fps.fract() == 0.0 { 1.0 } else { 1000.0 };
        writeln!(
            out,
            "YUV4MPEG2 W{} H{} F{}:{scale} Ip A1:1 C444 XCOLORRANGE=LIMITED",
            size.width,
            size.height,
            (fps * scale).round()
        )?;
        Ok(Self { out, clip, plane: Vec::new() })
    }
}

impl Encoder for Y4m<'_> {
    fn frame(&mut self, pixels: &mut Vec<u8>) -> io::Result<()> {
        let clip = self.clip;
        pixels.par_chunks_mut(4 * TASK).for_each(|pixels| clip.flatten(pixels));
        self.plane.resize(pixels.len() / 4, 0);
        self.out.write_all(b"FRAME\n")?;
        for ([red, green, blue], offset) in PLANES {
            let sample = |&[r, g, b, _]: &[u8; 4]| {
                let sum = red * i32::from(r) + green * i32::from(g) + blue * i32::from(b);
                (((sum + (1 << 15)) >> 16) + offset) as u8
            };
            self.plane.par_chunks_mut(TASK).zip(pixels.as_chunks().0.par_chunks(TASK)).for_each(
                |(plane, pixels)| {
                    plane
                        .iter_mut()
                        .zip(pixels)
                        .for_each(|(stored, pixel)| *stored = sample(pixel));
                },
            );
            self.out.write_all(&self.plane)?;
        }
        // Flush, because the next frame may be long in coming.
        self.out.flush()
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.out.flush()
    }
}
