//! Each library, drawing a whole frame from the plain slice of shapes in the way that its docs
//! show.

use ellipse_benches::{Easel, FULL_HD, Paint, STOPS, Workload};
use ellipse_raster::{Batch, Color, Falloff, Finish, Options, PixelFormat, Shape};
use imageproc::drawing::{Blend, Canvas, draw_filled_ellipse_mut, draw_hollow_ellipse_mut};
use vello_cpu::kurbo::{self, Shape as _};

pub trait Painter {
    fn draw(&mut self, shapes: &[Shape]);
    fn pixels(&self) -> &[u8];
}

/// Returns the shapes whose boxes meet the canvas. A peer would otherwise build a path for each of
/// the rest.
pub fn on_canvas(shapes: &[Shape]) -> impl Iterator<Item = &Shape> {
    let [width, height] = FULL_HD.map(|side| side as f32);
    shapes.iter().filter(move |shape| {
        let reach = shape.rx.max(shape.ry) + shape.stroke_width / 2.0 + 1.0;
        // All four sides share one branch, because it is unpredictable which side a shape is
        // beyond.
        (shape.x > -reach)
            & (shape.x < width + reach)
            & (shape.y > -reach)
            & (shape.y < height + reach)
    })
}

/// Returns the colour of a shape's fill, and then the colour and the width of its stroke.
pub fn layers(shape: &Shape) -> impl Iterator<Item = (Color, Option<f32>)> {
    let both = [(shape.fill, None), (shape.stroke, Some(shape.stroke_width))];
    both.into_iter().filter(|(color, _)| color.a > 0)
}

/// Returns the radii for a library that fills paths. They are larger for a crisp fill, because that
/// includes the outer half of its outline.
pub fn path_radii(shape: &Shape, smooth: bool) -> (f32, f32) {
    let extra = if smooth || shape.fill.a == 0 { 0.0 } else { 0.45 };
    (shape.rx + extra, shape.ry + extra)
}

/// Replaces `path` with a shape's outline: the ellipse, the pie of a fill, or the arc of a stroke.
pub fn trace(path: &mut kurbo::BezPath, shape: &Shape, smooth: bool) {
    const TOLERANCE: f64 = 0.1;
    let (rx, ry) = path_radii(shape, smooth);
    let (radii, angle) = ((f64::from(rx), f64::from(ry)), f64::from(shape.angle).to_radians());
    let centre = (f64::from(shape.x) + 0.5, f64::from(shape.y) + 0.5);
    path.truncate(0);
    if shape.is_whole() {
        return path.extend(kurbo::Ellipse::new(centre, radii, angle).path_elements(TOLERANCE));
    }
    // An arc's angles are those of the circle that is stretched into the ellipse.
    let [start, end] = [shape.start, shape.end].map(|ray| {
        let (sin, cos) = ray.to_radians().sin_cos();
        f64::from((rx * sin).atan2(ry * cos))
    });
    let sweep = (end - start).rem_euclid(std::f64::consts::TAU);
    path.extend(kurbo::Arc::new(centre, radii, start, sweep, angle).path_elements(TOLERANCE));
    if shape.fill.a > 0 {
        path.line_to(centre);
        path.close_path();
    }
}

/// Returns the gradient stops for a shape of this colour, if its paint has any. A Gaussian gets
/// nine.
pub fn stops(paint: Paint, color: Color) -> impl Iterator<Item = (f32, Color)> {
    let count = match paint {
        Paint::Rim(Falloff::Gaussian) => 9,
        Paint::Rim(_) => 2,
        Paint::Linear | Paint::Focal => STOPS.len(),
        Paint::Flat(_) | Paint::Dashed => 0,
    };
    (0..count).map(move |stop| {
        let Paint::Rim(falloff) = paint else {
            return (STOPS[stop].0, STOPS[stop].1.with_alpha(color.a));
        };
        let t = stop as f32 / (count - 1) as f32;
        let left = if falloff == Falloff::Gaussian {
            1.0 - (-4.5 * t * t).exp_m1() / (-4.5f32).exp_m1()
        } else {
            1.0 - t
        };
        (t, color.with_alpha((left * f32::from(color.a)).round() as u8))
    })
}

pub struct Ellipses {
    finishes: Vec<Finish>,
    easel: Easel,
    options: Options,
    is_always_new: bool,
}

impl Ellipses {
    pub fn new(workload: &Workload, options: Options, is_always_new: bool) -> Self {
        Self { finishes: workload.finishes(), easel: Easel::new(FULL_HD), options, is_always_new }
    }
}

impl Painter for Ellipses {
    fn draw(&mut self, shapes: &[Shape]) {
        if self.is_always_new {
            self.easel.renew();
        }
        self.easel.draw_batch(
            Batch::new(shapes).with_finishes(&self.finishes),
            PixelFormat::Rgba,
            self.options,
        );
    }

    fn pixels(&self) -> &[u8] {
        &self.easel.pixels
    }
}

pub struct Imageproc(Blend<image::RgbaImage>);

impl Imageproc {
    pub fn new() -> Self {
        Self(Blend(image::RgbaImage::new(FULL_HD[0], FULL_HD[1])))
    }

    /// Returns whether imageproc can draw a shape. It has no rotation, thick strokes or sectors.
    pub fn can_draw(shape: &Shape) -> bool {
        shape.angle == 0.0 && shape.stroke_width <= 1.0 && shape.is_whole()
    }
}

impl Painter for Imageproc {
    fn draw(&mut self, shapes: &[Shape]) {
        fn one(
            canvas: &mut impl Canvas<Pixel = image::Rgba<u8>>,
            shape: &Shape,
            (color, width): (Color, Option<f32>),
        ) {
            let centre = (shape.x as i32, shape.y as i32);
            let draw =
                if width.is_some() { draw_hollow_ellipse_mut } else { draw_filled_ellipse_mut };
            draw(canvas, centre, shape.rx as i32, shape.ry as i32, image::Rgba(color.into()));
        }
        self.0.0.as_chunks_mut().0.fill([0, 0, 0, 255]);
        for shape in on_canvas(shapes) {
            for layer in layers(shape) {
                // Only translucent shapes pay for the blending wrapper.
                if layer.0.a == 255 {
                    one(&mut self.0.0, shape, layer)
                } else {
                    one(&mut self.0, shape, layer)
                }
            }
        }
    }

    fn pixels(&self) -> &[u8] {
        &self.0.0
    }
}
