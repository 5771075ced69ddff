//! A saved run, and how its conditions differ from those of this one.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use serde_json::Value;

use super::conditions::Fields;
use super::timing::Timing;
use crate::{Failure, terminal};

/// The most bytes that are read of a baseline, which is far more than many suites take.
const MAX_BYTES: u64 = 1 << 24;

/// What was run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Scene,
    Suite,
    Stress,
}

impl Kind {
    fn command(self) -> &'static str {
        match self {
            Self::Scene => "bench SCENE --json",
            Self::Suite => "bench --suite --json",
            Self::Stress => "stress --json",
        }
    }

    fn matches(self, report: &Value) -> bool {
        let timed = match self {
            Self::Scene if report.get("curve").is_some() => return false,
            Self::Scene => report,
            Self::Suite => &report["cells"][0],
            Self::Stress => &report["curve"][0],
        };
        Timing::read(timed).is_some()
    }
}

pub(crate) struct Baseline {
    name: String,
    /// A report for each combination of threads and SIMD level.
    reports: Vec<Value>,
}

impl Baseline {
    pub(crate) fn open(path: &Path, kind: Kind) -> Result<Self, Failure> {
        let mut baseline = Self { name: path.display().to_string(), reports: Vec::new() };
        let file = File::open(path).map_err(|error| baseline.refuse(error))?;
        let wrong = format!("it is not the output of `ellipses {}`", kind.command());
        let saved = serde_json::from_reader(BufReader::new(file.take(MAX_BYTES)))
            .map_err(|error| baseline.refuse(format!("{wrong}: {error}")))?;
        baseline.reports = if let Value::Array(reports) = saved { reports } else { vec![saved] };
        if baseline.reports.is_empty() || !baseline.reports.iter().all(|each| kind.matches(each)) {
            return Err(baseline.refuse(wrong));
        }
        Ok(baseline)
    }

    pub(crate) fn refuse(&self, cause: impl ToString) -> Failure {
        Failure::Baseline(self.name.clone(), cause.to_string())
    }

    /// Returns the saved report for each of this run's combinations, which is the one with the same
    /// threads and SIMD level. Two runs of one combination each are compared whatever those were.
    pub(crate) fn pair(&self, runs: &[&Fields]) -> Result<Vec<Option<&Value>>, Failure> {
        if let ([saved], [_]) = (&self.reports[..], runs) {
            return Ok(vec![Some(saved)]);
        }
        let find = |run: &&Fields| {
            let is_alike = |saved: &&Value| ["threads", "simd"].iter().all(|&f| saved[f] == run[f]);
            let found = self.reports.iter().find(is_alike);
            if found.is_none() {
                let (threads, simd) = (&run["threads"], &run["simd"]);
                terminal::tell(format_args!(
                    "warning: the baseline has no run with threads {threads} and simd {simd}"
                ));
            }
            found
        };
        let pairs: Vec<_> = runs.iter().map(find).collect();
        if pairs.iter().all(Option::is_none) {
            return Err(self.refuse("none of its runs has these --threads and --simd"));
        }
        Ok(pairs)
    }
}

/// Warns of each condition that differs between this run and the `saved` one, and lists those
/// conditions in the report.
pub(crate) fn note_differences(saved: &Value, conditions: &Fields, report: &mut Value) {
    let differences = differences(saved, conditions, report);
    for field in &differences {
        let text =
            |value: &Value| if value.is_null() { "none".to_owned() } else { value.to_string() };
        let (old, new) = (text(&saved[field]), text(&report[field]));
        terminal::tell(format_args!("warning: the baseline has {field} {old}, and this run {new}"));
    }
    if saved.get("checksum").is_none() {
        terminal::tell(
            "the baseline is from an older release, which did not record the style and other flags; make sure that they were the same",
        );
    }
    report["baseline_differs"] = differences.into();
}

fn differences(saved: &Value, conditions: &Fields, report: &Value) -> Vec<String> {
    // The count is a condition of a benchmark, but the result of a stress test.
    let goal = if report.get("curve").is_some() { "fps" } else { "count" };
    let fields = ["scene", goal].into_iter().chain(conditions.keys().map(String::as_str));
    let differs = |field: &&str| saved.get(field).is_some_and(|old| *old != report[field]);
    let mut differences: Vec<_> = fields.filter(differs).map(str::to_owned).collect();
    // An older baseline shows other radii only by their median, which an animation changes a
    // little.
    let radii = saved["median_radius"].as_f64().zip(report["median_radius"].as_f64());
    if saved.get("radius").is_none()
        && radii.is_some_and(|(old, new)| (old - new).abs() > 0.1 * old.max(new))
    {
        differences.push("median_radius".to_owned());
    }
    differences
}
