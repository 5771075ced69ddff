//! Where a played table is among its frames.

/// The frames of a table that is [played](crate::Settings::play). They start again after the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// How many there are; at least one.
    pub frames: usize,
    /// Their rate.
    pub fps: f64,
    /// The frame of the last [`update`](crate::Scene::update), from 0.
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

pub(super) fn frame_at(time: f64, fps: f64, frames: usize) -> usize {
    // A frame's own time, its number over the rate, must not round down to the frame before.
    ((time * fps + 1e-3).floor().rem_euclid(frames as f64) as usize).min(frames - 1)
}
