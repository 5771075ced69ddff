//! A batch of ellipses into a `Vec<u8>`, saved as `batch.png`.

use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let petal = |i: u8| {
        let color = Color::rgba(255, 7 * i, 255 - 7 * i, 36);
        Shape::new(320.0, 320.0, 300.0, 80.0)
            .with_angle(5.0 * f32::from(i))
            .with_fill(color)
            .with_stroke(color.with_alpha(200), 1.5)
    };
    let shapes: Vec<_> = (0..36).map(petal).collect();

    let mut pixels = vec![0; 640 * 640 * 4];
    let options = Options::new().with_background(Color::BLACK).with_smooth(true);
    Renderer::new().draw(&shapes, Canvas::new(&mut pixels, 640, 640)?, options)?;

    image::save_buffer("batch.png", &pixels, 640, 640, image::ColorType::Rgba8)?;
    println!("wrote batch.png");
    Ok(())
}
