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
    /// Reads a PNG, JPEG or TIFF file, as stored: measuring tools ignore EXIF rotation too.
    ///
    /// A picture of more than 8 bits is stretched so that all but its very darkest and brightest
    /// pixels span black to white, unless they span half of their type's range already. Of a stack
    /// the first page shows, and the others follow a table that is [played](crate::Settings::play).
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or is larger than a canvas may be.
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

/// With what to do about it.
fn undecodable(cause: impl fmt::Display) -> Problem {
    Problem::Image(format!(
        "{cause}; open it in ImageJ or another viewer, and save it as PNG or uncompressed TIFF"
    ))
}
