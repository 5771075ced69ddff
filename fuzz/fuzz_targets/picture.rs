#![no_main]

use ellipse_raster::{Canvas, Renderer};
use ellipse_scene::{Backdrop, Camera, Scene, Settings, Size};

// A picture that opens must show each of its pages, or fail cleanly.
libfuzzer_sys::fuzz_target!(init: ellipse_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("ellipse-fuzz-{}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let mut settings = Settings::default();
    settings.backdrop = Backdrop::open(&path).ok();
    if let Some(backdrop) = &settings.backdrop
        && let Ok(last) = backdrop.with_channel(Some(backdrop.channels()))
    {
        let size = last.size();
        assert!(!last.values_at([size.width, size.height].map(|side| f64::from(side) - 1.0)).is_empty());
    }
    let regions = "fk5;ellipse(10,20,0.1,0.2,30);physical;circle(1,2,3')";
    let _ = Scene::read("regions", regions.as_bytes(), settings.clone());
    settings.play = Some("t".to_owned());
    let table = "t,X,Y,Major,Minor,Angle\n0,1,1,2,1,0\n2,1,1,2,1,0\n".as_bytes();
    if let Ok(mut scene) = Scene::read("table", table, settings) {
        for time in [0.0, 0.04] {
            scene.update(time, Size::new(8, 8), Camera::default());
            let _ = scene.draw(&mut Renderer::new(), Canvas::new(&mut [0; 256], 8, 8).unwrap());
        }
    }
    std::fs::remove_file(path).unwrap();
});
