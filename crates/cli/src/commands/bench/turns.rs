//! Timing several pieces of work in turns, so that a slow spell hits them all alike.

use std::time::Duration;

use ellipse_raster::SimdLevel;
use ellipse_scene::Builtin;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::{Value, json};

use super::results::Run;
use super::suite::Cell;
use crate::arguments::Shared;
use crate::commands::measure::baseline::{self, Baseline};
use crate::commands::measure::change::Change;
use crate::commands::measure::conditions::{self, Fields};
use crate::commands::measure::timing::{
    ROUNDS, Round, Stopwatch, Timing, frames_of, median_radius, p99, percentile,
};
use crate::setup::Setup;
use crate::{Failure, terminal};

/// One number of threads with one SIMD level.
struct Combination {
    pool: ThreadPool,
    simd: Option<SimdLevel>,
    stopwatch: Stopwatch,
    conditions: Fields,
}

/// The scene, or a cell of the suite, under one of the combinations.
#[derive(Clone, Copy)]
struct Job {
    combination: usize,
    cell: Option<Cell>,
}

/// A job's timing, its report, and what that says against the baseline.
struct Outcome {
    timing: Timing,
    report: Value,
    change: Option<Change>,
}

pub(super) struct Turns {
    setup: Setup,
    combinations: Vec<Combination>,
    jobs: Vec<Job>,
    /// How long each job is timed.
    duration: Duration,
}

impl Turns {
    /// For the suite, the scene of `setup` must be the swarm.
    pub(super) fn new(
        mut setup: Setup,
        flags: &Shared,
        is_suite: bool,
        duration: Duration,
    ) -> Result<Self, Failure> {
        let counts = if flags.threads.is_empty() { &[0] } else { &flags.threads[..] };
        let mut combinations = Vec::new();
        for threads in counts.iter().copied().map(usize::from) {
            for &simd in &flags.simd {
                let pool = (ThreadPoolBuilder::new().num_threads(threads).build())
                    .map_err(|error| Failure::Threads(threads, error))?;
                setup.scene.settings_mut().simd = simd;
                let mut conditions = conditions::conditions(&setup, flags);
                conditions["threads"] = pool.current_num_threads().into();
                if is_suite {
                    // Each cell has its own.
                    conditions.retain(|name, _| !["style", "radius", "smooth"].contains(&&**name));
                }
                let stopwatch = Stopwatch::default();
                combinations.push(Combination { pool, simd, stopwatch, conditions });
            }
        }
        let cells = if is_suite { Cell::all().map(Some).collect() } else { vec![None] };
        let jobs_of =
            |cell| (0..combinations.len()).map(move |combination| Job { combination, cell });
        let jobs = cells.into_iter().flat_map(jobs_of).collect();
        Ok(Self { setup, combinations, jobs, duration })
    }

    /// Times every job, and returns a run for each combination. A job may be slower than its
    /// baseline by the share `allowed`.
    pub(super) fn measure(
        mut self,
        baseline: Option<&Baseline>,
        allowed: Option<f64>,
    ) -> Result<Vec<Run>, Failure> {
        let conditions: Vec<_> = self.combinations.iter().map(|each| &each.conditions).collect();
        let saved = match baseline {
            Some(baseline) => baseline.pair(&conditions)?,
            None => vec![None; conditions.len()],
        };
        let jobs = self.jobs.clone();
        let mut outcomes = self.time(&jobs)?;
        for (job, outcome) in jobs.iter().zip(&mut outcomes) {
            let old = saved[job.combination].and_then(|saved| job.find_in(saved));
            outcome.change = old.map(|old| Change::new(old, outcome.timing, allowed));
        }
        self.confirm(&mut outcomes)?;

        let run = |(index, Combination { conditions, .. }): (usize, &Combination)| {
            let own = jobs.iter().zip(&outcomes).filter(|(job, _)| job.combination == index);
            let (mut report, mut too_slow, mut cells) = (json!({}), Vec::new(), Vec::new());
            for (job, outcome) in own {
                let mut result = outcome.report.clone();
                if let Some(change) = outcome.change {
                    change.write(&mut result);
                    let name = job.cell.map_or(self.setup.scene.name().to_owned(), Cell::name);
                    too_slow.extend(change.excess().map(|excess| (name, excess)));
                }
                if job.cell.is_some() { cells.push(result) } else { report = result }
            }
            conditions::add(&mut report, conditions);
            if !cells.is_empty() {
                report["cells"] = cells.into();
            }
            if let Some(saved) = saved[index] {
                baseline::note_differences(saved, conditions, &mut report);
            }
            Run { report, too_slow }
        };
        Ok(self.combinations.iter().enumerate().map(run).collect())
    }

    /// Times the jobs that seem to have changed again, until each is cleared or certain.
    fn confirm(&mut self, outcomes: &mut [Outcome]) -> Result<(), Failure> {
        loop {
            let (jobs, suspects): (Vec<Job>, Vec<_>) = (self.jobs.iter().zip(&mut *outcomes))
                .filter(|(_, outcome)| outcome.change.is_some_and(|change| change.is_suspect()))
                .unzip();
            if jobs.is_empty() {
                return Ok(());
            }
            let results = ellipse_overlay::counted(jobs.len(), "result");
            terminal::tell(format_args!("timing {results} again, to confirm a change"));
            for (suspect, again) in suspects.into_iter().zip(self.time(&jobs)?) {
                if suspect.change.as_mut().is_some_and(|change| change.add(again.timing)) {
                    suspect.report = again.report;
                }
            }
        }
    }

    fn time(&mut self, jobs: &[Job]) -> Result<Vec<Outcome>, Failure> {
        let steps = u64::from(ROUNDS) * jobs.len() as u64;
        let bar = terminal::progress(steps, "[{bar:30}] {eta} left {msg}");
        let mut rounds: Vec<Vec<Round>> = jobs.iter().map(|_| Vec::new()).collect();
        let mut outcomes = Vec::new();
        self.combinations.iter_mut().for_each(|each| each.stopwatch.rewind());
        for round in 1..=ROUNDS {
            if bar.is_hidden() && jobs.len() == self.jobs.len() && jobs[0].cell.is_some() {
                terminal::tell(format_args!("round {round} of {ROUNDS}"));
            }
            for (job, rounds) in jobs.iter().zip(&mut rounds) {
                let (setup, duration) = (&mut self.setup, self.duration);
                let Combination { pool, simd, stopwatch, .. } =
                    &mut self.combinations[job.combination];
                setup.scene.settings_mut().simd = *simd;
                if let Some(cell) = job.cell {
                    bar.set_message(cell.name());
                    cell.apply(setup.scene.settings_mut());
                }
                pool.install(|| {
                    // The first frames fault in memory and make stamps, and after other work the
                    // caches are cold.
                    if round == 1 {
                        stopwatch.run(setup, (duration / 10).min(Duration::from_secs(1)))?;
                    } else if jobs.len() > 1 {
                        stopwatch.run(setup, Duration::ZERO)?;
                    }
                    stopwatch.round(setup, duration).map(|round| rounds.push(round))
                })?;
                if round == ROUNDS {
                    outcomes.push(job.outcome(rounds, setup));
                }
                bar.inc(1);
            }
        }
        Ok(outcomes)
    }
}

impl Job {
    fn find_in(self, saved: &Value) -> Option<Timing> {
        let Some(name) = self.cell.map(Cell::name) else {
            // A release that wrote no yardstick moved even a large animation before it drew it.
            let is_builtin = Builtin::ALL.iter().any(|each| saved["scene"] == each.name());
            let has_moved_in = is_builtin && saved["count"].as_u64() >= Some(1 << 16);
            let update = saved["update_ms"]
                .as_f64()
                .filter(|_| has_moved_in && saved.get("yardstick_ms").is_none());
            let timing = Timing::read(saved)?;
            return Some(Timing { median: timing.median + update.unwrap_or(0.0), ..timing });
        };
        Timing::read(saved["cells"].as_array()?.iter().find(|cell| cell["name"] == name)?)
    }

    /// Sums up the rounds. The scene must still be that of the last frame.
    fn outcome(self, rounds: &[Round], Setup { scene, size, .. }: &Setup) -> Outcome {
        let timing = Timing::of(rounds, |frame| frame.draw);
        let mut frames = frames_of(rounds);
        frames.sort_by_key(|frame| frame.count);
        let (count, radius) = (frames[frames.len() / 2].count, median_radius(scene));
        let per_second = |amount: f64| (1000.0 * amount / timing.median).round();
        let mut report = match self.cell {
            Some(cell) => json!({"name": cell.name(), "count": count, "median_radius": radius}),
            None => json!({
                "scene": scene.name(), "count": count, "median_radius": radius,
                "frames": frames.len(), "median_ms": timing.median, "p99_ms": p99(&frames),
                "update_ms": percentile(&frames, 0.5, |frame| frame.update),
                "ellipses_per_second": per_second(count as f64),
                "pixels_per_second": per_second(f64::from(size.width) * f64::from(size.height)),
            }),
        };
        timing.write(&mut report);
        Outcome { timing, report, change: None }
    }
}
