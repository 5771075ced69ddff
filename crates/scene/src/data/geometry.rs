//! An ellipse in double precision, before it is stored as a shape.

use ellipse_raster::Shape;

use crate::camera::Bounds;

/// The largest number that a file may hold. A camera brings it within the renderer's limits.
pub(crate) const MAX_VALUE: f64 = 1e30;
pub(crate) const TOO_LARGE: &str = "which is past the limit of 1e30";

/// A centre, radii and an angle, as a reader computes them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) rx: f64,
    pub(crate) ry: f64,
    pub(crate) angle: f64,
}

impl Geometry {
    /// Returns the ellipse whose squared radii are the eigenvalues of a symmetric matrix. The
    /// determinant is given apart, because computing it here would lose a thin ellipse's short
    /// radius to cancellation.
    pub(crate) fn from_moments([x, y]: [f64; 2], [xx, yy, xy]: [f64; 3], determinant: f64) -> Self {
        if xy == 0.0 {
            return Self { x, y, rx: xx.sqrt(), ry: yy.sqrt(), angle: 0.0 };
        }
        let largest = xx.midpoint(yy) + ((xx - yy) / 2.0).hypot(xy);
        let angle = (2.0 * xy).atan2(xx - yy).to_degrees() / 2.0;
        Self { x, y, rx: largest.sqrt(), ry: (determinant / largest).sqrt(), angle }
    }

    /// Returns the ellipse after the plane is stretched along x and y.
    pub(crate) fn scaled(self, [across, down]: [f64; 2]) -> Self {
        let (Self { rx, ry, angle, .. }, [x, y]) = (self, [self.x * across, self.y * down]);
        let [across, down] = [across.abs(), down.abs()];
        if across == down {
            return Self { x, y, rx: rx * across, ry: ry * across, angle };
        }
        let shape = Shape::new(0.0, 0.0, rx as f32, ry as f32).with_angle(angle as f32);
        Self::at([x, y], shape.transformed([across, 0.0, 0.0, down, 0.0, 0.0]))
    }

    /// Takes a shape's radii and angle, and puts them around a centre in double precision.
    pub(crate) fn at([x, y]: [f64; 2], shape: Shape) -> Self {
        Self { x, y, rx: shape.rx.into(), ry: shape.ry.into(), angle: shape.angle.into() }
    }

    /// Returns the bounding box, grown by `rim` on each side.
    pub(crate) fn bounds(&self, rim: f64) -> Bounds {
        if self.angle == 0.0 {
            return self.box_of([self.rx + rim, self.ry + rim]);
        }
        let shape =
            Shape::new(0.0, 0.0, self.rx as f32, self.ry as f32).with_angle(self.angle as f32);
        self.box_of(shape.bounds()[1].map(|reach| f64::from(reach) + rim))
    }

    #[inline]
    pub(super) fn box_of(&self, [across, down]: [f64; 2]) -> Bounds {
        Bounds { min: [self.x - across, self.y - down], max: [self.x + across, self.y + down] }
    }
}
