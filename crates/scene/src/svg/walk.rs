//! Down the tree of elements, collecting what can be drawn and counting what cannot.

use std::cell::Cell;
use std::collections::BTreeMap;

use ellipse_raster::{Color, Options, Shape};
use roxmltree::{Document, Node};
use simplecss::StyleSheet;
use svgtypes::{Transform, ViewBox};

use super::style::{Declared, MAX_SELECTOR_STEPS, Paint, Style};
use super::transform::Affine;
use crate::camera::Strokes;
use crate::error::Fault;
use crate::still::{MAX_VALUE, Still};
use crate::{Notice, Problem, Settings};

const MAX_NESTING: u64 = 256;
/// Bytes of style sheets. Matching recurses once for each part of a selector.
const MAX_STYLE_BYTES: u64 = 1 << 20;
const MAX_SELECTOR_BYTES: usize = 1000;
const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// The viewport of a file that gives no size, as in a browser.
const DEFAULT_VIEWPORT: [f64; 2] = [300.0, 150.0];
/// Elements that would draw something, but not an ellipse.
const UNSUPPORTED: [&str; 10] = [
    "path",
    "rect",
    "line",
    "polyline",
    "polygon",
    "text",
    "image",
    "use",
    "switch",
    "foreignObject",
];
const ANIMATIONS: [&str; 4] = ["animate", "animateMotion", "animateTransform", "set"];
const EFFECTS: [&str; 6] =
    ["filter", "mask", "clip-path", "mix-blend-mode", "transform-origin", "paint-order"];

/// What an element takes from its parent.
#[derive(Clone, Copy)]
struct Context {
    style: Style,
    transform: Affine,
    /// The lengths of which percentages are taken.
    viewport: [f64; 2],
    depth: u64,
}

impl Context {
    fn diagonal(&self) -> f64 {
        self.viewport[0].hypot(self.viewport[1]) / std::f64::consts::SQRT_2
    }
}

pub(super) fn collect(document: &Document<'_>, settings: &Settings) -> Result<Still, Fault> {
    let mut walk = Walk {
        text: document.input_text().as_bytes(),
        counted: (0, 1),
        sheet: style_sheet(document)?,
        selector_steps: Cell::new(0),
        radius_scale: settings.radius_scale.unwrap_or(1.0),
        page_corners: None,
        left_out: BTreeMap::new(),
        still: Still::default(),
    };
    walk.still.strokes = Strokes::ScaleAll;
    walk.still.options = Options::new().with_smooth(true).with_background(Color::TRANSPARENT);
    // SVG has its pixel centres at +0.5.
    let root = Context {
        style: Style::INITIAL,
        transform: Affine::shift(-0.5, -0.5),
        viewport: DEFAULT_VIEWPORT,
        depth: 0,
    };
    walk.visit(document.root_element(), &root)?;

    let Walk { mut still, left_out, .. } = walk;
    if !left_out.is_empty() {
        still.notices.push(Notice::LeftOut(
            left_out.into_iter().map(|(what, count)| (count, what.to_owned())).collect(),
        ));
    }
    still.notices.extend(settings.paint().map(|_| Notice::PaintUnused));
    Ok(still)
}

fn style_sheet<'a>(document: &'a Document<'_>) -> Result<StyleSheet<'a>, Problem> {
    let styles = document.descendants().filter(|node| node.tag_name().name() == "style");
    let texts: Vec<_> =
        styles.flat_map(|style| style.children()).filter_map(|node| node.text()).collect();
    if texts.len() > 1000
        || texts.iter().map(|text| text.len() as u64).sum::<u64>() > MAX_STYLE_BYTES
    {
        return Err(Problem::PastLimit {
            limit: MAX_STYLE_BYTES,
            what: "bytes or 1000 blocks of style sheets",
        });
    }
    let mut sheet = StyleSheet::new();
    texts.into_iter().for_each(|text| sheet.parse_more(text));
    if sheet.rules.iter().any(|rule| rule.selector.to_string().len() > MAX_SELECTOR_BYTES) {
        return Err(Problem::PastLimit {
            limit: MAX_SELECTOR_BYTES as u64,
            what: "bytes in a selector",
        });
    }
    Ok(sheet)
}

struct Walk<'a> {
    text: &'a [u8],
    /// A byte offset and its line, since asking the parser would count from the top each time.
    counted: (usize, u64),
    sheet: StyleSheet<'a>,
    selector_steps: Cell<u64>,
    radius_scale: f64,
    /// What a rectangle must cover to be the background.
    page_corners: Option<[[f64; 2]; 2]>,
    left_out: BTreeMap<&'static str, u64>,
    still: Still,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, node: Node<'a, '_>, parent: &Context) -> Result<(), Fault> {
        // An element from an entity starts before those around it, and takes their line.
        let (offset, line) = self.counted;
        let start = node.range().start.max(offset);
        let line = line + memchr::memchr_iter(b'\n', &self.text[offset..start]).count() as u64;
        self.counted = (start, line);

        if let Some(context) =
            self.element(node, parent, line).map_err(|problem| problem.at(line))?
        {
            let is_svg = |child: &Node<'_, '_>| {
                child.is_element()
                    && child.tag_name().namespace().is_none_or(|uri| uri == SVG_NAMESPACE)
            };
            node.children().filter(is_svg).try_for_each(|child| self.visit(child, &context))?;
        }
        Ok(())
    }

    /// Returns the context of its children, if they are to be visited.
    fn element(
        &mut self,
        node: Node<'a, '_>,
        parent: &Context,
        line: u64,
    ) -> Result<Option<Context>, Problem> {
        let name = node.tag_name().name();
        if parent.depth >= MAX_NESTING {
            return Err(Problem::PastLimit { limit: MAX_NESTING, what: "nested SVG elements" });
        }
        if ANIMATIONS.contains(&name) {
            self.leave_out("animation");
        }
        let unsupported = UNSUPPORTED.into_iter().find(|known| *known == name);
        if unsupported.is_none() && !matches!(name, "svg" | "g" | "a" | "circle" | "ellipse") {
            return Ok(None);
        }
        self.selector_steps.set(self.selector_steps.get() + self.sheet.rules.len() as u64);
        let own = Declared::of(node, &self.sheet, &self.selector_steps);
        if self.selector_steps.get() > MAX_SELECTOR_STEPS {
            return Err(Problem::PastLimit {
                limit: MAX_SELECTOR_STEPS,
                what: "steps of matching style sheets",
            });
        }
        if own.get("display") == Some("none") {
            return Ok(None);
        }
        if let Some(name) = unsupported.filter(|name| *name != "rect") {
            self.leave_out(name);
            return Ok(None);
        }

        let transform =
            own.parsed("transform", "which is not a list of SVG transforms", parse_transform)?;
        let mut context = Context {
            style: parent.style.with(&own, parent.diagonal())?,
            transform: parent.transform.around(Affine(transform.unwrap_or_default())),
            depth: parent.depth + 1,
            ..*parent
        };
        for effect in EFFECTS.into_iter().filter(|effect| {
            own.get(effect).is_some_and(|value| !matches!(value, "none" | "normal"))
        }) {
            self.leave_out(effect);
        }
        match name {
            "svg" => self.enter_viewport(&own, &mut context)?,
            "circle" | "ellipse" => self.ellipse(name == "circle", &own, &context, line)?,
            "rect" => self.rectangle(&own, &context)?,
            _ => {}
        }
        Ok(Some(context))
    }

    fn enter_viewport(&mut self, own: &Declared<'_>, context: &mut Context) -> Result<(), Problem> {
        let is_root = context.depth == 1;
        let view =
            own.parsed("viewBox", "which is not four numbers with a positive size", |text| {
                text.parse::<ViewBox>().ok()
            })?;
        let aspect = own
            .parsed("preserveAspectRatio", "which is not an alignment", |text| text.parse().ok())?;
        // At the root a percentage is of a window that the file does not know, so it says nothing.
        let given = |name: &str, whole: f64| {
            let is_relative = own.get(name).is_some_and(|text| text.ends_with('%'));
            Ok::<_, Problem>(own.size(name, whole)?.filter(|_| !(is_root && is_relative)))
        };
        let (width, height) =
            (given("width", context.viewport[0])?, given("height", context.viewport[1])?);
        let size = match (width, height, view.filter(|_| is_root)) {
            (Some(width), None, Some(view)) => [width, width * view.h / view.w],
            (None, Some(height), Some(view)) => [height * view.w / view.h, height],
            (None, None, Some(view)) => [view.w, view.h],
            _ => [width.unwrap_or(context.viewport[0]), height.unwrap_or(context.viewport[1])],
        };
        if !is_root {
            let (x, y) =
                (own.length("x", context.viewport[0])?, own.length("y", context.viewport[1])?);
            context.transform =
                context.transform.around(Affine::shift(x.unwrap_or(0.0), y.unwrap_or(0.0)));
        }
        let shown = view.unwrap_or(ViewBox::new(0.0, 0.0, size[0], size[1]));
        if let Some(view) = view {
            context.transform =
                context.transform.around(Affine::viewing(view, aspect.unwrap_or_default(), size));
        }
        context.viewport = [shown.w, shown.h];
        if is_root {
            let has_size = view.is_some() || width.and(height).is_some();
            self.still.page = Some(size).filter(|size| {
                has_size && size.iter().all(|side| (MAX_VALUE.recip()..MAX_VALUE).contains(side))
            });
            self.page_corners = Some(
                [[shown.x, shown.y], [shown.x + shown.w, shown.y + shown.h]]
                    .map(|corner| context.transform.point(corner)),
            );
            if let Some(color) = own
                .get("background-color")
                .or(own.get("background"))
                .and_then(crate::color::color_from)
            {
                self.still.options.background = Some(color);
            }
        }
        Ok(())
    }

    fn ellipse(
        &mut self,
        is_circle: bool,
        own: &Declared<'_>,
        context: &Context,
        line: u64,
    ) -> Result<(), Problem> {
        let (Context { style, transform, viewport: [width, height], .. }, scale) =
            (*context, self.radius_scale);
        let centre =
            [own.length("cx", width)?.unwrap_or(0.0), own.length("cy", height)?.unwrap_or(0.0)];
        let (rx, ry) = if is_circle {
            (own.size("r", context.diagonal())?, None)
        } else {
            (own.size("rx", width)?, own.size("ry", height)?)
        };
        let radii = [rx.or(ry), ry.or(rx)].map(|radius| radius.unwrap_or(0.0));
        if !style.is_visible || radii.contains(&0.0) || transform.scale() == 0.0 {
            return Ok(());
        }

        let is_stroked = style.stroke_color().a > 0;
        let is_fixed = own.get("vector-effect") == Some("non-scaling-stroke");
        for (applies, what) in [
            (
                [style.fill, style.stroke].iter().any(|paint| matches!(paint, Paint::Server(_))),
                "gradient or pattern",
            ),
            (is_stroked && style.is_dashed, "dash pattern"),
            (is_stroked && !is_fixed && transform.stretches(), "stretching of a stroke"),
        ] {
            if applies {
                self.leave_out(what);
            }
        }
        let stroke_width = if is_stroked && !is_fixed {
            style.stroke_width * transform.scale()
        } else {
            style.stroke_width
        };
        let paint = Shape::circle(0.0, 0.0, 0.0)
            .with_fill(style.fill_color())
            .with_stroke(style.stroke_color(), stroke_width as f32);
        self.still.push(transform.ellipse(centre, radii.map(|radius| radius * scale)), paint, line)
    }

    fn rectangle(&mut self, own: &Declared<'_>, context: &Context) -> Result<(), Problem> {
        let Context { style, transform, viewport: [width, height], .. } = *context;
        let is_bare = style.fill_color().a == 0
            && !matches!(style.fill, Paint::Server(_))
            && style.stroke_color().a == 0;
        if is_bare || !style.is_visible {
            return Ok(());
        }
        let length = |name, whole| Ok::<_, Problem>(own.length(name, whole)?.unwrap_or(0.0));
        let (x, y) = (length("x", width)?, length("y", height)?);
        let [from, to] = [[x, y], [x + length("width", width)?, y + length("height", height)?]]
            .map(|corner| transform.point(corner));
        let covers_page = self.page_corners.is_some_and(|[min, max]| {
            (0..2).all(|i| from[i].min(to[i]) <= min[i] + 0.5 && from[i].max(to[i]) >= max[i] - 0.5)
        });
        let is_square_cornered = own.get("rx").or(own.get("ry")).is_none_or(|radius| radius == "0");
        if covers_page
            && is_square_cornered
            && transform.keeps_axes()
            && self.still.shapes.is_empty()
            && style.fill_color().a > 0
        {
            let behind = self.still.options.background.unwrap_or_default().premultiplied();
            let background =
                ellipse_raster::source_over(style.fill_color().premultiplied(), behind);
            self.still.options.background = Some(Color::from_premultiplied(background));
        } else {
            self.leave_out("rect");
        }
        Ok(())
    }

    fn leave_out(&mut self, what: &'static str) {
        *self.left_out.entry(what).or_default() += 1;
    }
}

/// Also takes the units that CSS puts on the same functions, and `none`.
fn parse_transform(text: &str) -> Option<Transform> {
    if text == "none" {
        return Some(Transform::default());
    }
    text.parse().or_else(|_| text.replace("px", "").replace("deg", "").parse()).ok()
}
