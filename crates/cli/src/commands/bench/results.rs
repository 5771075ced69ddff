//! The results of a benchmark in each of their forms.

use std::io::{self, Write};

use serde_json::Value;

use super::text;
use crate::commands::measure::chart::{self, Bar};
use crate::commands::measure::conditions::Fields;
use crate::commands::measure::report::{self, Results, text};

/// The results of one combination of threads and SIMD level.
pub(super) struct Run {
    pub(super) report: Value,
    pub(super) too_slow: Vec<(String, f64)>,
}

pub(super) struct Benchmark {
    /// There is at least one.
    pub(super) runs: Vec<Run>,
    /// The flags that chose what was drawn, in words.
    pub(super) choices: Option<String>,
}

/// Names the combination that a report was timed with.
fn combination(report: &Value) -> String {
    let threads = report["threads"].as_u64().unwrap_or_default() as usize;
    format!("{}, {}", ellipse_overlay::counted(threads, "thread"), text(report, "simd"))
}

impl Benchmark {
    /// Adds the combination to the name of a result, if there are several.
    fn qualify(&self, name: &str, report: &Value) -> String {
        if self.runs.len() == 1 {
            return name.to_owned();
        }
        format!("{name} ({})", combination(report))
    }
}

impl Results for Benchmark {
    fn json(&self) -> Value {
        match &self.runs[..] {
            [only] => only.report.clone(),
            all => all.iter().map(|run| run.report.clone()).collect(),
        }
    }

    fn records(&self) -> Vec<Fields> {
        self.runs.iter().flat_map(|run| report::flatten(&run.report, "cells")).collect()
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let reports: Vec<_> = self.runs.iter().map(|run| &run.report).collect();
        if reports[0].get("cells").is_none() {
            return text::write_scene(out, &reports, self.choices.as_deref());
        }
        for (index, report) in reports.iter().enumerate() {
            write!(out, "{}", if index == 0 { "" } else { "\n" })?;
            text::write_suite(out, report)?;
        }
        Ok(())
    }

    fn chart(&self) -> io::Result<String> {
        let first = &self.runs[0].report;
        let mut records: Vec<_> = self.records().into_iter().map(Value::from).enumerate().collect();
        // Put the combinations of each cell side by side.
        let cells = records.len() / self.runs.len();
        records.sort_by_key(|(index, _)| index % cells);
        let bar = |(_, record): &(usize, Value)| Bar {
            name: (record["name"].as_str())
                .map_or_else(|| combination(record), |cell| self.qualify(cell, record)),
            time: record["median_ms"].as_f64().unwrap_or_default(),
            baseline: record["baseline_ms"].as_f64(),
        };
        let work =
            first["count"].as_u64().map_or("Every style at every size".to_owned(), |count| {
                format!(
                    "{}, {}",
                    text(first, "scene"),
                    ellipse_overlay::counted(count as usize, "ellipse")
                )
            });
        let title = [Some(work), self.choices.clone()].into_iter().flatten().collect::<Vec<_>>();
        let mut machine =
            format!("{}x{} on {}", first["width"], first["height"], text(first, "processor"));
        if cells > 1 && self.runs.len() == 1 {
            machine = format!("{machine}, {}", combination(first));
        }
        chart::bars([&title.join(", "), &machine], &Vec::from_iter(records.iter().map(bar)))
    }

    fn too_slow(&self) -> Vec<(String, f64)> {
        let of_run = |run: &Run| {
            let named = |(name, excess): &(String, f64)| (self.qualify(name, &run.report), *excess);
            run.too_slow.iter().map(named).collect::<Vec<_>>()
        };
        self.runs.iter().flat_map(of_run).collect()
    }
}
