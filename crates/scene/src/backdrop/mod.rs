//! The picture that a file's ellipses measure.

mod axes;
mod calibration;
mod file;
mod picture;
mod samples;
mod stack;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use axes::Axes;
pub(crate) use calibration::Calibration;
use ellipse_raster::{Canvas, Color, source_over};
use picture::{Picture, allocate};
use samples::{Colors, Format, Samples};
use stack::{Facts, Stack};

use crate::parallel::for_each_row;
use crate::{Camera, Error, Notice, Problem, Size};

/// A picture to show behind a scene, such as the one in which its ellipses were measured. Its pixel
/// centres are at whole coordinates. Clones share the pixels.
#[derive(Clone)]
#[doc(alias = "Background", alias = "Image")]
pub struct Backdrop {
    picture: Picture,
    /// The file that the picture is a page of.
    stack: Option<Arc<Stack>>,
}

impl Backdrop {
    /// Reads a PNG, JPEG, TIFF or FITS file. EXIF rotation is ignored, as it is by the tools that measure
    /// pictures. A FITS picture has its first row at the bottom, and a table over it is turned over too.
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
            let (samples, pages) = file::open(path.as_ref())?;
            let stack = pages.map(|(facts, file)| Arc::new(Stack::new(&name, facts, file)));
            Ok(Self { picture: samples.to_picture(samples.contrast())?, stack })
        };
        open().map_err(|problem: Problem| problem.in_file(&name))
    }

    /// Creates a backdrop from a copy of rows of red, green, blue and alpha bytes, with straight
    /// alpha.
    ///
    /// ```
    /// use ellipse_scene::{Backdrop, Size};
    ///
    /// let backdrop = Backdrop::from_rgba(&[255, 0, 0, 255, 0, 0, 255, 128], Size::new(2, 1))?;
    /// assert_eq!(backdrop.size().width, 2);
    /// # Ok::<(), ellipse_scene::Problem>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the size is zero or larger than a canvas may be, or if `bytes` does not have
    /// exactly that size.
    pub fn from_rgba(bytes: &[u8], size: Size) -> Result<Self, Problem> {
        if bytes.is_empty() || Canvas::byte_len(size.width, size.height)? != bytes.len() {
            return Err(Problem::WrongPictureSize { len: bytes.len(), size });
        }
        let mut pixels = allocate(bytes.len())?;
        for (pixel, &color) in pixels.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks::<4>().0) {
            *pixel = Color::from(color).premultiplied();
        }
        Ok(Self { picture: Picture { size, bytes: Arc::new(pixels) }, stack: None })
    }

    /// Creates a grey backdrop from a copy of rows of measured values. They are stretched as those of a
    /// [file](Self::open) are, and NaN shows as black.
    ///
    /// # Errors
    ///
    /// Fails if the size is zero or larger than a canvas may be, or if there is not one value for each pixel.
    pub fn from_values(values: &[f32], size: Size) -> Result<Self, Problem> {
        let samples =
            Samples::copied(bytemuck::cast_slice(values), size, Format::Float(32), Colors::Grey)?;
        Ok(Self { picture: samples.to_picture(samples.contrast())?, stack: None })
    }

    /// Returns the width and the height in pixels.
    pub fn size(&self) -> Size {
        self.picture.size
    }

    fn facts(&self) -> Option<&Facts> {
        self.stack.as_ref().map(|stack| &stack.facts)
    }

    pub(crate) fn pages(&self) -> usize {
        self.facts().map_or(1, |facts| facts.pages)
    }

    pub(crate) fn is_bottom_up(&self) -> bool {
        self.facts().is_some_and(|facts| facts.is_bottom_up)
    }

    /// Returns the step in pages from one time point to the next, and the number of time points. It
    /// uses slices instead if there is only one time point, or if they are preferred.
    pub(crate) fn axis(&self, prefers_slices: bool) -> (usize, usize) {
        let Axes { slices, times, .. } = self.facts().map_or(Axes::plain(1), |facts| facts.axes);
        let axis =
            if times.len == 1 || (prefers_slices && slices.len > 1) { slices } else { times };
        (axis.stride, axis.len)
    }

    pub(crate) fn calibration(&self) -> Option<&Calibration> {
        self.facts()?.calibration.as_ref()
    }

    /// Returns notices about the pages and channels of the file that do not show.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let channels =
            self.facts().map_or(1, |facts| facts.interleaved.max(facts.axes.channels.len));
        let pages = self.pages();
        let notices = [
            (pages > 1).then_some(Notice::FirstPage(pages)),
            (channels > 1).then_some(Notice::FirstChannel(channels)),
        ];
        notices.into_iter().flatten().collect()
    }

    /// Returns a page of the stack, or the last page if there are not that many.
    pub(crate) fn page(&self, page: usize) -> Result<Self, Error> {
        let Some(stack) = self.stack.as_ref().filter(|_| self.pages() > 1) else {
            return Ok(self.clone());
        };
        Ok(Self { picture: stack.page(page.min(self.pages() - 1))?, stack: None })
    }

    /// Covers the canvas with the nearest pixels, so that zooming in shows what was measured.
    pub(crate) fn paint(
        &self,
        canvas: &mut Canvas<'_>,
        camera: Camera,
        background: Color,
        single_thread: bool,
    ) {
        let (Picture { size, bytes }, offset, format) =
            (&self.picture, canvas.offset(), canvas.format());
        let nearest = |at: usize, axis: usize, len: u32| {
            let at =
                (camera.to_scene([at as f64 + f64::from(offset[axis]); 2])[axis] + 0.5).floor();
            (0.0..f64::from(len)).contains(&at).then_some(at as usize)
        };
        let columns: Vec<_> =
            (0..canvas.width() as usize).map(|x| nearest(x, 0, size.width)).collect();
        let (pixels, behind) = (bytes.as_chunks::<4>().0, background.premultiplied());
        for_each_row(canvas, single_thread, |y, row| {
            let source = nearest(y, 1, size.height).map(|y| &pixels[y * size.width as usize..]);
            let shown = |&column: &Option<usize>| {
                source.zip(column).map_or(behind, |(source, x)| source_over(source[x], behind))
            };
            let shown = columns.iter().map(|column| format.encode(shown(column)));
            if format.size() < 4 {
                row.chunks_exact_mut(format.size())
                    .zip(shown)
                    .for_each(|(old, pixel)| old.copy_from_slice(&pixel[..old.len()]));
            } else {
                row.as_chunks_mut().0.iter_mut().zip(shown).for_each(|(old, pixel)| *old = pixel);
            }
        });
    }
}

impl fmt::Debug for Backdrop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backdrop({})", self.size())
    }
}
