//! The midpoint hot loop: one ellipse, at several radii, under both rules.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use ellipse_core::textbook::Walk;
use ellipse_core::{Ellipse, Point, Rule};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("midpoint");
    // The last radius needs 128-bit arithmetic.
    for rx in [8, 64, 1000, 100_000, 1_000_000] {
        let ry = rx * 3 / 4;
        let walk = || Walk::new(black_box(rx), black_box(ry)).expect("valid radii");
        group.throughput(Throughput::Elements(walk().count() as u64));
        group.bench_function(BenchmarkId::new("textbook-steps", rx), |bencher| {
            bencher.iter(|| walk().fold(0, |sum, step| sum ^ step.pixel.x ^ step.pixel.y));
        });

        group.throughput(Throughput::Elements(u64::from(2 * ry + 1)));
        for (name, rule) in [("exact-rows", Rule::Exact), ("textbook-rows", Rule::Textbook)] {
            let ellipse =
                Ellipse::new(Point::default(), rx, ry).expect("valid radii").with_rule(rule);
            group.bench_function(BenchmarkId::new(name, rx), |bencher| {
                bencher.iter(|| {
                    black_box(ellipse).outline_spans().fold(0, |sum, span| sum ^ span.left)
                });
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
