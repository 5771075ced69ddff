use crate::{Color, MAX_LENGTH, Shape};

/// A scale and an offset that take shapes from your own coordinates to pixels, for panning and
/// zooming.
///
/// Give it to [`Batch::with_view`](crate::Batch::with_view), and the draw call applies it on the
/// way, in double precision. That needs no second copy of the shapes. Only the result must be
/// within the renderer's limits, and a shape that lands far off every canvas is simply not drawn.
///
/// ```
/// use ellipse_raster::{Batch, Canvas, Color, Options, Renderer, Shape, View};
///
/// let shapes = [Shape::circle(0.25, 0.5, 0.125).with_fill(Color::WHITE)];
/// let view = View::new(8.0, [1.0, -4.0]);
/// let mut labels = [0; 6];
/// let batch = Batch::new(&shapes).with_view(view);
/// Renderer::new().draw_batch(batch, Canvas::labels(&mut labels, 6, 1)?, Options::new())?;
///
/// assert_eq!(labels, [0, 0, 1, 1, 1, 0]);
/// # Ok::<(), ellipse_raster::Error>(())
/// ```
#[doc(alias = "Camera", alias = "Transform", alias = "zoom")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) scale: f64,
    pub(crate) offset: [f64; 2],
    pub(crate) fixed_width: Option<f32>,
    pub(crate) min_radius: f32,
}

impl View {
    /// Creates the view that puts the point `p` on the pixel `p · scale + offset`. Radii, the
    /// widths of strokes and the lengths of dashes are multiplied by `scale`, which must not be
    /// negative.
    pub const fn new(scale: f64, offset: [f64; 2]) -> Self {
        Self { scale, offset, fixed_width: None, min_radius: 0.0 }
    }

    /// Exempts the strokes of exactly this width from the scale, so that they stay that many pixels
    /// wide.
    #[must_use]
    #[doc(alias = "hairline")]
    pub const fn with_fixed_stroke(self, width: f32) -> Self {
        Self { fixed_width: Some(width), ..self }
    }

    /// Enlarges each radius to at least this many pixels, so that small shapes stay visible.
    #[must_use]
    pub const fn with_min_radius(self, min_radius: f32) -> Self {
        Self { min_radius, ..self }
    }

    /// Returns a shape in pixels, as the draw call would place it.
    ///
    /// `residual` is added to the centre first. See
    /// [`Batch::with_residuals`](crate::Batch::with_residuals), or pass `[0.0; 2]`.
    #[inline(always)]
    pub fn project(&self, mut shape: Shape, residual: [f32; 2]) -> Shape {
        let position = |centre: f32, axis: usize| {
            ((f64::from(centre) + f64::from(residual[axis])) * self.scale + self.offset[axis])
                as f32
        };
        let length = |length: f32| (f64::from(length) * self.scale) as f32;
        // A radius that is not valid stays so.
        let radius = |radius: f32| match length(radius) {
            small if (small >= 0.0) & (small < self.min_radius) => self.min_radius,
            other => other,
        };
        (shape.x, shape.y) = (position(shape.x, 0), position(shape.y, 1));
        (shape.rx, shape.ry) = (radius(shape.rx), radius(shape.ry));
        let is_fixed = self.fixed_width == Some(shape.stroke_width);
        if (shape.stroke.a > 0) & !is_fixed {
            shape.stroke_width = length(shape.stroke_width);
        }
        // Zooming in sends most of a scene past the limits. Those shapes are hidden, and not
        // refused.
        if (shape.x.abs() > MAX_LENGTH) | (shape.y.abs() > MAX_LENGTH) {
            let reach = shape.rx.max(shape.ry) + shape.stroke_width;
            if shape.x.abs().max(shape.y.abs()) - reach > MAX_LENGTH / 4.0 {
                (shape.x, shape.y) = (-MAX_LENGTH, -MAX_LENGTH);
                (shape.fill, shape.stroke) = (Color::TRANSPARENT, Color::TRANSPARENT);
            }
        }
        shape
    }
}
