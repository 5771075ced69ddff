use std::io::{self, Write};
use std::time::Duration;

use ellipse_overlay::{counted, thousands};
use ellipse_raster::MAX_SHAPES;
use ellipse_raster::PixelFormat;
use ellipse_scene::Printable;
use serde_json::json;

use super::conditions;
use super::timing::{Stopwatch, median_radius, percentile};
use crate::arguments::Stress;
use crate::setup::{Pipes, Setup};
use crate::{Failure, terminal};

const FIRST_COUNT: usize = 1000;
const TIME_PER_COUNT: Duration = Duration::from_millis(300);
/// The search ends when the counts that hold and fail are within this share, which is about noise.
const PRECISION: f64 = 0.02;
const BAR_COLUMNS: f64 = 30.0;

pub(crate) fn run(arguments: &Stress) -> Result<(), Failure> {
    let mut setup =
        Setup::new(&arguments.scene, &arguments.shared, None, Pipes::Drain, PixelFormat::Rgba)?;
    let (mut stopwatch, budget) = (Stopwatch::default(), 1000.0 / arguments.fps);
    let (conditions, choices) = (
        conditions::conditions(&setup, &arguments.shared),
        conditions::choices(&setup, &arguments.shared),
    );
    let mut curve = Vec::new();
    let count = search(arguments.shared.count.unwrap_or(FIRST_COUNT), |count| {
        setup.scene.settings_mut().count = Some(count);
        stopwatch.run(&mut setup, Duration::ZERO, 1)?;
        // A played table may have frames without a row.
        let mut frames = stopwatch.run(&mut setup, TIME_PER_COUNT, 3)?;
        frames.retain(|frame| frame.count > 0);
        if frames.is_empty() {
            return Err(Failure::NothingToStress(setup.scene.name().to_owned()));
        }
        let time = percentile(&frames, 0.5, |frame| frame.update + frame.draw);
        terminal::tell(format_args!(
            "{:>21}: {time:8.3} ms, {}",
            counted(count, "ellipse"),
            if time <= budget { "holds" } else { "too slow" }
        ));
        curve.push((count, time));
        Ok(time <= budget)
    })?;
    curve.sort_by_key(|&(count, _)| count);
    setup.scene.settings_mut().count = Some(count.max(1));
    setup.update(0.0);
    let radius = median_radius(&setup.scene);

    let (size, threads, simd, fps) =
        (setup.size, rayon::current_num_threads(), setup.simd(), arguments.fps);
    terminal::print(|out| {
        if arguments.json {
            let curve: Vec<_> = curve
                .iter()
                .map(|(count, time)| json!({"count": count, "median_ms": time}))
                .collect();
            let mut report = json!({
                "scene": setup.scene.name(), "count": count, "median_radius": radius, "fps": fps, "width": size.width, "height": size.height,
                "threads": threads, "simd": simd.to_string(), "curve": curve,
            });
            conditions::add(&mut report, &conditions);
            return writeln!(out, "{report:#}");
        }
        write_curve(out, &curve, budget)?;
        let (name, limit) = (
            Printable(setup.scene.name()),
            if count == MAX_SHAPES { ", the most that a scene may have," } else { "" },
        );
        writeln!(
            out,
            "\n{} of median radius {radius:.1}{limit} {} {fps} frames a second",
            counted(count, "ellipse"),
            if count == 1 { "holds" } else { "hold" }
        )?;
        let choices = conditions::summary(&choices)
            .map_or(String::new(), |all| format!(" with {}", Printable(&all)));
        writeln!(
            out,
            "({name}{choices} at {size}, update included; threads: {threads}, SIMD level: {simd})"
        )
    })
}

/// Finds the highest count that `holds`. It doubles the count until one fails, and then bisects.
fn search<E>(first: usize, mut holds: impl FnMut(usize) -> Result<bool, E>) -> Result<usize, E> {
    let (mut held, mut failed, mut count) = (0, None, first.max(1));
    loop {
        if holds(count)? {
            held = count;
        } else {
            failed = Some(count);
        }
        count = match failed {
            None if held < MAX_SHAPES => (2 * held).min(MAX_SHAPES),
            Some(failed) if (failed - held) as f64 > (PRECISION * held as f64).max(1.0) => {
                held.midpoint(failed)
            }
            _ => return Ok(held),
        };
    }
}

fn write_curve(out: &mut dyn Write, curve: &[(usize, f64)], budget: f64) -> io::Result<()> {
    writeln!(
        out,
        "{:>12}  {:>9}  {:>width$} {budget:.2} ms",
        "ellipses",
        "frame ms",
        "|",
        width = BAR_COLUMNS as usize + 1
    )?;
    for &(count, time) in curve {
        let columns = |time: f64| {
            "#".repeat((time / budget * BAR_COLUMNS).ceil().clamp(0.0, BAR_COLUMNS) as usize)
        };
        writeln!(
            out,
            "{:>12}  {time:9.3}  {:width$}|{}",
            thousands(count),
            columns(time),
            columns(time - budget),
            width = BAR_COLUMNS as usize
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_any_limit_from_any_start() {
        for (first, limit) in [
            (1000, 0),
            (1000, 1),
            (1000, 37),
            (1000, 1_234_567),
            (9_000_000, 5000),
            (0, MAX_SHAPES),
        ] {
            let found = search(first, |count| Ok::<_, ()>(count <= limit)).unwrap();
            assert!(found <= limit && found as f64 >= 0.98 * limit as f64, "{found} for {limit}");
        }
    }
}
