//! Any ellipse's offset curve as a polygon, with detail only where a band can see it.
//!
//! This is the general way, for huge and needle-thin shapes and for smooth sectors.
//! [`Sampling`](super::Sampling) is the fast one.

use super::{Oval, Point};
use crate::geometry::Band;

/// An arc that bulges less than this many pixels becomes two edges, which stray a third as far.
const FLAT: f64 = 0.03;
/// Far more halvings than the largest ellipse needs; it only guards against rounding.
const MAX_DEPTH: u32 = 40;

/// Takes the edges of a closed outline, in any order.
pub(crate) trait Edges {
    fn edge(&mut self, from: Point, to: Point);

    /// Whether an arc in the box with these corners matters even though the band cannot see it.
    fn needs_detail(&self, _corners: [Point; 4]) -> bool {
        false
    }
}

/// The convex curve at a fixed distance from an ellipse.
pub(crate) struct Contour {
    major: f64,
    minor: f64,
    axis: Point,
    offset: f64,
    /// The band with a margin, from the centre.
    top_left: Point,
    bottom_right: Point,
}

impl Contour {
    /// Outside for a positive `offset` and inside for a negative one, where there may be none.
    pub(crate) fn new(oval: &Oval, offset: f64, band: &Band) -> Option<Self> {
        let (major, minor, axis) = oval.principal();
        let corner = |x: i32, y: i32| Point { x: f64::from(x) - oval.x, y: f64::from(y) - oval.y };
        let (top_left, bottom_right) =
            (corner(-1, band.top - 1), corner(band.width, band.top + band.height));
        (minor + offset > 0.0).then_some(Self {
            major,
            minor,
            axis,
            offset,
            top_left,
            bottom_right,
        })
    }

    /// Outer contours go clockwise on screen, and inner ones the other way.
    pub(crate) fn flatten(&self, edges: &mut impl Edges) {
        // Between its four extremes the curve is monotone, so the ends of an arc span its box.
        let extremes = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]
            .map(|(x, y)| self.furthest(Point { x, y }));
        for i in 0..4 {
            self.arc(extremes[i], extremes[(i + 1) % 4], 0, edges);
        }
    }

    /// The point at which the curve faces in the unit direction `normal`.
    fn furthest(&self, normal: Point) -> Point {
        let Self { major: a, minor: b, axis, offset, .. } = *self;
        let (nu, nv) = (axis.dot(normal), axis.cross(normal));
        let support = (a * a * nu * nu + b * b * nv * nv).sqrt();
        let (u, v) = if b * b + offset * support >= 0.0 {
            (nu * (a * a / support + offset), nv * (b * b / support + offset))
        } else {
            (inner_corner(a, b, -offset).copysign(nu), 0.0)
        };
        Point { x: u * axis.x - v * axis.y, y: u * axis.y + v * axis.x }
    }

    fn arc(&self, from: Point, to: Point, depth: u32, edges: &mut impl Edges) {
        let chord = Point { x: to.x - from.x, y: to.y - from.y };
        let length = chord.dot(chord).sqrt();
        if length < FLAT / 8.0 || self.is_unseen(from, to, edges) {
            return self.emit(from, to, edges);
        }
        let normal = Point { x: chord.y / length, y: -chord.x / length };
        let peak = self.furthest(normal);
        let bulge = normal.dot(Point { x: peak.x - from.x, y: peak.y - from.y });
        if bulge > FLAT && depth < MAX_DEPTH {
            self.arc(from, peak, depth + 1, edges);
            return self.arc(peak, to, depth + 1, edges);
        }
        // A triangle a third taller than the arc has the arc's area.
        let apex = Point { x: peak.x + normal.x * bulge / 3.0, y: peak.y + normal.y * bulge / 3.0 };
        self.emit(from, apex, edges);
        self.emit(apex, to, edges);
    }

    fn is_unseen(&self, from: Point, to: Point, edges: &impl Edges) -> bool {
        let misses = from.y.max(to.y) < self.top_left.y
            || from.y.min(to.y) > self.bottom_right.y
            || from.x.max(to.x) < self.top_left.x
            || from.x.min(to.x) > self.bottom_right.x;
        // With a margin for the raised apexes.
        let (dx, dy) = (FLAT.copysign(to.x - from.x), FLAT.copysign(to.y - from.y));
        let (x, y) = ([from.x - dx, to.x + dx], [from.y - dy, to.y + dy]);
        misses && !edges.needs_detail([0, 1, 2, 3].map(|i| Point { x: x[i % 2], y: y[i / 2] }))
    }

    fn emit(&self, from: Point, to: Point, edges: &mut impl Edges) {
        if self.offset < 0.0 { edges.edge(to, from) } else { edges.edge(from, to) }
    }
}

/// How far along the major axis the curve `depth` inside an ellipse ends in a corner. It has one
/// when `depth` is more than the radius of curvature at the tips.
#[inline(always)]
pub(super) fn inner_corner(major: f64, minor: f64, depth: f64) -> f64 {
    ((major * major - minor * minor) * (minor * minor - depth * depth)).max(0.0).sqrt() / minor
}
