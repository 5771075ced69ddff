//! Measuring frames.

use std::time::{Duration, Instant};

use ellipse_raster::Renderer;
use ellipse_scene::Scene;

use crate::Failure;
use crate::setup::Setup;

/// How far an animation moves from one measured frame to the next.
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// The most frames that are kept, which bounds memory when each takes a microsecond.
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
    pub(super) count: usize,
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
        let step = setup.scene.timeline().map_or(FRAME_SECONDS, |timeline| timeline.fps.recip());
        // Time from inside the pool, as a program that draws in a loop would.
        rayon::scope(|_| {
            while frames.len() < least || (began.elapsed() < duration && frames.len() < MAX_FRAMES)
            {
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
}

/// Returns the time in milliseconds that this `share` of the frames stay within.
pub(super) fn percentile(frames: &[Frame], share: f64, part: impl Fn(&Frame) -> Duration) -> f64 {
    let mut times: Vec<_> = frames.iter().map(part).collect();
    let rank = ((share * times.len() as f64).ceil() as usize).saturating_sub(1);
    times.select_nth_unstable(rank).1.as_nanos() as f64 / 1e6
}

/// Returns the median of the shapes' mean radii in pixels, or zero if there are no shapes.
pub(super) fn median_radius(scene: &Scene) -> f64 {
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
}
