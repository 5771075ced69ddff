//! Timing one scene, or the suite.

mod baseline;
mod suite;

use std::path::Path;
use std::time::Duration;

use baseline::{Baseline, Timing};
use ellipse_overlay::thousands;
use ellipse_raster::PixelFormat;
use ellipse_scene::{Builtin, Printable, Size};
use serde_json::{Value, json};

use super::conditions;
use super::timing::{Stopwatch, median_radius, percentile};
use crate::arguments::Bench;
use crate::setup::{Pipes, Setup};
use crate::{Failure, terminal};

/// A measurement is split into this many rounds, and the spread of their medians gives its noise.
const ROUNDS: usize = 5;
const SECONDS: f64 = 2.0;
const SECONDS_PER_CELL: f64 = 0.5;

pub(crate) fn run(arguments: &Bench) -> Result<(), Failure> {
    let Bench { suite, seconds, json: as_json, ref shared, .. } = *arguments;
    let baseline =
        arguments.baseline.as_deref().map(|path| Baseline::open(path, suite)).transpose()?;
    let scene = if suite { Path::new(Builtin::Swarm.name()) } else { &arguments.scene };
    let format = if arguments.labels { PixelFormat::Labels } else { PixelFormat::Rgba };
    let mut setup = Setup::new(scene, shared, None, Pipes::Drain, format)?;
    let duration =
        Duration::from_secs_f64(seconds.unwrap_or(if suite { SECONDS_PER_CELL } else { SECONDS }));
    if suite {
        setup.size = shared.size.unwrap_or(Size::new(1920, 1080));
    }
    let (mut conditions, choices) =
        (conditions::conditions(&setup, shared), conditions::choices(&setup, shared));
    if suite {
        // Each cell has its own.
        conditions.retain(|name, _| !matches!(name.as_str(), "style" | "radius" | "smooth"));
        return suite::run(setup, &conditions, duration, as_json, baseline);
    }
    let mut report = measure(&mut setup, duration)?;
    conditions::add(&mut report, &conditions);
    if let Some(baseline) = baseline {
        baseline.compare(None, &mut report);
        baseline.note_differences(&conditions, &mut report);
    }
    terminal::print(|out| {
        if as_json {
            return writeln!(out, "{report:#}");
        }
        rows(&report, conditions::summary(&choices))
            .iter()
            .try_for_each(|(label, value)| writeln!(out, "{label:21}{}", Printable(value)))
    })
}

fn measure(setup: &mut Setup, duration: Duration) -> Result<Value, Failure> {
    let mut stopwatch = Stopwatch::default();
    // The first frames fault in memory and make stamps.
    stopwatch.run(setup, (duration / 10).min(Duration::from_secs(1)), 1)?;
    let mut frames = stopwatch.run(setup, duration, 3)?;

    let [median, p99] = [0.5, 0.99].map(|share| percentile(&frames, share, |frame| frame.draw));
    let rounds = frames
        .chunks(frames.len().div_ceil(ROUNDS))
        .map(|round| percentile(round, 0.5, |frame| frame.draw));
    let noise = Timing::of_rounds(&rounds.collect::<Vec<_>>()).noise;
    let update = percentile(&frames, 0.5, |frame| frame.update);
    frames.sort_by_key(|frame| frame.count);
    let (scene, size, count) = (&setup.scene, setup.size, frames[frames.len() / 2].count);
    let per_second = |amount: f64| (1000.0 * amount / median.max(1e-6)).round();
    Ok(json!({
        "scene": scene.name(), "count": count, "median_radius": median_radius(scene),
        "smooth": scene.options().smooth, "frames": frames.len(),
        "median_ms": median, "p99_ms": p99, "noise": noise, "update_ms": update,
        "ellipses_per_second": per_second(count as f64),
        "pixels_per_second": per_second(f64::from(size.width) * f64::from(size.height)),
    }))
}

fn rows(report: &Value, choices: Option<String>) -> Vec<(&'static str, String)> {
    let number = |field: &str| report[field].as_f64().unwrap_or_default();
    let whole = |field: &str| thousands(number(field) as usize);
    let text = |field: &str| report[field].as_str().unwrap_or_default().to_owned();
    let (median, look) =
        (number("median_ms"), if report["smooth"] == true { "smooth" } else { "crisp" });
    let mut rows = vec![
        ("scene", text("scene")),
        ("ellipses", whole("count")),
        ("median radius", format!("{:.1} px", number("median_radius"))),
        ("canvas", format!("{}x{}, {look}", report["width"], report["height"])),
        ("processor", text("processor")),
        ("threads", whole("threads")),
        ("SIMD level", text("simd")),
        ("frames", whole("frames")),
        (
            "median",
            format!(
                "{median:.3} ms ({} frames a second)",
                thousands((1000.0 / median.max(1e-6)).round() as usize)
            ),
        ),
        ("p99", format!("{:.3} ms", number("p99_ms"))),
        ("noise", format!("±{:.0}%", 100.0 * number("noise"))),
        ("ellipses per second", whole("ellipses_per_second")),
        ("pixels per second", format!("{} of canvas", whole("pixels_per_second"))),
        ("scene update", format!("{:.3} ms, not counted above", number("update_ms"))),
    ];
    if let Some(choices) = choices {
        rows.insert(1, ("with", choices));
    }
    if let Some(ratio) = report["ratio"].as_f64() {
        let verdict = if report["beyond_noise"] == true {
            "* larger than the noise"
        } else {
            ", within the noise"
        };
        rows.push((
            "against the baseline",
            format!("{:+.1}% from {:.3} ms{verdict}", 100.0 * (ratio - 1.0), number("baseline_ms")),
        ));
        let differences = report["baseline_differs"].as_array().into_iter().flatten();
        let differences = Vec::from_iter(differences.filter_map(Value::as_str)).join(", ");
        rows.extend((!differences.is_empty()).then_some(("which differs in", differences)));
    }
    rows
}
