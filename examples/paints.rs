//! Gradients, dashes and every blend, saved as `paints.png`.

use std::error::Error;

use ellipse_raster::{
    Batch, Blend, Canvas, Color, Course, Dash, Falloff, Finish, FinishError, Gradient, Options,
    Renderer, Shape, Spread,
};

const WIDTH: u32 = 880;
const HEIGHT: u32 = 400;
const PAPER: Color = Color::rgb(16, 18, 27);
const BLUE: Color = Color::rgb(70, 130, 240);
const AMBER: Color = Color::rgb(255, 190, 70);
const PINK: Color = Color::rgb(240, 70, 140);

fn gradients() -> Result<[(Shape, Finish); 8], FinishError> {
    let (oval, stops) = (
        Shape::new(0.0, 60.0, 50.0, 34.0).with_angle(-30.0),
        [(0.0, AMBER), (0.5, PINK), (1.0, BLUE)],
    );
    let across = Gradient::new(Course::Linear { from: [-1.0, 0.0], to: [1.0, 0.0] }, &stops)?;
    let rings = Gradient::new(Course::Radial { centre: [0.0; 2], radius: 0.3 }, &stops)?;
    let light =
        Course::Focal { focus: [-0.3, -0.5], focus_radius: 0.0, centre: [0.0; 2], radius: 1.0 };
    let ball =
        Gradient::new(light, &[(0.0, Color::WHITE), (0.4, BLUE), (1.0, Color::rgb(12, 20, 70))])?;
    let (filled, new) = (oval.with_fill(AMBER), Finish::new);
    Ok([
        (filled, new().with_rim(PINK, Falloff::Linear)),
        (filled, new().with_rim(Color::TRANSPARENT, Falloff::Gaussian)),
        (oval, new().with_rim(BLUE, Falloff::Linear)),
        (filled, new().with_fill(across.clone())),
        (filled, new().with_fill(rings.with_spread(Spread::Reflect))),
        (Shape::circle(0.0, 60.0, 42.0).with_fill(AMBER), new().with_fill(ball)),
        (filled.with_sector(40.0, 320.0), new().with_rim(BLUE, Falloff::Linear)),
        (oval.with_stroke(AMBER, 9.0), new().with_stroke(across)),
    ])
}

fn dashes() -> Result<[(Shape, Finish); 4], FinishError> {
    let oval = Shape::new(0.0, 170.0, 46.0, 30.0);
    let dashed = |lengths: &[f32]| Dash::new(lengths).map(|dash| Finish::new().with_dash(dash));
    Ok([
        (oval.with_stroke(AMBER, 1.0), dashed(&[6.0, 4.0])?),
        (oval.with_angle(-30.0).with_stroke(BLUE, 3.0), dashed(&[14.0, 4.0, 3.0, 4.0])?),
        (oval.with_stroke(PINK, 14.0), dashed(&[5.0])?),
        (oval.with_sector(120.0, 420.0).with_stroke(AMBER, 6.0), dashed(&[16.0, 6.0])?),
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut renderer, mut pixels) =
        (Renderer::new(), PAPER.premultiplied().repeat((WIDTH * HEIGHT) as usize));
    let mut draw = |row: &[(Shape, Finish)], left: f32, options| {
        let (mut shapes, finishes): (Vec<_>, Vec<_>) = row.iter().cloned().unzip();
        shapes.iter_mut().zip(0u8..).for_each(|(shape, i)| shape.x += left + 110.0 * f32::from(i));
        let batch = Batch::new(&shapes).with_finishes(&finishes);
        renderer.draw_batch(batch, Canvas::new(&mut pixels, WIDTH, HEIGHT)?, options)
    };
    let smooth = Options::new().with_smooth(true);
    draw(&gradients()?, 55.0, smooth)?;
    draw(&dashes()?, 55.0, smooth)?;
    draw(&dashes()?, 495.0, Options::new())?;
    for (&blend, i) in Blend::ALL.iter().zip(0u8..) {
        let oval = Shape::new(
            55.0 + 110.0 * f32::from(i % 8),
            265.0 + 85.0 * f32::from(i / 8),
            46.0,
            20.0,
        );
        let under = Finish::new().with_rim(BLUE, Falloff::Linear);
        draw(&[(oval.with_fill(Color::WHITE), under)], 0.0, smooth)?;
        draw(
            &[(oval.with_angle(-45.0).with_fill(Color::rgba(230, 120, 60, 210)), Finish::new())],
            0.0,
            smooth.with_blend(blend),
        )?;
    }

    for pixel in pixels.as_chunks_mut().0 {
        *pixel = ellipse_raster::source_over(*pixel, [255; 4]);
    }
    image::save_buffer("paints.png", &pixels, WIDTH, HEIGHT, image::ColorType::Rgba8)?;
    println!("wrote paints.png");
    Ok(())
}
