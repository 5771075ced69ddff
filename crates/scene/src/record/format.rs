//! The formats that frames are saved in.

use std::path::Path;

/// The format of a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One picture.
    Png,
    /// A page for each frame, in colour or as labels or density.
    Tiff,
    /// An animated PNG.
    Apng,
    /// An animation of 256 colours a frame.
    Gif,
    /// Uncompressed video, for a video encoder to read.
    Y4m,
    /// One frame's shapes as a table.
    Csv,
    /// One frame's shapes as a drawing.
    Svg,
}

impl Format {
    /// Returns the format that has this extension, in any case.
    pub fn named(extension: &str) -> Option<Self> {
        Some(match &*extension.to_ascii_lowercase() {
            "png" => Self::Png,
            "tif" | "tiff" => Self::Tiff,
            "apng" => Self::Apng,
            "gif" => Self::Gif,
            "y4m" => Self::Y4m,
            "csv" => Self::Csv,
            "svg" => Self::Svg,
            _ => return None,
        })
    }

    /// Returns the format that a file's name ends in.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    /// Returns whether it holds shapes, and not pixels.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Csv | Self::Svg)
    }

    /// Returns whether one file holds many frames.
    pub fn is_animation(self) -> bool {
        matches!(self, Self::Tiff | Self::Apng | Self::Gif | Self::Y4m)
    }
}
