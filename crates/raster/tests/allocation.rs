//! What the renderer allocates. This is a program of its own, because the allocator counts for all
//! threads; for the same reason it has a single test.

use std::alloc::System;

use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, Stats, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SIZE: (u32, u32) = (320, 640);

fn allocated(renderer: &mut Renderer, shapes: &[Shape], pixels: &mut [u8], smooth: bool) -> Stats {
    let options = Options::new().with_background(Color::BLACK).with_smooth(smooth);
    let region = Region::new(ALLOCATOR);
    renderer.draw(shapes, Canvas::new(pixels, SIZE.0, SIZE.1).unwrap(), options).unwrap();
    region.change()
}

#[test]
fn steady_frames_allocate_nothing_and_bins_stay_bounded() {
    let mut pixels = vec![0; Canvas::byte_len(SIZE.0, SIZE.1).unwrap()];
    let mut rng = fastrand::Rng::with_seed(1);
    let mixed = [(); 3000].map(|()| {
        Shape::new(rng.f32() * 320.0, rng.f32() * 640.0, rng.f32() * 40.0, rng.f32() * 40.0)
            .with_angle(rng.choice([0.0, 30.0]).unwrap())
            .with_fill(Color::WHITE)
            .with_stroke(Color::BLACK, rng.f32() * 2.0)
    });

    // One thread, because with more it is chance which of them first meets the largest shape.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for smooth in [false, true] {
            let mut renderer = Renderer::new();
            assert!(allocated(&mut renderer, &mixed, &mut pixels, smooth).allocations > 0);
            let steady = allocated(&mut renderer, &mixed, &mut pixels, smooth);
            assert_eq!((steady.allocations, steady.reallocations), (0, 0));
        }

        let covering = vec![Shape::circle(160.0, 320.0, 9000.0).with_fill(Color::WHITE); 500_000];
        let bytes = allocated(&mut Renderer::new(), &covering, &mut pixels, false).bytes_allocated;
        assert!(bytes < 20 * covering.len(), "{bytes} bytes");
    });
}
