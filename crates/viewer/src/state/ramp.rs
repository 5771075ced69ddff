//! The live stress test: raise the count until frames take too long.

use std::time::Duration;

use ellipse_raster::MAX_SHAPES;

/// The number of frames at each count. Their median decides, so that one slow frame does not end
/// the test.
const FRAMES_PER_COUNT: usize = 7;
/// A count is only too slow once that many frames have missed this many times in a row.
const MISSES_TO_BELIEVE: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Ramp {
    times: Vec<Duration>,
    held: usize,
    misses: usize,
}

impl Ramp {
    /// Returns the highest count so far whose frames fit the budget.
    pub(crate) fn held(&self) -> usize {
        self.held
    }

    /// Records a frame of `count` ellipses. Returns the count for the next frame, or `None` once
    /// the test is over.
    pub(crate) fn record(
        &mut self,
        count: usize,
        time: Duration,
        budget: Duration,
    ) -> Option<usize> {
        self.times.push(time);
        if self.times.len() < FRAMES_PER_COUNT {
            return Some(count);
        }
        self.times.sort_unstable();
        let load = self.times[FRAMES_PER_COUNT / 2].div_duration_f64(budget);
        self.times.clear();
        self.misses = if load > 1.0 { (self.misses + 1) % MISSES_TO_BELIEVE } else { 0 };
        if self.misses > 0 {
            return Some(count);
        }
        if load > 1.0 {
            // If it was too slow from the start, back off until there is something to raise.
            return (self.held == 0 && count > 1).then_some(count / 2);
        }
        self.held = count;
        let growth = if load < 0.5 { 1.5 } else { 1.1 };
        (count < MAX_SHAPES).then(|| ((count as f64 * growth).ceil() as usize).min(MAX_SHAPES))
    }
}
