//! The format that an output's name asks for, and what that cannot hold.

use std::io::IsTerminal;
use std::path::Path;

use ellipse_scene::record::{self, Format};

use crate::Failure;
use crate::arguments::{FFMPEG, Render};

pub(super) fn format(arguments: &Render, is_series: bool) -> Result<Format, Failure> {
    let (path, is_stdout) = (arguments.output.as_path(), record::is_stdout(&arguments.output));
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
    if arguments.labels && format != Format::Tiff {
        return refuse("--labels writes 32-bit numbers, which need a .tif file");
    }
    if arguments.shared.density && format.is_text() {
        return refuse("--density makes a picture, and a CSV or SVG file holds shapes");
    }
    if is_stdout && !format.is_text() && std::io::stdout().is_terminal() {
        return refuse("standard output is a terminal; send it to a file or a program");
    }
    Ok(format)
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
