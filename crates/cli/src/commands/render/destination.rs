//! What an output's name says: the format, and whether each frame gets a file.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use crate::arguments::Render;
use crate::record::{FFMPEG, Format};
use crate::{Failure, output};

pub(super) struct Destination<'a> {
    pub(super) path: &'a Path,
    pub(super) format: Format,
    pub(super) pattern: Option<Pattern<'a>>,
}

impl<'a> Destination<'a> {
    pub(super) fn of(arguments: &'a Render) -> Result<Self, Failure> {
        let (path, is_stdout) = (arguments.output.as_path(), output::is_stdout(&arguments.output));
        let is_series = arguments.frames.is_some() || arguments.shared.play.is_some();
        // For one picture, a name such as `100%done.png` is just a name.
        let pattern = Pattern::of(path).filter(|pattern| is_series || pattern.has_leading_zero);
        let on_stdout = is_stdout.then_some(match (arguments.labels, is_series) {
            (true, _) => Format::Tiff,
            (_, true) => Format::Y4m,
            _ => Format::Png,
        });
        let format = arguments
            .format
            .or(Format::of_path(path))
            .or(on_stdout)
            .ok_or_else(|| unknown_format(path))?;
        let refuse = |text: &str| Err(Failure::Usage(text.to_owned()));
        if format.is_text() && pattern.is_none() && arguments.frames > Some(1) {
            return refuse(
                "a CSV or SVG file holds one frame; for one file a frame, put %04d in the name",
            );
        }
        if arguments.labels && format != Format::Tiff {
            return refuse("--labels writes 32-bit numbers, which need a .tif file");
        }
        if arguments.shared.density && format.is_text() {
            return refuse("--density makes a picture, and a CSV or SVG file holds shapes");
        }
        if is_stdout && !format.is_text() && std::io::stdout().is_terminal() {
            return refuse("standard output is a terminal; send it to a file or a program");
        }
        if pattern.is_some() && (arguments.time * arguments.fps).round() < 0.0 {
            return refuse(
                "numbered files count from time 0, so --time must not be negative for them",
            );
        }
        Ok(Self { path, format, pattern })
    }

    pub(super) fn holds_many(&self) -> bool {
        self.pattern.is_some() || self.format.is_animation()
    }
}

fn unknown_format(path: &Path) -> Failure {
    let (name, extension) =
        (path.display(), path.extension().unwrap_or_default().to_ascii_lowercase());
    Failure::Usage(match extension.to_str().unwrap_or_default() {
        "mp4" | "m4v" | "mov" | "mkv" | "webm" | "avi" => format!(
            "{name} needs a video encoder; pipe the frames to ffmpeg:\n  ellipses render SCENE --frames 300 -o - | {FFMPEG} {name}"
        ),
        kind @ ("jpg" | "jpeg" | "webp" | "avif") => format!(
            "{kind} is not written, as it would blur exact pixels; use -o {}, and convert that if need be",
            path.with_extension("png").display()
        ),
        _ => format!(
            "cannot tell the format of {name}; end it in .png, .tif, .gif, .apng, .y4m, .csv or .svg, or give --format"
        ),
    })
}

/// A file name with `%d`, `%4d` or `%04d` in it. As in ffmpeg, numbers are padded with zeros.
pub(super) struct Pattern<'a> {
    path: &'a Path,
    before: &'a str,
    digits: usize,
    has_leading_zero: bool,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    fn of(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let is_width = width.len() <= 3 && width.bytes().all(|byte| byte.is_ascii_digit());
            let (digits, has_leading_zero) = (width.parse().unwrap_or(0), width.starts_with('0'));
            is_width.then_some(Self { path, before: &name[..at], digits, has_leading_zero, after })
        })
    }

    pub(super) fn path(&self, number: u64) -> PathBuf {
        let Self { path, before, digits, after, .. } = *self;
        path.with_file_name(format!("{before}{number:0digits$}{after}"))
    }
}
