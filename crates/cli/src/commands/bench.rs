use std::time::Duration;

use serde_json::json;

use super::timing::{Stopwatch, percentile};
use crate::arguments::Bench;
use crate::setup::Setup;
use crate::terminal::grouped;
use crate::{Failure, terminal};

pub(crate) fn run(arguments: &Bench) -> Result<(), Failure> {
    let mut setup = Setup::new(&arguments.scene, &arguments.shared)?;
    let (mut stopwatch, duration) =
        (Stopwatch::default(), Duration::from_secs_f64(arguments.seconds));
    // The first frames fault in memory and walk the row tables.
    stopwatch.run(&mut setup, (duration / 10).min(Duration::from_secs(1)), 1)?;
    let frames = stopwatch.run(&mut setup, duration, 3)?;

    let [median, p99] = [0.5, 0.99].map(|share| percentile(&frames, share, |frame| frame.draw));
    let update = percentile(&frames, 0.5, |frame| frame.update);
    let (scene, size, count) = (&setup.scene, setup.size, setup.scene.shapes().len());
    let per_second = |amount: f64| (1000.0 * amount / median.max(1e-6)).round();
    let (ellipses, pixels) =
        (per_second(count as f64), per_second(f64::from(size.width) * f64::from(size.height)));
    let (threads, simd, smooth) =
        (rayon::current_num_threads(), setup.simd(), scene.options().smooth);

    terminal::print(|out| {
        if arguments.json {
            let report = json!({
                "scene": scene.name(), "count": count, "width": size.width, "height": size.height,
                "smooth": smooth, "threads": threads, "simd": simd.to_string(), "frames": frames.len(),
                "median_ms": median, "p99_ms": p99, "update_ms": update,
                "ellipses_per_second": ellipses, "pixels_per_second": pixels,
            });
            return writeln!(out, "{report:#}");
        }
        let rows = [
            ("scene", scene.name().to_owned()),
            ("ellipses", grouped(count)),
            ("canvas", format!("{size}, {}", if smooth { "smooth" } else { "crisp" })),
            ("threads", threads.to_string()),
            ("SIMD level", simd.to_string()),
            ("frames", grouped(frames.len())),
            (
                "median",
                format!("{median:.3} ms ({} frames a second)", grouped(per_second(1.0) as usize)),
            ),
            ("p99", format!("{p99:.3} ms")),
            ("ellipses per second", grouped(ellipses as usize)),
            ("pixels per second", format!("{} of canvas", grouped(pixels as usize))),
            ("scene update", format!("{update:.3} ms, not counted above")),
        ];
        rows.iter().try_for_each(|(label, value)| writeln!(out, "{label:21}{value}"))
    })
}
