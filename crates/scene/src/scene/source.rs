//! Where a scene's shapes come from, and which of them belong to a moment.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use ellipse_raster::{Finish, Shape};

use super::timeline::frame_at;
use crate::data::{Dataset, Frame};
use crate::{Builtin, Size};

/// The time and the canvas for which an animation is asked to make shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The time in seconds since the start.
    pub time: f64,
    /// The size of the canvas.
    pub size: Size,
}

type Animation =
    Box<dyn FnMut(Moment, &mut Vec<Shape>, &mut Vec<Finish>, &mut Vec<[f32; 2]>) + Send>;

#[derive(Clone)]
pub(super) enum Source {
    Builtin(Builtin),
    File(Arc<Dataset>),
    Custom(Arc<Mutex<Animation>>),
}

impl Source {
    pub(super) fn dataset(&self) -> Option<&Dataset> {
        if let Self::File(dataset) = self { Some(dataset) } else { None }
    }

    /// Returns the part of a file that shows at a time, or `None` for an animation.
    pub(super) fn showing(&self, time: f64, fps: f64) -> Option<Showing<'_>> {
        let dataset = self.dataset()?;
        let frame = (!dataset.frames.is_empty()).then(|| frame_at(time, fps, dataset.frames.len()));
        Some(Showing { dataset, frame })
    }
}

/// The part of a file that shows at one time: one frame if it is played, or else all of it.
#[derive(Clone, Copy)]
pub(super) struct Showing<'a> {
    pub(super) dataset: &'a Dataset,
    frame: Option<usize>,
}

impl<'a> Showing<'a> {
    /// Returns the frame and its number, if the file is played.
    pub(super) fn frame(self) -> Option<(usize, &'a Frame)> {
        self.frame.map(|number| (number, &self.dataset.frames[number]))
    }

    /// Returns the indices in the dataset of the shapes that show.
    pub(super) fn rows(self) -> Range<usize> {
        self.frame().map_or(0..self.dataset.shapes.len(), |(_, frame)| frame.rows.clone())
    }

    /// Returns the index in the dataset of a drawn shape. Rows repeat if the count asks for more.
    pub(super) fn row(self, index: usize) -> usize {
        let rows = self.rows();
        rows.start + index % rows.len()
    }

    /// Returns the page of the backdrop that goes with the frame, if pages follow the frames.
    pub(super) fn page_of_stack(self) -> Option<usize> {
        let played = self.frame().map(|(at, frame)| self.dataset.paging.page(at, &frame.index));
        played.or(self.dataset.page_of_stack)
    }
}
