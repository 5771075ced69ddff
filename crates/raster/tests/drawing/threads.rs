//! How frames are shared among threads. Work is counted, so these tests hold on any machine.

use super::picture::{HALF_WHITE, Picture, on_black};
use super::random::Dice;
use ellipse_raster::probe::Sharing;
use ellipse_raster::{Renderer, Shape};

const FULL_HD: [u32; 2] = [1920, 1080];

fn count(shapes: &[Shape], size: [u32; 2], pool: usize) -> Sharing {
    let (mut renderer, options) = (Renderer::new(), on_black().with_smooth(true));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(pool).build().unwrap();
    pool.install(|| Picture::draw_with(&mut renderer, shapes, size, options));
    renderer.sharing()
}

fn spread(count: usize, [low, high]: [f32; 2]) -> Vec<Shape> {
    let mut dice = Dice::new(1);
    (0..count).map(|_| dice.shape(FULL_HD, low, high).with_fill(HALF_WHITE)).collect()
}

#[test]
fn many_threads_set_up_at_most_twice_as_much_as_two() {
    for (shapes, radii) in
        [(40_000, [1.0, 4.0]), (16_000, [4.0, 16.0]), (4000, [16.0, 64.0]), (500, [64.0, 256.0])]
    {
        let scene = spread(shapes, radii);
        let [two, sixteen, many] = [2, 16, 64].map(|pool| count(&scene, FULL_HD, pool));
        for counts in [&two, &sixteen, &many] {
            let each = counts.set_ups as f32 / shapes as f32;
            println!("radii {radii:?}: {} threads, {each:.2} for each shape", counts.threads);
            assert!(counts.set_ups <= 2 * two.set_ups, "{counts:?} against {two:?}");
            assert!(counts.bands.len() >= counts.threads.min(60), "{counts:?}");
        }
        assert_eq!([two.threads, sixteen.threads], [2, 16]);
    }
}

#[test]
fn a_frame_wakes_only_the_threads_that_its_work_repays() {
    let threads = |shapes, size| count(&spread(shapes, [4.0, 16.0]), size, 64).threads;
    assert_eq!(threads(10, [320, 240]), 1);
    assert!((2..=8).contains(&threads(100, FULL_HD)), "{}", threads(100, FULL_HD));
    assert_eq!(threads(100_000, FULL_HD), 64);
}

#[test]
fn a_crowded_corner_has_a_band_for_every_thread() {
    let dot = |i: i32| Shape::circle(9.0, (i % 61) as f32, 2.0).with_fill(HALF_WHITE);
    let Sharing { threads, bands, .. } =
        count(&(0..100_000).map(dot).collect::<Vec<_>>(), FULL_HD, 16);
    assert!(bands.iter().filter(|rows| rows.start < 61).count() >= 16);
    assert_eq!(threads, 16);
}
