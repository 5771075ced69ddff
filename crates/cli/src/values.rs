//! The values that flags take.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use ellipse_raster::{Blend, Canvas, Color, MAX_SHAPES, Rule, SimdLevel};
use ellipse_scene::record::Format;
use ellipse_scene::{Colormap, Decimal, Limit, Norm, Radii, Size, Style};

/// Returns a parser for one of a few words, which help and completions then list.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(word, _)| word)).try_map(|given| {
        choices
            .iter()
            .find(|(word, _)| *word == given)
            .map(|&(_, value)| value)
            .ok_or("not a choice")
    })
}

pub(crate) const RULES: &[(&str, Rule)] = &[("exact", Rule::Exact), ("textbook", Rule::Textbook)];
pub(crate) const DECIMALS: &[(&str, Decimal)] =
    &[("point", Decimal::Point), ("comma", Decimal::Comma)];

pub(crate) const NORMS: &[(&str, Norm)] = &[("linear", Norm::Linear), ("log", Norm::Log)];

/// A SIMD level, or `None` for the best.
pub(crate) type SimdChoice = Option<SimdLevel>;

pub(crate) const SIMD_LEVELS: &[(&str, SimdChoice)] = &[
    ("auto", None),
    ("scalar", Some(SimdLevel::Scalar)),
    ("portable", Some(SimdLevel::Portable)),
    ("avx2", Some(SimdLevel::Avx2)),
    ("avx512", Some(SimdLevel::Avx512)),
];

/// Returns a parser that picks one of some values by its name.
fn named<T: Copy + Send + Sync + 'static>(
    all: Vec<T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        all.iter().copied().find(|&each| name(each) == given).ok_or("not a choice")
    })
}

pub(crate) fn style() -> impl TypedValueParser<Value = Style> {
    named(Style::ALL.to_vec(), Style::name)
}

pub(crate) fn blend() -> impl TypedValueParser<Value = Blend> {
    named(Blend::ALL.to_vec(), Blend::name)
}

pub(crate) fn colormap() -> impl TypedValueParser<Value = Colormap> {
    named(Colormap::all().collect(), Colormap::name)
}

pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    let names = ["png", "tiff", "apng", "gif", "y4m", "csv", "svg"];
    let values =
        names.map(|name| PossibleValue::new(name).aliases((name == "tiff").then_some("tif")));
    PossibleValuesParser::new(values).try_map(|name| Format::named(&name).ok_or("not a choice"))
}

/// The value of `--radius`.
#[derive(Clone, Copy)]
pub(crate) struct Radius {
    pub(crate) range: Radii,
    /// The radius with all its digits, if it is one number.
    pub(crate) single: Option<f64>,
}

pub(crate) fn radius(text: &str) -> Result<Radius, ellipse_scene::Problem> {
    Ok(Radius { range: text.parse()?, single: text.trim().parse().ok() })
}

/// The colour of `--fill` or `--stroke`. Labels and density count a shape however faint it is, so
/// they need to tell a very faint colour from a transparent one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShapeColor {
    /// The colour with each channel rounded to a byte, as a picture shows it.
    pub(crate) rounded: Color,
    /// Whether the alpha that the user typed is above zero. It is for `rgba(255,0,0,0.001)`,
    /// although that alpha rounds to the byte 0.
    has_alpha: bool,
}

impl ShapeColor {
    /// Returns the colour for labels and density. Its alpha is at least 1 of 255, unless the user
    /// typed a fully transparent colour.
    pub(crate) fn counted(self) -> Color {
        self.rounded.with_alpha(self.rounded.a.max(self.has_alpha.into()))
    }
}

pub(crate) fn shape_color(text: &str) -> Result<ShapeColor, ellipse_scene::Problem> {
    let rounded = ellipse_scene::parse_color(text)?;
    let has_alpha = csscolorparser::parse(text).is_ok_and(|exact| exact.a > 0.0);
    Ok(ShapeColor { rounded, has_alpha })
}

pub(crate) fn range(text: &str) -> Result<[f64; 2], String> {
    let ends = text
        .split_once("..")
        .and_then(|(from, to)| Some([from.trim().parse().ok()?, to.trim().parse().ok()?]));
    ends.filter(|[from, to]: &[f64; 2]| (to - from).is_normal())
        .ok_or("expected two different numbers, such as 0..100".to_owned())
}

pub(crate) fn limits(text: &str) -> Result<[Limit; 2], String> {
    let ends =
        text.split_once("..").and_then(|(from, to)| Some([from.parse().ok()?, to.parse().ok()?]));
    ends.filter(|[from, to]: &[Limit; 2]| from != to).ok_or(
        "expected two different numbers or percentiles, such as 0..100 or p1..p99".to_owned(),
    )
}

pub(crate) fn region(text: &str) -> Result<[f64; 4], String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    let edges = numbers.and_then(|numbers| <[f64; 4]>::try_from(numbers).ok());
    edges
        .filter(|[left, top, right, bottom]| ((right - left) * (bottom - top)).is_normal())
        .ok_or("expected two opposite corners of an area, such as 100,50,420,230".to_owned())
}

/// Parses one number for both coordinates, or two numbers.
pub(crate) fn origin(text: &str) -> Result<[f64; 2], String> {
    let (x, y) = text.split_once(',').unwrap_or((text, text));
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    Ok(number(x)
        .zip(number(y))
        .ok_or("expected a number such as 0, 0.5 or 1, or two as X,Y")?
        .into())
}

pub(crate) fn size(text: &str) -> Result<Size, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| *side > 0);
    let (width, height) = (text.split_once(['x', 'X', '×']))
        .and_then(|(width, height)| side(width).zip(side(height)))
        .ok_or("expected a width and a height from 1 to 32768, such as 1920x1080")?;
    Canvas::byte_len(width, height)
        .map(|_| Size::new(width, height))
        .map_err(|error| error.to_string())
}

/// Parses a count, which may be written as `1_000_000`, `1e6`, `500k` or `2M`.
pub(crate) fn count(text: &str) -> Result<usize, String> {
    if text
        .rsplit_once(['.', ','])
        .is_some_and(|(_, last)| last.len() == 3 && last.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return Err(format!(
            "that could be a fraction or thousands; for thousands, write {}",
            text.replace(['.', ','], "")
        ));
    }
    let plain = text.replace('_', "").replace(['k', 'K'], "e3").replace(['m', 'M'], "e6");
    match plain.parse::<f64>() {
        Ok(count) if count > MAX_SHAPES as f64 => {
            Err(format!("a scene has at most {MAX_SHAPES} ellipses"))
        }
        Ok(count) if count >= 0.0 && count.fract() == 0.0 => Ok(count as usize),
        _ => Err("expected a whole number, such as 5000, 250k or 2M".to_owned()),
    }
}

/// Parses a percentage such as `10%` as a share.
pub(crate) fn percentage(text: &str) -> Result<f64, String> {
    let digits = text.trim().trim_end_matches('%').trim_end();
    match digits.parse::<f64>() {
        Ok(number) if number > 0.0 && number < 1.0 && !text.contains('%') => {
            Err("that could be a share or a percentage; write it with its sign, as in 10%"
                .to_owned())
        }
        Ok(number) if number >= 0.0 && number.is_finite() => Ok(number / 100.0),
        _ => Err("expected a percentage from 0 up, such as 10%".to_owned()),
    }
}

pub(crate) fn svg_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is_svg = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
        is_svg.then_some(path).ok_or("a chart is an SVG file, so its name must end in .svg")
    })
}

pub(crate) fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| format!("expected a number from {low} to {high}"))
    }
}
