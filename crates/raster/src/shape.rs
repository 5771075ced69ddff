use crate::{Color, Field, ShapeError};

/// The largest radius, stroke width or absolute coordinate that a shape may have, which is 2²².
pub const MAX_LENGTH: f32 = 4_194_304.0;

/// One ellipse and its paint. It shows nothing until it has a fill or a stroke.
///
/// ```
/// use ellipse_raster::{Color, Shape};
///
/// let slice = Shape::new(50.0, 40.0, 30.0, 20.0)
///     .with_angle(15.0)
///     .with_fill(Color::rgba(40, 120, 255, 128))
///     .with_stroke(Color::WHITE, 2.0)
///     .with_sector(0.0, 270.0);
/// assert!(slice.validate().is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[repr(C)] // The eight numbers stay together, so that binning checks them with one vector.
#[doc(alias = "Ellipse", alias = "Circle", alias = "Oval")]
pub struct Shape {
    /// The centre's column.
    pub x: f32,
    /// The centre's row.
    pub y: f32,
    /// The radius along the ellipse's own x axis.
    pub rx: f32,
    /// The radius along its own y axis.
    pub ry: f32,
    /// The rotation of the ellipse's own axes, in degrees clockwise.
    pub angle: f32,
    /// The width of the stroke, centred on the curve. Up to 1, a crisp stroke is the outline.
    pub stroke_width: f32,
    /// The ray at which the sector starts, in degrees clockwise from the ellipse's own x axis.
    pub start: f32,
    /// The ray at which the sector ends, in degrees clockwise. From `start + 360` on, the ellipse
    /// is whole.
    pub end: f32,
    /// The colour of the inside. A transparent colour means no fill.
    pub fill: Color,
    /// The colour of the stroke, which is painted over the fill. A transparent colour means no
    /// stroke.
    pub stroke: Color,
}

impl Shape {
    /// Creates an unrotated ellipse around (`x`, `y`) with the radii `rx` and `ry`.
    #[inline]
    pub const fn new(x: f32, y: f32, rx: f32, ry: f32) -> Self {
        let (fill, stroke) = (Color::TRANSPARENT, Color::TRANSPARENT);
        Self { x, y, rx, ry, angle: 0.0, stroke_width: 1.0, start: 0.0, end: 360.0, fill, stroke }
    }

    /// Creates a circle around (`x`, `y`).
    #[inline]
    pub const fn circle(x: f32, y: f32, radius: f32) -> Self {
        Self::new(x, y, radius, radius)
    }

    /// Sets the rotation, in degrees clockwise.
    #[inline]
    #[must_use]
    pub const fn with_angle(self, angle: f32) -> Self {
        Self { angle, ..self }
    }

    /// Fills the inside with a colour.
    #[inline]
    #[must_use]
    pub const fn with_fill(self, fill: Color) -> Self {
        Self { fill, ..self }
    }

    /// Strokes the curve with a colour, `width` pixels wide.
    #[inline]
    #[must_use]
    pub const fn with_stroke(self, stroke: Color, width: f32) -> Self {
        Self { stroke, stroke_width: width, ..self }
    }

    /// Keeps the part from the ray `start` clockwise to the ray `end`: a pie of the fill, and an
    /// arc of the stroke.
    #[inline]
    #[must_use]
    #[doc(alias = "arc", alias = "pie", alias = "wedge")]
    pub const fn with_sector(self, start: f32, end: f32) -> Self {
        Self { start, end, ..self }
    }

    /// Returns whether the sector takes in the whole ellipse.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.end - self.start >= 360.0
    }

    /// Checks that the shape can be drawn.
    ///
    /// # Errors
    ///
    /// Fails if a value is not finite, if a length is negative, or if a length or coordinate is
    /// past [`MAX_LENGTH`].
    #[inline]
    pub fn validate(&self) -> Result<(), ShapeError> {
        use Field::{Angle, End, Rx, Ry, Start, StrokeWidth, X, Y};
        let fields = [X, Y, Rx, Ry, Angle, StrokeWidth, Start, End];
        for (i, value) in self.numbers().into_iter().enumerate() {
            if !(LOWEST[i]..=HIGHEST[i]).contains(&value) {
                return Err(match value {
                    _ if !value.is_finite() => ShapeError::NotFinite(fields[i], value),
                    ..0.0 if LOWEST[i] == 0.0 => ShapeError::Negative(fields[i], value),
                    _ => ShapeError::TooLarge(fields[i], value),
                });
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn major_radius(&self) -> f32 {
        if self.rx > self.ry { self.rx } else { self.ry }
    }

    #[inline(always)]
    pub(crate) fn numbers(&self) -> [f32; 8] {
        [self.x, self.y, self.rx, self.ry, self.angle, self.stroke_width, self.start, self.end]
    }
}

/// The valid range of each of [`Shape::numbers`].
const LOWEST: [f32; 8] = [-MAX_LENGTH, -MAX_LENGTH, 0.0, 0.0, f32::MIN, 0.0, f32::MIN, f32::MIN];
const HIGHEST: [f32; 8] =
    [MAX_LENGTH, MAX_LENGTH, MAX_LENGTH, MAX_LENGTH, f32::MAX, MAX_LENGTH, f32::MAX, f32::MAX];

#[cfg(test)]
mod tests {
    #[test]
    fn a_shape_stays_small() {
        assert_eq!(size_of::<super::Shape>(), 40);
    }
}
