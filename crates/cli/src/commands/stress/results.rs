//! The result of a stress test in each of its forms.

use std::io::{self, Write};

use ellipse_overlay::{counted, thousands};
use ellipse_raster::MAX_SHAPES;
use ellipse_scene::Printable;
use serde_json::Value;

use crate::commands::measure::conditions::Fields;
use crate::commands::measure::report::{self, Results, noise, text};
use crate::commands::measure::{change, chart};

const BAR_COLUMNS: usize = 30;

pub(super) struct StressTest<'a> {
    pub(super) report: Value,
    /// The report of the baseline.
    pub(super) saved: Option<&'a Value>,
    /// The share by which frames are slower than the baseline's, if that is more than is allowed.
    pub(super) excess: Option<f64>,
    /// The flags that chose what was drawn, in words.
    pub(super) choices: Option<String>,
}

/// Returns each count that a report tried, with its time.
fn curve(report: &Value) -> Vec<(f64, f64)> {
    let points = report["curve"].as_array().into_iter().flatten();
    points.filter_map(|point| point["count"].as_f64().zip(point["median_ms"].as_f64())).collect()
}

impl StressTest<'_> {
    fn number(&self, field: &str) -> f64 {
        self.report[field].as_f64().unwrap_or_default()
    }

    fn budget(&self) -> f64 {
        1000.0 / self.number("fps")
    }

    /// Returns a sentence with the answer, and one with its conditions.
    fn sentences(&self) -> [String; 2] {
        let (count, radius) = (self.number("count") as usize, self.number("median_radius"));
        let limit = if count == MAX_SHAPES { ", the most that a scene may have," } else { "" };
        let (ellipses, hold) =
            (counted(count, "ellipse"), if count == 1 { "holds" } else { "hold" });
        let [name, width, height, threads, simd] =
            ["scene", "width", "height", "threads", "simd"].map(|field| text(&self.report, field));
        let choices = self.choices.as_ref().map_or(String::new(), |all| format!(" with {all}"));
        let fps = self.number("fps");
        [
            format!("{ellipses} of median radius {radius:.1}{limit} {hold} {fps} frames a second"),
            format!(
                "{name}{choices} at {width}x{height}, update included; threads: {threads}, SIMD level: {simd}"
            ),
        ]
    }
}

impl Results for StressTest<'_> {
    fn json(&self) -> Value {
        self.report.clone()
    }

    fn records(&self) -> Vec<Fields> {
        let mut records = report::flatten(&self.report, "curve");
        for (record, (_, time)) in records.iter_mut().zip(curve(&self.report)) {
            record.shift_insert(2, "holds".to_owned(), (time <= self.budget()).into());
            record.shift_insert(3, "max_count".to_owned(), self.report["count"].clone());
        }
        records
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let budget = self.budget();
        let bar = |time: f64| {
            "#".repeat(((time / budget * BAR_COLUMNS as f64).ceil() as usize).min(BAR_COLUMNS))
        };
        writeln!(
            out,
            "{:>12}  {:>9}  {:BAR_COLUMNS$}| {budget:.2} ms",
            "ellipses", "frame ms", ""
        )?;
        for (count, time) in curve(&self.report) {
            let (count, within, over) = (thousands(count as usize), bar(time), bar(time - budget));
            writeln!(out, "{count:>12}  {time:9.3}  {within:BAR_COLUMNS$}|{over}")?;
        }
        let [answer, conditions] = self.sentences();
        writeln!(out, "\n{answer}\n({})", Printable(&conditions))?;
        if self.number("count") > 0.0 {
            writeln!(out, "The noise at that count is {}.", noise(&self.report))?;
        }
        if let Some(change) = change::describe(&self.report) {
            let held = counted(self.number("baseline_count") as usize, "ellipse");
            writeln!(out, "The baseline held {held}. The time for those changed by {change}.")?;
        }
        Ok(())
    }

    fn chart(&self) -> io::Result<String> {
        let [answer, conditions] = self.sentences();
        let before = self.saved.map(curve).unwrap_or_default();
        chart::curves([&answer, &conditions], [&curve(&self.report), &before], self.budget())
    }

    fn too_slow(&self) -> Vec<(String, f64)> {
        self.excess.map(|excess| (text(&self.report, "scene"), excess)).into_iter().collect()
    }
}
