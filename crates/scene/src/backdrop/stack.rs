//! A picture's file, whose pages are read when they are shown.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::axes::Axes;
use super::calibration::Calibration;
use super::picture::Picture;
use super::samples::{Contrast, Samples};
use crate::{Error, Problem};

/// The contrast of a stack is taken from this many pages, spread evenly over it.
const PAGES_SAMPLED: usize = 5;

/// A file that can read the samples of any of its pages.
pub(super) trait Pages: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn read(&self, page: usize) -> Result<Samples, Problem>;
}

/// What a file says about its pages.
pub(super) struct Facts {
    pub(super) pages: usize,
    /// The number of channels that lie side by side in a page, if only one of them shows.
    pub(super) interleaved: usize,
    pub(super) axes: Axes,
    pub(super) calibration: Option<Calibration>,
    /// Whether the file's first row is shown at the bottom.
    pub(super) is_bottom_up: bool,
}

impl Facts {
    pub(super) fn plain(pages: usize) -> Self {
        Self {
            pages,
            interleaved: 1,
            axes: Axes::plain(pages),
            calibration: None,
            is_bottom_up: false,
        }
    }
}

pub(super) struct Stack {
    name: String,
    pub(super) facts: Facts,
    file: Box<dyn Pages>,
    /// The contrast of all pages. They share one, so that playing does not flicker.
    contrast: OnceLock<Contrast>,
    last: Mutex<Option<(usize, Picture)>>,
}

impl Stack {
    pub(super) fn new(name: &str, facts: Facts, file: Box<dyn Pages>) -> Self {
        Self {
            name: name.to_owned(),
            facts,
            file,
            contrast: OnceLock::new(),
            last: Mutex::default(),
        }
    }

    pub(super) fn page(&self, page: usize) -> Result<Picture, Error> {
        // No lock is held meanwhile, because while this thread waits for rayon's tasks it may run one
        // that wants it.
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, picture)) = last().clone().filter(|(last, _)| *last == page) {
            return Ok(picture);
        }
        let picture =
            self.contrast().and_then(|contrast| self.file.read(page)?.to_picture(contrast));
        let picture = picture
            .map_err(|problem| problem.in_file(&format!("{}, page {}", self.name, page + 1)))?;
        *last() = Some((page, picture.clone()));
        Ok(picture)
    }

    fn contrast(&self) -> Result<Contrast, Problem> {
        if let Some(&contrast) = self.contrast.get() {
            return Ok(contrast);
        }
        let (Facts { pages, axes: Axes { channels, .. }, .. }, mut found) =
            (&self.facts, Vec::new());
        let shown =
            (0..*pages).filter(|page| (page / channels.stride).is_multiple_of(channels.len));
        for page in shown.step_by((pages / channels.len).div_ceil(PAGES_SAMPLED)) {
            let samples = self.file.read(page)?;
            found.push((samples.is_blank(), samples.contrast()));
        }
        // A blank page has the whole range, and would leave the others dark.
        let is_all_blank = found.iter().all(|&(is_blank, _)| is_blank);
        found.retain(|&(is_blank, _)| is_all_blank || !is_blank);
        let widest = |a: Contrast, &(_, b): &(bool, Contrast)| Contrast {
            black: a.black.min(b.black),
            white: a.white.max(b.white),
        };
        Ok(*self.contrast.get_or_init(|| found.iter().fold(found[0].1, widest)))
    }
}
