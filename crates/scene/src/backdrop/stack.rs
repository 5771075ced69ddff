//! A picture's file, whose pages are read when they are shown.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::axes::Axes;
use super::calibration::Calibration;
use super::picture::Picture;
use super::samples::{Contrast, Samples};
use super::sky::SkyMap;
use crate::{Error, Problem};

/// The contrast of a stack is taken from this many pages, spread evenly over it.
const PAGES_SAMPLED: usize = 5;
pub(super) const NOT_FITS: &str = "only a FITS picture has a WCS";

/// A file that can read the samples of any of its pages.
pub(super) trait Pages: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn read(&self, page: usize) -> Result<Samples, Problem>;
}

/// What a file says about its pages.
pub(super) struct Facts {
    pub(super) pages: usize,
    pub(super) axes: Axes,
    pub(super) calibration: Option<Calibration>,
    /// Whether the file's first row is shown at the bottom.
    pub(super) is_bottom_up: bool,
    /// The matrix from DS9's physical coordinates to those of the picture, in the order of SVG's.
    pub(super) physical: Option<[f64; 6]>,
    /// Where the sky is on the picture, or why that is not known.
    pub(super) wcs: Result<Box<dyn SkyMap>, String>,
    /// The number in each page's file name, if the pages are numbered files.
    pub(super) numbers: Option<Arc<[usize]>>,
}

impl Facts {
    pub(super) fn plain(pages: usize) -> Self {
        Self {
            pages,
            axes: Axes::plain(pages),
            calibration: None,
            is_bottom_up: false,
            physical: None,
            wcs: Err(NOT_FITS.to_owned()),
            numbers: None,
        }
    }
}

/// What the user has chosen about how a picture shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Display {
    /// The channel, counted from 0.
    pub(super) channel: Option<usize>,
    pub(super) contrast: Option<Contrast>,
}

pub(super) struct Stack {
    pub(super) name: String,
    pub(super) facts: Facts,
    file: Box<dyn Pages>,
    /// The contrast of each channel. All its pages share one, so that playing does not flicker.
    contrasts: Mutex<BTreeMap<Option<usize>, Contrast>>,
    last: Mutex<Option<(usize, Display, Picture)>>,
}

/// No lock is held for long, because while a thread waits for rayon's tasks it may run one that
/// wants it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stack {
    pub(super) fn new(name: &str, facts: Facts, file: Box<dyn Pages>) -> Self {
        Self {
            name: name.to_owned(),
            facts,
            file,
            contrasts: Mutex::default(),
            last: Mutex::default(),
        }
    }

    fn on_page(&self, problem: Problem, page: usize) -> Error {
        problem.in_file(&format!("{}, page {}", self.name, page + 1))
    }

    fn channel_of(&self, page: usize) -> usize {
        let channels = self.facts.axes.channels;
        page / channels.stride % channels.len
    }

    /// Returns the page that has a channel of the same slice and time as `page`, and which of that
    /// page's own channels it is.
    fn locate(&self, page: usize, channel: Option<usize>) -> (usize, Option<usize>) {
        let channels = self.facts.axes.channels;
        match channel.filter(|_| channels.len > 1) {
            Some(channel) => {
                (page - self.channel_of(page) * channels.stride + channel * channels.stride, None)
            }
            None => (page, channel),
        }
    }

    /// Reads a page. Without a contrast in `display`, it gets one that suits this page alone.
    pub(super) fn read(&self, page: usize, display: Display) -> Result<Picture, Error> {
        let (page, own_channel) = self.locate(page, display.channel);
        let last = lock(&self.last).clone();
        let samples = match last.filter(|(last, ..)| *last == page) {
            Some((_, last, picture)) if last == display => return Ok(picture),
            last => last.map(|(.., picture)| picture.samples),
        };
        let picture = (samples.map_or_else(|| self.file.read(page).map(Arc::new), Ok))
            .and_then(|samples| Picture::new(samples, own_channel, display.contrast))
            .map_err(|problem| self.on_page(problem, page))?;
        *lock(&self.last) = Some((page, display, picture.clone()));
        Ok(picture)
    }

    /// Returns the contrast that suits all pages of a channel.
    pub(super) fn contrast(&self, channel: Option<usize>) -> Result<Contrast, Error> {
        if let Some(&contrast) = lock(&self.contrasts).get(&channel) {
            return Ok(contrast);
        }
        let (pages, mut found) = (self.facts.pages, Vec::new());
        let firsts = (0..pages).filter(|&page| self.channel_of(page) == 0);
        for page in firsts.step_by((pages / self.facts.axes.channels.len).div_ceil(PAGES_SAMPLED)) {
            let (page, own_channel) = self.locate(page, channel);
            let samples = self.file.read(page).map_err(|problem| self.on_page(problem, page))?;
            found.push((samples.is_blank(), samples.contrast(own_channel)));
        }
        // A blank page has the whole range, and would leave the others dark.
        let is_all_blank = found.iter().all(|&(is_blank, _)| is_blank);
        found.retain(|&(is_blank, _)| is_all_blank || !is_blank);
        let widest = |a: Contrast, &(_, b): &(bool, Contrast)| Contrast {
            black: a.black.min(b.black),
            white: a.white.max(b.white),
        };
        Ok(*lock(&self.contrasts).entry(channel).or_insert(found.iter().fold(found[0].1, widest)))
    }
}
