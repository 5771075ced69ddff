//! A process that times workloads on request. Two builds cannot share one process, and starting a
//! new one for each turn would spend most of the time on making the shapes.

use std::io::{self, BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use ellipse_benches::{Easel, FULL_HD, Workload, time};
use ellipse_raster::{Batch, PixelFormat, SimdLevel};

use crate::{Result, median};

/// The argument that makes this program a timer.
pub(crate) const SERVE: &str = "--serve";
const TURN: Duration = Duration::from_millis(40);
const LEAST_FRAMES: usize = 3;

pub(crate) struct Timer {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Timer {
    pub(crate) fn start(program: &Path) -> Result<Self> {
        let mut process = Command::new(program)
            .arg(SERVE)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(process.stdout.take().ok_or("no pipe")?).lines();
        Ok(Self { process, answers })
    }

    /// Returns the median milliseconds of a frame in one turn.
    pub(crate) fn time(&mut self, workload: &str, simd: &str) -> Result<f64> {
        writeln!(self.process.stdin.as_ref().ok_or("no pipe")?, "{workload} {simd}")?;
        let answer = self.answers.next().ok_or(format!("a build could not draw {workload}"))?;
        Ok(answer?.parse()?)
    }
}

pub(crate) fn level(name: &str) -> Result<SimdLevel> {
    if name == "auto" {
        return Ok(SimdLevel::detect());
    }
    let level = SimdLevel::available().find(|level| level.to_string() == name);
    Ok(level.ok_or(format!("this processor has no SIMD level named {name}"))?)
}

/// Answers each request on standard input, until that is closed.
pub(crate) fn serve() -> Result<()> {
    let (mut easel, mut loaded) = (Easel::new(FULL_HD), String::new());
    let (mut shapes, mut finishes) = (Vec::new(), Vec::new());
    for request in io::stdin().lines() {
        let request = request?;
        let (name, simd) = request.split_once(' ').ok_or("a request needs two words")?;
        let workload = Workload::select(name)?.remove(0);
        if loaded != name {
            (shapes, finishes) = (workload.shapes(FULL_HD, 1), workload.finishes());
            loaded = name.to_owned();
        }
        let batch = Batch::new(&shapes).with_finishes(&finishes);
        let options = workload.options().with_simd(level(simd)?);
        let mut frame = || time(1, || easel.draw_batch(batch, PixelFormat::Rgba, options));
        // The other build has just had the caches.
        frame();
        let (start, mut times) = (Instant::now(), Vec::new());
        while times.len() < LEAST_FRAMES || start.elapsed() < TURN {
            times.push(1000.0 * frame().as_secs_f64());
        }
        println!("{}", median(times));
    }
    Ok(())
}
