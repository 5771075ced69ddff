//! Scenes through the public API.

mod animations;
mod binary;
mod columns;
mod conventions;
mod css;
mod exploring;
mod finishes;
mod formats;
mod framing;
mod guesses;
mod layout;
mod order;
mod pictures;
mod playing;
mod regions;
mod stacks;
mod svg;
mod tables;
mod units;
mod values;

use ellipse_raster::{Canvas, Renderer, Shape};
use ellipse_scene::{Camera, Scene, Settings, Size};

fn read_with(bytes: impl AsRef<[u8]>, settings: Settings) -> Result<Scene, String> {
    let mut scene =
        Scene::read("file", bytes.as_ref(), settings).map_err(|error| format!("{error:#}"))?;
    scene.update(0.0, Size::new(100, 100), Camera::default());
    Ok(scene)
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Scene {
    read_with(bytes, Settings::default()).unwrap()
}

#[track_caller]
fn error(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, Settings::default()).unwrap_err()
}

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// Each shape's centre, radii and angle, to a thousandth.
fn geometry(scene: &Scene) -> Vec<[f32; 5]> {
    let rounded = |&Shape { x, y, rx, ry, angle, .. }| {
        [x, y, rx, ry, angle].map(|n| (1000.0 * n).round() / 1000.0)
    };
    scene.shapes().iter().map(rounded).collect()
}

/// Returns a scene's notices as the command prints them.
fn notices(scene: &Scene) -> Vec<String> {
    scene.notices().iter().map(|notice| format!("{notice:#}")).collect()
}

fn warnings(scene: &Scene) -> String {
    let warnings = scene.notices().iter().filter(|notice| notice.is_warning());
    warnings.map(|notice| format!("{notice:#}\n")).collect()
}

fn page(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='200' height='100'>{body}</svg>")
}

fn pixels(scene: &Scene, size: Size) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; (size.width * size.height) as usize];
    let canvas = Canvas::new(pixels.as_flattened_mut(), size.width, size.height).unwrap();
    scene.draw(&mut Renderer::new(), canvas).unwrap();
    pixels
}
