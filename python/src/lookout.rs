//! Warnings about the shapes that a picture does not show well, in the words of Python's keywords.

use std::sync::{Mutex, PoisonError};

use ellipse_raster::{Options, PixelFormat, Shape};
use ellipse_scene::{Notice, Size, Survey};

use crate::advice::KEYWORDS;

const LOST: &str = "an alpha below 0.002 is lost under this blend; over, add and average keep it";

/// A survey that all threads of a call add to.
pub(crate) struct Lookout {
    /// An empty survey, or nothing if the picture shows every shape.
    blank: Option<Survey>,
    all: Mutex<Survey>,
    is_smooth: bool,
    /// Whether an alpha has rounded to zero.
    pub(crate) has_lost_paint: bool,
}

impl Lookout {
    pub(crate) fn new([height, width]: [usize; 2], format: PixelFormat, options: Options) -> Self {
        let blank = Survey::new(Size::new(width as u32, height as u32), format, options);
        let is_needed = format.is_color() || (format == PixelFormat::Labels && options.smooth);
        Self {
            blank: is_needed.then_some(blank),
            all: Mutex::new(blank),
            is_smooth: options.smooth,
            has_lost_paint: false,
        }
    }

    pub(crate) fn add(&self, shapes: &[Shape]) {
        let Some(mut survey) = self.blank else { return };
        survey.add(shapes);
        self.all.lock().unwrap_or_else(PoisonError::into_inner).merge(&survey);
    }

    pub(crate) fn warnings(self) -> Vec<String> {
        let mut notices = self.all.into_inner().unwrap_or_else(PoisonError::into_inner).notices();
        if self.has_lost_paint && !self.is_smooth && !notices.contains(&Notice::TooFaint) {
            notices.push(Notice::TooFaint);
        }
        let lost = (self.has_lost_paint && self.is_smooth).then(|| LOST.to_owned());
        notices.iter().map(|notice| notice.spelt(KEYWORDS)).chain(lost).collect()
    }
}
