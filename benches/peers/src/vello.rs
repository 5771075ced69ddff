//! Draws the workloads with vello_cpu.

use ellipse_benches::{DASH, FOCUS, FULL_HD, Paint, Workload};
use ellipse_raster::{Blend, Color, Options, Shape};
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::kurbo;
use vello_cpu::peniko::{BlendMode, Compose, Gradient, Mix};

use crate::peers::{Painter, layers, on_canvas, stops, trace};

pub struct Vello {
    context: vello_cpu::RenderContext,
    resources: vello_cpu::Resources,
    pixmap: vello_cpu::Pixmap,
    path: kurbo::BezPath,
    options: Options,
    paint: Paint,
}

impl Vello {
    /// Prepares a workload for this many worker threads besides the caller's.
    pub fn new(workload: &Workload, num_threads: u16) -> Self {
        let [width, height] = FULL_HD.map(|side| side as u16);
        let settings = vello_cpu::RenderSettings { num_threads, ..Default::default() };
        Self {
            context: vello_cpu::RenderContext::new_with(width, height, settings),
            resources: vello_cpu::Resources::new(),
            pixmap: vello_cpu::Pixmap::new(width, height),
            path: kurbo::BezPath::new(),
            options: workload.options(),
            paint: workload.paint,
        }
    }
}

fn color(Color { r, g, b, a }: Color) -> AlphaColor<Srgb> {
    AlphaColor::from_rgba8(r, g, b, a)
}

fn gradient(paint: Paint, own: Color) -> Option<Gradient> {
    let mut gradient = match paint {
        Paint::Flat(_) | Paint::Dashed => return None,
        Paint::Rim(_) => Gradient::new_radial((0.0, 0.0), 1.0),
        Paint::Linear => Gradient::new_linear((-1.0, 0.0), (1.0, 0.0)),
        Paint::Focal => Gradient::new_two_point_radial((FOCUS[0], FOCUS[1]), 0.0, (0.0, 0.0), 1.0),
    };
    gradient.stops.extend(stops(paint, own).map(|(place, each)| (place, color(each)).into()));
    Some(gradient)
}

impl Painter for Vello {
    fn draw(&mut self, shapes: &[Shape]) {
        let (context, Options { smooth, blend, background, .. }) =
            (&mut self.context, self.options);
        context.reset();
        context.set_aliasing_threshold((!smooth).then_some(128));
        if blend != Blend::Over {
            // vello_cpu blends with what the scene has drawn, and not with what the target is
            // cleared to.
            context.set_blend_mode(BlendMode::default());
            context.set_paint(color(background.unwrap_or_default()));
            context.fill_rect(&kurbo::Rect::new(0.0, 0.0, FULL_HD[0].into(), FULL_HD[1].into()));
        }
        context.set_blend_mode(match blend {
            Blend::Multiply => Mix::Multiply.into(),
            Blend::Screen => Mix::Screen.into(),
            Blend::SoftLight => Mix::SoftLight.into(),
            Blend::Replace => Compose::Copy.into(),
            Blend::Erase => Compose::DestOut.into(),
            _ => BlendMode::default(),
        });
        let dash = if self.paint == Paint::Dashed { &DASH[..] } else { &[] };
        for shape in on_canvas(shapes) {
            trace(&mut self.path, shape, smooth);
            for (own, width) in layers(shape) {
                if let Some(gradient) = gradient(self.paint, own) {
                    let [x, y, rx, ry, angle] =
                        [shape.x + 0.5, shape.y + 0.5, shape.rx, shape.ry, shape.angle]
                            .map(f64::from);
                    context.set_paint(gradient);
                    context.set_paint_transform(
                        kurbo::Affine::scale_non_uniform(rx, ry)
                            .then_rotate(angle.to_radians())
                            .then_translate((x, y).into()),
                    );
                } else {
                    context.set_paint(color(own));
                }
                if let Some(width) = width {
                    let stroke = kurbo::Stroke::new(width.into()).with_caps(kurbo::Cap::Butt);
                    context.set_stroke(
                        stroke.with_dashes(0.0, dash.iter().map(|&length| f64::from(length))),
                    );
                    context.stroke_path(&self.path);
                } else {
                    context.fill_path(&self.path);
                }
            }
        }
        context.flush();
        let target_init = vello_cpu::TargetInit::Clear(color(
            background.filter(|_| blend == Blend::Over).unwrap_or_default(),
        ));
        let settings = vello_cpu::RasterizerSettings { target_init, ..Default::default() };
        context.render_with(&mut self.pixmap, &mut self.resources, settings);
    }

    fn pixels(&self) -> &[u8] {
        self.pixmap.data_as_u8_slice()
    }
}
