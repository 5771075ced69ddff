//! Bad and extreme input.

use ellipse_raster::{Canvas, Color, Error, MAX_LENGTH, Options, Renderer, Shape, ShapeError};

use super::picture::{Picture, on_black};
use super::random::Dice;

#[test]
fn the_first_invalid_shape_is_named_and_nothing_is_drawn() {
    let good = Shape::circle(4.0, 4.0, 3.0).with_fill(Color::WHITE);
    for (bad, message) in [
        (Shape::circle(f32::NAN, 0.0, 1.0), "x is NaN, which is not a finite number"),
        (Shape::new(0.0, 0.0, 1.0, -2.0), "ry is -2, but must not be negative"),
        (Shape::circle(0.0, -5e6, 1.0), "y is -5000000, which is past the limit of 4194304"),
        (good.with_angle(f32::INFINITY), "angle is inf, which is not a finite number"),
        (good.with_stroke(Color::WHITE, -1.0), "stroke_width is -1, but must not be negative"),
        (good.with_sector(0.0, f32::INFINITY), "end is inf, which is not a finite number"),
    ] {
        let mut shapes = vec![good; 40_000];
        (shapes[0], shapes[20_001], shapes[39_000]) = (good, bad, bad);
        let mut pixels = [7; 256];
        let error =
            Renderer::probed().draw(&shapes, Canvas::new(&mut pixels, 8, 8).unwrap(), on_black());
        assert_eq!(error.unwrap_err().to_string(), format!("shape 20001: {message}"));
        assert_eq!(pixels, [7; 256]);
    }
}

#[test]
fn bad_buffers_are_errors() {
    let error = |len, width, height, stride| {
        Canvas::with_stride(&mut vec![0; len], width, height, stride).err()
    };
    assert_eq!(error(35, 4, 2, 20), Some(Error::BufferTooShort { len: 35, needed: 36 }));
    assert_eq!(error(36, 4, 2, 20), None);
    assert_eq!(error(99, 4, 2, 15), Some(Error::StrideTooShort { stride: 15, row: 16 }));
    assert_eq!(
        error(99, 4, 3, usize::MAX),
        Some(Error::BufferTooShort { len: 99, needed: usize::MAX })
    );
    for (width, height) in [(32_769, 1), (20_000, 20_000), (u32::MAX, u32::MAX)] {
        assert_eq!(error(0, width, height, 0), Some(Error::CanvasTooLarge { width, height }));
    }
}

#[test]
fn empty_canvases_and_empty_batches_are_fine() {
    let shapes = [Shape::circle(0.0, 0.0, 50.0).with_fill(Color::WHITE)];
    for size in [[0, 0], [0, 5], [5, 0]] {
        assert!(Picture::draw(&shapes, size, on_black()).pixels.is_empty());
    }
    assert_eq!(Picture::draw(&[], [1, 1], on_black()).pixels, [[0, 0, 0, 255]]);
    assert_eq!(Picture::draw(&[], [1, 1], Options::new()).pixels, [[9, 8, 7, 200]]);
}

#[test]
fn extreme_values_keep_opaque_pixels_opaque() {
    let _limit = time_limit::TimeLimit::start();
    let mut dice = Dice::new(1);
    let lengths = [0.0, 1e-45, 1e-20, 1e-3, 0.5, 1.0, 19.5, 999.0, 32_767.5, MAX_LENGTH];
    let angles = [0.0, 1e-40, 45.0, 90.0, 180.0, 359.99997, 360.0, 1e30, f32::MAX];
    let mut signed = |choices: &[f32]| dice.pick(choices) * dice.pick(&[1.0, -1.0]);
    for (size, smooth) in
        [([40, 40], false), ([40, 40], true), ([32_768, 2], false), ([2, 32_768], true)]
    {
        let shapes = [(); 500].map(|()| {
            let shape = Shape::new(
                signed(&lengths),
                signed(&lengths),
                signed(&lengths).abs(),
                signed(&lengths).abs(),
            );
            let shape =
                shape.with_angle(signed(&angles)).with_stroke(Color::WHITE, signed(&lengths).abs());
            shape.with_fill(Color::rgba(9, 9, 9, 9)).with_sector(signed(&angles), signed(&angles))
        });
        let picture = Picture::draw(&shapes, size, on_black().with_smooth(smooth));
        assert!(picture.pixels.iter().all(|pixel| pixel[3] == 255));
    }
}

#[test]
fn constructors_refuse_what_is_no_ellipse() {
    assert_eq!(
        Shape::from_foci([0.0, 0.0], [3.0, 4.0], 4.0),
        Err(ShapeError::FociTooFarApart { sum: 4.0, gap: 5.0 })
    );
    assert_eq!(Shape::from_foci([0.0, 0.0], [3.0, 4.0], 5.0).unwrap().ry, 0.0);
    assert!(Shape::from_foci([0.0, 0.0], [1.0, 0.0], f32::NAN).is_err());
    for matrix in [
        [[1.0, 2.0], [2.0, 1.0]],
        [[1.0, 0.5], [0.0, 1.0]],
        [[-1.0, 0.0], [0.0, -1.0]],
        [[f32::NAN; 2]; 2],
    ] {
        assert!(matches!(
            Shape::from_covariance([0.0; 2], matrix, 1.0),
            Err(ShapeError::NotCovariance(_))
        ));
    }
    assert!(Shape::from_covariance([0.0; 2], [[1.0, 0.0], [0.0, 1.0]], -1.0).is_err());
}

#[test]
fn a_stop_ends_a_call_between_its_passes() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use ellipse_raster::{Batch, Blend, Stop};

    for blend in [Blend::Over, Blend::Average] {
        let (mut renderer, stop, made) = (Renderer::probed(), Stop::new(), AtomicUsize::new(0));
        renderer.stop_on(stop.clone());
        let generate = |_, shapes: &mut [Shape]| {
            shapes.fill(Shape::circle(1.0, 1.0, 9.0).with_fill(Color::WHITE));
            if made.fetch_add(shapes.len(), Relaxed) > 1000 {
                stop.request();
            }
        };
        let draw = |renderer: &mut Renderer, count| {
            let (pixels, options) = (&mut [0; 64], Options::new().with_blend(blend));
            renderer.draw_generated(
                count,
                &generate,
                Batch::new(&[]),
                Canvas::new(pixels, 4, 4)?,
                options,
            )
        };
        assert_eq!(draw(&mut renderer, 1_000_000), Err(Error::Stopped));
        assert!(made.load(Relaxed) < 5000, "{blend:?}");
        renderer.stop_on(Stop::new());
        assert_eq!(draw(&mut renderer, 10), Ok(()));
    }
}
