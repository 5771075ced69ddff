//! What an element inherits, and its geometry in its own coordinates.

use roxmltree::Node;
use svgtypes::{PointsParser, SimplePathSegment, SimplifyingPathParser};

use super::css::Declared;
use super::isolation::Group;
use super::style::Style;
use super::transform::{Affine, Rectangle};
use crate::camera::Bounds;

/// The deepest that elements may nest, which bounds the recursion.
pub(super) const MAX_NESTING: u64 = 256;

/// A rectangle that is drawn as a closed line has its first corner twice.
const MAX_CORNERS: usize = 5;

/// What an element takes from its parent.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) style: Style,
    pub(super) transform: Affine,
    /// The lengths of which percentages are taken.
    pub(super) viewport: [f64; 2],
    /// The box at which the nearest nested viewport would clip shapes.
    pub(super) clip: Option<Bounds>,
    /// The width and height of the `<use>` whose target this is.
    pub(super) used_at: Option<[Option<f64>; 2]>,
    /// The innermost group that isolates its blending.
    pub(super) group: Group,
    pub(super) depth: u64,
}

impl Context {
    pub(super) fn diagonal(&self) -> f64 {
        self.viewport[0].hypot(self.viewport[1]) / std::f64::consts::SQRT_2
    }

    /// Reads two coordinates, which default to zero.
    pub(super) fn point(&self, own: &Declared<'_>, names: [&str; 2]) -> [f64; 2] {
        let length = |axis: usize| {
            own.own(names[axis], |text| self.style.ruler.length(text, self.viewport[axis]))
        };
        [0, 1].map(|axis| length(axis).unwrap_or(0.0))
    }

    /// Reads two sizes. The value `auto` counts as not given.
    pub(super) fn sizes(&self, own: &Declared<'_>, names: [&str; 2]) -> [Option<f64>; 2] {
        [0, 1].map(|axis| {
            own.own(names[axis], |text| match text {
                "auto" => Some(None),
                // These ask for the size of the content. Observable Plot writes one of them.
                "intrinsic" | "fit-content" | "min-content" | "max-content" => Some(None),
                _ => self.style.ruler.size(text, self.viewport[axis]).map(Some),
            })?
        })
    }

    /// Returns the centre and the radii of a `<circle>` or an `<ellipse>`.
    pub(super) fn ellipse(&self, name: &str, own: &Declared<'_>) -> Option<[[f64; 2]; 2]> {
        let [rx, ry] = match name {
            "circle" => [own.own("r", |text| self.style.ruler.size(text, self.diagonal())), None],
            "ellipse" => self.sizes(own, ["rx", "ry"]),
            _ => return None,
        };
        Some([
            self.point(own, ["cx", "cy"]),
            [rx.or(ry), ry.or(rx)].map(|radius| radius.unwrap_or(0.0)),
        ])
    }

    /// Returns the rectangle that an element draws, if it is upright and has square corners.
    pub(super) fn rectangle(&self, node: Node<'_, '_>, own: &Declared<'_>) -> Option<Rectangle> {
        let corners: Vec<[f64; 2]> = match node.tag_name().name() {
            "rect"
                if self.sizes(own, ["rx", "ry"]).iter().flatten().all(|&radius| radius == 0.0) =>
            {
                return Some([
                    self.point(own, ["x", "y"]),
                    self.sizes(own, ["width", "height"]).map(|side| side.unwrap_or(0.0)),
                ]);
            }
            "polygon" => PointsParser::from(node.attribute("points")?)
                .map(Into::into)
                .take(MAX_CORNERS + 1)
                .collect(),
            "path" => {
                let segments =
                    SimplifyingPathParser::from(node.attribute("d")?).take(MAX_CORNERS + 2);
                let corner = |segment| match segment {
                    Ok(SimplePathSegment::MoveTo { x, y } | SimplePathSegment::LineTo { x, y }) => {
                        Some(Some([x, y]))
                    }
                    Ok(SimplePathSegment::ClosePath) => None,
                    _ => Some(None),
                };
                segments.filter_map(corner).collect::<Option<_>>()?
            }
            _ => return None,
        };
        let (&[a, b, c, d], rest) = corners.split_first_chunk()?;
        let is_upright =
            (b == [a[0], c[1]] && d == [c[0], a[1]]) || (b == [c[0], a[1]] && d == [a[0], c[1]]);
        (is_upright && (rest.is_empty() || rest == [a])).then_some([a, [c[0] - a[0], c[1] - a[1]]])
    }
}
