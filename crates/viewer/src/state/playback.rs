//! Moving through time by hand: steps, speed, and the timeline.

use super::State;

pub(super) const STEP_SECONDS: f64 = 1.0 / 60.0;
/// The slowest and the fastest speed.
const SPEEDS: [f64; 2] = [1.0 / 16.0, 16.0];
/// How much of an endless animation the timeline shows at once.
const PAGE_SECONDS: f64 = 60.0;

/// The pixels of the timeline that can be grabbed, as it was last drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) top: f64,
}

impl State {
    /// Returns the times at the two ends of the timeline.
    pub(crate) fn span(&self) -> [f64; 2] {
        let page = (self.time / PAGE_SECONDS).floor() * PAGE_SECONDS;
        let of_table = self
            .scene
            .timeline()
            .map(|timeline| [0.0, (timeline.frames - 1) as f64 / timeline.fps]);
        of_table.or(self.scrubbing).unwrap_or([page, page + PAGE_SECONDS])
    }

    /// Pauses, and goes one frame forward or back.
    pub(super) fn step(&mut self, is_forward: bool) {
        let (direction, is_live) = (if is_forward { 1.0 } else { -1.0 }, self.shows_feed());
        self.paused = true;
        match (self.scene.timeline(), &mut self.live) {
            (_, Some(live)) if is_live && is_forward => live.steps = 1,
            _ if is_live => self.say("a pipe cannot go back".into()),
            (Some(timeline), _) => {
                self.time = (timeline.frame_at(self.time) as f64 + direction) / timeline.fps
            }
            (None, _) => self.time += direction * STEP_SECONDS,
        }
    }

    pub(super) fn change_speed(&mut self, factor: f64) {
        self.speed = (self.speed * factor).clamp(SPEEDS[0], SPEEDS[1]);
    }

    pub(crate) fn is_on_track(&self) -> bool {
        self.pointer.zip(self.track).is_some_and(|([_, y], track)| y >= track.top)
    }

    /// Goes to the time under the pointer, while the timeline is held.
    pub(super) fn scrub(&mut self) {
        let (Some([first, last]), Some([x, _]), Some(track)) =
            (self.scrubbing, self.pointer, self.track)
        else {
            return;
        };
        let time = first
            + ((x - track.left) / (track.right - track.left)).clamp(0.0, 1.0) * (last - first);
        let fps = self.scene.timeline().map(|timeline| timeline.fps);
        let time = fps.map_or(time, |fps| (time * fps).round() / fps);
        self.stale |= std::mem::replace(&mut self.time, time) != time;
    }
}
