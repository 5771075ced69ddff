//! `<linearGradient>` and `<radialGradient>`, in the coordinates of the ellipse that they paint.

use std::collections::HashMap;

use ellipse_raster::{Color, Course, Gradient, Spread};
use roxmltree::{Node, NodeId};

use super::context::{Context, MAX_NESTING};
use super::css::values::{color, fraction};
use super::css::{Declared, Sheet};
use super::links::{Links, is_svg_element};
use super::omissions::Omissions;
use super::style::Style;
use super::transform::{Affine, Rectangle};
use crate::color::{mean_color, steps_between};

/// The longest chain of gradients that inherit from each other. It also ends a circular chain.
const MAX_TEMPLATES: usize = 16;
/// The share of the radius by which a focus is kept inside its circle.
const FOCUS_GAP: f64 = 1e-3;

/// What a gradient comes to on one ellipse.
pub(super) enum Painted {
    Flat(Color),
    /// A gradient, and the mean colour that stands for it.
    Shaded(Gradient, Color),
}

/// A gradient that only holds the stops, and their mean colour. It is `None` if there are no stops.
type Stops = Option<(Gradient, Color)>;

pub(super) struct Gradients<'a> {
    links: &'a Links<'a>,
    sheet: &'a Sheet<'a>,
    omissions: &'a Omissions,
    stops: HashMap<NodeId, Stops>,
}

fn is_gradient(node: &Node<'_, '_>) -> bool {
    matches!(node.tag_name().name(), "linearGradient" | "radialGradient")
}

impl<'a> Gradients<'a> {
    pub(super) fn new(
        links: &'a Links<'a>,
        sheet: &'a Sheet<'a>,
        omissions: &'a Omissions,
    ) -> Self {
        Self { links, sheet, omissions, stops: HashMap::new() }
    }

    /// Resolves a paint server for an element with this bounding box. `to_own` takes the element's
    /// coordinates to the shape's own. Returns `None` if the server is not a gradient, or its
    /// transform has no inverse.
    pub(super) fn paint(
        &mut self,
        server: NodeId,
        context: &Context,
        [corner, size]: Rectangle,
        to_own: Affine,
    ) -> Option<Painted> {
        let first = self.links.document.get_node(server).filter(is_gradient)?;
        let templates = std::iter::successors(Some(first), |&node| {
            self.links.target_of(node).filter(is_gradient)
        });
        let chain: Vec<_> = templates.take(MAX_TEMPLATES).collect();
        let Some((gradient, mean)) = chain.iter().find_map(|&node| self.stops_of(node)) else {
            return Some(Painted::Flat(Color::TRANSPARENT));
        };
        let attribute =
            |name: &str| chain.iter().find_map(|node| node.attribute(name)).map(str::trim);
        let is_relative = attribute("gradientUnits") != Some("userSpaceOnUse");
        let wholes = if is_relative {
            [1.0; 3]
        } else {
            [context.viewport[0], context.viewport[1], context.diagonal()]
        };
        // Positions are only inherited from gradients of the same kind.
        let length = |name, axis: usize| {
            let mut kin =
                chain.iter().filter(|node| node.tag_name().name() == first.tag_name().name());
            context
                .style
                .ruler
                .length(kin.find_map(|node| node.attribute(name))?.trim(), wholes[axis])
        };
        let share =
            |name, axis: usize, share: f64| length(name, axis).unwrap_or(share * wholes[axis]);

        let course = if first.has_tag_name("linearGradient") {
            Course::Linear {
                from: [share("x1", 0, 0.0), share("y1", 1, 0.0)],
                to: [share("x2", 0, 1.0), share("y2", 1, 0.0)],
            }
        } else {
            let (centre, radius) = ([share("cx", 0, 0.5), share("cy", 1, 0.5)], share("r", 2, 0.5));
            let focus =
                [length("fx", 0).unwrap_or(centre[0]), length("fy", 1).unwrap_or(centre[1])];
            self.radial(centre, radius, focus, share("fr", 2, 0.0))
        };
        let (last, spread) = (
            gradient.stops().last()?.1,
            match attribute("spreadMethod") {
                Some("repeat") => Spread::Repeat,
                Some("reflect") => Spread::Reflect,
                _ => Spread::Pad,
            },
        );
        // SVG paints a gradient of no length in its last colour.
        let Ok(gradient) = gradient.with_course(course) else { return Some(Painted::Flat(last)) };
        let units = if is_relative {
            Affine::of([size[0], 0.0, 0.0, size[1], corner[0], corner[1]])
        } else {
            Affine::shift(0.0, 0.0)
        };
        let own = attribute("gradientTransform").and_then(|text| text.parse().ok()).map(Affine);
        let transform = own.into_iter().fold(to_own.around(units), Affine::around);
        Some(Painted::Shaded(
            gradient.with_spread(spread).with_transform(transform.numbers()).ok()?,
            mean,
        ))
    }

    /// Returns a radial course. A focus outside the circle is pulled inside, as SVG 1.1 says,
    /// although browsers draw a cone.
    fn radial(&self, centre: [f64; 2], radius: f64, focus: [f64; 2], focus_radius: f64) -> Course {
        if focus == centre && focus_radius <= 0.0 {
            return Course::Radial { centre, radius };
        }
        let (apart, room) =
            ((focus[0] - centre[0]).hypot(focus[1] - centre[1]), radius * (1.0 - FOCUS_GAP));
        if apart + focus_radius > radius * (1.0 + FOCUS_GAP) {
            self.omissions.add("focus outside its gradient's circle");
        }
        let focus_radius = focus_radius.min(room).max(0.0);
        let share = ((room - focus_radius) / apart).min(1.0);
        Course::Focal {
            focus: [0, 1].map(|i| centre[i] + share * (focus[i] - centre[i])),
            focus_radius,
            centre,
            radius,
        }
    }

    fn stops_of(&mut self, gradient: Node<'a, 'a>) -> Stops {
        if let Some(stops) = self.stops.get(&gradient.id()) {
            return stops.clone();
        }
        let mut path: Vec<_> =
            gradient.ancestors().filter(Node::is_element).take(MAX_NESTING as usize).collect();
        let stops = self.read_stops(&mut path, None, Style::INITIAL);
        let course = Course::Radial { centre: [0.0; 2], radius: 1.0 };
        let stops =
            Gradient::new(course, &stops).ok().map(|gradient| (gradient, mean_color(&stops)));
        self.stops.entry(gradient.id()).or_insert(stops).clone()
    }

    /// Reads a gradient's stops. `path` leads from the gradient up to the root, and is followed
    /// downward because stops inherit their style.
    fn read_stops(
        &self,
        path: &mut Vec<Node<'a, 'a>>,
        above: Option<&Declared<'_>>,
        style: Style,
    ) -> Vec<(f32, Color)> {
        let Some(node) = path.pop() else { return Vec::new() };
        let declared = Declared::of(node, above, self.sheet, self.omissions);
        let style = style.with_colors(&declared);
        if !path.is_empty() {
            return self.read_stops(path, Some(&declared), style);
        }
        let mut stops: Vec<(f32, Color)> = Vec::new();
        for stop in
            node.children().filter(|child| is_svg_element(child) && child.has_tag_name("stop"))
        {
            let own = Declared::of(stop, Some(&declared), self.sheet, self.omissions);
            let style = style.with_colors(&own);
            let to = own
                .own("stop-color", |text| color(text, style.is_dark))
                .map_or(Color::BLACK, |color| color.unwrap_or(style.color));
            let opacity = own.own("stop-opacity", fraction).unwrap_or(1.0).clamp(0.0, 1.0);
            let to = to.with_alpha((f64::from(to.a) * opacity).round() as u8);
            let (start, from) = stops.last().copied().unwrap_or((0.0, to));
            let end =
                (stop.attribute("offset").and_then(|text| fraction(text.trim())).unwrap_or(0.0)
                    as f32)
                    .clamp(start, 1.0);
            let steps = if end > start { steps_between(from, to) } else { 1 };
            stops.extend((1..=steps).map(|step| {
                let (share, [from, to]) =
                    (step as f32 / steps as f32, [from, to].map(<[u8; 4]>::from));
                let level = |i: usize| {
                    (f32::from(from[i]) + share * (f32::from(to[i]) - f32::from(from[i]))).round()
                        as u8
                };
                (
                    if step == steps { end } else { (start + share * (end - start)).min(end) },
                    Color::from(std::array::from_fn(level)),
                )
            }));
        }
        stops
    }
}
