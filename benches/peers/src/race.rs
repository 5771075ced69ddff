//! Timing every library on one workload, in turns.

use std::time::{Duration, Instant};

use ellipse_benches::{FULL_HD, Paint, Workload, time};
use ellipse_raster::{Blend, Shape, SimdLevel};

use crate::likeness::likeness;
use crate::peers::{Ellipses, Imageproc, Painter};
use crate::skia::TinySkia;
use crate::vello::Vello;

/// Libraries take turns, so that a slow spell of the machine hits all alike.
const ROUNDS: usize = 7;
const TURN: Duration = Duration::from_millis(60);
/// A peer that takes this many times as long as the fastest is not timed again.
const HOPELESS: f64 = 1.6;
const LEAST_LIKENESS: f64 = 0.8;

/// A column of the results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Ellipses,
    /// Ellipses with a new `Renderer` for every frame.
    FirstFrame,
    /// Ellipses at the SIMD level that every processor of the target has.
    Portable,
    Imageproc,
    TinySkia,
    VelloAlone,
    /// vello_cpu with threads. It is the faster of its default, which leaves a core for the caller,
    /// and of a worker for each core.
    VelloThreads,
}

impl Column {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Ellipses, "Ellipses"),
        (Self::FirstFrame, "First frame"),
        (Self::Portable, "Portable"),
        (Self::Imageproc, "imageproc"),
        (Self::TinySkia, "tiny-skia"),
        (Self::VelloAlone, "vello_cpu, 1 thread"),
        (Self::VelloThreads, "vello_cpu, threads"),
    ];

    fn is_peer(self) -> bool {
        !matches!(self, Self::Ellipses | Self::FirstFrame | Self::Portable)
    }
}

struct Entrant {
    column: Column,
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

/// The results of one workload.
pub struct Race {
    pub name: String,
    times: Vec<(Column, f64)>,
    /// The least likeness of a peer's picture to ours.
    pub likeness: f64,
}

impl Race {
    pub fn run(workload: &Workload) -> Result<Self, String> {
        let shapes = workload.shapes(FULL_HD, 1);
        let mut entrants = entrants(workload, &shapes);
        // Twenty layers of most blends leave one plain colour, which says nothing of likeness.
        let compared = if workload.options().blend == Blend::Over {
            &shapes
        } else {
            &shapes[..shapes.len() / 20]
        };
        entrants.iter_mut().for_each(|entrant| entrant.painter.draw(compared));
        let mut least = 1.0f64;
        for entrant in &entrants {
            let likeness = likeness(entrants[0].painter.pixels(), entrant.painter.pixels());
            if likeness.is_nan() || likeness < LEAST_LIKENESS {
                return Err(format!(
                    "{:?} drew another picture of {}: likeness {likeness:.2}",
                    entrant.column, workload.name
                ));
            }
            least = least.min(likeness);
        }
        entrants
            .iter_mut()
            .filter(|_| compared.len() < shapes.len())
            .for_each(|entrant| entrant.painter.draw(&shapes));
        let mut race = Self { name: workload.name.to_string(), times: Vec::new(), likeness: least };
        for round in 0..ROUNDS {
            for entrant in &mut entrants {
                if !entrant.column.is_peer() {
                    rayon::scope(|_| entrant.take_turn(&shapes));
                } else if round == 0 || entrant.median_ms() < HOPELESS * race.fastest_peer() {
                    entrant.take_turn(&shapes);
                }
            }
            race.times = entrants.iter().map(|each| (each.column, each.median_ms())).collect();
        }
        Ok(race)
    }

    fn best(&self, is_wanted: impl Fn(Column) -> bool) -> Option<f64> {
        self.times.iter().filter(|time| is_wanted(time.0)).map(|time| time.1).reduce(f64::min)
    }

    pub fn milliseconds(&self, column: Column) -> Option<f64> {
        self.best(|each| each == column)
    }

    fn fastest_peer(&self) -> f64 {
        self.best(Column::is_peer).unwrap_or(f64::NAN)
    }

    /// Returns how many times as fast a column is as the fastest peer.
    pub fn ratio(&self, column: Column) -> f64 {
        self.fastest_peer() / self.milliseconds(column).unwrap_or(f64::NAN)
    }
}

fn entrants(workload: &Workload, shapes: &[Shape]) -> Vec<Entrant> {
    let (options, mut all) = (workload.options(), Vec::new());
    let mut enter = |column, painter| all.push(Entrant { column, painter, times: Vec::new() });
    enter(Column::Ellipses, Box::new(Ellipses::new(workload, options, false)));
    enter(Column::FirstFrame, Box::new(Ellipses::new(workload, options, true)));
    enter(
        Column::Portable,
        Box::new(Ellipses::new(workload, options.with_simd(SimdLevel::Portable), false)),
    );
    if workload.paint == Paint::Flat(Blend::Over)
        && !options.smooth
        && shapes.iter().all(Imageproc::can_draw)
    {
        enter(Column::Imageproc, Box::new(Imageproc::new()));
    }
    enter(Column::TinySkia, Box::new(TinySkia::new(workload)));
    enter(Column::VelloAlone, Box::new(Vello::new(workload, 0)));
    let cores = rayon::current_num_threads() as u16;
    for workers in [vello_cpu::RenderSettings::default().num_threads, cores] {
        enter(Column::VelloThreads, Box::new(Vello::new(workload, workers)));
    }
    all
}
