//! Where a played table is among its frames.

/// The frames of a table that is [played](crate::Settings::play). They start again after the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// The number of frames, which is at least one.
    pub frames: usize,
    /// The number of frames in a second.
    pub fps: f64,
    /// The frame of the last [`update`](crate::Scene::update), counted from 0.
    pub frame: usize,
    /// The value that the rows of that frame have in the played column.
    pub value: String,
}

impl Timeline {
    /// Returns the frame that shows at `time` seconds.
    pub fn frame_at(&self, time: f64) -> usize {
        frame_at(time, self.fps, self.frames)
    }
}

pub(super) fn frame_at(time: f64, fps: f64, frames: usize) -> usize {
    // A frame's own time, its number over the rate, must not round down to the frame before.
    ((time * fps + 1e-3).floor().rem_euclid(frames as f64) as usize).min(frames - 1)
}
