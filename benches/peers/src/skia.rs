//! Draws the workloads with tiny-skia.

use ellipse_benches::{DASH, FOCUS, FULL_HD, Paint, Workload};
use ellipse_raster::{Blend, Color, Options, Shape};
use vello_cpu::kurbo;

use crate::peers::{Painter, layers, on_canvas, path_radii, stops, trace};

pub struct TinySkia {
    pixmap: tiny_skia::Pixmap,
    sector: kurbo::BezPath,
    options: Options,
    paint: Paint,
}

impl TinySkia {
    pub fn new(workload: &Workload) -> Self {
        Self {
            pixmap: tiny_skia::Pixmap::new(FULL_HD[0], FULL_HD[1]).expect("a valid size"),
            sector: kurbo::BezPath::new(),
            options: workload.options(),
            paint: workload.paint,
        }
    }

    fn path(
        &mut self,
        mut builder: tiny_skia::PathBuilder,
        shape: &Shape,
    ) -> Option<tiny_skia::Path> {
        use kurbo::PathEl;
        if shape.is_whole() {
            let (rx, ry) = path_radii(shape, self.options.smooth);
            builder.push_oval(tiny_skia::Rect::from_ltrb(-rx, -ry, rx, ry)?);
            let turn = tiny_skia::Transform::from_rotate(shape.angle);
            return builder.finish()?.transform(turn.post_translate(shape.x + 0.5, shape.y + 0.5));
        }
        // tiny-skia has no arcs of its own, so kurbo makes them.
        trace(&mut self.sector, shape, self.options.smooth);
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

fn color(Color { r, g, b, a }: Color) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(r, g, b, a)
}

fn shader(paint: Paint, shape: &Shape, own: Color) -> Option<tiny_skia::Shader<'static>> {
    use tiny_skia::{
        GradientStop, LinearGradient, Point, RadialGradient, Shader, SpreadMode, Transform,
    };
    let stops: Vec<_> =
        stops(paint, own).map(|(place, each)| GradientStop::new(place, color(each))).collect();
    if stops.is_empty() {
        return Some(Shader::SolidColor(color(own)));
    }
    let frame = Transform::from_scale(shape.rx, shape.ry)
        .post_rotate(shape.angle)
        .post_translate(shape.x + 0.5, shape.y + 0.5);
    let [x, y] = if paint == Paint::Focal { FOCUS.map(|at| at as f32) } else { [0.0; 2] };
    match paint {
        Paint::Linear => LinearGradient::new(
            Point::from_xy(-1.0, 0.0),
            Point::from_xy(1.0, 0.0),
            stops,
            SpreadMode::Pad,
            frame,
        ),
        _ => RadialGradient::new(
            Point::from_xy(x, y),
            0.0,
            Point::zero(),
            1.0,
            stops,
            SpreadMode::Pad,
            frame,
        ),
    }
}

impl Painter for TinySkia {
    fn draw(&mut self, shapes: &[Shape]) {
        use tiny_skia::{BlendMode, FillRule, PathBuilder, Stroke, StrokeDash, Transform};
        let Options { smooth, blend, background, .. } = self.options;
        self.pixmap.fill(color(background.unwrap_or_default()));
        let blend_mode = match blend {
            Blend::Multiply => BlendMode::Multiply,
            Blend::Screen => BlendMode::Screen,
            Blend::SoftLight => BlendMode::SoftLight,
            Blend::Replace => BlendMode::Source,
            Blend::Erase => BlendMode::DestinationOut,
            _ => BlendMode::SourceOver,
        };
        let (mut paint, mut builder) = (
            tiny_skia::Paint { anti_alias: smooth, blend_mode, ..Default::default() },
            PathBuilder::new(),
        );
        let dash = StrokeDash::new(DASH.to_vec(), 0.0).filter(|_| self.paint == Paint::Dashed);
        let mut stroke = Stroke { dash, ..Stroke::default() };
        for shape in on_canvas(shapes) {
            let path = self.path(builder, shape).expect("a finite path");
            for (own, width) in layers(shape) {
                paint.shader = shader(self.paint, shape, own).expect("a valid gradient");
                match width {
                    None => self.pixmap.fill_path(
                        &path,
                        &paint,
                        FillRule::Winding,
                        Transform::identity(),
                        None,
                    ),
                    Some(width) => {
                        // A width of zero asks tiny-skia for a hairline, which is its fast way to
                        // draw a one-pixel outline.
                        stroke.width = if smooth || width > 1.0 { width } else { 0.0 };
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
