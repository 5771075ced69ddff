//! The walk down the tree of elements, which collects what can be drawn and counts what cannot.

use std::cell::RefCell;

use ellipse_raster::{Color, Options};
use roxmltree::{Document, Node, NodeId};

use super::context::{Context, MAX_NESTING};
use super::css::values::{color, items};
use super::css::{Declared, Sheet};
use super::ellipse::Ellipses;
use super::gradients::Gradients;
use super::links::{Links, is_svg_element};
use super::omissions::Omissions;
use super::placement;
use super::style::Style;
use super::transform::{Affine, Rectangle};
use super::viewport;
use crate::camera::{Bounds, Strokes};
use crate::data::Dataset;
use crate::report::Fault;
use crate::{Notice, Problem, Settings};

/// The most elements that `<use>` may repeat. A few nested ones could otherwise multiply without
/// bound.
const MAX_REUSED: u64 = 2_000_000;
/// Elements that would draw something, but not an ellipse.
const UNSUPPORTED: [&str; 8] =
    ["path", "rect", "line", "polyline", "polygon", "text", "image", "foreignObject"];
const SUPPORTED: [&str; 7] = ["svg", "g", "a", "switch", "use", "circle", "ellipse"];
const ANIMATIONS: [&str; 4] = ["animate", "animateMotion", "animateTransform", "set"];
const EFFECTS: [&str; 6] =
    ["filter", "mask", "clip-path", "mix-blend-mode", "animation", "animation-name"];
/// How far short of the page's side a background may end, since exporters round the page up.
const PAGE_SLACK: f64 = 1.0;

pub(super) fn collect(document: &Document<'_>, settings: &Settings) -> Result<Dataset, Fault> {
    let omissions = Omissions::default();
    let sheet = Sheet::of(document, &omissions);
    let links = Links::new(document);
    let mut walk = Walk {
        links: &links,
        sheet: &sheet,
        omissions: &omissions,
        ellipses: Ellipses {
            omissions: &omissions,
            gradients: Gradients::new(&links, &sheet, &omissions),
            lists: RefCell::default(),
            blending: Default::default(),
            radius_scale: settings.radius_scale.unwrap_or(1.0),
            dataset: Dataset::default(),
        },
        in_use: Vec::new(),
        reused: 0,
        counted: (0, 1),
        page: None,
    };
    walk.ellipses.dataset.strokes = Strokes::ScaleAll;
    walk.ellipses.dataset.options =
        Options::new().with_smooth(true).with_background(Color::TRANSPARENT);
    let style = Style::initial(settings.keeps_faint_colors());
    // SVG has its pixel centres at +0.5.
    let transform = Affine::shift(-0.5, -0.5);
    let root = Context {
        style,
        transform,
        viewport: style.ruler.page,
        clip: None,
        used_at: None,
        group: 0,
        depth: 0,
    };
    walk.visit(document.root_element(), &root, None)?;
    sheet.check_limit()?;

    let mut dataset = walk.ellipses.dataset;
    walk.ellipses.blending.apply(&mut dataset, &omissions);
    dataset.notices.extend(omissions.notice());
    dataset.notices.extend(settings.paint().map(|_| Notice::PaintUnused));
    Ok(dataset)
}

/// The state of the walk through one document.
struct Walk<'a> {
    links: &'a Links<'a>,
    sheet: &'a Sheet<'a>,
    omissions: &'a Omissions,
    ellipses: Ellipses<'a>,
    /// The `<use>` elements that are being expanded.
    in_use: Vec<NodeId>,
    reused: u64,
    /// The last byte offset whose line was counted, and that line. Asking the parser would count
    /// from the top each time.
    counted: (usize, u64),
    /// The area that a rectangle must cover to count as the background.
    page: Option<Bounds>,
}

/// Returns whether a browser set to English meets an element's conditions.
fn is_wanted(node: &Node<'_, '_>) -> bool {
    let is_english = |language: &str| language.trim().split('-').next() == Some("en");
    node.attribute("requiredExtensions")
        .is_none_or(|wanted| wanted.trim() == "http://www.w3.org/1999/xhtml")
        && node
            .attribute("systemLanguage")
            .is_none_or(|languages| languages.split(',').any(is_english))
}

fn is_not_displayed(display: &str) -> Option<bool> {
    let shown = ["inline", "block", "flex", "grid", "table", "contents", "list", "flow", "ruby"];
    let display = display.to_ascii_lowercase();
    (display == "none" || shown.iter().any(|kind| display.starts_with(kind)))
        .then_some(display == "none")
}

fn is_drawn(name: &str) -> bool {
    SUPPORTED.contains(&name) || UNSUPPORTED.contains(&name)
}

impl<'a> Walk<'a> {
    /// Returns an element's line. One that comes from an entity or a `<use>` has the line of what
    /// brought it in.
    fn line_of(&mut self, node: Node<'_, '_>) -> u64 {
        let ((offset, line), start) = (self.counted, node.range().start);
        if self.in_use.is_empty() && start > offset {
            let passed = &self.links.document.input_text().as_bytes()[offset..start];
            self.counted = (start, line + memchr::memchr_iter(b'\n', passed).count() as u64);
        }
        self.counted.1
    }

    fn visit(
        &mut self,
        node: Node<'a, 'a>,
        parent: &Context,
        above: Option<&Declared<'_>>,
    ) -> Result<(), Fault> {
        let (line, name) = (self.line_of(node), node.tag_name().name());
        self.check_limits(node, parent).map_err(|problem| problem.at(line))?;
        if ANIMATIONS.contains(&name) {
            self.omissions.add("animation");
        }
        if !(is_drawn(name) || (name == "symbol" && parent.used_at.is_some())) || !is_wanted(&node)
        {
            return Ok(());
        }
        let own = Declared::of(node, above, self.sheet, self.omissions);
        if own.own("display", is_not_displayed) == Some(true) {
            return Ok(());
        }
        let context = self.enter(node, &own, parent);
        if UNSUPPORTED.contains(&name) {
            self.other_shape(node, &own, &context);
            return Ok(());
        }
        let drawn = self.ellipses.dataset.shapes.len();
        if let Some(ellipse) = context.ellipse(name, &own) {
            self.ellipses.add(ellipse, &own, &context, line).map_err(|problem| problem.at(line))?;
        }
        if name == "use" {
            self.expand(node, &own, context)?;
        }
        let mut children = node.children().filter(is_svg_element);
        match name {
            "switch" => {
                let chosen =
                    children.find(|child| is_drawn(child.tag_name().name()) && is_wanted(child));
                chosen.map_or(Ok(()), |child| self.visit(child, &context, Some(&own)))?;
            }
            "use" | "circle" | "ellipse" => {
                children
                    .filter(|child| ANIMATIONS.contains(&child.tag_name().name()))
                    .for_each(|_| self.omissions.add("animation"));
            }
            _ => children.try_for_each(|child| self.visit(child, &context, Some(&own)))?,
        }
        if self.ellipses.dataset.shapes.len() > drawn + 1
            && context.style.opacity < parent.style.opacity
        {
            self.omissions.add("opacity of a group as a whole");
        }
        Ok(())
    }

    fn check_limits(&mut self, node: Node<'_, '_>, parent: &Context) -> Result<(), Problem> {
        if !self.in_use.is_empty() {
            // A long element takes long to read each time.
            let bytes: usize = node.attributes().map(|attribute| 8 + attribute.value().len()).sum();
            self.reused += 1 + bytes as u64 / 1024 + node.children().count() as u64 / 64;
        }
        if self.reused > MAX_REUSED {
            return Err(Problem::PastLimit {
                limit: MAX_REUSED,
                what: "elements that <use> repeats",
            });
        }
        if parent.depth >= MAX_NESTING {
            return Err(Problem::PastLimit { limit: MAX_NESTING, what: "nested SVG elements" });
        }
        self.sheet.check_limit()
    }

    /// Returns the element's own context, which its children inherit.
    fn enter(&mut self, node: Node<'_, '_>, own: &Declared<'_>, parent: &Context) -> Context {
        let (name, is_root) = (node.tag_name().name(), parent.depth == 0);
        let style = parent.style.with(own, parent.diagonal(), self.links, &self.ellipses.lists);
        let mut context = Context { style, depth: parent.depth + 1, ..*parent };
        let is_group = !is_root && matches!(name, "g" | "a" | "svg" | "symbol" | "use" | "switch");
        if is_group
            && (own.is("isolation", &["isolate"]) == Some(true)
                || style.opacity < parent.style.opacity)
        {
            context.group = self.ellipses.blending.new_group();
        }
        // The blend mode of an ellipse itself may still be drawn, so it is not an omission yet.
        let effects = EFFECTS
            .into_iter()
            .filter(|&effect| effect != "mix-blend-mode" || !matches!(name, "circle" | "ellipse"));
        for effect in effects.filter(|effect| own.is(effect, &["none", "normal"]) == Some(false)) {
            self.omissions.add(effect.trim_end_matches("-name"));
        }
        let viewport = matches!(name, "svg" | "symbol")
            .then(|| viewport::Viewport::of(node, own, &context, is_root, self.omissions));
        if let Some(viewport) = viewport.as_ref().filter(|_| is_root) {
            (context.style.ruler.rem, context.style.ruler.page) = (style.ruler.em, viewport.size);
            (context.viewport, self.ellipses.dataset.page) = (viewport.size, viewport.page());
            self.page = Some(context.transform.bounds([[0.0; 2], viewport.size]));
            let last_color = |text: &str| {
                Some(items(text, false).iter().rev().find_map(|item| color(item, style.is_dark)?))
            };
            let background = own
                .own("background-color", last_color)
                .or_else(|| own.own("background", last_color));
            self.ellipses.dataset.options.background =
                background.flatten().or(self.ellipses.dataset.options.background);
        }
        let own_box = || {
            let ellipse = context.ellipse(name, own);
            ellipse
                .map(|[[x, y], [rx, ry]]| [[x - rx, y - ry], [2.0 * rx, 2.0 * ry]])
                .or_else(|| context.rectangle(node, own))
        };
        let view = [[0.0; 2], context.viewport];
        if let Some(transform) =
            placement::transform(own, &style.ruler, view, own_box, is_root, self.omissions)
        {
            context.transform = context.transform.around(transform);
        }
        if let Some(viewport) = viewport {
            viewport.enter(&mut context);
            // A view box of another aspect ratio than the page leaves bars, which exporters do not
            // fill.
            self.page = self
                .page
                .map(|page| if is_root { viewport.shown(&context).unwrap_or(page) } else { page });
        }
        Context { used_at: None, ..context }
    }

    fn expand(
        &mut self,
        node: Node<'a, 'a>,
        own: &Declared<'_>,
        mut context: Context,
    ) -> Result<(), Fault> {
        let is_circular = |target: &Node<'_, '_>| {
            self.in_use.contains(&node.id()) || node.ancestors().any(|above| above == *target)
        };
        let Some(target) = self.links.target_of(node).filter(|target| !is_circular(target)) else {
            self.omissions.add("use of something missing, external or circular");
            return Ok(());
        };
        let [x, y] = context.point(own, ["x", "y"]);
        context.transform = context.transform.around(Affine::shift(x, y));
        context.used_at = Some(context.sizes(own, ["width", "height"]));
        self.in_use.push(node.id());
        let visited = self.visit(target, &context, Some(own));
        self.in_use.pop();
        visited
    }

    /// Handles a shape that is not an ellipse. A rectangle that covers the page before any ellipse
    /// becomes the background, and any other visible shape is an omission.
    fn other_shape(&mut self, node: Node<'a, 'a>, own: &Declared<'_>, context: &Context) {
        let (name, Context { style, transform, .. }) = (node.tag_name().name(), *context);
        if !style.is_visible {
            return;
        }
        if style.has_markers && ["path", "line", "polyline", "polygon"].contains(&name) {
            self.omissions.add("marker");
        }
        let [fill, stroke] = style.layers().map(|layer| style.flat(layer));
        let (fill, is_stroked) =
            (if name == "line" { Color::TRANSPARENT } else { fill }, stroke.a > 0);
        let may_be_background =
            fill.a > 0 && transform.keeps_axes() && self.ellipses.dataset.shapes.is_empty();
        let covers = |(page, rectangle): (Bounds, Rectangle)| {
            let inner = Bounds {
                min: page.min.map(|at| at + PAGE_SLACK),
                max: page.max.map(|at| at - PAGE_SLACK),
            };
            transform.bounds(rectangle).contains(inner)
        };
        if may_be_background && self.page.zip(context.rectangle(node, own)).is_some_and(covers) {
            let behind =
                self.ellipses.dataset.options.background.unwrap_or_default().premultiplied();
            let background = ellipse_raster::source_over(fill.premultiplied(), behind);
            self.ellipses.dataset.options.background = Some(Color::from_premultiplied(background));
            self.ellipses.blending.of_background = context.group;
            if is_stroked && stroke != fill {
                self.omissions.add("border of the background");
            }
        } else if fill.a > 0
            || is_stroked
            || style.has_server()
            || matches!(name, "image" | "text" | "foreignObject")
        {
            self.omissions.add(name.to_owned());
        }
    }
}
