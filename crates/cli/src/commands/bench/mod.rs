//! Timing one scene or the suite, with each combination of threads and SIMD level.

mod results;
mod suite;
mod text;
mod turns;

use std::path::Path;
use std::time::Duration;

use ellipse_raster::PixelFormat;
use ellipse_scene::{Builtin, Size};

use super::measure::baseline::{Baseline, Kind};
use super::measure::{conditions, report};
use crate::Failure;
use crate::arguments::Bench;
use crate::setup::{Pipes, Setup};
use results::Benchmark;
use turns::Turns;

const SECONDS: f64 = 2.0;
const SECONDS_PER_CELL: f64 = 0.5;

pub(crate) fn run(arguments: &Bench) -> Result<(), Failure> {
    let Bench { suite, seconds, ref reporting, ref shared, .. } = *arguments;
    let kind = if suite { Kind::Suite } else { Kind::Scene };
    let baseline =
        reporting.baseline.as_deref().map(|path| Baseline::open(path, kind)).transpose()?;
    let scene = if suite { Path::new(Builtin::Swarm.name()) } else { &arguments.scene };
    report::check(reporting, scene, shared)?;
    let format = if arguments.labels { PixelFormat::Labels } else { PixelFormat::Rgba };
    let mut setup = Setup::new(scene, shared, None, Pipes::Drain, format)?;
    if suite {
        setup.size = shared.size.unwrap_or(Size::new(1920, 1080));
    }
    let choices = conditions::summary(&conditions::choices(&setup, shared)).filter(|_| !suite);
    let duration =
        Duration::from_secs_f64(seconds.unwrap_or(if suite { SECONDS_PER_CELL } else { SECONDS }));

    let turns = Turns::new(setup, shared, suite, duration)?;
    let runs = turns.measure(baseline.as_ref(), reporting.max_slowdown)?;
    report::deliver(&Benchmark { runs, choices }, reporting)
}
