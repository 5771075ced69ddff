//! Affine maps, under which an ellipse stays an ellipse.

use ellipse_raster::Shape;
use svgtypes::{Align, AspectRatio, Transform, ViewBox};

use crate::camera::Bounds;

/// A rectangle's corner and size.
pub(super) type Rectangle = [[f64; 2]; 2];

#[derive(Clone, Copy)]
pub(super) struct Affine(pub(super) Transform);

impl Affine {
    pub(super) fn of([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self(Transform::new(a, b, c, d, e, f))
    }

    pub(super) fn numbers(self) -> [f64; 6] {
        let Transform { a, b, c, d, e, f } = self.0;
        [a, b, c, d, e, f]
    }

    /// Returns the map to the coordinates in which a shape around `centre` is the unit circle.
    pub(super) fn onto(shape: &Shape, [x, y]: [f64; 2]) -> Self {
        let ((sin, cos), rx, ry) = (
            f64::from(shape.angle).to_radians().sin_cos(),
            f64::from(shape.rx),
            f64::from(shape.ry),
        );
        Self::of([cos / rx, -sin / ry, sin / rx, cos / ry, 0.0, 0.0]).around(Self::shift(-x, -y))
    }

    pub(super) fn shift(x: f64, y: f64) -> Self {
        Self(Transform::new(1.0, 0.0, 0.0, 1.0, x, y))
    }

    /// Maps a view box into a viewport at the origin.
    pub(super) fn viewing(view: ViewBox, aspect: AspectRatio, [width, height]: [f64; 2]) -> Self {
        let (mut sx, mut sy) = (width / view.w, height / view.h);
        if aspect.align != Align::None {
            sx = if aspect.slice { sx.max(sy) } else { sx.min(sy) };
            sy = sx;
        }
        let (along_x, along_y) = match aspect.align {
            Align::None | Align::XMinYMin => (0.0, 0.0),
            Align::XMidYMin => (0.5, 0.0),
            Align::XMaxYMin => (1.0, 0.0),
            Align::XMinYMid => (0.0, 0.5),
            Align::XMidYMid => (0.5, 0.5),
            Align::XMaxYMid => (1.0, 0.5),
            Align::XMinYMax => (0.0, 1.0),
            Align::XMidYMax => (0.5, 1.0),
            Align::XMaxYMax => (1.0, 1.0),
        };
        let (x, y) = ((width - view.w * sx) * along_x, (height - view.h * sy) * along_y);
        Self(Transform::new(sx, 0.0, 0.0, sy, x - view.x * sx, y - view.y * sy))
    }

    /// Returns the map that applies `inner` first, and then this one.
    pub(super) fn around(self, Self(inner): Self) -> Self {
        let Transform { a, b, c, d, .. } = self.0;
        let [e, f] = self.point([inner.e, inner.f]);
        Self(Transform::new(
            a * inner.a + c * inner.b,
            b * inner.a + d * inner.b,
            a * inner.c + c * inner.d,
            b * inner.c + d * inner.d,
            e,
            f,
        ))
    }

    pub(super) fn point(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let Transform { a, b, c, d, e, f } = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// Returns the bounding box of a transformed rectangle.
    pub(super) fn bounds(self, [[x, y], [width, height]]: Rectangle) -> Bounds {
        let corners = [[x, y], [x + width, y], [x, y + height], [x + width, y + height]];
        let [first, rest @ ..] =
            corners.map(|corner| Bounds { min: self.point(corner), max: self.point(corner) });
        rest.into_iter().fold(first, Bounds::union)
    }

    /// Returns the geometric mean of the map's two magnifications.
    pub(super) fn scale(self) -> f64 {
        (self.0.a * self.0.d - self.0.b * self.0.c).abs().sqrt()
    }

    /// Returns whether the map magnifies one direction visibly more than another.
    pub(super) fn stretches(self) -> bool {
        let circle = self.ellipse([1.0; 2]);
        circle.rx.max(circle.ry) > 1.02 * circle.rx.min(circle.ry)
    }

    pub(super) fn keeps_axes(self) -> bool {
        self.0.b == 0.0 && self.0.c == 0.0
    }

    pub(super) fn mirrors(self) -> bool {
        self.0.a * self.0.d < self.0.b * self.0.c
    }

    /// Transforms an upright ellipse at the origin. The centre is left to the caller, because it
    /// needs more digits than a shape has.
    pub(super) fn ellipse(self, [rx, ry]: [f64; 2]) -> Shape {
        let Transform { a, b, c, d, .. } = self.0;
        Shape::circle(0.0, 0.0, 1.0).transformed([a * rx, b * rx, c * ry, d * ry, 0.0, 0.0])
    }
}
