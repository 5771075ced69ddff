//! Finding the most ellipses that hold a frame rate.

mod results;
mod search;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use ellipse_overlay::counted;
use ellipse_raster::PixelFormat;
use ellipse_scene::Builtin;
use serde_json::{Value, json};

use super::measure::baseline::{self, Baseline, Kind};
use super::measure::change::Change;
use super::measure::timing::{ROUNDS, Stopwatch, Timing, median_radius};
use super::measure::{conditions, report};
use crate::arguments::Stress;
use crate::setup::{Pipes, Setup};
use crate::{Failure, terminal};
use results::StressTest;

const FIRST_COUNT: usize = 1000;
const TIME_PER_COUNT: Duration = Duration::from_millis(300);

pub(crate) fn run(arguments: &Stress) -> Result<(), Failure> {
    let Stress { fps, ref reporting, ref shared, .. } = *arguments;
    let scene = arguments.scene.as_deref().unwrap_or_else(|| {
        terminal::tell(
            "no scene was named, so this tests bounce, whose ellipses shrink as their count grows; swarm keeps their size, and is the one to use: ellipses stress swarm",
        );
        Path::new(Builtin::Bounce.name())
    });
    let baseline =
        reporting.baseline.as_deref().map(|path| Baseline::open(path, Kind::Stress)).transpose()?;
    report::check(reporting, scene, shared)?;
    let setup = Setup::new(scene, shared, None, Pipes::Drain, PixelFormat::Rgba)?;
    let conditions = conditions::conditions(&setup, shared);
    let choices = conditions::summary(&conditions::choices(&setup, shared));
    let saved = baseline.as_ref().map(|all| Saved::read(all, &conditions)).transpose()?;

    let mut timer = Timer { setup, stopwatch: Stopwatch::default(), budget: 1000.0 / fps };
    let mut curve = BTreeMap::<usize, Timing>::new();
    let count = search::search(shared.count.unwrap_or(FIRST_COUNT), |count| {
        let timing = timer.time(count)?;
        let best = curve.entry(count).or_insert(timing);
        if timing.median < best.median {
            *best = timing;
        }
        Ok::<_, Failure>(timing.median <= timer.budget)
    })?;
    let change =
        saved.as_ref().map(|saved| timer.compare(saved, reporting.max_slowdown)).transpose()?;

    let Timer { mut setup, .. } = timer;
    setup.scene.settings_mut().count = Some(count.max(1));
    setup.update(0.0);
    let point = |(count, timing): (&usize, &Timing)| {
        let mut point = json!({"count": count});
        timing.write(&mut point);
        point
    };
    let mut report = json!({
        "scene": setup.scene.name(), "count": count, "median_radius": median_radius(&setup.scene),
        "noise": curve.get(&count).and_then(|timing| timing.noise), "fps": fps,
        "curve": Vec::from_iter(curve.iter().map(point)),
    });
    conditions::add(&mut report, &conditions);
    if let Some((saved, change)) = saved.as_ref().zip(change) {
        report["baseline_count"] = saved.count.into();
        change.write(&mut report);
        baseline::note_differences(saved.report, &conditions, &mut report);
    }
    let (saved, excess) = (saved.map(|saved| saved.report), change.and_then(|all| all.excess()));
    report::deliver(&StressTest { report, saved, excess, choices }, reporting)
}

/// An earlier stress test, with the count that it found and the time that this took.
struct Saved<'a> {
    report: &'a Value,
    count: usize,
    timing: Timing,
}

impl<'a> Saved<'a> {
    fn read(baseline: &'a Baseline, conditions: &conditions::Fields) -> Result<Self, Failure> {
        let read = |report: &'a Value| {
            let limits = 1..=ellipse_raster::MAX_SHAPES as u64;
            let count = report["count"].as_u64().filter(|count| limits.contains(count))?;
            let point = report["curve"].as_array()?.iter().find(|point| point["count"] == count);
            // At the answer a frame takes all the time that it has.
            let full = || Timing::read(&json!({"median_ms": 1000.0 / report["fps"].as_f64()?}));
            let timing = point.and_then(Timing::read).or_else(full)?;
            Some(Self { report, count: count as usize, timing })
        };
        (baseline.pair(&[conditions])?[0].and_then(read))
            .ok_or_else(|| baseline.refuse("it has no count that held its frame rate"))
    }
}

struct Timer {
    setup: Setup,
    stopwatch: Stopwatch,
    /// The milliseconds that a frame may take.
    budget: f64,
}

impl Timer {
    /// Times frames of `count` ellipses, their update included, and shows the result as progress.
    fn time(&mut self, count: usize) -> Result<Timing, Failure> {
        let Self { setup, stopwatch, budget } = self;
        setup.scene.settings_mut().count = Some(count);
        stopwatch.run(setup, Duration::ZERO)?;
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let mut round = stopwatch.round(setup, TIME_PER_COUNT)?;
            // A played table may have frames without a row.
            round.frames.retain(|frame| frame.count > 0);
            rounds.extend((!round.frames.is_empty()).then_some(round));
        }
        if rounds.is_empty() {
            return Err(Failure::NothingToStress(setup.scene.name().to_owned()));
        }
        let timing = Timing::of(&rounds, |frame| frame.update + frame.draw);
        let verdict = if timing.median <= *budget { "holds" } else { "too slow" };
        let (ellipses, time) = (counted(count, "ellipse"), timing.median);
        terminal::tell(format_args!("{ellipses:>21}: {time:8.3} ms, {verdict}"));
        Ok(timing)
    }

    /// Times the count that the baseline found. Two searches end at different counts, and only the
    /// times of the same work can be compared.
    fn compare(&mut self, saved: &Saved<'_>, allowed: Option<f64>) -> Result<Change, Failure> {
        terminal::tell("timing the baseline's count");
        let mut change = Change::new(saved.timing, self.time(saved.count)?, allowed);
        while change.is_suspect() {
            change.add(self.time(saved.count)?);
        }
        Ok(change)
    }
}
