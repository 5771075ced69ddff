//! How frame time grows with the scene and the canvas, and scenes that could fall off a cliff.

use criterion::Criterion;
use ellipse_benches::{Easel, FULL_HD, Layout, STYLES, Workload, time};
use ellipse_raster::{Color, Options, Shape};

/// Draws the `scenes` in turn. They are made only if the benchmark is selected.
fn bench(
    criterion: &mut Criterion,
    name: &str,
    size: [u32; 2],
    options: Options,
    scenes: impl Fn() -> Vec<Vec<Shape>>,
) {
    for (label, threads) in [("one-thread", 1), ("all-threads", 0)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
        let mut prepared = None;
        criterion.bench_function(&format!("scaling/{name}/{label}"), |bencher| {
            let (easel, scenes, frame) =
                prepared.get_or_insert_with(|| (Easel::new(size), scenes(), 0));
            let mut draw_next = || {
                *frame = (*frame + 1) % scenes.len();
                easel.draw(&scenes[*frame], options);
            };
            bencher.iter_custom(|count| pool.install(|| time(count, &mut draw_next)));
        });
    }
}

/// Returns one scene that mixes every style, at the sizes of the workload `blend`.
fn mixed() -> Vec<Shape> {
    let style = |(i, shape): (usize, Shape)| {
        let shape = shape.with_angle([0.0, 30.0][i % 2]);
        let shape = if i % 5 == 0 { shape.with_sector(20.0, 250.0) } else { shape };
        let shape = if i % 7 < 3 {
            shape.with_stroke(Color::WHITE, (1 + 2 * (i % 7)) as f32)
        } else {
            shape
        };
        shape.with_fill(shape.fill.with_alpha([128, 255, 0][i % 3]))
    };
    Workload::named("blend").shapes(FULL_HD, 1).into_iter().enumerate().map(style).collect()
}

fn main() {
    let criterion = &mut Criterion::default().sample_size(10).configure_from_args();
    let [dots, blend, outlines] = ["dots", "blend", "outline-large"].map(Workload::named);
    let options = dots.options();

    for millions in [1, 2, 5, 10] {
        let dots = Workload { count: millions * 1_000_000, ..dots.clone() };
        bench(criterion, &format!("dots-{millions}M"), FULL_HD, options, || {
            vec![dots.shapes(FULL_HD, 1)]
        });
    }
    for (name, times) in [("1080p", 1), ("4K", 2), ("8K", 4)] {
        let (size, blend) = (
            FULL_HD.map(|side| side * times),
            Workload { count: blend.count * (times * times) as usize, ..blend.clone() },
        );
        bench(criterion, &format!("blend-{name}"), size, options, || vec![blend.shapes(size, 1)]);
    }
    bench(criterion, "dots-in-a-corner", FULL_HD, options, || vec![dots.shapes([96, 96], 1)]);

    let covering = |i: u32| {
        Shape::circle(960.0, 540.0, (1200 + i % 999) as f32).with_fill(i.to_be_bytes().into())
    };
    let opaque = |shape: Shape| shape.with_fill(shape.fill.with_alpha(255));
    bench(criterion, "a-million-covering", FULL_HD, options, || {
        vec![(0..1_000_000).map(covering).map(opaque).collect()]
    });

    bench(criterion, "radii-steady", FULL_HD, options, || vec![outlines.shapes(FULL_HD, 1)]);
    bench(criterion, "radii-changing", FULL_HD, options, || {
        (0..200).map(|seed| outlines.shapes(FULL_HD, seed)).collect()
    });
    bench(criterion, "mixed-crisp", FULL_HD, options, || vec![mixed()]);
    bench(criterion, "mixed-smooth", FULL_HD, options.with_smooth(true), || vec![mixed()]);

    let few = Workload { count: 10, layout: Layout::Uniform(STYLES[0], [4, 32]), ..blend.clone() };
    bench(criterion, "ten-ellipses", [256, 256], options, || vec![few.shapes([256, 256], 1)]);
    let huge = Shape::circle(32.0, 4_000_032.0, 4e6).with_stroke(Color::WHITE, 1.0);
    bench(criterion, "radius-4M", [64, 64], options, || vec![vec![huge]]);
    criterion.final_summary();
}
