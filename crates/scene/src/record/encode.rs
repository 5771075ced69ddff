//! Encoders for animations. They work on all cores, and hold only a few frames at a time, so memory
//! does not grow with length.

use std::fs::File;
use std::io::{self, Seek, Write};

use super::clip::{Clip, Encoder};
use super::error::{Error, Stop};
use super::format::Format;
use super::queue::Queue;
use super::{apng, gif, tiff, y4m};

/// Writes the frames that `feed` gives its encoder. Any format but GIF, Y4M and TIFF is an animated
/// PNG.
pub(super) fn animation<E: From<Error>>(
    format: Format,
    out: &mut dyn Write,
    clip: Clip,
    feed: impl FnOnce(&mut dyn Encoder) -> Result<(), Stop<E>>,
) -> Result<(), Stop<E>> {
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
fn spool<E: From<Error>>(
    fill: impl FnOnce(&mut File) -> Result<(), Stop<E>>,
) -> Result<File, Stop<E>> {
    let filled =
        tempfile::tempfile().map_err(Stop::Io).and_then(|mut file| fill(&mut file).map(|()| file));
    filled.map_err(|stop| match stop {
        Stop::Io(error)
            if error.kind() != io::ErrorKind::FileTooLarge || error.raw_os_error().is_some() =>
        {
            let folder = tempfile::env::temp_dir();
            let name = format!(
                "a temporary file in {}, the folder that TMPDIR or TEMP names",
                folder.display()
            );
            Stop::Other(Error::Write(name, error).into())
        }
        other => other,
    })
}
