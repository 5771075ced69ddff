//! Times Ellipses and its peers on the standard workloads, and prints a Markdown table.
//!
//! Arguments: the names of workloads to run instead of all, and a `.svg` file to draw a chart in.

mod chart;
mod likeness;
mod peers;

use std::error::Error;
use std::time::{Duration, Instant};

use ellipse_benches::{Easel, FULL_HD, WORKLOADS, Workload, time};
use ellipse_raster::{Shape, SimdLevel};
use peers::{Ellipses, Imageproc, Painter, TinySkia, Vello};

/// Libraries take turns, so that a slow spell of the machine hits all alike.
const ROUNDS: usize = 5;
const TURN: Duration = Duration::from_millis(250);
const LEAST_LIKENESS: f64 = 0.8;

struct Entrant {
    column: String,
    is_peer: bool,
    painter: Box<dyn Painter + Send>,
    times: Vec<Duration>,
}

impl Entrant {
    fn take_turn(&mut self, shapes: &[Shape]) {
        let start = Instant::now();
        while start.elapsed() < TURN {
            self.times.push(time(1, || self.painter.draw(shapes)));
        }
    }

    fn median_ms(&self) -> f64 {
        let mut times = self.times.clone();
        times.sort_unstable();
        1000.0 * times[times.len() / 2].as_secs_f64()
    }
}

/// Ellipses at its best level first, and also at AVX2 if that is not the best.
fn entrants(workload: &Workload) -> Vec<Entrant> {
    let (options, mut all) = (workload.options(), Vec::new());
    let mut enter = |column: &str, is_peer, painter| {
        all.push(Entrant { column: column.to_owned(), is_peer, painter, times: Vec::new() })
    };
    for level in levels() {
        enter(
            &format!("Ellipses, {level}"),
            false,
            Box::new(Ellipses { easel: Easel::new(FULL_HD), options: options.with_simd(level) }),
        );
    }
    // It has neither rotation nor smooth ellipses.
    if !options.smooth {
        enter("imageproc", true, Box::new(Imageproc::new()));
    }
    enter("tiny-skia", true, Box::new(TinySkia::new(options.smooth)));
    enter("vello_cpu, 1 thread", true, Box::new(Vello::new(options.smooth, 0)));
    // Its default leaves a core for the caller. The column shows the better of that and all cores.
    let cores = rayon::current_num_threads() as u16;
    for workers in [vello_cpu::RenderSettings::default().num_threads, cores] {
        enter("vello_cpu, threads", true, Box::new(Vello::new(options.smooth, workers)));
    }
    all
}

fn levels() -> Vec<SimdLevel> {
    let best = SimdLevel::detect();
    if best == SimdLevel::Avx512 { vec![best, SimdLevel::Avx2] } else { vec![best] }
}

/// Returns the entrants with their times, and the least likeness of their pictures to ours.
fn race(workload: &Workload) -> Result<(Vec<Entrant>, f64), String> {
    let (shapes, mut entrants) = (workload.shapes(FULL_HD, 1), entrants(workload));
    entrants.iter_mut().for_each(|entrant| entrant.painter.draw(&shapes));
    let mut least = 1.0f64;
    for entrant in &entrants {
        let likeness = likeness::likeness(entrants[0].painter.pixels(), entrant.painter.pixels());
        if likeness.is_nan() || likeness < LEAST_LIKENESS {
            return Err(format!(
                "{} drew another picture of {}: likeness {likeness:.2}",
                entrant.column, workload.name
            ));
        }
        least = least.min(likeness);
    }
    for _ in 0..ROUNDS {
        for entrant in &mut entrants {
            if entrant.is_peer {
                entrant.take_turn(&shapes)
            } else {
                rayon::scope(|_| entrant.take_turn(&shapes))
            }
        }
    }
    Ok((entrants, least))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (charts, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.ends_with(".svg"));
    if let Some(unknown) =
        names.iter().find(|name| WORKLOADS.iter().all(|workload| workload.name != *name))
    {
        return Err(format!(
            "no workload is named {unknown}: {}",
            WORKLOADS.map(|workload| workload.name).join(", ")
        )
        .into());
    }
    let mut columns: Vec<_> =
        entrants(&WORKLOADS[0]).into_iter().map(|entrant| entrant.column).collect();
    columns.dedup();
    println!("Median milliseconds a frame, on {} threads.\n", rayon::current_num_threads());
    println!("| Workload | {} | Ratio | Likeness |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() + 2));

    let mut ratios = Vec::new();
    for workload in WORKLOADS
        .iter()
        .filter(|workload| names.is_empty() || names.iter().any(|name| name == workload.name))
    {
        let (entrants, likeness) = race(workload)?;
        let best = |wanted: &dyn Fn(&Entrant) -> bool| {
            entrants
                .iter()
                .filter(|entrant| wanted(entrant))
                .map(Entrant::median_ms)
                .reduce(f64::min)
        };
        let cell =
            |ms: f64| format!("{ms:.*}", if ms < 10.0 { 2 } else { usize::from(ms < 100.0) });
        let cells: Vec<_> = columns
            .iter()
            .map(|column| best(&|entrant| entrant.column == *column).map(cell).unwrap_or_default())
            .collect();
        let ratio = best(&|entrant| entrant.is_peer).unwrap_or(f64::NAN) / entrants[0].median_ms();
        println!("| {} | {} | **{ratio:.1}x** | {likeness:.2} |", workload.name, cells.join(" | "));
        ratios.push((workload.name, ratio));
    }
    charts.iter().try_for_each(|path| std::fs::write(path, chart::chart(&ratios)))?;
    Ok(())
}
