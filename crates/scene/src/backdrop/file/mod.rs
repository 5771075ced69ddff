//! Backdrops from PNG, JPEG and TIFF files.

mod common;
mod samples;
mod stack;
mod tiff_page;

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use stack::TiffPages;

use super::{Backdrop, Calibration, Pages, Picture, Stack, allocate};
use crate::{Error, Problem};

impl Backdrop {
    /// Reads a PNG, JPEG or TIFF file. EXIF rotation is ignored, as it is by the tools that measure
    /// pictures.
    ///
    /// A picture of more than 8 bits is stretched so that all but its very darkest and brightest
    /// pixels span black to white, unless they already span half of their type's range. A stack
    /// shows its first page, and its other pages follow the frames of a table that is
    /// [played](crate::Settings::play).
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or decoded, or is larger than a canvas may be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let open = || {
            let mut file = BufReader::new(File::open(path)?);
            if !stack::is_tiff(file.fill_buf()?) {
                return Ok(Self { picture: common::decode(file)?, stack: None });
            }
            let (stack, picture) = TiffPages::open(&name, file)?;
            Ok(Self { picture, stack: Some(Arc::new(stack)) })
        };
        open().map_err(|problem: Problem| problem.in_file(&name))
    }
}

/// Makes the error for a picture that cannot be decoded, with advice on converting it.
fn undecodable(cause: impl fmt::Display) -> Problem {
    Problem::Image(format!(
        "{cause}; open it in ImageJ or another viewer, and save it as PNG or uncompressed TIFF"
    ))
}
