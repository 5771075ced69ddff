//! What the two file targets share.

use ellipse_raster::{Canvas, Renderer};
use ellipse_scene::{Camera, Framing, Scene, Settings, Size, export};

const SIZE: Size = Size::new(24, 16);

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
        let mut text = Vec::new();
        export::write_csv(&mut text, scene.shapes()).unwrap();
        assert_eq!(
            Scene::read("export", &text[..], Settings::default()).unwrap().count(),
            scene.count()
        );
    }
}
