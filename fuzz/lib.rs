//! What the targets for files share.

use ellipse_raster::{Canvas, Renderer};
use ellipse_scene::{Camera, Feed, Framing, Scene, Settings, Size, export};

const SIZE: Size = Size::new(24, 16);

/// A played table must have valid frames, whether it is read whole or as it comes.
pub fn play(bytes: &[u8]) {
    let mut settings = Settings::default();
    settings.play = Some("t".to_owned());
    settings.radius = bytes.contains(&b'R').then_some(2.0);
    settings.columns = bytes.starts_with(b"#1").then(|| "x=1,y=2,r=3".parse().unwrap());
    settings.color_by = bytes.contains(&b'v').then(|| "v".to_owned());
    (settings.keep_cells, settings.trail) = (true, 2);
    let feed = Feed::new("input", std::io::Cursor::new(bytes.to_vec()), settings.clone());
    let fed: Result<usize, _> = feed.map(|frame| frame.map(count_and_hover)).sum();
    let Ok(mut scene) = Scene::read("input", bytes, settings) else { return };
    let frames = scene.timeline().map_or(0, |timeline| timeline.frames);
    let count = |frame| {
        scene.update(frame as f64 / 30.0, SIZE, Camera::default());
        scene.shapes().len()
    };
    let played: usize = (0..frames).map(count).sum();
    // A pipe also takes a summary at the end of each frame.
    assert!(fed.ok().is_none_or(|fed| fed <= played));
}

fn count_and_hover(mut scene: Scene) -> usize {
    scene.update(0.0, SIZE, scene.refitted_camera(SIZE));
    (0..scene.count().min(4)).for_each(|index| drop(scene.cells(index)));
    scene.count()
}

/// Whatever is read must draw or fail cleanly, and its export must read back to as many shapes.
pub fn read_and_draw(bytes: &[u8]) {
    let Ok(mut scene) = Scene::read("input", bytes, Settings::default()) else { return };
    assert!(Canvas::byte_len(scene.natural_size().width, scene.natural_size().height).is_ok());
    for camera in [scene.camera(Framing::Whole, SIZE), Camera::default()] {
        scene.update(0.0, SIZE, camera);
        let mut pixels = [0; 24 * 16 * 4];
        let drawn = scene.draw(&mut Renderer::new(), Canvas::new(&mut pixels, 24, 16).unwrap());
        assert_eq!(drawn.is_ok(), scene.validate().is_ok());
    }
    if scene.validate().is_ok() {
        let (mut table, mut svg) = (Vec::new(), Vec::new());
        export::write_batch_csv(&mut table, scene.batch()).unwrap();
        export::write_batch_svg(&mut svg, scene.batch(), SIZE, scene.options()).unwrap();
        let read = |text: &[u8]| Scene::read("export", text, Settings::default()).unwrap().count();
        assert!(read(&table) == scene.count() && read(&svg) <= scene.count());
    }
}

/// The rows of a table must be found, coloured and saved, or fail cleanly.
pub fn explore(bytes: &[u8]) {
    let mut settings = Settings::default();
    settings.keep_cells = true;
    let Ok(scene) = Scene::read("input", bytes, settings.clone()) else { return };
    let rows = scene.find("1").unwrap_or_default();
    if let Ok(saved) = scene.write_rows(std::io::sink(), &rows) {
        assert!(saved <= rows.len());
    }
    settings.color_by = scene.table().and_then(|table| table.names().last()).map(str::to_owned);
    if let Some(Ok(restyled)) = scene.restyled(settings) {
        assert_eq!(count_and_hover(restyled), scene.count());
    }
}

/// Lets a panic unwind, because the readers catch those of the decoders that they use. One that
/// nothing catches still ends the run.
pub fn allow_caught_panics() {
    std::panic::set_hook(Box::new(|_| {}));
}
