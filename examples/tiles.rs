//! Many pictures in parallel: the tiles of one large mask, saved as `tile-X-Y.png`.

use std::error::Error;

use ellipse_raster::{Canvas, Color, Options, PixelFormat, Renderer, Shape};
use rayon::prelude::*;

const SIDE: u32 = 512;

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let ring = |i: u16| {
        Shape::new(768.0, 512.0, 18.0 * f32::from(i), 12.0 * f32::from(i))
            .with_stroke(Color::WHITE, 5.0)
    };
    let shapes: Vec<_> = (1..=40).map(ring).collect();
    // Each job has its thread to itself, so nothing else runs there while it draws.
    let options = Options::new().with_smooth(true).with_single_thread(true);
    (0..6).into_par_iter().try_for_each_init(Renderer::new, |renderer, tile| {
        let ([x, y], mut mask) =
            ([tile % 3, tile / 3].map(|at| at * SIDE as i32), image::GrayImage::new(SIDE, SIDE));
        let canvas = Canvas::with_format(&mut mask, SIDE, SIDE, SIDE as usize, PixelFormat::Grey)?;
        renderer.draw(&shapes, canvas.with_offset(x, y)?, options)?;
        let name = format!("tile-{x}-{y}.png");
        mask.save(&name)?;
        println!("wrote {name}");
        Ok(())
    })
}
