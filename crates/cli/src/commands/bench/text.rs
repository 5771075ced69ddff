//! The results of a benchmark as tables to read.

use std::io::{self, Write};

use ellipse_overlay::thousands;
use ellipse_scene::{Printable, Style};
use serde_json::Value;

use super::suite::{Column, SIZES};
use crate::commands::measure::change;
use crate::commands::measure::report::{noise, text};

const LABEL_COLUMNS: usize = 21;

/// Writes what was drawn, and below that a column for each report.
pub(super) fn write_scene(
    out: &mut dyn Write,
    reports: &[&Value],
    choices: Option<&str>,
) -> io::Result<()> {
    let first = reports[0];
    let look = if first["smooth"] == true { "smooth" } else { "crisp" };
    for (label, value) in [
        ("scene", Some(text(first, "scene"))),
        ("with", choices.map(str::to_owned)),
        ("ellipses", Some(whole(first, "count"))),
        ("median radius", Some(format!("{:.1} px", number(first, "median_radius")))),
        ("canvas", Some(format!("{}x{}, {look}", first["width"], first["height"]))),
        ("processor", Some(text(first, "processor"))),
    ] {
        if let Some(value) = value {
            writeln!(out, "{label:LABEL_COLUMNS$}{}", Printable(&value))?;
        }
    }
    let columns: Vec<_> = reports.iter().map(|report| figures(report)).collect();
    for (row, (label, _)) in columns[0].iter().enumerate() {
        let cells = columns.iter().map(|column| {
            let widths = column.iter().filter_map(|(_, cell)| Some(cell.as_ref()?.chars().count()));
            let width = widths.max().unwrap_or(0) + 3;
            format!("{:width$}", column[row].1.as_deref().unwrap_or(""))
        });
        let line: String = cells.collect();
        if !line.trim().is_empty() {
            writeln!(out, "{label:LABEL_COLUMNS$}{}", line.trim_end())?;
        }
    }
    Ok(())
}

fn number(report: &Value, field: &str) -> f64 {
    report[field].as_f64().unwrap_or_default()
}

fn whole(report: &Value, field: &str) -> String {
    thousands(number(report, field) as usize)
}

fn figures(report: &Value) -> [(&'static str, Option<String>); 11] {
    let median = number(report, "median_ms");
    let rate = thousands((1000.0 / median).round() as usize);
    let p99 = (report["p99_ms"].as_f64())
        .map_or("unknown from so few frames".to_owned(), |time| format!("{time:.3} ms"));
    let differences = report["baseline_differs"].as_array().into_iter().flatten();
    let differences = Vec::from_iter(differences.filter_map(Value::as_str)).join(", ");
    let update = number(report, "update_ms");
    [
        ("threads", Some(whole(report, "threads"))),
        ("SIMD level", Some(text(report, "simd"))),
        ("frames", Some(whole(report, "frames"))),
        ("median", Some(format!("{median:.3} ms ({rate} frames a second)"))),
        ("p99", Some(p99)),
        ("noise", Some(noise(report))),
        ("ellipses per second", Some(whole(report, "ellipses_per_second"))),
        ("pixels per second", Some(format!("{} of canvas", whole(report, "pixels_per_second")))),
        ("scene update", Some(format!("{update:.3} ms, not counted above"))),
        ("against the baseline", change::describe(report)),
        ("which differs in", Some(differences)),
    ]
}

pub(super) fn write_suite(out: &mut dyn Write, report: &Value) -> io::Result<()> {
    let cells = report["cells"].as_array().map_or(&[][..], Vec::as_slice);
    let numbers = |field: &'static str| cells.iter().filter_map(move |cell| cell[field].as_f64());
    let mean =
        |field| (numbers(field).map(f64::ln).sum::<f64>() / numbers(field).count() as f64).exp();
    let [processor, threads, simd, width, height] =
        ["processor", "threads", "simd", "width", "height"].map(|field| text(report, field));
    writeln!(
        out,
        "{processor}; threads: {threads}, SIMD level: {simd}, canvas: {width}x{height}\n"
    )?;

    let head = |out: &mut dyn Write, title: &str, text: &dyn Fn(&Column) -> String| {
        writeln!(
            out,
            "{title:15}{}",
            SIZES.iter().map(|size| format!("{:>11} ", text(size))).collect::<String>().trim_end()
        )
    };
    let body = |out: &mut dyn Write, text: &dyn Fn(&Value) -> String| {
        Style::ALL.iter().zip(cells.chunks(SIZES.len())).try_for_each(|(style, row)| {
            let row: String = row.iter().map(|cell| format!("{:>12}", text(cell))).collect();
            writeln!(out, "{:15}{}", style.name(), row.trim_end())
        })
    };
    head(out, "median ms", &|size| size.0.to_owned())?;
    head(out, "  count", &|size| thousands(size.1))?;
    head(out, "  radius", &|(.., [least, greatest])| format!("{least}..{greatest}"))?;
    body(out, &|cell| format!("{:.2} ", cell["median_ms"].as_f64().unwrap_or_default()))?;
    write!(out, "\ngeometric mean {:.2} ms", mean("median_ms"))?;
    match numbers("noise").count() {
        0 => writeln!(out, "; too few frames to tell the noise")?,
        known => {
            let noise = 100.0 * numbers("noise").sum::<f64>() / known as f64;
            writeln!(out, "; noise ±{noise:.0}% in an average cell")?;
        }
    }

    if numbers("ratio").next().is_some() {
        writeln!(out)?;
        head(out, "time, changed", &|size| size.0.to_owned())?;
        let mark = |cell: &Value| if cell["beyond_noise"] == true { '*' } else { ' ' };
        body(out, &|cell| {
            cell["ratio"].as_f64().map_or("- ".to_owned(), |ratio| {
                format!("{:+.0}%{}", 100.0 * (ratio - 1.0), mark(cell))
            })
        })?;
        let marked = cells.iter().filter(|cell| mark(cell) == '*').count();
        writeln!(
            out,
            "\ngeometric mean {:+.1}%; * marks the {marked} changes that are larger than the noise",
            100.0 * (mean("ratio") - 1.0)
        )?;
    }
    Ok(())
}
