//! An element's transform: SVG's attribute, or CSS's properties around their origin.

use svgtypes::Transform;

use super::css::Declared;
use super::css::values::{Ruler, angle, fraction, items, split_call};
use super::omissions::Omissions;
use super::transform::{Affine, Rectangle};

/// Returns an element's own transform, if it has one. `view` is the viewport, and `own_box` gives
/// the element's bounding box if that is known.
pub(super) fn transform(
    own: &Declared<'_>,
    ruler: &Ruler,
    view: Rectangle,
    own_box: impl Fn() -> Option<Rectangle>,
    is_root: bool,
    omissions: &Omissions,
) -> Option<Affine> {
    let wants_own_box = own.is("transform-box", &["view-box"]) == Some(false);
    let known_box = wants_own_box.then(own_box).flatten();
    let [corner, size] = known_box.unwrap_or(view);
    let single = |name: &str| {
        own.own_by_origin(name, &|text, is_attribute| match text {
            "none" => Some(None),
            _ if is_attribute => Some(None),
            _ => function(name, &items(text, false), ruler, size).map(Some),
        })?
    };
    let list = own.own_by_origin("transform", &|text, is_attribute| match text {
        "none" => Some(None),
        _ if is_attribute => text.parse().ok().map(Affine).map(Some),
        _ => list(text, ruler, size).map(Some),
    });
    let parts = [single("translate"), single("rotate"), single("scale"), list.flatten()];
    let whole = parts.into_iter().flatten().reduce(Affine::around)?;
    if wants_own_box && known_box.is_none() {
        omissions.add("transform-box of a group");
    }
    let origin = own.own("transform-origin", |text| origin(text, ruler, size));
    let [x, y] = origin.unwrap_or(if is_root { size.map(|side| side / 2.0) } else { [0.0; 2] });
    let (x, y) = (corner[0] + x, corner[1] + y);
    Some(Affine::shift(x, y).around(whole).around(Affine::shift(-x, -y)))
}

fn list(mut text: &str, ruler: &Ruler, size: [f64; 2]) -> Option<Affine> {
    let mut whole = Affine::shift(0.0, 0.0);
    while !text.trim().is_empty() {
        let (name, arguments, rest) = split_call(text)?;
        (whole, text) = (whole.around(function(name, &items(arguments, true), ruler, size)?), rest);
    }
    Some(whole)
}

fn function(name: &str, arguments: &[&str], ruler: &Ruler, size: [f64; 2]) -> Option<Affine> {
    // Unlike in the attribute, only zero may go without a unit.
    let has_unit = |text: &str| text.parse().map_or(true, |number: f64| number == 0.0);
    let length = |text, axis: usize| ruler.length(text, size[axis]).filter(|_| has_unit(text));
    let angle = |text| angle(text).filter(|_| has_unit(text));
    let slope = |text| Some(angle(text)?.to_radians().tan());
    let [a, b, c, d, e, f] = match (&*name.to_ascii_lowercase(), arguments) {
        ("translate" | "translatex", [x]) => [1.0, 0.0, 0.0, 1.0, length(x, 0)?, 0.0],
        ("translatey", [y]) => [1.0, 0.0, 0.0, 1.0, 0.0, length(y, 1)?],
        ("translate", [x, y]) | ("translate3d", [x, y, _]) => {
            [1.0, 0.0, 0.0, 1.0, length(x, 0)?, length(y, 1)?]
        }
        ("translatez" | "scalez", [_]) => [1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
        ("scale", [both]) => [fraction(both)?, 0.0, 0.0, fraction(both)?, 0.0, 0.0],
        ("scalex", [x]) => [fraction(x)?, 0.0, 0.0, 1.0, 0.0, 0.0],
        ("scaley", [y]) => [1.0, 0.0, 0.0, fraction(y)?, 0.0, 0.0],
        ("scale", [x, y]) | ("scale3d", [x, y, _]) => {
            [fraction(x)?, 0.0, 0.0, fraction(y)?, 0.0, 0.0]
        }
        ("rotate" | "rotatez", [turn]) => {
            let (sin, cos) = angle(turn)?.to_radians().sin_cos();
            [cos, sin, -sin, cos, 0.0, 0.0]
        }
        ("skew" | "skewx", [x]) => [1.0, 0.0, slope(x)?, 1.0, 0.0, 0.0],
        ("skewy", [y]) => [1.0, slope(y)?, 0.0, 1.0, 0.0, 0.0],
        ("skew", [x, y]) => [1.0, slope(y)?, slope(x)?, 1.0, 0.0, 0.0],
        ("matrix", _) => arguments
            .iter()
            .map(|text| fraction(text))
            .collect::<Option<Vec<_>>>()?
            .try_into()
            .ok()?,
        _ => return None,
    };
    Some(Affine(Transform::new(a, b, c, d, e, f)))
}

fn origin(text: &str, ruler: &Ruler, size: [f64; 2]) -> Option<[f64; 2]> {
    let text = text.to_ascii_lowercase();
    let words = items(&text, false);
    let mut words = [*words.first()?, words.get(1).copied().unwrap_or("center")];
    if matches!(words, ["top" | "bottom", _] | [_, "left" | "right"]) {
        words.reverse();
    }
    let along = |axis: usize| match words[axis] {
        "left" | "top" => Some(0.0),
        "center" => Some(size[axis] / 2.0),
        "right" | "bottom" => Some(size[axis]),
        length => ruler.length(length, size[axis]),
    };
    Some([along(0)?, along(1)?])
}
