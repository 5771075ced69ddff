//! Comparing with a saved run, within the noise of both.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use serde_json::Value;

use crate::commands::conditions::Fields;
use crate::{Failure, terminal};

/// A smaller change than this is never marked, because no machine repeats itself more closely from
/// one process to the next.
const LEAST_CHANGE: f64 = 0.02;
/// The most bytes that are read of a baseline, which is far more than a suite takes.
const MAX_BYTES: u64 = 1 << 20;

pub(super) struct Timing {
    pub(super) median: f64,
    /// Half the range of the rounds, as a share of their median.
    pub(super) noise: f64,
}

impl Timing {
    /// Sums up the medians of several rounds, of which there must be at least one.
    pub(super) fn of_rounds(rounds: &[f64]) -> Self {
        let mut sorted = rounds.to_vec();
        sorted.sort_by(f64::total_cmp);
        let median = sorted[sorted.len() / 2];
        Self { median, noise: (sorted[sorted.len() - 1] - sorted[0]) / 2.0 / median.max(1e-6) }
    }

    fn read(report: &Value) -> Option<Self> {
        let median = report["median_ms"].as_f64().filter(|median| *median > 0.0)?;
        Some(Self { median, noise: report["noise"].as_f64().unwrap_or_default() })
    }
}

pub(super) struct Baseline(Value);

impl Baseline {
    pub(super) fn open(path: &Path, is_suite: bool) -> Result<Self, Failure> {
        let refuse = |cause: String| Failure::Baseline(path.display().to_string(), cause);
        let file = File::open(path).map_err(|error| refuse(error.to_string()))?;
        let command = if is_suite { "bench --suite --json" } else { "bench SCENE --json" };
        let saved: Value =
            serde_json::from_reader(BufReader::new(file.take(MAX_BYTES))).map_err(|error| {
                refuse(format!("it is not the output of `ellipses {command}`: {error}"))
            })?;
        let first = if is_suite { &saved["cells"][0] } else { &saved };
        Timing::read(first)
            .ok_or_else(|| refuse(format!("it is not the output of `ellipses {command}`")))?;
        Ok(Self(saved))
    }

    /// Adds the change to the report of a cell of the suite, or of a single scene.
    pub(super) fn compare(&self, cell: Option<&str>, report: &mut Value) {
        let find =
            |name: &str| self.0["cells"].as_array()?.iter().find(|saved| saved["name"] == name);
        let old = cell.map_or(Some(&self.0), find).and_then(Timing::read);
        let Some((old, new)) = old.zip(Timing::read(report)) else { return };
        let ratio = new.median / old.median;
        report["baseline_ms"] = old.median.into();
        report["ratio"] = ratio.into();
        report["beyond_noise"] =
            (ratio.ln().abs() > (old.noise + new.noise).max(LEAST_CHANGE)).into();
    }

    /// Warns of each condition that the saved run had another value for, and lists them in the
    /// report.
    pub(super) fn note_differences(&self, conditions: &Fields, report: &mut Value) {
        let differences = self.differences(conditions, report);
        for field in &differences {
            let text =
                |value: &Value| if value.is_null() { "none".to_owned() } else { value.to_string() };
            let (old, new) = (text(&self.0[field]), text(&report[field]));
            terminal::tell(format_args!(
                "warning: the baseline has {field} {old}, and this run {new}"
            ));
        }
        if conditions.keys().any(|field| self.0.get(field).is_none()) {
            terminal::tell(
                "the baseline is from an older release, which did not record the style and other flags; make sure that they were the same",
            );
        }
        report["baseline_differs"] = differences.into();
    }

    fn differences(&self, conditions: &Fields, report: &Value) -> Vec<String> {
        let fields = ["scene", "count"].into_iter().chain(conditions.keys().map(String::as_str));
        let differs = |field: &&str| self.0.get(field).is_some_and(|old| *old != report[field]);
        let mut differences: Vec<_> = fields.filter(differs).map(str::to_owned).collect();
        // An older baseline shows other radii only by their median, which an animation changes a
        // little.
        let radii = self.0["median_radius"].as_f64().zip(report["median_radius"].as_f64());
        if self.0.get("radius").is_none()
            && radii.is_some_and(|(old, new)| (old - new).abs() > 0.1 * old.max(new))
        {
            differences.push("median_radius".to_owned());
        }
        differences
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_change_is_marked_only_beyond_the_noise_of_both_runs() {
        let Timing { median, noise } = Timing::of_rounds(&[11.0, 10.0, 9.0, 10.5, 10.0]);
        assert_eq!((median, noise), (10.0, 0.1));
        let baseline =
            Baseline(json!({"cells": [{"name": "a", "median_ms": median, "noise": noise}]}));
        for (median, noise, wanted) in
            [(10.9, 0.0, false), (12.0, 0.05, true), (12.0, 0.1, false), (8.0, 0.05, true)]
        {
            let mut cell = json!({"median_ms": median, "noise": noise});
            baseline.compare(Some("a"), &mut cell);
            assert_eq!(
                (&cell["ratio"], &cell["beyond_noise"]),
                (&json!(median / 10.0), &json!(wanted))
            );
        }
    }
}
