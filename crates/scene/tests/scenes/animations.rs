//! Built-in scenes, and their frames as files.

use ellipse_raster::{Color, Shape};
use ellipse_scene::{Builtin, Camera, Scene, Size, Style, export};

use crate::{pixels, read, read_with, settings};

const SIZE: Size = Size::new(160, 90);

fn frame(builtin: Builtin, count: usize, seed: u64, time: f64, size: Size) -> Scene {
    let mut scene = Scene::builtin(builtin, settings(|s| (s.count, s.seed) = (Some(count), seed)));
    scene.update(time, size, Camera::default());
    scene
}

#[test]
fn a_frame_depends_on_seed_and_time_and_nothing_else() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    for &builtin in Builtin::ALL {
        let (wanted, mut scene) =
            (frame(builtin, 9000, 1, 2.5, SIZE), frame(builtin, 9000, 1, 0.0, SIZE));
        assert!(
            scene.shapes() != wanted.shapes()
                && frame(builtin, 9000, 2, 2.5, SIZE).shapes() != wanted.shapes()
        );
        pool.install(|| scene.update(2.5, SIZE, Camera::default()));
        assert!(scene.shapes() == wanted.shapes(), "{builtin:?}");
    }
}

#[test]
fn any_count_size_and_time_gives_valid_shapes() {
    for &builtin in Builtin::ALL {
        for (count, size, time) in [
            (0, SIZE, 0.0),
            (1, Size::new(1, 1), -3.0),
            (777, Size::new(32_768, 2), 1e9),
            (500, Size::new(0, 0), f64::MAX),
        ] {
            let scene = frame(builtin, count, u64::MAX, time, size);
            assert_eq!(
                (scene.shapes().len(), scene.validate().map_err(|error| error.to_string())),
                (count, Ok(()))
            );
        }
    }
}

#[test]
fn bouncing_shapes_keep_their_form_and_stay_on_the_canvas() {
    let (before, after) =
        (frame(Builtin::Bounce, 500, 0, 0.0, SIZE), frame(Builtin::Bounce, 500, 0, 86_400.3, SIZE));
    for (old, new) in before.shapes().iter().zip(after.shapes()) {
        assert_eq!((old.rx, old.ry, new.x.fract(), new.y.fract()), (new.rx, new.ry, 0.0, 0.0));
        assert!(
            new.x >= new.rx && new.x + new.rx < 160.0 && new.y >= new.ry && new.y + new.ry < 90.0,
            "{new:?}"
        );
    }
}

#[test]
fn a_file_repeats_to_any_count() {
    let xs = |count| {
        read_with("x,y,r\n1,0,1\n2,0,1", settings(|s| s.count = Some(count)))
            .unwrap()
            .shapes()
            .iter()
            .map(|s| s.x)
            .collect::<Vec<_>>()
    };
    assert_eq!((xs(1), xs(5)), (vec![1.0], vec![1.0, 2.0, 1.0, 2.0, 1.0]));
}

#[test]
fn an_exported_table_reads_back_to_the_same_pixels() {
    for &builtin in Builtin::ALL {
        let (scene, mut text) = (frame(builtin, 2000, 3, 1.7, SIZE), Vec::new());
        export::write_csv(&mut text, scene.shapes()).unwrap();
        let options = scene.options();
        let copy = read_with(
            text,
            settings(|s| (s.smooth, s.blend) = (Some(options.smooth), Some(options.blend))),
        )
        .unwrap();
        assert!(pixels(&copy, SIZE) == pixels(&scene, SIZE), "{builtin:?}");
    }
}

#[test]
fn an_exported_svg_reads_back_to_the_same_picture() {
    let shapes = [
        Shape::new(50.25, 40.0, 30.0, 12.5)
            .with_angle(25.0)
            .with_fill(Color::rgba(200, 10, 90, 77))
            .with_stroke(Color::WHITE, 3.0),
        Shape::circle(90.0, 50.0, 20.0).with_stroke(Color::rgba(0, 255, 0, 128), 1.0),
    ];
    let mut original =
        Scene::animated("two", settings(|s| s.smooth = Some(true)), move |_, all| {
            all.extend(shapes)
        });
    original.update(0.0, SIZE, Camera::default());
    let mut text = Vec::new();
    export::write_svg(&mut text, &shapes, SIZE, original.options()).unwrap();
    let (copy, original) = (pixels(&read(text), SIZE), pixels(&original, SIZE));
    assert!(
        copy.as_flattened().iter().zip(original.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 1)
    );
}

#[test]
fn the_swarm_keeps_its_radii_at_any_count_in_every_style() {
    for &style in Style::ALL {
        let swarm = |count| {
            let mut scene = Scene::builtin(
                Builtin::Swarm,
                settings(|s| {
                    (s.count, s.style, s.radii) = (Some(count), Some(style), "1..4".parse().ok())
                }),
            );
            scene.update(1.5, SIZE, Camera::default());
            scene
        };
        let (few, many, name) = (swarm(100), swarm(20_000), style.name());
        assert!(few.shapes() == &many.shapes()[..100] && many.validate().is_ok(), "{name}");
        let radii = || many.shapes().iter().flat_map(|shape| [shape.rx, shape.ry]);
        assert!(
            radii().all(|radius| (1.0..=4.0).contains(&radius))
                && (radii().sum::<f32>() / 40_000.0 - 2.5).abs() < 0.03,
            "{name}"
        );
        let shape = few.shapes()[0];
        assert_eq!(
            [few.options().smooth, !shape.is_whole(), shape.angle == 0.0, shape.fill.a > 0],
            [
                name.starts_with("smooth"),
                name.ends_with("pie") || name.ends_with("arc"),
                ["fill", "outline", "thick"].contains(&name),
                ["fill", "pie", "marker"].iter().any(|end| name.ends_with(end))
            ],
            "{name}"
        );
    }
}

#[test]
fn a_million_particles_of_the_flow_are_still_ellipses() {
    let scene = frame(Builtin::Flow, 1_000_000, 0, 0.0, Size::new(1280, 720));
    assert!(scene.shapes().iter().all(|shape| shape.rx > shape.ry && shape.ry >= 1.0));
}

#[test]
fn an_exported_svg_keeps_zero_radii_and_nearly_whole_pies() {
    let shapes = [
        Shape::circle(5.0, 5.0, 0.0).with_fill(Color::WHITE),
        Shape::new(20.0, 5.0, 9.0, 0.0).with_stroke(Color::WHITE, 1.0),
        Shape::circle(900.0, 900.0, 20.0).with_fill(Color::WHITE).with_sector(0.0, 359.9999),
    ];
    let mut text = Vec::new();
    export::write_svg(&mut text, &shapes, SIZE, ellipse_raster::Options::new()).unwrap();
    let picture = pixels(&read(&text), SIZE);
    assert!(picture[5 * 160 + 5][3] > 190 && picture[5 * 160 + 25][3] > 250);
    let text = String::from_utf8(text).unwrap();
    assert!(text.matches(" A20 20").count() == 4 && text.contains("0 0 1 880 900"), "{text}");
}
