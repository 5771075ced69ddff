//! Where a played table is among its frames.

use std::ops::Range;

use crate::Scene;
use crate::frames::Frame;

/// The frames of a table that is [played](crate::Settings::play). They start again after the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// How many there are; at least one.
    pub frames: usize,
    /// Their rate.
    pub fps: f64,
    /// The frame of the last [`update`](Scene::update), from 0.
    pub frame: usize,
    /// What its rows have in the played column.
    pub value: String,
}

impl Timeline {
    /// The frame that shows at a time.
    pub fn frame_at(&self, time: f64) -> usize {
        frame_at(time, self.fps, self.frames)
    }
}

fn frame_at(time: f64, fps: f64, frames: usize) -> usize {
    // A frame's own time, its number over the rate, must not round down to the frame before.
    ((time * fps + 1e-3).floor().rem_euclid(frames as f64) as usize).min(frames - 1)
}

impl Scene {
    /// `None` unless it is a table that is played.
    pub fn timeline(&self) -> Option<Timeline> {
        let ((frame, Frame { value, .. }), frames) =
            (self.played_frame()?, self.still()?.frames.len());
        Some(Timeline { frames, fps: self.settings.frame_rate(), frame, value: value.to_string() })
    }

    fn played_frame(&self) -> Option<(usize, &Frame)> {
        let frames = Some(&self.still()?.frames).filter(|frames| !frames.is_empty())?;
        let number = frame_at(self.time, self.settings.frame_rate(), frames.len());
        Some((number, &frames[number]))
    }

    /// The shapes of a file that the last update drew on.
    pub(crate) fn rows(&self) -> Range<usize> {
        let all = 0..self.still().map_or(0, |still| still.shapes.len());
        self.played_frame().map_or(all, |(_, frame)| frame.rows.clone())
    }

    /// The shape of the file that one of [`shapes`](Self::shapes) came from.
    pub(crate) fn row(&self, index: usize) -> usize {
        let rows = self.rows();
        rows.start + index % rows.len()
    }

    /// The page that goes with the frame, if pages follow along.
    pub(crate) fn page_of_stack(&self) -> Option<usize> {
        let still = self.still()?;
        let played =
            self.played_frame().map(|(number, frame)| still.paging.page(number, &frame.value));
        played.or(still.page_of_stack)
    }
}
