//! Each library, drawing a whole frame from the plain slice of shapes in the way that its docs show.

use ellipse_benches::{Easel, FULL_HD};
use ellipse_raster::{Color, Options, Shape};
use imageproc::drawing::{Blend, Canvas, draw_filled_ellipse_mut, draw_hollow_ellipse_mut};
use vello_cpu::kurbo::{self, Shape as _};

pub trait Painter {
    fn draw(&mut self, shapes: &[Shape]);
    fn pixels(&self) -> &[u8];
}

/// The colour of a workload's shape and, for an outline, its width.
fn paint_of(shape: &Shape) -> (Color, Option<f32>) {
    if shape.fill.a > 0 { (shape.fill, None) } else { (shape.stroke, Some(shape.stroke_width)) }
}

/// The radii for a library that fills paths: a crisp fill includes its outline's outer half.
fn path_radii(shape: &Shape, smooth: bool) -> (f32, f32) {
    let extra = if smooth || shape.fill.a == 0 { 0.0 } else { 0.45 };
    (shape.rx + extra, shape.ry + extra)
}

pub struct Ellipses {
    pub easel: Easel,
    pub options: Options,
}

impl Painter for Ellipses {
    fn draw(&mut self, shapes: &[Shape]) {
        self.easel.draw(shapes, self.options);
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
}

impl Painter for Imageproc {
    fn draw(&mut self, shapes: &[Shape]) {
        fn one(canvas: &mut impl Canvas<Pixel = image::Rgba<u8>>, shape: &Shape) {
            let ((color, width), centre) = (paint_of(shape), (shape.x as i32, shape.y as i32));
            let draw =
                if width.is_some() { draw_hollow_ellipse_mut } else { draw_filled_ellipse_mut };
            draw(canvas, centre, shape.rx as i32, shape.ry as i32, image::Rgba(color.into()));
        }
        self.0.0.as_chunks_mut().0.fill([0, 0, 0, 255]);
        for shape in shapes {
            // Only translucent shapes pay for the blending wrapper.
            if paint_of(shape).0.a == 255 {
                one(&mut self.0.0, shape)
            } else {
                one(&mut self.0, shape)
            }
        }
    }

    fn pixels(&self) -> &[u8] {
        &self.0.0
    }
}

pub struct TinySkia {
    pixmap: tiny_skia::Pixmap,
    smooth: bool,
}

impl TinySkia {
    pub fn new(smooth: bool) -> Self {
        Self {
            pixmap: tiny_skia::Pixmap::new(FULL_HD[0], FULL_HD[1]).expect("a valid size"),
            smooth,
        }
    }
}

impl Painter for TinySkia {
    fn draw(&mut self, shapes: &[Shape]) {
        use tiny_skia::{FillRule, Paint, PathBuilder, Rect, Stroke, Transform};
        self.pixmap.fill(tiny_skia::Color::BLACK);
        let (mut paint, mut builder) =
            (Paint { anti_alias: self.smooth, ..Paint::default() }, PathBuilder::new());
        for shape in shapes {
            let ((Color { r, g, b, a }, width), (rx, ry)) =
                (paint_of(shape), path_radii(shape, self.smooth));
            paint.set_color_rgba8(r, g, b, a);
            builder.push_oval(Rect::from_ltrb(-rx, -ry, rx, ry).expect("positive radii"));
            let place =
                Transform::from_rotate(shape.angle).post_translate(shape.x + 0.5, shape.y + 0.5);
            let path =
                builder.finish().and_then(|path| path.transform(place)).expect("a finite path");
            match width {
                None => self.pixmap.fill_path(
                    &path,
                    &paint,
                    FillRule::Winding,
                    Transform::identity(),
                    None,
                ),
                Some(width) => {
                    // Zero asks for a hairline, its fast way to a one-pixel outline.
                    let stroke = Stroke {
                        width: if self.smooth { width } else { 0.0 },
                        ..Stroke::default()
                    };
                    self.pixmap.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
                }
            }
            builder = path.clear();
        }
    }

    fn pixels(&self) -> &[u8] {
        self.pixmap.data()
    }
}

pub struct Vello {
    context: vello_cpu::RenderContext,
    resources: vello_cpu::Resources,
    pixmap: vello_cpu::Pixmap,
    path: kurbo::BezPath,
    smooth: bool,
}

impl Vello {
    /// With that many worker threads besides the caller's.
    pub fn new(smooth: bool, num_threads: u16) -> Self {
        let [width, height] = FULL_HD.map(|side| side as u16);
        let settings = vello_cpu::RenderSettings { num_threads, ..Default::default() };
        Self {
            context: vello_cpu::RenderContext::new_with(width, height, settings),
            resources: vello_cpu::Resources::new(),
            pixmap: vello_cpu::Pixmap::new(width, height),
            path: kurbo::BezPath::new(),
            smooth,
        }
    }
}

impl Painter for Vello {
    fn draw(&mut self, shapes: &[Shape]) {
        use vello_cpu::color::AlphaColor;
        let context = &mut self.context;
        context.reset();
        context.set_aliasing_threshold((!self.smooth).then_some(128));
        for shape in shapes {
            let ((Color { r, g, b, a }, width), (rx, ry)) =
                (paint_of(shape), path_radii(shape, self.smooth));
            let centre = (f64::from(shape.x) + 0.5, f64::from(shape.y) + 0.5);
            let ellipse = kurbo::Ellipse::new(
                centre,
                (rx.into(), ry.into()),
                f64::from(shape.angle).to_radians(),
            );
            self.path.truncate(0);
            self.path.extend(ellipse.path_elements(0.1));
            context.set_paint(AlphaColor::from_rgba8(r, g, b, a));
            if let Some(width) = width {
                context.set_stroke(kurbo::Stroke::new(width.into()));
                context.stroke_path(&self.path);
            } else {
                context.fill_path(&self.path);
            }
        }
        context.flush();
        let target_init = vello_cpu::TargetInit::Clear(AlphaColor::BLACK);
        let settings = vello_cpu::RasterizerSettings { target_init, ..Default::default() };
        context.render_with(&mut self.pixmap, &mut self.resources, settings);
    }

    fn pixels(&self) -> &[u8] {
        self.pixmap.data_as_u8_slice()
    }
}
