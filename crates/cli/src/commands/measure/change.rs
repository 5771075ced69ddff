//! Deciding whether a time really differs from its baseline.

use serde_json::Value;

use super::timing::Timing;

/// A smaller change than this is never marked, because no machine repeats itself more closely from
/// one process to the next.
const LEAST_CHANGE: f64 = 0.05;
/// The noise that is assumed for a run that had too few frames to tell.
const UNKNOWN_NOISE: f64 = 0.15;
/// A change is believed once this many timings in a row have shown it.
const TIMINGS_TO_MARK: usize = 3;
/// Failing a script needs more evidence than a mark does.
const TIMINGS_TO_FAIL: usize = 5;

/// The evidence that some work has become faster or slower. Of several timings it goes by the one
/// that is nearest to the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    old: Timing,
    new: Timing,
    /// The share by which the work may be slower.
    allowed: Option<f64>,
    /// The ratio of the new time to the old that every timing so far has reached.
    proven: f64,
    timings: usize,
}

impl Change {
    pub(crate) fn new(old: Timing, new: Timing, allowed: Option<f64>) -> Self {
        let mut change = Self { old, new, allowed, proven: 1.0, timings: 1 };
        // The machine's own change of speed can excuse a change, but never make one.
        let ratio = new.median / old.median;
        let excused = ratio / change.machine_ratio().unwrap_or(1.0);
        change.proven = excused.clamp(ratio.min(1.0), ratio.max(1.0));
        change
    }

    /// Adds another timing of the same work, and returns whether it now goes by that one.
    pub(crate) fn add(&mut self, timing: Timing) -> bool {
        let (before, again) = (self.proven, Self::new(self.old, timing, self.allowed).proven);
        let is_nearer = again.ln().abs() < before.ln().abs();
        if is_nearer {
            self.new = timing;
        }
        self.proven = again.clamp(before.min(1.0), before.max(1.0));
        self.timings += 1;
        is_nearer
    }

    /// Returns whether the work must be timed again before its change is believed.
    pub(crate) fn is_suspect(&self) -> bool {
        (self.is_beyond_noise() && self.timings < TIMINGS_TO_MARK)
            || (self.is_too_slow() && self.timings < TIMINGS_TO_FAIL)
    }

    /// Returns the share by which the work is slower, if that is more than is allowed.
    pub(crate) fn excess(&self) -> Option<f64> {
        self.is_too_slow().then_some(self.new.median / self.old.median - 1.0)
    }

    fn is_too_slow(&self) -> bool {
        self.allowed.is_some_and(|allowed| self.proven > 1.0 + allowed)
    }

    fn is_beyond_noise(&self) -> bool {
        let [old, new] = [self.old, self.new].map(|run| run.noise.unwrap_or(UNKNOWN_NOISE));
        self.proven.ln().abs() > (old + new).max(LEAST_CHANGE)
    }

    fn machine_ratio(&self) -> Option<f64> {
        self.new.yardstick.zip(self.old.yardstick).map(|(new, old)| new / old)
    }

    pub(crate) fn write(&self, report: &mut Value) {
        report["baseline_ms"] = self.old.median.into();
        report["ratio"] = (self.new.median / self.old.median).into();
        report["yardstick_ratio"] = self.machine_ratio().into();
        report["beyond_noise"] = self.is_beyond_noise().into();
        report["timings"] = self.timings.into();
        if self.allowed.is_some() {
            report["too_slow"] = self.is_too_slow().into();
        }
    }
}

/// Describes the change that a report holds, if it was compared.
pub(crate) fn describe(report: &Value) -> Option<String> {
    let (ratio, old) = (report["ratio"].as_f64()?, report["baseline_ms"].as_f64()?);
    let machine = report["yardstick_ratio"].as_f64().unwrap_or(1.0);
    let verdict = if report["beyond_noise"] == true {
        "* larger than the noise".to_owned()
    } else if machine.ln().abs() > 2.0 * LEAST_CHANGE && (machine > 1.0) == (ratio > 1.0) {
        format!(", within the noise; fixed work changed by {:+.0}%", 100.0 * (machine - 1.0))
    } else {
        ", within the noise".to_owned()
    };
    Some(format!("{:+.1}% from {old:.3} ms{verdict}", 100.0 * (ratio - 1.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timing(median: f64, noise: f64, yardstick: f64) -> Timing {
        Timing { median, noise: Some(noise), yardstick: Some(yardstick) }
    }

    #[test]
    fn a_change_is_marked_only_beyond_the_noise_of_both_runs() {
        for (median, noise, wanted) in
            [(10.9, 0.0, false), (12.0, 0.05, true), (12.0, 0.1, false), (8.0, 0.05, true)]
        {
            let change = Change::new(timing(10.0, 0.1, 1.0), timing(median, noise, 1.0), None);
            assert_eq!(change.is_beyond_noise(), wanted, "{change:?}");
        }
    }

    #[test]
    fn a_slower_machine_excuses_only_as_much_and_a_faster_one_accuses_nobody() {
        for (median, yardstick, wanted) in
            [(20.0, 2.0, None), (30.0, 2.0, Some(2.0)), (10.0, 0.5, None), (15.0, 0.5, Some(0.5))]
        {
            let change =
                Change::new(timing(10.0, 0.0, 1.0), timing(median, 0.0, yardstick), Some(0.25));
            assert_eq!((change.excess(), change.is_beyond_noise()), (wanted, wanted.is_some()));
        }
    }

    #[test]
    fn work_is_too_slow_only_if_every_timing_says_so() {
        for (medians, excess) in [
            (&[30.0, 25.0, 20.0, 40.0, 22.0][..], Some(1.0)),
            (&[30.0, 25.0, 20.0, 40.0, 10.5], None),
            (&[30.0, 10.0], None),
            (&[5.0, 15.0], None),
        ] {
            let mut timings = medians.iter().map(|&median| timing(median, 0.0, 1.0));
            let mut change =
                Change::new(timing(10.0, 0.0, 1.0), timings.next().unwrap(), Some(0.1));
            while change.is_suspect() {
                change.add(timings.next().unwrap());
            }
            assert_eq!((change.excess(), timings.count()), (excess, 0), "{medians:?}");
        }
    }
}
