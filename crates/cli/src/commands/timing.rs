//! Measuring frames.

use std::time::{Duration, Instant};

use ellipse_raster::Renderer;

use crate::Failure;
use crate::setup::Setup;

/// How far an animation moves from one measured frame to the next.
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// Frames kept, which bounds memory when each takes a microsecond.
const MAX_FRAMES: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Stopwatch {
    renderer: Renderer,
    pixels: Vec<u8>,
    frame: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) update: Duration,
    pub(super) draw: Duration,
}

impl Stopwatch {
    /// Times frames for `duration`, and at least `least` of them.
    pub(super) fn run(
        &mut self,
        setup: &mut Setup,
        duration: Duration,
        least: usize,
    ) -> Result<Vec<Frame>, Failure> {
        let (began, mut frames) = (Instant::now(), Vec::new());
        // From inside the pool, as a program that draws in a loop would.
        rayon::scope(|_| {
            while frames.len() < least || (began.elapsed() < duration && frames.len() < MAX_FRAMES)
            {
                let start = Instant::now();
                setup.update(self.frame as f64 * FRAME_SECONDS);
                let updated = Instant::now();
                setup.draw(&mut self.renderer, std::hint::black_box(&mut self.pixels))?;
                frames.push(Frame { update: updated - start, draw: updated.elapsed() });
                self.frame += 1;
            }
            Ok::<_, Failure>(())
        })?;
        Ok(frames)
    }
}

/// The time, in milliseconds, that this `share` of the frames stay within.
pub(super) fn percentile(frames: &[Frame], share: f64, part: impl Fn(&Frame) -> Duration) -> f64 {
    let mut times: Vec<_> = frames.iter().map(part).collect();
    let rank = ((share * times.len() as f64).ceil() as usize).saturating_sub(1);
    times.select_nth_unstable(rank).1.as_nanos() as f64 / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let frames: Vec<_> = (1..=200)
            .rev()
            .map(|ms| Frame { update: Duration::ZERO, draw: Duration::from_millis(ms) })
            .collect();
        assert_eq!(
            [0.5, 0.99].map(|share| percentile(&frames, share, |frame| frame.draw)),
            [100.0, 198.0]
        );
        assert_eq!(percentile(&frames[..1], 0.99, |frame| frame.draw), 200.0);
    }
}
