//! Each library, drawing a whole frame from the plain slice of shapes in the way that its docs show.

use ellipse_benches::{Easel, FULL_HD};
use ellipse_raster::{Color, Options, Shape};
use imageproc::drawing::{Blend, Canvas, draw_filled_ellipse_mut, draw_hollow_ellipse_mut};
use vello_cpu::kurbo::{self, Shape as _};

pub trait Painter {
    fn draw(&mut self, shapes: &[Shape]);
    fn pixels(&self) -> &[u8];
}

/// A shape's fill and then its stroke: the colour and, for the stroke, its width.
fn layers(shape: &Shape) -> impl Iterator<Item = (Color, Option<f32>)> {
    let both = [(shape.fill, None), (shape.stroke, Some(shape.stroke_width))];
    both.into_iter().filter(|(color, _)| color.a > 0)
}

/// The radii for a library that fills paths: a crisp fill includes its outline's outer half.
fn path_radii(shape: &Shape, smooth: bool) -> (f32, f32) {
    let extra = if smooth || shape.fill.a == 0 { 0.0 } else { 0.45 };
    (shape.rx + extra, shape.ry + extra)
}

/// Replaces `path` with a shape's outline: the ellipse, the pie of a fill, or the arc of a stroke.
fn trace(path: &mut kurbo::BezPath, shape: &Shape, smooth: bool) {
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

pub struct Ellipses {
    easel: Easel,
    options: Options,
    is_always_new: bool,
}

impl Ellipses {
    pub fn new(options: Options, is_always_new: bool) -> Self {
        Self { easel: Easel::new(FULL_HD), options, is_always_new }
    }
}

impl Painter for Ellipses {
    fn draw(&mut self, shapes: &[Shape]) {
        if self.is_always_new {
            self.easel.renew();
        }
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

    /// It has no rotation, thick strokes or sectors.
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
        for shape in shapes {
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

pub struct TinySkia {
    pixmap: tiny_skia::Pixmap,
    sector: kurbo::BezPath,
    smooth: bool,
}

impl TinySkia {
    pub fn new(smooth: bool) -> Self {
        Self {
            pixmap: tiny_skia::Pixmap::new(FULL_HD[0], FULL_HD[1]).expect("a valid size"),
            sector: kurbo::BezPath::new(),
            smooth,
        }
    }

    fn path(
        &mut self,
        mut builder: tiny_skia::PathBuilder,
        shape: &Shape,
    ) -> Option<tiny_skia::Path> {
        use kurbo::PathEl;
        if shape.is_whole() {
            let (rx, ry) = path_radii(shape, self.smooth);
            builder.push_oval(tiny_skia::Rect::from_ltrb(-rx, -ry, rx, ry)?);
            let turn = tiny_skia::Transform::from_rotate(shape.angle);
            return builder.finish()?.transform(turn.post_translate(shape.x + 0.5, shape.y + 0.5));
        }
        // It has no arcs of its own.
        trace(&mut self.sector, shape, self.smooth);
        for element in self.sector.iter() {
            match element {
                PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
                PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
                PathEl::CurveTo(a, b, to) => {
                    let [ax, ay, bx, by, x, y] = [a.x, a.y, b.x, b.y, to.x, to.y].map(|n| n as f32);
                    builder.cubic_to(ax, ay, bx, by, x, y);
                }
                PathEl::QuadTo(..) => return None,
                PathEl::ClosePath => builder.close(),
            }
        }
        builder.finish()
    }
}

impl Painter for TinySkia {
    fn draw(&mut self, shapes: &[Shape]) {
        use tiny_skia::{FillRule, Paint, PathBuilder, Stroke, Transform};
        self.pixmap.fill(tiny_skia::Color::BLACK);
        let (mut paint, mut builder) =
            (Paint { anti_alias: self.smooth, ..Paint::default() }, PathBuilder::new());
        for shape in shapes {
            let path = self.path(builder, shape).expect("a finite path");
            for (Color { r, g, b, a }, width) in layers(shape) {
                paint.set_color_rgba8(r, g, b, a);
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
                            width: if self.smooth || width > 1.0 { width } else { 0.0 },
                            ..Stroke::default()
                        };
                        self.pixmap.stroke_path(
                            &path,
                            &paint,
                            &stroke,
                            Transform::identity(),
                            None,
                        );
                    }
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
            trace(&mut self.path, shape, self.smooth);
            for (Color { r, g, b, a }, width) in layers(shape) {
                context.set_paint(AlphaColor::from_rgba8(r, g, b, a));
                if let Some(width) = width {
                    context
                        .set_stroke(kurbo::Stroke::new(width.into()).with_caps(kurbo::Cap::Butt));
                    context.stroke_path(&self.path);
                } else {
                    context.fill_path(&self.path);
                }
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
