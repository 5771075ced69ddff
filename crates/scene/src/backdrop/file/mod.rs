//! Decoding the files of pictures.

mod common;
mod description;
#[cfg(feature = "fits")]
mod fits;
mod series;
mod tiff_page;
mod tiff_stack;

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::samples::Samples;
use super::stack::{Facts, Pages};
use crate::Problem;
use crate::text::Pattern;

/// The samples of a file's first page, and for a format that has pages, the means to read them all.
type Opened = (Samples, Option<(Facts, Box<dyn Pages>)>);

pub(super) fn open(path: &Path) -> Result<Opened, Problem> {
    match Pattern::of(path).filter(|_| !path.exists()) {
        Some(pattern) => series::open(&pattern, open_one),
        None => open_one(path),
    }
}

fn open_one(path: &Path) -> Result<Opened, Problem> {
    let mut file = BufReader::new(File::open(path)?);
    match file.fill_buf()? {
        start if tiff_stack::is_tiff(start) => tiff_stack::open(file),
        #[cfg(feature = "fits")]
        start if fits::is_fits(start) => fits::open(file),
        _ => Ok((common::decode(file)?, None)),
    }
}

/// Makes the error for a picture that cannot be decoded, with advice on converting it.
fn undecodable(cause: impl fmt::Display) -> Problem {
    Problem::Image(format!(
        "{cause}; open it in ImageJ or another viewer, and save it as PNG or uncompressed TIFF"
    ))
}
