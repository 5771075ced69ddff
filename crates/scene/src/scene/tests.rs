//! A large table is drawn through the renderer's view or through its index. Both must give what a
//! plain copy of its shapes gives.

use std::fmt::Write;

use ellipse_raster::{Canvas, PixelFormat, Renderer};

use crate::{Camera, Framing, Look, Scene, Settings, Size};

const SIZE: Size = Size::new(90, 70);

/// Returns a table at map coordinates, with skipped rows, a few huge shapes, wide strokes and
/// dashes.
fn table(rng: &mut fastrand::Rng, origin: f64) -> String {
    let mut text = "x,y,rx,ry,angle,fill,stroke,stroke_width,stroke_dash\n".to_owned();
    for _ in 0..20_000 {
        let [x, y] = [(); 2].map(|()| origin + 1000.0 * rng.f64());
        let largest = if rng.u32(..4000) == 0 { 300.0 } else { 3.0 };
        let [rx, ry, angle] = [largest, largest, 180.0].map(|most| most * rng.f64());
        let fill = rng.choice(["", "#ff000080", "lime"]).unwrap();
        let stroke = rng.choice(["white,1,", "blue,2,", "yellow,1,2 1", ",9,"]).unwrap();
        let x = if rng.u32(..50) == 0 { "NaN".to_owned() } else { x.to_string() };
        writeln!(text, "{x},{y},{rx},{ry},{angle},{fill},{stroke}").unwrap();
    }
    text
}

fn draw(format: PixelFormat, offset: [i32; 2], draw: impl FnOnce(Canvas<'_>)) -> Vec<u8> {
    let mut pixels = vec![0; 4 * (SIZE.width * SIZE.height) as usize];
    let canvas =
        Canvas::with_format(&mut pixels, SIZE.width, SIZE.height, 4 * SIZE.width as usize, format);
    draw(canvas.unwrap().with_offset(offset[0], offset[1]).unwrap());
    pixels
}

#[test]
fn the_index_and_the_view_change_no_pixel_and_no_pick() {
    let (mut rng, mut selections) = (fastrand::Rng::with_seed(1), 0);
    for origin in [0.0, 5_400_000.0] {
        let text = table(&mut rng, origin);
        let read = || Scene::read("table", text.as_bytes(), Settings::default()).unwrap();
        let (mut indexed, mut plain) = (read(), read());
        indexed.nearby.build(indexed.dataset().unwrap());
        for round in 0..60 {
            let pivot = [SIZE.width, SIZE.height].map(|side| f64::from(side) * rng.f64());
            let camera = match round {
                0 if origin == 0.0 => Camera::default(),
                _ => plain.camera(Framing::Whole, SIZE).zoomed(400f64.powf(rng.f64()), pivot),
            };
            let (smooth, count) = (rng.bool(), rng.bool().then_some(15_000));
            let look = rng.choice([Look::Own, Look::Own, Look::Fill, Look::Outline]).unwrap();
            // A scene on a single thread never has an index.
            for (scene, single_thread) in [(&mut indexed, false), (&mut plain, true)] {
                let settings = scene.settings_mut();
                (settings.smooth, settings.count, settings.single_thread) =
                    (Some(smooth), count, single_thread);
                scene.set_look(look);
                scene.update(0.0, SIZE, camera);
            }
            let (offset, mut renderer) = ([rng.i32(-40..40), rng.i32(-40..40)], Renderer::new());
            for format in [PixelFormat::Rgba, PixelFormat::Labels, PixelFormat::Density] {
                let [with_index, with_view] = [&indexed, &plain].map(|scene| {
                    draw(format, offset, |canvas| scene.draw(&mut renderer, canvas).unwrap())
                });
                assert!(with_index == with_view, "{format:?} under {camera:?}");
                if format != PixelFormat::Labels {
                    let copied = draw(format, offset, |canvas| {
                        renderer.draw_batch(plain.batch(), canvas, plain.options()).unwrap();
                    });
                    assert!(with_view == copied, "{format:?} under {camera:?}");
                }
            }
            for _ in 0..10 {
                let point = [SIZE.width, SIZE.height].map(|side| f64::from(side) * rng.f64());
                assert_eq!(indexed.pick(point), plain.pick(point), "{point:?} under {camera:?}");
            }
            let corners = [[0.0; 2], [SIZE.width, SIZE.height].map(f64::from)];
            selections += u32::from(indexed.nearby.find(
                camera.region(corners, 9.0),
                15_000,
                &mut Vec::new(),
            ));
        }
    }
    assert!(selections > 30, "the index was used {selections} times");
}

#[test]
fn a_row_that_is_too_large_is_reported_even_if_it_is_out_of_view() {
    let text = table(&mut fastrand::Rng::with_seed(2), 0.0) + "9000000,0,1e6,1,0,red,,1,\n";
    let mut scene = Scene::read("table", text.as_bytes(), Settings::default()).unwrap();
    scene.nearby.build(scene.dataset().unwrap());
    scene.update(0.0, SIZE, Camera::default().zoomed(10.0, [0.0; 2]));
    assert_eq!(scene.validate().unwrap_err().line, Some(20_002));
    draw(PixelFormat::Rgba, [0; 2], |canvas| {
        assert_eq!(scene.draw(&mut Renderer::new(), canvas).unwrap_err().line, Some(20_002));
    });
}

#[test]
fn the_index_is_built_from_the_second_draw_on() {
    let text = table(&mut fastrand::Rng::with_seed(3), 0.0);
    let mut scene = Scene::read("table", text.as_bytes(), Settings::default()).unwrap();
    scene.update(0.0, SIZE, Camera::default());
    let is_ready =
        || scene.nearby.find(Camera::default().region([[0.0; 2]; 2], 1.0), 19_000, &mut Vec::new());
    draw(PixelFormat::Rgba, [0; 2], |canvas| scene.draw(&mut Renderer::new(), canvas).unwrap());
    assert!(!is_ready());
    draw(PixelFormat::Rgba, [0; 2], |canvas| scene.draw(&mut Renderer::new(), canvas).unwrap());
    // The limit only keeps a failure from hanging.
    let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
    assert!((0..6000).any(|_| is_ready() || {
        pause();
        false
    }));
}

#[test]
fn a_large_animation_draws_and_picks_what_its_list_has() {
    for &builtin in crate::Builtin::ALL {
        let settings =
            Settings { count: Some(3001), radius_scale: Some(0.7), ..Settings::default() };
        let mut scene = Scene::builtin(builtin, settings);
        scene.update(1.5, SIZE, Camera::default().zoomed(2.0, [9.0; 2]));
        let (mut renderer, scene) = (Renderer::new(), scene.clone());
        let made =
            draw(PixelFormat::Rgba, [0; 2], |canvas| scene.draw(&mut renderer, canvas).unwrap());
        let listed = draw(PixelFormat::Rgba, [0; 2], |canvas| {
            renderer.draw_batch(scene.batch(), canvas, scene.options()).unwrap();
        });
        assert!(made == listed, "{builtin:?}");
        for index in [0, 77, 3000] {
            assert_eq!(scene.shape(index), Some(scene.shapes()[index]), "{builtin:?}");
        }
    }
}

#[test]
fn a_long_table_leaves_previews_while_it_is_read() {
    let rows: String = (0..400_000)
        .map(|row| format!("{row},7.000000000000,1.000000000000,{}\n", row % 3))
        .collect();
    let settings = Settings {
        preview: Some(Default::default()),
        color_by: Some("v".into()),
        ..Settings::default()
    };
    let (blank, mut seen) =
        (Scene::of_dataset("table", Default::default(), settings.clone()), Vec::new());
    let text = format!("x,y,r,v\n{rows}");
    let read = || {
        Scene::read_with_progress("table", text.as_bytes(), settings, |_| {
            seen.extend(blank.preview())
        })
    };
    rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(read).unwrap();
    assert!((1000..400_000).contains(&seen[0].count()) && seen[0].legend().is_some());
}
