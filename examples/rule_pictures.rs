//! The magnified pictures in `docs/pixel-rules.md`, written to the current folder.

use std::error::Error;

use ellipse_raster::{Color, Options, Renderer, Rule, Shape};
use image::{Rgba, RgbaImage};

const PAPER: Color = Color::rgb(16, 18, 27);
const BLUE: Color = Color::rgb(70, 130, 240);
const AMBER: Color = Color::rgb(255, 190, 70);
const ZOOM: u32 = 10;

/// Draws groups of shapes, magnifies the pixels, and lays the ideal curves over them.
fn picture(
    name: &str,
    [width, height]: [u32; 2],
    groups: &[(Options, &[Shape])],
) -> Result<(), Box<dyn Error>> {
    let (mut renderer, mut small) =
        (Renderer::new(), RgbaImage::from_pixel(width, height, Rgba(PAPER.into())));
    for &(options, shapes) in groups {
        renderer.draw_image(shapes, &mut small, options)?;
    }
    let mut large = RgbaImage::from_fn(ZOOM * width, ZOOM * height, |x, y| {
        if x % ZOOM == 0 || y % ZOOM == 0 {
            Rgba([30, 33, 46, 255])
        } else {
            small[(x / ZOOM, y / ZOOM)]
        }
    });
    let curve = |shape: &Shape| {
        let [x, y, rx, ry] =
            [shape.x + 0.5, shape.y + 0.5, shape.rx, shape.ry].map(|length| length * ZOOM as f32);
        Shape::new(x, y, rx, ry)
            .with_angle(shape.angle)
            .with_stroke(Color::WHITE.with_alpha(210), 1.0)
    };
    let curves: Vec<_> = groups.iter().flat_map(|(_, shapes)| shapes.iter().map(curve)).collect();
    renderer.draw_image(&curves, &mut large, Options::new().with_smooth(true))?;
    large.save(name)?;
    println!("wrote {name}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (exact, textbook) = (Options::new(), Options::new().with_rule(Rule::Textbook));
    let defects = |left: f32, color| {
        [
            [21.0, 3.0, 19.0, 1.0],
            [4.0, 20.0, 1.0, 12.0],
            [15.0, 20.0, 5.0, 7.0],
            [32.0, 20.0, 7.0, 5.0],
        ]
        .map(|[x, y, rx, ry]| Shape::new(left + x, y, rx, ry).with_stroke(color, 1.0))
    };
    picture(
        "textbook-and-exact.png",
        [88, 35],
        &[(textbook, &defects(0.0, AMBER)), (exact, &defects(44.0, BLUE))],
    )?;

    let styles = |y: f32| {
        let pie = Shape::new(63.0, y, 8.0, 7.0);
        [
            Shape::new(5.5, y + 0.5, 3.5, 5.5).with_stroke(BLUE, 1.0),
            Shape::new(20.3, y + 0.2, 9.0, 3.5).with_angle(-35.0).with_fill(BLUE),
            Shape::new(42.0, y, 9.0, 4.0).with_angle(20.0).with_stroke(BLUE, 4.5),
            pie.with_sector(0.0, 120.0).with_fill(BLUE),
            pie.with_sector(120.0, 315.0).with_fill(AMBER),
            Shape::circle(80.0, y, 5.5).with_sector(45.0, 315.0).with_stroke(BLUE, 2.5),
        ]
    };
    picture(
        "styles.png",
        [88, 38],
        &[(exact, &styles(9.0)), (exact.with_smooth(true), &styles(28.0))],
    )
}
