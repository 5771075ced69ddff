//! An element's properties: from its attributes, style sheets and `style`, and from its parent.

use std::cell::Cell;

use ellipse_raster::Color;
use roxmltree::Node;
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use svgtypes::{Length, LengthUnit};

use crate::Problem;
use crate::color::{NOT_A_COLOR, color_from};

/// What an element declares, with later entries overriding earlier ones.
pub(super) struct Declared<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Declared<'a> {
    pub(super) fn of(node: Node<'a, '_>, sheet: &StyleSheet<'a>, steps: &Cell<u64>) -> Self {
        let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
        let mut all: Vec<_> =
            attributes.map(|attribute| (attribute.name(), attribute.value())).collect();
        let rules =
            sheet.rules.iter().filter(|rule| rule.selector.matches(&Element { node, steps }));
        let inline = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        let mut styles: Vec<_> =
            rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline).collect();
        steps.set(steps.get() + styles.len() as u64);
        styles.sort_by_key(|declaration| declaration.important);
        all.extend(styles.iter().map(|declaration| (declaration.name, declaration.value)));
        Self(all)
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a str> {
        let value = self.0.iter().rfind(|(known, _)| *known == name)?.1.trim();
        (value != "inherit" && !value.is_empty()).then_some(value)
    }

    pub(super) fn parsed<T>(
        &self,
        name: &str,
        reason: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Problem> {
        let parse = |text| {
            parse(text).ok_or_else(|| Problem::bad_value(format!("attribute {name}"), text, reason))
        };
        self.get(name).map(parse).transpose()
    }

    /// A length in user units, of which 100% is `whole`. `auto` counts as not given.
    pub(super) fn length(&self, name: &str, whole: f64) -> Result<Option<f64>, Problem> {
        if self.get(name) == Some("auto") {
            return Ok(None);
        }
        self.parsed(name, "which is not a length", |text| {
            let Length { number, unit } = text.parse().ok()?;
            let unit = match unit {
                LengthUnit::None | LengthUnit::Px => 1.0,
                LengthUnit::Em => 16.0,
                LengthUnit::Ex => 8.0,
                LengthUnit::In => 96.0,
                LengthUnit::Cm => 96.0 / 2.54,
                LengthUnit::Mm => 96.0 / 25.4,
                LengthUnit::Pt => 96.0 / 72.0,
                LengthUnit::Pc => 16.0,
                LengthUnit::Percent => whole / 100.0,
            };
            Some(number * unit)
        })
    }

    /// A [`length`](Self::length) that must not be negative.
    pub(super) fn size(&self, name: &str, whole: f64) -> Result<Option<f64>, Problem> {
        match self.length(name, whole)? {
            Some(size) if size < 0.0 => self.parsed(name, "but must not be negative", |_| None),
            size => Ok(size),
        }
    }

    fn opacity(&self, name: &str) -> Result<Option<f64>, Problem> {
        Ok(self.length(name, 1.0)?.map(|opacity| opacity.clamp(0.0, 1.0)))
    }

    fn paint(&self, name: &str) -> Result<Option<Paint>, Problem> {
        self.parsed(name, NOT_A_COLOR, |text| {
            let Some(reference) = text.strip_prefix("url(") else { return Paint::plain(text) };
            Some(Paint::Server(color_from(reference.split_once(')')?.1.trim())))
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Solid(Color),
    CurrentColor,
    /// A gradient or pattern, and the colour to fall back on.
    Server(Option<Color>),
}

impl Paint {
    fn plain(text: &str) -> Option<Self> {
        if text.eq_ignore_ascii_case("currentcolor") {
            Some(Self::CurrentColor)
        } else {
            color_from(text).map(Self::Solid)
        }
    }
}

/// The properties that pass down the tree.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) fill: Paint,
    pub(super) stroke: Paint,
    pub(super) stroke_width: f64,
    pub(super) is_dashed: bool,
    pub(super) is_visible: bool,
    color: Color,
    fill_opacity: f64,
    stroke_opacity: f64,
    /// The product over all ancestors. Each shape takes it alone, where SVG would fade a group whole.
    opacity: f64,
}

impl Style {
    pub(super) const INITIAL: Self = Self {
        fill: Paint::Solid(Color::BLACK),
        stroke: Paint::Solid(Color::TRANSPARENT),
        stroke_width: 1.0,
        is_dashed: false,
        is_visible: true,
        color: Color::BLACK,
        fill_opacity: 1.0,
        stroke_opacity: 1.0,
        opacity: 1.0,
    };

    /// The style of a child. `diagonal` is the length of which percentages are taken.
    pub(super) fn with(&self, own: &Declared<'_>, diagonal: f64) -> Result<Self, Problem> {
        Ok(Self {
            fill: own.paint("fill")?.unwrap_or(self.fill),
            stroke: own.paint("stroke")?.unwrap_or(self.stroke),
            stroke_width: own.size("stroke-width", diagonal)?.unwrap_or(self.stroke_width),
            is_dashed: own
                .get("stroke-dasharray")
                .map_or(self.is_dashed, |dashes| dashes != "none"),
            is_visible: own
                .get("visibility")
                .map_or(self.is_visible, |visibility| visibility == "visible"),
            color: own.paint("color")?.map_or(self.color, |paint| self.resolve(paint, None)),
            fill_opacity: own.opacity("fill-opacity")?.unwrap_or(self.fill_opacity),
            stroke_opacity: own.opacity("stroke-opacity")?.unwrap_or(self.stroke_opacity),
            opacity: self.opacity * own.opacity("opacity")?.unwrap_or(1.0),
        })
    }

    pub(super) fn fill_color(&self) -> Color {
        self.resolve(self.fill, Some(self.fill_opacity))
    }

    pub(super) fn stroke_color(&self) -> Color {
        self.resolve(
            self.stroke,
            Some(if self.stroke_width > 0.0 { self.stroke_opacity } else { 0.0 }),
        )
    }

    fn resolve(&self, paint: Paint, opacity: Option<f64>) -> Color {
        let color = match paint {
            Paint::Solid(color) => color,
            Paint::CurrentColor => self.color,
            Paint::Server(fallback) => fallback.unwrap_or_default(),
        };
        let opacity = opacity.map_or(1.0, |opacity| opacity * self.opacity);
        color.with_alpha((f64::from(color.a) * opacity).round() as u8)
    }
}

/// Steps of selector matching in one file. Descendant selectors can take exponentially many.
pub(super) const MAX_SELECTOR_STEPS: u64 = 50_000_000;

struct Element<'a, 'input> {
    node: Node<'a, 'input>,
    steps: &'a Cell<u64>,
}

impl Element<'_, '_> {
    fn may_step(&self) -> bool {
        self.steps.set(self.steps.get() + 1);
        self.steps.get() <= MAX_SELECTOR_STEPS
    }
}

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.node.parent_element().filter(|_| self.may_step()).map(|node| Self { node, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.node
            .prev_sibling_element()
            .filter(|_| self.may_step())
            .map(|node| Self { node, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.may_step() && self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.may_step() && self.node.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
