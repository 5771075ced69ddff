use std::collections::VecDeque;
use std::time::Duration;

/// The number of frames that the overlay's figures average over.
const RECENT: usize = 30;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FrameTimes {
    pub(crate) update: Duration,
    pub(crate) draw: Duration,
    pub(crate) present: Duration,
    /// The time since the frame before, if the scene was moving.
    pub(crate) interval: Option<Duration>,
}

impl FrameTimes {
    pub(crate) fn milliseconds(&self) -> [f32; 3] {
        [self.update, self.draw, self.present].map(|time| 1000.0 * time.as_secs_f32())
    }
}

/// The last few frames, newest first.
#[derive(Debug, Default)]
pub(crate) struct Stats(VecDeque<FrameTimes>);

impl Stats {
    pub(crate) const KEPT: usize = 160;

    pub(crate) fn push(&mut self, times: FrameTimes) {
        self.0.truncate(Self::KEPT - 1);
        self.0.push_front(times);
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = &FrameTimes> {
        self.0.iter()
    }

    pub(crate) fn per_second(&self) -> Option<f32> {
        let intervals = || self.frames().take(RECENT).map_while(|frame| frame.interval);
        let total = intervals().sum::<Duration>().as_secs_f32();
        (total > 0.0).then(|| intervals().count() as f32 / total)
    }

    /// Returns the times to update, to draw and to present, unless there has been no frame. They
    /// are means while frames keep coming, and otherwise those of the frame that shows.
    pub(crate) fn milliseconds(&self, is_running: bool) -> Option<[f32; 3]> {
        let count = self.0.len().min(if is_running { RECENT } else { 1 });
        let sum = |part: usize| {
            self.frames().take(count).map(|frame| frame.milliseconds()[part]).sum::<f32>()
        };
        (count > 0).then(|| [0, 1, 2].map(|part| sum(part) / count as f32))
    }
}
