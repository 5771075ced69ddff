//! Times other kinds of canvas, and dashes far under a pixel, against flat colour on RGBA.

use std::time::Duration;

use ellipse_benches::{Easel, FULL_HD, Workload, time};
use ellipse_raster::{Batch, Dash, Finish, PixelFormat};

const ROUNDS: usize = 31;
const FORMATS: [PixelFormat; 5] = [
    PixelFormat::Rgba,
    PixelFormat::Bgra,
    PixelFormat::Grey,
    PixelFormat::Labels,
    PixelFormat::Density,
];

pub fn print_table() {
    println!("\nTime over that of flat colour on RGBA.\n");
    println!(
        "| Workload | BGRA | Grey | Labels | Density | Dashes of 0.01 px |\n|---|{}",
        "--:|".repeat(5)
    );
    let fine = [Finish::new().with_dash(Dash::new(&[0.01]).expect("a valid dash"))];
    let others = ["fill.huge", "smooth-marker.medium"].map(Workload::named);
    for workload in Workload::headline().chain(others) {
        let (shapes, options, mut easel) =
            (workload.shapes(FULL_HD, 1), workload.options(), Easel::new(FULL_HD));
        let mut ways = FORMATS.map(|format| (Batch::new(&shapes), format)).to_vec();
        if shapes[0].stroke.a > 0 {
            ways.push((Batch::new(&shapes).with_finishes(&fine), PixelFormat::Rgba));
        }
        let mut times = vec![Vec::new(); ways.len()];
        rayon::scope(|_| {
            for _ in 0..ROUNDS {
                for (times, &(batch, format)) in times.iter_mut().zip(&ways) {
                    times.push(time(1, || easel.draw_batch(batch, format, options)));
                }
            }
        });
        let median =
            |times: &mut Vec<Duration>| times.select_nth_unstable(ROUNDS / 2).1.as_secs_f64();
        let times: Vec<_> = times.iter_mut().map(median).collect();
        let cells: Vec<_> = (1..=5)
            .map(|way| {
                times.get(way).map_or(String::new(), |time| format!("{:.2}", time / times[0]))
            })
            .collect();
        println!("| {} | {} |", workload.name, cells.join(" | "));
    }
}
