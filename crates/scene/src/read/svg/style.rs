//! The properties that pass down the tree.

use std::cell::RefCell;

use ellipse_raster::Color;
use roxmltree::NodeId;

use super::css::Declared;
use super::css::values::{Ruler, color, fraction, items, split_call};
use super::dashes::{ListId, Lists};
use super::links::Links;
use crate::color::keep_faint;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Solid(Color),
    CurrentColor,
    /// A gradient or pattern if the file has it, and the colour to fall back on.
    Server(Option<NodeId>, Option<Color>),
}

impl Paint {
    fn parse(text: &str, is_dark: bool, links: &Links<'_>) -> Option<Self> {
        match split_call(text) {
            Some((name, link, fallback)) if name.eq_ignore_ascii_case("url") => {
                let server =
                    links.follow(link.trim().trim_matches(['"', '\''])).map(|node| node.id());
                Some(Self::Server(server, color(fallback.trim(), is_dark).flatten()))
            }
            _ => Some(color(text, is_dark)?.map_or(Self::CurrentColor, Self::Solid)),
        }
    }
}

/// The end of a dash.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cap {
    Butt,
    Square,
    Round,
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) fill: Paint,
    pub(super) stroke: Paint,
    pub(super) stroke_width: f64,
    pub(super) dashes: Option<ListId>,
    pub(super) dash_offset: f64,
    pub(super) cap: Cap,
    pub(super) is_visible: bool,
    pub(super) has_markers: bool,
    pub(super) is_stroked_first: bool,
    pub(super) is_jagged: bool,
    pub(super) ruler: Ruler,
    pub(super) is_dark: bool,
    pub(super) color: Color,
    /// Whether a colour with any alpha at all keeps some, as labels and density need.
    keeps_faint: bool,
    fill_opacity: f64,
    stroke_opacity: f64,
    /// The product of the opacities of all ancestors. Each fill and stroke is faded by it
    /// separately, whereas SVG fades a group as a whole.
    pub(super) opacity: f64,
}

impl Style {
    pub(super) const INITIAL: Self = Self {
        fill: Paint::Solid(Color::BLACK),
        stroke: Paint::Solid(Color::TRANSPARENT),
        stroke_width: 1.0,
        dashes: None,
        dash_offset: 0.0,
        cap: Cap::Butt,
        is_visible: true,
        has_markers: false,
        is_stroked_first: false,
        is_jagged: false,
        // The page is that of a file which gives no size, as in a browser.
        ruler: Ruler { em: 16.0, rem: 16.0, page: [300.0, 150.0] },
        is_dark: false,
        color: Color::BLACK,
        keeps_faint: false,
        fill_opacity: 1.0,
        stroke_opacity: 1.0,
        opacity: 1.0,
    };

    pub(super) fn initial(keeps_faint: bool) -> Self {
        Self { keeps_faint, ..Self::INITIAL }
    }

    /// Returns a child's style with only the properties that decide `currentColor` and
    /// `light-dark()` updated.
    pub(super) fn with_colors(&self, own: &Declared<'_>) -> Self {
        let is_dark = own.inherited("color-scheme", [self.is_dark, false], |text| {
            Some(text.contains("dark") && !text.contains("light"))
        });
        let parse = |text: &str| Some(color(text, is_dark)?.unwrap_or(self.color));
        Self { is_dark, color: own.inherited("color", [self.color, Color::BLACK], parse), ..*self }
    }

    /// Returns the style of a child. `diagonal` is the length of which percentages are taken.
    pub(super) fn with(
        &self,
        own: &Declared<'_>,
        diagonal: f64,
        links: &Links<'_>,
        lists: &RefCell<Lists>,
    ) -> Self {
        macro_rules! inherited {
            ($name:expr, $($field:ident).+, $parse:expr) => {
                own.inherited($name, [self.$($field).+, Self::INITIAL.$($field).+], $parse)
            };
        }
        let is = |text: &str, word: &str| text.eq_ignore_ascii_case(word);
        // In the shorthand, the size is the first length that is not a bare weight.
        let shorthand = inherited!("font", ruler.em, |text| {
            let sizes = items(text, false).into_iter().filter_map(|item| item.split('/').next());
            let mut sizes = sizes.filter(|item| item.parse::<f64>().is_err());
            sizes.find_map(|item| self.ruler.font_size(item)).or(Some(self.ruler.em))
        });
        let em = own.inherited("font-size", [shorthand, 16.0], |text| self.ruler.font_size(text));
        let ruler = Ruler { em, ..self.ruler };
        let Self { is_dark, color, .. } = self.with_colors(own);
        let (paint, opacity) = (
            |text: &str| match Paint::parse(text, is_dark, links) {
                Some(Paint::Solid(color)) if self.keeps_faint => {
                    Some(Paint::Solid(keep_faint(color, text)))
                }
                paint => paint,
            },
            |text: &str| Some(fraction(text)?.clamp(0.0, 1.0)),
        );
        let markers = ["marker", "marker-start", "marker-mid", "marker-end"];
        let markers = markers.into_iter().filter_map(|name| own.is(name, &["none"]));
        Self {
            fill: inherited!("fill", fill, paint),
            stroke: inherited!("stroke", stroke, paint),
            stroke_width: inherited!("stroke-width", stroke_width, |text| ruler
                .size(text, diagonal)),
            dashes: inherited!("stroke-dasharray", dashes, |text| lists
                .borrow_mut()
                .parse(text, &ruler, diagonal)),
            dash_offset: inherited!("stroke-dashoffset", dash_offset, |text| ruler
                .length(text, diagonal)),
            cap: inherited!("stroke-linecap", cap, |text| {
                let caps = [("butt", Cap::Butt), ("square", Cap::Square), ("round", Cap::Round)];
                caps.into_iter().find(|(name, _)| is(text, name)).map(|(_, cap)| cap)
            }),
            is_visible: inherited!("visibility", is_visible, |text| {
                (is(text, "visible") || is(text, "hidden") || is(text, "collapse"))
                    .then(|| is(text, "visible"))
            }),
            has_markers: markers.min().map_or(self.has_markers, |are_none| !are_none),
            is_stroked_first: inherited!("paint-order", is_stroked_first, |text| {
                Some(text.find("stroke").is_some_and(|stroke| !text[..stroke].contains("fill")))
            }),
            is_jagged: inherited!("shape-rendering", is_jagged, |text| Some(
                is(text, "crispEdges") || is(text, "optimizeSpeed")
            )),
            ruler,
            is_dark,
            color,
            keeps_faint: self.keeps_faint,
            fill_opacity: inherited!("fill-opacity", fill_opacity, opacity),
            stroke_opacity: inherited!("stroke-opacity", stroke_opacity, opacity),
            opacity: self.opacity * own.own("opacity", opacity).unwrap_or(1.0),
        }
    }

    /// Returns the paint of the fill and of the stroke, each with its opacity.
    pub(super) fn layers(&self) -> [(Paint, f64); 2] {
        let stroke_opacity = if self.stroke_width > 0.0 { self.stroke_opacity } else { 0.0 };
        [
            (self.fill, self.fill_opacity * self.opacity),
            (self.stroke, stroke_opacity * self.opacity),
        ]
    }

    pub(super) fn has_server(&self) -> bool {
        [self.fill, self.stroke].iter().any(|paint| matches!(paint, Paint::Server(..)))
    }

    /// Returns the flat colour of a paint. For a gradient or pattern that is its fallback.
    pub(super) fn flat(&self, (paint, opacity): (Paint, f64)) -> Color {
        let color = match paint {
            Paint::Solid(color) => color,
            Paint::CurrentColor => self.color,
            Paint::Server(_, fallback) => fallback.unwrap_or_default(),
        };
        let alpha = f64::from(color.a) * opacity;
        color.with_alpha((alpha.round() as u8).max((self.keeps_faint && alpha > 0.0).into()))
    }
}
