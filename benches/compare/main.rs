//! Times the working tree against a commit, in turns, and lists what got slower.
//!
//! ```text
//! cargo compare [COMMIT] [WORKLOAD ...] [--simd LEVEL]
//! ```
//!
//! The default is `HEAD`, on the everyday scenes and the grid. It exits with 3 if any workload is
//! slower by more than a tenth.

mod builds;
mod timer;

use std::error::Error;
use std::process::ExitCode;

use ellipse_benches::Workload;
use timer::Timer;

/// Each build times a workload this often, and the median of the ratios counts.
const TURNS: usize = 5;
/// A workload that seems slower gets this many more turns before that is believed.
const MORE_TURNS: usize = 16;
const ALLOWED_RATIO: f64 = 1.1;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let outcome = match &words[..] {
        [only] if only == timer::SERVE => timer::serve().map(|()| ExitCode::SUCCESS),
        _ => compare(words),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn compare(mut words: Vec<String>) -> Result<ExitCode> {
    let flag = words.iter().position(|word| word == "--simd");
    let simd = flag.and_then(|at| words.drain(at..(at + 2).min(words.len())).nth(1));
    let simd = simd.as_deref().unwrap_or("auto");
    timer::level(simd)?;
    let has_commit = words.first().is_some_and(|word| Workload::select(word).is_err());
    let commit = if has_commit { words.remove(0) } else { "HEAD".to_owned() };
    if words.is_empty() {
        words = vec!["everyday".to_owned(), "grid".to_owned()];
    }
    let mut workloads = Vec::new();
    for word in &words {
        workloads.extend(Workload::select(word)?);
    }

    let mut timers =
        [Timer::start(&builds::of(&commit)?)?, Timer::start(&std::env::current_exe()?)?];
    println!("| Workload | {commit}, ms | Working tree, ms | Times as fast |\n|---|--:|--:|--:|");
    let mut ratios = Vec::new();
    for Workload { name, .. } in &workloads {
        let mut turns = Vec::new();
        for count in [TURNS, MORE_TURNS] {
            for turn in 0..count {
                let mut times = [0.0; 2];
                // Neither build always goes first.
                for build in [turn % 2, 1 - turn % 2] {
                    times[build] = timers[build].time(name, simd)?;
                }
                turns.push(times);
            }
            if median(turns.iter().map(|[old, new]| new / old)) <= ALLOWED_RATIO {
                break;
            }
        }
        let [old, new] = [0, 1].map(|build| median(turns.iter().map(|times| times[build])));
        let ratio = median(turns.iter().map(|[old, new]| new / old));
        println!("| {name} | {old:.2} | {new:.2} | {:.2} |", ratio.recip());
        ratios.push((name, ratio));
    }

    let mean = ratios.iter().map(|(_, ratio)| -ratio.ln()).sum::<f64>() / ratios.len() as f64;
    println!("\nGeometric mean: {:.2} times as fast as {commit}.", mean.exp());
    ratios.retain(|(_, ratio)| *ratio > ALLOWED_RATIO);
    if ratios.is_empty() {
        println!("Nothing is slower by more than a tenth.");
        return Ok(ExitCode::SUCCESS);
    }
    println!("Slower by more than a tenth:");
    ratios.iter().for_each(|(name, ratio)| println!("- {name}: {:+.0}%", 100.0 * (ratio - 1.0)));
    Ok(ExitCode::from(3))
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
