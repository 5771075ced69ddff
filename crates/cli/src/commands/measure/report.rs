//! Handing results over: as text, JSON or CSV, as a chart, and as an exit code.

use std::io::{self, Write};
use std::path::Path;

use ellipse_scene::record::{self, Inputs};
use serde_json::Value;

use super::conditions::Fields;
use crate::arguments::{Reporting, Shared};
use crate::{Failure, terminal};

/// The results of a command in each of their forms.
pub(crate) trait Results {
    fn json(&self) -> Value;
    /// Returns a flat record for each result.
    fn records(&self) -> Vec<Fields>;
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()>;
    fn chart(&self) -> io::Result<String>;
    /// Returns the name of each result that is slower than allowed, and the share by which it is.
    fn too_slow(&self) -> Vec<(String, f64)>;
}

/// Refuses a chart that could not be saved, before any time is spent on measuring.
pub(crate) fn check(flags: &Reporting, scene: &Path, shared: &Shared) -> Result<(), Failure> {
    let Some(chart) = &flags.chart else { return Ok(()) };
    let others = [shared.image.as_deref(), flags.baseline.as_deref()];
    Inputs::new(others.into_iter().flatten().chain([scene])).protect(chart)?;
    let unwritable = |error| Failure::Write(chart.display().to_string(), error);
    record::check_folder(chart).map_err(unwritable)
}

pub(crate) fn deliver(results: &dyn Results, flags: &Reporting) -> Result<(), Failure> {
    let printed = terminal::print(|out| match (flags.json, flags.csv) {
        (true, _) => writeln!(out, "{:#}", results.json()),
        (_, true) => out.write_all(&csv(&results.records())?),
        _ => results.write_text(out),
    });
    if let Some(path) = &flags.chart {
        crate::signals::clean_up_files();
        record::write_file(path, |out| out.write_all(results.chart()?.as_bytes()))?;
    }
    // The verdict counts even if nobody read the results to their end.
    match (flags.max_slowdown, results.too_slow()) {
        (Some(allowed), slower) if !slower.is_empty() => Err(Failure::TooSlow { allowed, slower }),
        _ => printed,
    }
}

/// Returns a flat record for each item of the report's `list`, followed by its other fields.
pub(crate) fn flatten(report: &Value, list: &str) -> Vec<Fields> {
    let fields = |value: &Value| value.as_object().cloned().unwrap_or_default();
    let mut shared = fields(report);
    let Some(Value::Array(items)) = shared.shift_remove(list) else { return vec![shared] };
    let record = |item| {
        let mut record = fields(item);
        for (name, value) in &shared {
            record.entry(name).or_insert_with(|| value.clone());
        }
        record
    };
    items.iter().map(record).collect()
}

fn csv(records: &[Fields]) -> io::Result<Vec<u8>> {
    let header: Fields = records.iter().flat_map(Fields::clone).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header.keys())?;
    for record in records {
        writer
            .write_record(header.keys().map(|name| record.get(name).map_or(String::new(), cell)))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run such a name of a file or a column as a formula.
        Value::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
            format!("'{text}")
        }
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(cell)).join(" "),
        _ => value.to_string(),
    }
}

/// Returns a field of a report as it reads in a sentence.
pub(crate) fn text(report: &Value, field: &str) -> String {
    report[field].as_str().map_or_else(|| report[field].to_string(), str::to_owned)
}

/// Returns the noise of a report as it reads in a sentence.
pub(crate) fn noise(report: &Value) -> String {
    let percent = |noise: f64| format!("±{:.0}%", 100.0 * noise);
    report["noise"].as_f64().map_or("unknown from so few frames".to_owned(), percent)
}
