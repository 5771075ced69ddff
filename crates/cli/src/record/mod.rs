//! Encoders for animations. Each takes one frame at a time, so memory does not grow with length.

mod apng;
mod gif;
mod y4m;

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use ellipse_scene::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Png,
    Apng,
    Gif,
    Y4m,
    Csv,
    Svg,
}

impl Format {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Clip {
    pub(crate) size: Size,
    pub(crate) frames: u32,
    pub(crate) fps: f64,
}

pub(crate) trait Encoder {
    /// Takes premultiplied RGBA, which it may change.
    fn frame(&mut self, pixels: &mut [u8]) -> io::Result<()>;
    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// Starts an animation. Any format but GIF and Y4M gives an animated PNG.
pub(crate) fn start<'a>(
    format: Format,
    out: &'a mut dyn Write,
    clip: Clip,
) -> io::Result<Box<dyn Encoder + 'a>> {
    Ok(match format {
        Format::Gif => Box::new(gif::Gif::start(out, clip)?),
        Format::Y4m => Box::new(y4m::Y4m::start(out, clip)?),
        _ => Box::new(apng::Apng::start(out, clip)?),
    })
}
