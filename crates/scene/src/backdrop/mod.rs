//! The picture that a file's ellipses measure.

mod common;
mod samples;
mod stack;
mod tiff_page;

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use ellipse_raster::{Canvas, Color};
use rayon::prelude::*;
pub(crate) use stack::Calibration;
use stack::Stack;

use crate::{Camera, Error, Notice, Problem, Size};

/// A picture behind a scene. Its pixels are at whole coordinates, and clones share them.
#[derive(Clone)]
pub struct Backdrop {
    picture: Picture,
    /// The TIFF file that it is a page of.
    stack: Option<Arc<Stack>>,
}

#[derive(Clone)]
struct Picture {
    size: Size,
    /// Premultiplied RGBA.
    bytes: Arc<Vec<u8>>,
}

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
            let (stack, picture) = Stack::open(&name, file)?;
            Ok(Self { picture, stack: Some(Arc::new(stack)) })
        };
        open().map_err(|problem: Problem| problem.in_file(&name))
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        self.picture.size
    }

    pub(crate) fn pages(&self) -> usize {
        self.stack.as_ref().map_or(1, |stack| stack.pages)
    }

    /// The step in pages from one moment to the next, or from one slice, and how many there are.
    pub(crate) fn axis(&self, prefers_slices: bool) -> (usize, usize) {
        self.stack.as_ref().map_or((1, 1), |stack| stack.axis(prefers_slices))
    }

    pub(crate) fn calibration(&self) -> Option<&Calibration> {
        self.stack.as_ref()?.calibration.as_ref()
    }

    /// What of the file does not show.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let channels = self.stack.as_ref().map_or(1, |stack| stack.channels);
        let pages = self.stack.as_ref().map_or(1, |stack| stack.declared_pages);
        let notices = [
            (pages > 1).then_some(Notice::FirstPage(pages)),
            (channels > 1).then_some(Notice::FirstChannel(channels)),
        ];
        notices.into_iter().flatten().collect()
    }

    /// A page of its stack, or the last if there are not so many.
    pub(crate) fn page(&self, page: usize) -> Result<Self, Error> {
        let Some(stack) = self.stack.as_ref().filter(|stack| stack.pages > 1) else {
            return Ok(self.clone());
        };
        Ok(Self { picture: stack.page(page.min(stack.pages - 1))?, stack: None })
    }

    /// Covers the canvas with the nearest pixels, so that zooming in shows what was measured.
    pub(crate) fn paint(&self, canvas: &mut Canvas<'_>, camera: Camera, background: Color) {
        let Picture { size, bytes } = &self.picture;
        let nearest = |at: usize, axis: usize, len: u32| {
            let at = (camera.to_scene([at as f64; 2])[axis] + 0.5).floor();
            (0.0..f64::from(len)).contains(&at).then_some(at as usize)
        };
        let columns: Vec<_> =
            (0..canvas.width() as usize).map(|x| nearest(x, 0, size.width)).collect();
        let (pixels, behind) = (bytes.as_chunks::<4>().0, background.premultiplied());
        canvas.rows_mut().enumerate().par_bridge().for_each(|(y, row)| {
            let source = nearest(y, 1, size.height).map(|y| &pixels[y * size.width as usize..]);
            for (pixel, &column) in row.as_chunks_mut().0.iter_mut().zip(&columns) {
                *pixel = source
                    .zip(column)
                    .map_or(behind, |(source, x)| ellipse_raster::source_over(source[x], behind));
            }
        });
    }
}

impl fmt::Debug for Backdrop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backdrop({})", self.size())
    }
}

/// Zeros, or an error where the process would otherwise abort.
fn allocate(len: usize) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(len)
        .map_err(|_| Problem::Io(std::io::ErrorKind::OutOfMemory.into()))?;
    bytes.resize(len, 0);
    Ok(bytes)
}

/// With what to do about it.
fn undecodable(cause: impl fmt::Display) -> Problem {
    Problem::Image(format!(
        "{cause}; open it in ImageJ or another viewer, and save it as PNG or uncompressed TIFF"
    ))
}
