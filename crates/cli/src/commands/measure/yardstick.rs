//! Fixed work that shows how fast the machine is at this moment.
//!
//! Other programs can halve a machine's speed for minutes, which no repeated timing reveals. The
//! yardstick slows down with the frames then, but not when drawing itself has become slower.
//! Baselines store its time, so the work of a unit must never change.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// The longest that a run lasts, which already spans many of a scheduler's time slices.
const LONGEST_MS: f64 = 40.0;
/// An odd number, so that the runs have a median.
const RUNS: usize = 3;

/// Returns the milliseconds that a unit of work takes on the threads of the current pool. It works
/// for about as long as a frame, because a busy machine interrupts long work more often than short.
pub(super) fn measure(frame: Duration) -> f64 {
    let length = (1000.0 * frame.as_secs_f64()).min(LONGEST_MS);
    let units = (length / run(2 * rayon::current_num_threads())).ceil().max(1.0) as usize;
    let mut times = [(); RUNS].map(|()| run(units));
    times.sort_by(f64::total_cmp);
    times[RUNS / 2]
}

fn run(units: usize) -> f64 {
    let start = Instant::now();
    (0..units).into_par_iter().for_each(|_| unit());
    (1000.0 * start.elapsed().as_secs_f64() / units as f64).max(1e-6)
}

/// Keeps the vector units busy, as drawing does, for some microseconds.
fn unit() {
    let mut values = [0.5_f32; 1024];
    for _ in 0..32 {
        for value in black_box(&mut values) {
            let x = *value;
            *value = ((0.1 * x + 0.2) * x + 0.1) * x + 0.3;
        }
    }
}
