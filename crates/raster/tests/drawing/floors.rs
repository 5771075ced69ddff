//! Deep translucent paint hides what is behind it, by the same bytes however it is drawn.

use ellipse_raster::probe::{Overdraw, Shortcut};
use ellipse_raster::{Batch, Blend, Canvas, Color, Options, PixelFormat, Renderer, Shape, View};

use super::picture::{Picture, on_black};
use super::piles::{assert_true, real_numbers};
use super::random::Dice;

const SIZE: [u32; 2] = [150, 140];

/// Returns large fills, some of them sliced or outlined, among small ones. They lie to the left, so
/// the pile thins out across the canvas.
fn pile(seed: u64, count: usize, alphas: &[u8]) -> Vec<Shape> {
    let mut dice = Dice::new(seed);
    let any = |_| {
        let [low, high] = dice.pick(&[[40.0, 90.0], [30.0, 70.0], [0.3, 9.0]]);
        let shape = dice.shape([40, SIZE[1]], low, high).with_fill(dice.color(alphas));
        match dice.0.u8(..6) {
            0 | 1 => dice.sliced(shape),
            2 => shape.with_stroke(dice.color(&[90, 255]), 2.0),
            _ => shape,
        }
    };
    (0..count).map(any).collect()
}

fn smooth() -> Options {
    Options::new().with_smooth(true).with_background(Color::TRANSPARENT)
}

fn shortcuts(shapes: &[Shape], options: Options) -> [bool; 2] {
    let mut renderer = Renderer::probed();
    Picture::draw_with(&mut renderer, shapes, SIZE, options);
    [Shortcut::Floor, Shortcut::BehindFloors].map(|each| renderer.probe().has_taken(each))
}

#[test]
fn a_deep_pile_is_true_on_every_level_and_thread_count() {
    for (seed, count, alphas) in [
        (1, 300, &[128, 200][..]),
        (2, 700, &[48]),
        (3, 1500, &[20, 30]),
        (4, 400, &[9, 100, 254, 255]),
    ] {
        let shapes = pile(seed, count, alphas);
        assert_eq!(shortcuts(&shapes, smooth()), [true; 2], "{alphas:?}");
        let batch = Batch::new(&shapes);
        let drawn = Picture::draw_every_way(batch, (PixelFormat::Rgba, &[[0; 4]]), SIZE, smooth());
        let real = real_numbers(batch, SIZE, smooth());
        assert_true(&drawn.pixels, &real, 3.0, format_args!("{alphas:?}"));
    }
}

#[test]
fn tiles_passes_and_culling_change_no_byte() {
    let (shapes, [width, height]) = (pile(5, 1700, &[20, 60, 60, 60, 60, 60, 60, 255]), SIZE);
    let whole = Picture::draw(&shapes, SIZE, smooth());
    let overdraws = [Overdraw::Painted, Overdraw::Culled, Overdraw::Segmented];
    for (overdraw, [columns, rows]) in overdraws.into_iter().zip([[37, 45], [150, 13], [19, 140]]) {
        let (mut renderer, mut pixels) = (Renderer::probed(), vec![[0; 4]; whole.pixels.len()]);
        renderer.probe().overdraw = Some(overdraw);
        for top in (0..height).step_by(rows as usize) {
            for left in (0..width).step_by(columns as usize) {
                // As under dask, a tile only gets the shapes near it, so its passes are its own.
                let near = shapes.iter().copied().filter(|shape| {
                    let [[x0, y0], [x1, y1]] = shape.bounds().map(|at| at.map(|at| at as i32));
                    let [left, top, right, bottom] =
                        [left, top, left + columns, top + rows].map(|at| at as i32);
                    x1 + 2 >= left && x0 - 2 <= right && y1 + 2 >= top && y0 - 2 <= bottom
                });
                let (near, bytes) = (
                    Vec::from_iter(near),
                    pixels[(top * width + left) as usize..].as_flattened_mut(),
                );
                let [across, down] = [columns.min(width - left), rows.min(height - top)];
                let tile =
                    Canvas::with_format(bytes, across, down, 4 * width as usize, PixelFormat::Rgba);
                let tile = tile.unwrap().with_offset(left as i32, top as i32).unwrap();
                let batch = Batch::new(&near).with_view(View::new(1.0, [0.0; 2]));
                renderer.draw_batch(batch, tile, smooth()).unwrap();
            }
        }
        assert!(pixels == whole.pixels, "{overdraw:?}");
    }
}

#[test]
fn only_a_deep_smooth_pile_under_over_has_floors() {
    let deep = pile(6, 300, &[128]);
    assert_eq!(shortcuts(&deep[..20], smooth()), [false; 2]);
    assert_eq!(shortcuts(&deep, on_black()), [false; 2]);
    assert_eq!(shortcuts(&deep, smooth().with_blend(Blend::Add)), [false; 2]);
}
