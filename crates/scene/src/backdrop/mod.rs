//! The picture that a file's ellipses measure.

#[cfg(feature = "codecs")]
mod file;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use ellipse_raster::{Canvas, Color, source_over};

use crate::parallel::for_each_row;
use crate::{Camera, Error, Notice, Problem, Size};

/// A picture to show behind a scene, such as the one in which its ellipses were measured. Its pixel
/// centres are at whole coordinates. Clones share the pixels.
#[derive(Clone)]
#[doc(alias = "Background", alias = "Image")]
pub struct Backdrop {
    picture: Picture,
    /// The TIFF file that the picture is a page of.
    stack: Option<Arc<Stack>>,
}

#[derive(Clone)]
struct Picture {
    size: Size,
    /// The pixels, as premultiplied RGBA.
    bytes: Arc<Vec<u8>>,
}

/// The units in which ImageJ measures a picture.
pub(crate) struct Calibration {
    pub(crate) pixels_per_unit: [f64; 2],
    /// The origin of the units, in pixels.
    pub(crate) origin: [f64; 2],
    pub(crate) unit: String,
}

struct Stack {
    pages: usize,
    /// The number of pages that ImageJ declares. Its files of over 4 GB list only the first page,
    /// so this can be more than `pages`.
    declared_pages: usize,
    /// The number of channels. Only the first one shows.
    channels: usize,
    /// The numbers of channels, slices and time points. Pages go through the channels first, and
    /// through time last.
    shape: [usize; 3],
    calibration: Option<Calibration>,
    file: Box<dyn Pages>,
}

/// A file whose pages are read when they are shown.
trait Pages: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn page(&self, page: usize) -> Result<Picture, Error>;
}

impl Backdrop {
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

    /// Returns the width and the height in pixels.
    pub fn size(&self) -> Size {
        self.picture.size
    }

    pub(crate) fn pages(&self) -> usize {
        self.stack.as_ref().map_or(1, |stack| stack.pages)
    }

    /// Returns the step in pages from one time point to the next, and the number of time points. It
    /// uses slices instead if there is only one time point, or if they are preferred.
    pub(crate) fn axis(&self, prefers_slices: bool) -> (usize, usize) {
        match self.stack.as_ref().map_or([1; 3], |stack| stack.shape) {
            [channels, slices, moments] if moments == 1 || (prefers_slices && slices > 1) => {
                (channels, slices)
            }
            [channels, slices, moments] => (channels * slices, moments),
        }
    }

    pub(crate) fn calibration(&self) -> Option<&Calibration> {
        self.stack.as_ref()?.calibration.as_ref()
    }

    /// Returns notices about the pages and channels of the file that do not show.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let channels = self.stack.as_ref().map_or(1, |stack| stack.channels);
        let pages = self.stack.as_ref().map_or(1, |stack| stack.declared_pages);
        let notices = [
            (pages > 1).then_some(Notice::FirstPage(pages)),
            (channels > 1).then_some(Notice::FirstChannel(channels)),
        ];
        notices.into_iter().flatten().collect()
    }

    /// Returns a page of the stack, or the last page if there are not that many.
    pub(crate) fn page(&self, page: usize) -> Result<Self, Error> {
        let Some(stack) = self.stack.as_ref().filter(|stack| stack.pages > 1) else {
            return Ok(self.clone());
        };
        Ok(Self { picture: stack.file.page(page.min(stack.pages - 1))?, stack: None })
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
            if format.size() == 1 {
                row.iter_mut().zip(shown).for_each(|(grey, pixel)| *grey = pixel[0]);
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

/// Allocates zeroed bytes, and returns an error where the process would otherwise abort.
fn allocate(len: usize) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(len)
        .map_err(|_| Problem::Io(std::io::ErrorKind::OutOfMemory.into()))?;
    bytes.resize(len, 0);
    Ok(bytes)
}
