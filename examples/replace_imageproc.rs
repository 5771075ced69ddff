//! One call in place of a loop of imageproc calls, saved as `replace_imageproc.png`.
//!
//! ```text
//! for &(center, rx, ry, color) in &spots {
//!     draw_filled_ellipse_mut(&mut image, center, rx, ry, color);
//!     draw_hollow_ellipse_mut(&mut image, center, rx, ry, white);
//! }
//! ```
//!
//! Centres and radii mean the same. Translucent colours blend, with no `Blend` wrapper.

use ellipse_raster::{Color, Options, Renderer, Shape};
use image::{Rgba, RgbaImage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut image =
        RgbaImage::from_fn(800, 600, |x, y| Rgba([(x / 8) as u8, 30, (y / 4) as u8, 255]));
    let mut rng = fastrand::Rng::with_seed(1);
    let spot = |_| {
        (
            (rng.i32(0..800), rng.i32(0..600)),
            rng.i32(3..20),
            rng.i32(3..20),
            Rgba([rng.u8(..), 200, rng.u8(..), 160]),
        )
    };
    let spots: Vec<_> = (0..500).map(spot).collect();

    let shapes: Vec<_> = (spots.iter())
        .map(|&((x, y), rx, ry, color)| {
            Shape::new(x as f32, y as f32, rx as f32, ry as f32)
                .with_fill(color.0.into())
                .with_stroke(Color::WHITE, 1.0)
        })
        .collect();
    Renderer::new().draw_image(&shapes, &mut image, Options::new())?;

    image.save("replace_imageproc.png")?;
    println!("wrote replace_imageproc.png");
    Ok(())
}
