//! The picture that a file's ellipses measure.

mod axes;
mod calibration;
mod file;
mod memory;
mod picture;
mod samples;
mod sky;
mod stack;
#[cfg(feature = "fits")]
mod wcs;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use axes::Axes;
pub(crate) use calibration::Calibration;
use ellipse_raster::{Canvas, Color, source_over};
use picture::Picture;
use samples::{Colors, Contrast, Format, Samples};
pub(crate) use sky::{Sky, SkyMap};
use stack::{Display, Facts, Stack};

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
    display: Display,
    path: Option<Arc<Path>>,
}

impl Backdrop {
    /// Reads a PNG, JPEG, TIFF, FITS, BMP or PGM file. EXIF rotation is ignored, as it is by the
    /// tools that measure pictures. A FITS picture has its first row at the bottom, and a table
    /// over it is turned over too.
    ///
    /// A picture of more than 8 bits is stretched so that all but its very darkest and brightest
    /// pixels span black to white, unless they already span half of their type's range. A stack
    /// shows its first page, and its other pages follow the frames of a table that is
    /// [played](crate::Settings::play). A name such as `frame-%04d.png` makes a stack of numbered
    /// files.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or decoded, or is larger than a canvas may be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let open = || {
            let (samples, pages) = file::open(path.as_ref())?;
            let stack = pages.map(|(facts, file)| Arc::new(Stack::new(&name, facts, file)));
            Ok(Self { stack, path: Some(path.as_ref().into()), ..Self::of_samples(samples)? })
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
        Self::of_samples(Samples::copied(bytes, size, Format::Unsigned(8), Colors::Rgb)?)
    }

    /// Creates a grey backdrop from a copy of rows of measured values. They are stretched as those
    /// of a [file](Self::open) are, and NaN shows as black.
    ///
    /// # Errors
    ///
    /// Fails if the size is zero or larger than a canvas may be, or if there is not one value for
    /// each pixel.
    pub fn from_values(values: &[f32], size: Size) -> Result<Self, Problem> {
        let samples =
            Samples::copied(bytemuck::cast_slice(values), size, Format::Float(32), Colors::Grey)?;
        Self::of_samples(samples)
    }

    fn of_samples(samples: Samples) -> Result<Self, Problem> {
        Ok(Self {
            picture: Picture::new(Arc::new(samples), None, None)?,
            stack: None,
            display: Display::default(),
            path: None,
        })
    }

    /// Shows the first of two values as black and the second as white. With `None`, the backdrop
    /// chooses them itself.
    ///
    /// # Errors
    ///
    /// Fails if the values are equal or not finite, or if there is no memory for the new pixels.
    #[doc(alias = "contrast", alias = "levels")]
    pub fn with_range(&self, range: Option<[f64; 2]>) -> Result<Self, Error> {
        if let Some([low, high]) = range.filter(|[low, high]| !(high - low).is_normal()) {
            let problem = Problem::bad_value(
                "the range",
                format!("{low}..{high}"),
                "but must be two different numbers",
            );
            return Err(problem.in_file(self.name()));
        }
        let contrast = range.map(|[black, white]| Contrast { black, white });
        self.shown_as(Display { contrast, ..self.display })
    }

    /// Shows only one channel, counted from 1. With `None`, an RGB picture shows in colour, and any
    /// other shows its first channel.
    ///
    /// # Errors
    ///
    /// Fails if the picture has no such channel, or if its page cannot be read.
    pub fn with_channel(&self, channel: Option<usize>) -> Result<Self, Error> {
        let channels = self.channels();
        if let Some(channel) = channel.filter(|channel| !(1..=channels).contains(channel)) {
            return Err(Problem::NoChannel { channel, channels }.in_file(self.name()));
        }
        self.shown_as(Display { channel: channel.map(|channel| channel - 1), ..self.display })
    }

    fn shown_as(&self, display: Display) -> Result<Self, Error> {
        let picture = match self.stack.as_ref().filter(|_| self.pages() > 1) {
            Some(stack) => stack.read(0, display)?,
            None => {
                Picture::new(Arc::clone(&self.picture.samples), display.channel, display.contrast)
                    .map_err(|problem| problem.in_file(self.name()))?
            }
        };
        Ok(Self { picture, display, ..self.clone() })
    }

    fn name(&self) -> &str {
        self.stack.as_ref().map_or("the picture", |stack| &stack.name)
    }

    /// Returns the values that show as black and as white.
    pub fn range(&self) -> [f64; 2] {
        [self.picture.contrast.black, self.picture.contrast.white]
    }

    /// Returns the range that was given to [`with_range`](Self::with_range), if any.
    pub fn chosen_range(&self) -> Option<[f64; 2]> {
        self.display.contrast.map(|contrast| [contrast.black, contrast.white])
    }

    /// Returns the one channel that shows, counted from 1, or `None` if the picture shows in
    /// colour.
    pub fn channel(&self) -> Option<usize> {
        let is_grey = self.picture.samples.colors.channels() == 1 || self.paged_channels() > 1;
        self.display.channel.or(is_grey.then_some(0)).map(|channel| channel + 1)
    }

    /// Returns the number of channels, which is 3 for an RGB picture.
    pub fn channels(&self) -> usize {
        if self.paged_channels() > 1 {
            self.paged_channels()
        } else {
            self.picture.samples.channels()
        }
    }

    /// Returns the number of channels that have pages of their own.
    fn paged_channels(&self) -> usize {
        self.facts().map_or(1, |facts| facts.axes.channels.len)
    }

    /// Returns the values that the file holds for the pixel nearest a point, one for each channel
    /// that shows. There are none outside the picture.
    pub fn values_at(&self, point: [f64; 2]) -> Vec<f64> {
        let (size, Picture { samples, channel, .. }) = (self.size(), &self.picture);
        let pixel = nearest(point[0], size.width).zip(nearest(point[1], size.height));
        pixel.map_or_else(Vec::new, |pixel| samples.values_at(pixel.into(), *channel))
    }

    /// Returns the width and the height in pixels.
    pub fn size(&self) -> Size {
        self.picture.samples.size
    }

    fn facts(&self) -> Option<&Facts> {
        self.stack.as_ref().map(|stack| &stack.facts)
    }

    pub(crate) fn pages(&self) -> usize {
        self.facts().map_or(1, |facts| facts.pages)
    }

    pub(crate) fn page_numbers(&self) -> Option<Arc<[usize]>> {
        self.facts()?.numbers.clone()
    }

    pub(crate) fn file_name(&self) -> Option<&str> {
        self.path()?.file_name()?.to_str()
    }

    /// Returns the path that the picture was [opened](Self::open) from, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Returns the first page with the file's first row at the top, as an array of it is indexed.
    /// That only differs for a picture that [is bottom up](Self::is_bottom_up).
    ///
    /// # Errors
    ///
    /// Fails if there is no memory for the new pixels.
    pub fn in_file_order(&self) -> Result<Self, Error> {
        if !self.is_bottom_up() {
            return Ok(self.clone());
        }
        let turn = |old: &Samples| {
            let mut bytes = memory::allocate(old.bytes.len())?;
            bytes
                .chunks_mut(old.row_stride)
                .zip(old.bytes.rchunks(old.row_stride))
                .for_each(|(new, old)| new.copy_from_slice(old));
            Self::of_samples(Samples { bytes, colors: Colors::Grey, ..*old })
        };
        turn(&self.picture.samples).map_err(|problem| problem.in_file(self.name()))
    }

    pub(crate) fn physical(&self) -> Option<[f64; 6]> {
        self.facts()?.physical
    }

    pub(crate) fn wcs(&self) -> Result<&dyn SkyMap, Problem> {
        let wcs = self
            .facts()
            .map_or(Err(stack::NOT_FITS), |facts| facts.wcs.as_deref().map_err(String::as_str));
        wcs.map_err(|why| Problem::NoWcs(Some(why.to_owned())))
    }

    /// Returns whether the file's first row shows at the bottom, as that of a FITS picture does.
    pub fn is_bottom_up(&self) -> bool {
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
        let (pages, channels) = (self.pages(), self.channels());
        let hides_channels =
            channels > 1 && self.display.channel.is_none() && self.channel().is_some();
        let notices = [
            (pages > self.paged_channels()).then_some(Notice::FirstPage(pages)),
            hides_channels.then_some(Notice::FirstChannel(channels)),
        ];
        notices.into_iter().flatten().collect()
    }

    /// Returns a page of the stack, or the last page if there are not that many.
    pub(crate) fn page(&self, page: usize) -> Result<Self, Error> {
        let Some(stack) = self.stack.as_ref().filter(|_| self.pages() > 1) else {
            return Ok(self.clone());
        };
        let Display { channel, contrast } = self.display;
        let contrast = Some(contrast.map_or_else(|| stack.contrast(channel), Ok)?);
        let picture = stack.read(page.min(self.pages() - 1), Display { channel, contrast })?;
        Ok(Self { picture, ..self.clone() })
    }

    /// Covers the canvas with the nearest pixels, so that zooming in shows what was measured.
    pub(crate) fn paint(
        &self,
        canvas: &mut Canvas<'_>,
        camera: Camera,
        background: Color,
        single_thread: bool,
    ) {
        let (size, bytes, offset, format) =
            (self.size(), &self.picture.bytes, canvas.offset(), canvas.format());
        let nearest = |at: usize, axis: usize, len: u32| {
            nearest(camera.to_scene([at as f64 + f64::from(offset[axis]); 2])[axis], len)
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

/// Returns the row or the column nearest a coordinate, if it is among the first `len`.
fn nearest(at: f64, len: u32) -> Option<usize> {
    let at = (at + 0.5).floor();
    (0.0..f64::from(len)).contains(&at).then_some(at as usize)
}

impl fmt::Debug for Backdrop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backdrop({})", self.size())
    }
}
