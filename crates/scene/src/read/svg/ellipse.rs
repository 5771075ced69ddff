//! From a `<circle>` or an `<ellipse>` to a shape and its finish.

use std::cell::RefCell;

use ellipse_raster::{Blend, Color, Finish, Shading};

use super::arcs::perimeter;
use super::blend::css_blend;
use super::context::Context;
use super::css::Declared;
use super::dashes::Lists;
use super::gradients::{Gradients, Painted};
use super::isolation::{Blending, Group};
use super::omissions::Omissions;
use super::style::{Cap, Paint};
use super::transform::{Affine, Rectangle};
use crate::Problem;
use crate::data::{Dataset, Geometry};

/// Collects the ellipses of a file.
pub(super) struct Ellipses<'a> {
    pub(super) omissions: &'a Omissions,
    pub(super) gradients: Gradients<'a>,
    pub(super) lists: RefCell<Lists>,
    pub(super) blending: Blending,
    pub(super) radius_scale: f64,
    pub(super) dataset: Dataset,
}

impl Ellipses<'_> {
    /// Adds an element, and counts whatever of its style cannot be drawn.
    pub(super) fn add(
        &mut self,
        [centre, radii]: Rectangle,
        own: &Declared<'_>,
        context: &Context,
        line: u64,
    ) -> Result<(), Problem> {
        let Context { style, transform, clip, .. } = *context;
        if !style.is_visible || radii.contains(&0.0) || transform.scale() == 0.0 {
            return Ok(());
        }
        let radii = radii.map(|radius| radius * self.radius_scale);
        let mut shape = transform.ellipse(radii);
        if style.dashes.is_none() {
            // Only dashes show where a curve starts, and how a circle is turned.
            shape = shape.with_sector(0.0, 360.0).with_angle(if shape.rx == shape.ry {
                0.0
            } else {
                shape.angle
            });
        }
        let geometry = Geometry::at(transform.point(centre), shape);
        // Resolve the paint of the fill and the stroke, each to a colour and perhaps a gradient.
        let own_box =
            [[centre[0] - radii[0], centre[1] - radii[1]], radii.map(|radius| 2.0 * radius)];
        let [(fill, shading), (stroke, gradient)] =
            style.layers().map(|layer @ (paint, opacity)| {
                let Paint::Server(Some(server), _) = paint else {
                    return (style.flat(layer), None);
                };
                let to_own = Affine::onto(&shape, [geometry.x, geometry.y]).around(transform);
                match self.gradients.paint(server, context, own_box, to_own) {
                    Some(Painted::Flat(color)) => {
                        (style.flat((Paint::Solid(color), opacity)), None)
                    }
                    Some(Painted::Shaded(gradient, mean)) => {
                        (style.flat((Paint::Solid(mean.with_alpha(255)), opacity)), Some(gradient))
                    }
                    None => {
                        self.omissions.add("pattern, or gradient that is flattened to a line");
                        (style.flat(layer), None)
                    }
                }
            });
        let (is_stroked, is_both) = (stroke.a > 0, stroke.a > 0 && fill.a > 0);
        let is_fixed = own.is("vector-effect", &["non-scaling-stroke"]) == Some(true);
        let scale = if is_stroked && !is_fixed { transform.scale() } else { 1.0 };
        let rim = if is_stroked { style.stroke_width * scale / 2.0 } else { 0.0 };
        shape = shape.with_fill(fill).with_stroke(stroke, (style.stroke_width * scale) as f32);

        let mut finish = Finish::new();
        (finish.fill, finish.stroke) = (shading.map(Shading::Gradient), gradient);
        if let Some(list) = style.dashes.filter(|_| is_stroked) {
            let path_length = own
                .own("pathLength", |text| text.parse().ok().filter(|length: &f64| *length >= 0.0));
            let scale = path_length
                .filter(|length| *length > 0.0)
                .map_or(scale, |length| perimeter(&shape) / length);
            // A round cap is drawn as a square one of the same area.
            let cap = rim * [0.0, 1.0, std::f64::consts::FRAC_PI_4][style.cap as usize];
            finish.dash = self
                .lists
                .borrow()
                .dash(list, [style.dash_offset, scale, cap], &mut shape, transform.mirrors())
                .ok();
        }
        // Neighbours mostly have the same pattern, and then share its memory.
        if let Some(last) = self.dataset.finishes.last().filter(|last| last.dash == finish.dash) {
            finish.dash.clone_from(&last.dash);
        }
        // Count whatever a browser would draw differently.
        let is_dashed = is_stroked && style.dashes.is_some();
        for (applies, what) in [
            (
                style.layers().iter().any(|(paint, _)| matches!(paint, Paint::Server(None, None))),
                "paint that is missing or external",
            ),
            (is_dashed && finish.dash.is_none(), "dash pattern that is too long"),
            (is_dashed && style.cap == Cap::Round, "roundness of a dash's ends"),
            (is_stroked && !is_fixed && transform.stretches(), "stretching of a stroke"),
            (is_both && style.opacity < 1.0, "opacity of a fill and stroke as a whole"),
            (is_both && style.is_stroked_first, "paint-order"),
            (style.is_jagged, "shape-rendering"),
            (
                clip.is_some_and(|clip| !clip.contains(geometry.bounds(rim - 0.01))),
                "clip of a nested viewport",
            ),
        ] {
            if applies {
                self.omissions.add(what);
            }
        }
        self.note_blend(own, [fill, stroke], context.group);
        self.dataset.push(geometry, shape, line)?;
        self.dataset.annotate(finish, self.dataset.shapes.len() as u32)
    }

    /// Counts an element's blend mode. A scene has only one, so `mix-blend-mode` applies if all
    /// ellipses agree on it.
    fn note_blend(&mut self, own: &Declared<'_>, colors: [Color; 2], group: Group) {
        let named = |text: &str| {
            let is_named = |&&blend: &&Blend| {
                css_blend(blend).is_some_and(|name| text.eq_ignore_ascii_case(name))
            };
            Some(Blend::ALL.iter().find(is_named).copied())
        };
        let blend = own.own("mix-blend-mode", named).unwrap_or(Some(Blend::Over));
        self.blending.add(blend, group);
        if blend != Some(Blend::Over) && colors.iter().all(|color| color.a > 0) {
            self.omissions.add("blending of a fill and stroke as a whole");
        }
    }
}
