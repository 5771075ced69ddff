//! Encoders for animations. They work on all cores, and hold only a few frames at a time, so memory
//! does not grow with length.

mod apng;
mod gif;
mod palette;
mod queue;
mod tiff;
mod y4m;

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use clap::ValueEnum;
use ellipse_raster::PixelFormat;
use ellipse_scene::{Size, export};

use queue::Queue;

use crate::Failure;
use crate::output::Stop;

/// The ffmpeg command that help and errors advise. It pads to even sides and converts to BT.709, so
/// that players show the right colours.
pub(crate) const FFMPEG: &str = "ffmpeg -i - -vf 'pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709' -colorspace bt709 -pix_fmt yuv420p";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Png,
    #[value(alias = "tif")]
    Tiff,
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

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Csv | Self::Svg)
    }

    pub(crate) fn is_animation(self) -> bool {
        matches!(self, Self::Tiff | Self::Apng | Self::Gif | Self::Y4m)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Clip {
    pub(crate) size: Size,
    /// The number of frames, if it is known from the start.
    pub(crate) frames: Option<u32>,
    pub(crate) fps: f64,
    /// The format of the pixels, which is RGBA unless they go to a TIFF.
    pub(crate) format: PixelFormat,
    /// Whether the pixels are colours, and every frame is sure to be opaque.
    pub(crate) is_opaque: bool,
}

impl Clip {
    /// Turns a canvas's bytes into what a file stores, in place. That is RGB if the clip is opaque,
    /// and otherwise RGBA with straight alpha. Labels and density stay as they are.
    fn samples(self, pixels: &mut [u8]) -> &[u8] {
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
    fn flatten(self, pixels: &mut [u8]) {
        if !self.is_opaque {
            export::flatten(pixels);
        }
    }
}

pub(crate) trait Encoder {
    /// Takes one frame as a canvas's bytes. It may change them, or swap them for another buffer.
    fn frame(&mut self, pixels: &mut Vec<u8>) -> io::Result<()>;
    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// Writes the frames that `feed` gives its encoder. Any format but GIF, Y4M and TIFF is an animated
/// PNG.
pub(crate) fn animation(
    format: Format,
    out: &mut dyn Write,
    clip: Clip,
    feed: impl FnOnce(&mut dyn Encoder) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let encode = |mut encoder: Box<dyn Encoder + '_>| {
        feed(&mut *encoder).and_then(|()| Ok(encoder.finish()?))
    };
    match format {
        Format::Gif => encode(Box::new(Queue::new(gif::Gif::start(out, clip)?, clip))),
        Format::Y4m => encode(Box::new(y4m::Y4m::start(out, clip)?)),
        // Each page is pointed to from the one before, which takes a file that can seek.
        Format::Tiff => {
            let mut spool = spool(|file| encode(Box::new(tiff::Tiff::start(file, clip)?)))?;
            spool.rewind()?;
            Ok(io::copy(&mut spool, out).map(drop)?)
        }
        _ if clip.frames.is_some() => {
            encode(Box::new(Queue::new(apng::Apng::start(out, clip, &mut 0)?, clip)))
        }
        // The count of frames comes first in the file, so they wait on the disk until it is known.
        _ => {
            let mut frames = 0;
            let spool = spool(|file| {
                encode(Box::new(Queue::new(apng::Apng::start(file, clip, &mut frames)?, clip)))
            })?;
            Ok(apng::copy_with_count(spool, frames, out)?)
        }
    }
}

/// Fills a temporary file. An error names the system's folder for those, because the output is not
/// at fault.
fn spool(fill: impl FnOnce(&mut File) -> Result<(), Stop>) -> Result<File, Stop> {
    let filled =
        tempfile::tempfile().map_err(Stop::Io).and_then(|mut file| fill(&mut file).map(|()| file));
    filled.map_err(|stop| match stop {
        Stop::Io(error)
            if error.kind() != io::ErrorKind::FileTooLarge || error.raw_os_error().is_some() =>
        {
            let folder = tempfile::env::temp_dir();
            Failure::Write(
                format!(
                    "a temporary file in {}, the folder that TMPDIR or TEMP names",
                    folder.display()
                ),
                error,
            )
            .into()
        }
        other => other,
    })
}
