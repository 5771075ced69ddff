//! What all encoders know of an animation.

use std::io;

use ellipse_raster::PixelFormat;

use crate::{Size, export};

#[derive(Clone, Copy)]
pub(super) struct Clip {
    pub(super) size: Size,
    /// The number of frames, if it is known from the start.
    pub(super) frames: Option<u32>,
    pub(super) fps: f64,
    /// The format of the pixels, which is RGBA unless they go to a TIFF.
    pub(super) format: PixelFormat,
    /// Whether the pixels are colours, and every frame is sure to be opaque.
    pub(super) is_opaque: bool,
}

impl Clip {
    /// Turns a canvas's bytes into what a file stores, in place. That is RGB if the clip is opaque,
    /// and otherwise RGBA with straight alpha. Labels and density stay as they are.
    pub(super) fn samples(self, pixels: &mut [u8]) -> &[u8] {
        if self.is_opaque {
            let count = pixels.len() / 4;
            (0..count).for_each(|index| pixels.copy_within(4 * index..4 * index + 3, 3 * index));
            return &pixels[..3 * count];
        }
        if self.format.is_color() {
            export::unpremultiply(pixels);
        }
        pixels
    }

    /// Puts white behind a frame, for the formats that have no alpha.
    pub(super) fn flatten(self, pixels: &mut [u8]) {
        if !self.is_opaque {
            export::flatten(pixels);
        }
    }
}

pub(super) trait Encoder {
    /// Takes one frame as a canvas's bytes. It may change them, or swap them for another buffer.
    fn frame(&mut self, pixels: &mut Vec<u8>) -> io::Result<()>;
    fn finish(self: Box<Self>) -> io::Result<()>;
}
