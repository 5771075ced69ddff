//! The properties that pass down the tree.

use ellipse_raster::Color;

use super::css::Declared;
use super::css::values::{Ruler, color, fraction, items, split_call};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Solid(Color),
    CurrentColor,
    /// A gradient or pattern, and the colour to fall back on.
    Server(Option<Color>),
}

impl Paint {
    fn parse(text: &str, is_dark: bool) -> Option<Self> {
        match split_call(text) {
            Some((name, _, fallback)) if name.eq_ignore_ascii_case("url") => {
                Some(Self::Server(color(fallback.trim(), is_dark).flatten()))
            }
            _ => Some(color(text, is_dark)?.map_or(Self::CurrentColor, Self::Solid)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) fill: Paint,
    pub(super) stroke: Paint,
    pub(super) stroke_width: f64,
    pub(super) is_dashed: bool,
    pub(super) is_visible: bool,
    pub(super) has_markers: bool,
    pub(super) is_stroked_first: bool,
    pub(super) is_jagged: bool,
    pub(super) ruler: Ruler,
    pub(super) is_dark: bool,
    color: Color,
    fill_opacity: f64,
    stroke_opacity: f64,
    /// The product over all ancestors. Each fill and stroke takes it alone, where SVG would fade a
    /// group whole.
    pub(super) opacity: f64,
}

impl Style {
    pub(super) const INITIAL: Self = Self {
        fill: Paint::Solid(Color::BLACK),
        stroke: Paint::Solid(Color::TRANSPARENT),
        stroke_width: 1.0,
        is_dashed: false,
        is_visible: true,
        has_markers: false,
        is_stroked_first: false,
        is_jagged: false,
        // The page is that of a file which gives no size, as in a browser.
        ruler: Ruler { em: 16.0, rem: 16.0, page: [300.0, 150.0] },
        is_dark: false,
        color: Color::BLACK,
        fill_opacity: 1.0,
        stroke_opacity: 1.0,
        opacity: 1.0,
    };

    /// The style of a child. `diagonal` is the length of which percentages are taken.
    pub(super) fn with(&self, own: &Declared<'_>, diagonal: f64) -> Self {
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
        let is_dark = inherited!("color-scheme", is_dark, |text| Some(
            text.contains("dark") && !text.contains("light")
        ));
        let (paint, opacity) = (
            |text: &str| Paint::parse(text, is_dark),
            |text: &str| Some(fraction(text)?.clamp(0.0, 1.0)),
        );
        let markers = ["marker", "marker-start", "marker-mid", "marker-end"];
        let markers = markers.into_iter().filter_map(|name| own.is(name, &["none"]));
        Self {
            fill: inherited!("fill", fill, paint),
            stroke: inherited!("stroke", stroke, paint),
            stroke_width: inherited!("stroke-width", stroke_width, |text| ruler
                .size(text, diagonal)),
            is_dashed: inherited!("stroke-dasharray", is_dashed, |text| Some(
                text.contains(|c| ('1'..='9').contains(&c))
            )),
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
            color: inherited!("color", color, |text| Some(
                color(text, is_dark)?.unwrap_or(self.color)
            )),
            fill_opacity: inherited!("fill-opacity", fill_opacity, opacity),
            stroke_opacity: inherited!("stroke-opacity", stroke_opacity, opacity),
            opacity: self.opacity * own.own("opacity", opacity).unwrap_or(1.0),
        }
    }

    pub(super) fn fill_color(&self) -> Color {
        self.resolve(self.fill, self.fill_opacity)
    }

    pub(super) fn stroke_color(&self) -> Color {
        self.resolve(self.stroke, if self.stroke_width > 0.0 { self.stroke_opacity } else { 0.0 })
    }

    pub(super) fn has_server(&self) -> bool {
        [self.fill, self.stroke].iter().any(|paint| matches!(paint, Paint::Server(_)))
    }

    fn resolve(&self, paint: Paint, opacity: f64) -> Color {
        let color = match paint {
            Paint::Solid(color) => color,
            Paint::CurrentColor => self.color,
            Paint::Server(fallback) => fallback.unwrap_or_default(),
        };
        color.with_alpha((f64::from(color.a) * opacity * self.opacity).round() as u8)
    }
}
