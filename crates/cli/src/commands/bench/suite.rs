//! Every style at every size.

use std::io::{self, Write};
use std::time::Duration;

use ellipse_scene::{Radii, Style};
use serde_json::{Value, json};

use super::ROUNDS;
use super::baseline::{Baseline, Timing};
use crate::commands::conditions::Fields;
use crate::commands::timing::{Stopwatch, median_radius, percentile};
use crate::setup::Setup;
use crate::{Failure, terminal};

/// A column of the suite: its name, its count, and its least and greatest radius.
type Column = (&'static str, usize, [f32; 2]);

const SIZES: [Column; 5] = [
    ("tiny", 40_000, [1.0, 4.0]),
    ("small", 16_000, [4.0, 16.0]),
    ("medium", 4_000, [16.0, 64.0]),
    ("large", 1_000, [64.0, 256.0]),
    ("huge", 200, [256.0, 1024.0]),
];

struct Cell {
    name: String,
    style: Style,
    count: usize,
    radii: Option<Radii>,
    median_radius: f64,
    /// The median of each round.
    rounds: Vec<f64>,
}

/// Runs the suite. The scene of `setup` must be the swarm, and each cell is timed for `duration`.
pub(super) fn run(
    mut setup: Setup,
    conditions: &Fields,
    duration: Duration,
    as_json: bool,
    baseline: Option<Baseline>,
) -> Result<(), Failure> {
    let cell = |style: Style, (size, count, [least, greatest]): Column| {
        let (name, radii) = (format!("{}.{size}", style.name()), Radii::new(least, greatest).ok());
        Cell { name, style, count, radii, median_radius: 0.0, rounds: Vec::new() }
    };
    let mut cells: Vec<_> =
        Style::ALL.iter().flat_map(|&style| SIZES.map(|size| cell(style, size))).collect();
    let (bar, mut stopwatch) = (
        terminal::progress((ROUNDS * cells.len()) as u64, "[{bar:30}] {eta} left: {msg}"),
        Stopwatch::default(),
    );
    // Each round goes through all cells, so that a slow spell shows as noise and not as a change.
    for round in 1..=ROUNDS {
        if bar.is_hidden() {
            terminal::tell(format_args!("round {round} of {ROUNDS}"));
        }
        for cell in &mut cells {
            bar.set_message(cell.name.clone());
            let settings = setup.scene.settings_mut();
            (settings.style, settings.radii, settings.count) =
                (Some(cell.style), cell.radii, Some(cell.count));
            stopwatch.run(&mut setup, Duration::ZERO, 1)?;
            let frames = stopwatch.run(&mut setup, duration / ROUNDS as u32, 1)?;
            cell.rounds.push(percentile(&frames, 0.5, |frame| frame.draw));
            cell.median_radius = median_radius(&setup.scene);
            bar.inc(1);
        }
    }
    drop(bar);

    let mut report = Value::from(conditions.clone());
    let rows = cells.iter().map(|cell| {
        let timing = Timing::of_rounds(&cell.rounds);
        let mut row = json!({
            "name": cell.name, "count": cell.count, "median_radius": cell.median_radius,
            "median_ms": timing.median, "noise": timing.noise,
        });
        baseline.iter().for_each(|baseline| baseline.compare(Some(&cell.name), &mut row));
        row
    });
    report["cells"] = rows.collect();
    baseline.iter().for_each(|baseline| baseline.note_differences(conditions, &mut report));
    terminal::print(
        |out| if as_json { writeln!(out, "{report:#}") } else { write_tables(out, &report) },
    )
}

fn write_tables(out: &mut dyn Write, report: &Value) -> io::Result<()> {
    let cells = report["cells"].as_array().map_or(&[][..], Vec::as_slice);
    let numbers = |field: &'static str| cells.iter().filter_map(move |cell| cell[field].as_f64());
    let mean =
        |field| (numbers(field).map(f64::ln).sum::<f64>() / numbers(field).count() as f64).exp();
    let text = |field: &str| {
        report[field].as_str().map_or_else(|| report[field].to_string(), str::to_owned)
    };
    let [processor, threads, simd, width, height] =
        ["processor", "threads", "simd", "width", "height"].map(text);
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
    head(out, "  count", &|size| ellipse_overlay::thousands(size.1))?;
    head(out, "  radius", &|(.., [least, greatest])| format!("{least}..{greatest}"))?;
    body(out, &|cell| format!("{:.2} ", cell["median_ms"].as_f64().unwrap_or_default()))?;
    let noise = 100.0 * numbers("noise").sum::<f64>() / cells.len() as f64;
    writeln!(
        out,
        "\ngeometric mean {:.2} ms; noise ±{noise:.0}% in an average cell",
        mean("median_ms")
    )?;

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
