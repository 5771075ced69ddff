//! Measuring frames.

use std::time::{Duration, Instant};

use ellipse_raster::Renderer;
use ellipse_scene::Scene;
use serde_json::Value;

use super::yardstick;
use crate::Failure;
use crate::setup::Setup;

/// A measurement is split into this many rounds, and the spread of their medians gives its noise.
pub(crate) const ROUNDS: u32 = 5;
/// How far an animation moves from one measured frame to the next.
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// The most frames of a round, which bounds memory when each takes a microsecond.
const MAX_FRAMES: usize = 400_000;
/// With fewer frames than this, a round has no median to speak of, and so there is no noise.
const FRAMES_FOR_NOISE: usize = 3 * ROUNDS as usize;
/// With fewer frames than this, the 99th percentile would only be the slowest frame.
const FRAMES_FOR_P99: usize = 100;

#[derive(Default)]
pub(crate) struct Stopwatch {
    renderer: Renderer,
    pixels: Vec<u8>,
    frame: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) update: Duration,
    pub(crate) draw: Duration,
    pub(crate) count: usize,
}

/// Frames that were timed in a row, and the yardstick's time just after them.
pub(crate) struct Round {
    pub(crate) frames: Vec<Frame>,
    yardstick: f64,
}

impl Stopwatch {
    /// Takes an animation back to its start, so that the same frames are timed again.
    pub(crate) fn rewind(&mut self) {
        self.frame = 0;
    }

    /// Times frames for `duration`, and at least one.
    pub(crate) fn run(
        &mut self,
        setup: &mut Setup,
        duration: Duration,
    ) -> Result<Vec<Frame>, Failure> {
        let (began, mut frames) = (Instant::now(), Vec::new());
        let step = setup.scene.timeline().map_or(FRAME_SECONDS, |timeline| timeline.fps.recip());
        // Time from inside the pool, as a program that draws in a loop would.
        rayon::scope(|_| {
            while frames.is_empty() || (began.elapsed() < duration && frames.len() < MAX_FRAMES) {
                let start = Instant::now();
                setup.update(self.frame as f64 * step);
                let updated = Instant::now();
                setup.draw(&mut self.renderer, std::hint::black_box(&mut self.pixels))?;
                frames.push(Frame {
                    update: updated - start,
                    draw: updated.elapsed(),
                    count: setup.scene.count(),
                });
                self.frame += 1;
            }
            Ok::<_, Failure>(())
        })?;
        Ok(frames)
    }

    /// Times one round of a measurement that takes `duration` in all.
    pub(crate) fn round(
        &mut self,
        setup: &mut Setup,
        duration: Duration,
    ) -> Result<Round, Failure> {
        let frames = self.run(setup, duration / ROUNDS)?;
        let frame = Duration::from_secs_f64(percentile(&frames, 0.5, |frame| frame.draw) / 1e3);
        // It must not take longer than the frames were allowed to.
        let length = frame.min(duration / ROUNDS / 3);
        Ok(Round { frames, yardstick: rayon::scope(|_| yardstick::measure(length)) })
    }
}

/// What a measurement found. Times are milliseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) median: f64,
    /// Half the range of the rounds' medians, as a share of the median.
    pub(crate) noise: Option<f64>,
    /// The time of the yardstick. Older baselines have none.
    pub(crate) yardstick: Option<f64>,
}

impl Timing {
    /// Sums up a `part` of each frame. There must be a round, and each must have a frame.
    pub(crate) fn of(rounds: &[Round], part: impl Fn(&Frame) -> Duration) -> Self {
        let sorted = |value: &dyn Fn(&Round) -> f64| {
            let mut values: Vec<_> = rounds.iter().map(value).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let medians = sorted(&|round| percentile(&round.frames, 0.5, &part));
        let frames = frames_of(rounds);
        let median = percentile(&frames, 0.5, &part).max(1e-6);
        let noise = (medians[rounds.len() - 1] - medians[0]) / 2.0 / median;
        Self {
            median,
            noise: (frames.len() >= FRAMES_FOR_NOISE).then_some(noise),
            yardstick: Some(sorted(&|round| round.yardstick)[rounds.len() / 2]),
        }
    }

    pub(crate) fn read(report: &Value) -> Option<Self> {
        let positive = |field: &str| report[field].as_f64().filter(|time| *time > 0.0);
        Some(Self {
            median: positive("median_ms")?,
            noise: report["noise"].as_f64(),
            yardstick: positive("yardstick_ms"),
        })
    }

    pub(crate) fn write(self, report: &mut Value) {
        report["median_ms"] = self.median.into();
        report["noise"] = self.noise.into();
        report["yardstick_ms"] = self.yardstick.into();
    }
}

pub(crate) fn frames_of(rounds: &[Round]) -> Vec<Frame> {
    rounds.iter().flat_map(|round| round.frames.iter().copied()).collect()
}

/// Returns the 99th percentile of the times to draw, if there are enough frames for one.
pub(crate) fn p99(frames: &[Frame]) -> Option<f64> {
    (frames.len() >= FRAMES_FOR_P99).then(|| percentile(frames, 0.99, |frame| frame.draw))
}

/// Returns the time in milliseconds that this `share` of the frames stay within.
pub(crate) fn percentile(frames: &[Frame], share: f64, part: impl Fn(&Frame) -> Duration) -> f64 {
    let mut times: Vec<_> = frames.iter().map(part).collect();
    let rank = ((share * times.len() as f64).ceil() as usize).saturating_sub(1);
    times.select_nth_unstable(rank).1.as_nanos() as f64 / 1e6
}

/// Returns the median of the shapes' mean radii in pixels, or zero if there are no shapes.
pub(crate) fn median_radius(scene: &Scene) -> f64 {
    // Convert through the shortest text, so that 0.7 does not become 0.699999988.
    scene.median_radius().to_string().parse().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_radius_is_of_the_mean_of_both() {
        let radii = ["1,2\n0,0,900,900\n0,0,2,6", "NaN,NaN\n0,0,0,0"].map(|rows| {
            let table = format!("x,y,rx,ry\n0,0,{rows}");
            let mut scene = Scene::read("table", table.as_bytes(), Default::default()).unwrap();
            scene.update(0.0, ellipse_scene::Size::new(9, 9), Default::default());
            median_radius(&scene)
        });
        assert_eq!(radii, [4.0, 0.0]);
    }

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let frames: Vec<_> = (1..=200)
            .rev()
            .map(|ms| Frame { update: Duration::ZERO, draw: Duration::from_millis(ms), count: 0 })
            .collect();
        assert_eq!(
            [0.5, 0.99].map(|share| percentile(&frames, share, |frame| frame.draw)),
            [100.0, 198.0]
        );
        assert_eq!(percentile(&frames[..1], 0.99, |frame| frame.draw), 200.0);
    }

    #[test]
    fn noise_and_p99_need_more_than_a_handful_of_frames() {
        let rounds = |frames: usize| {
            [11, 10, 9, 10, 10].map(|ms| {
                let draw = Duration::from_millis(ms);
                let frames = vec![Frame { update: Duration::ZERO, draw, count: 0 }; frames];
                Round { frames, yardstick: ms as f64 }
            })
        };
        for (frames, noise, slowest) in
            [(2, None, None), (3, Some(0.1), None), (20, Some(0.1), Some(11.0))]
        {
            let timing = Timing::of(&rounds(frames), |frame| frame.draw);
            assert_eq!((timing.median, timing.noise, timing.yardstick), (10.0, noise, Some(10.0)));
            assert_eq!(p99(&frames_of(&rounds(frames))), slowest);
        }
    }
}
