//! The span kernels at each SIMD level.
//!
//! They are reached through the draw call: the middle of a very tall ellipse is a column of equal
//! spans, and one band of it stays in the cache.

use criterion::{BenchmarkId, Criterion, Throughput};
use ellipse_benches::Easel;
use ellipse_raster::{Blend, Color, Options, Shape, SimdLevel};

const ROWS: u32 = 32;
/// The width of the canvas. Spans stand side by side across it, so that none is hidden and culled.
const WIDTH: u32 = 2048;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    for (kernel, alpha, blend) in
        [("opaque", 255, Blend::Over), ("over", 128, Blend::Over), ("add", 128, Blend::Add)]
    {
        let mut group = criterion.benchmark_group(format!("spans/{kernel}"));
        for len in [5, 63, 1023] {
            let column = |left: u32| {
                Shape::new((left + len / 2) as f32, 16.0, (len / 2) as f32, 540.0)
                    .with_fill(Color::rgba(200, 90, 30, alpha))
            };
            let shapes: Vec<_> = (0..WIDTH - len).step_by(len as usize).map(column).collect();
            group.throughput(Throughput::Elements(shapes.len() as u64 * u64::from(len * ROWS)));
            for level in SimdLevel::available() {
                let (mut easel, options) =
                    (Easel::new([WIDTH, ROWS]), Options::new().with_blend(blend).with_simd(level));
                group.bench_function(BenchmarkId::new(level.to_string(), len), |bencher| {
                    bencher.iter_custom(|count| {
                        pool.install(|| {
                            ellipse_benches::time(count, || easel.draw(&shapes, options))
                        })
                    });
                });
            }
        }
        group.finish();
    }
    criterion.final_summary();
}
