//! Whole frames of the everyday scenes and the headline workloads, on one thread and on all.

use criterion::{BenchmarkId, Criterion, Throughput};
use ellipse_benches::{Easel, FULL_HD, Workload, time};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("frames");
    for workload in Workload::everyday().chain(Workload::headline()) {
        let (shapes, options) = (workload.shapes(FULL_HD, 1), workload.options());
        group.throughput(Throughput::Elements(shapes.len() as u64));
        for (label, threads) in [("one-thread", 1), ("all-threads", 0)] {
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
            let mut easel = Easel::new(FULL_HD);
            group.bench_function(BenchmarkId::new(&*workload.name, label), |bencher| {
                bencher.iter_custom(|count| {
                    pool.install(|| time(count, || easel.draw(&shapes, options)))
                });
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
