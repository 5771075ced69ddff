mod stretch;

use stretch::Stretch;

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
    /// What takes the place of `scale` for centres and radii, if the view is not uniform.
    stretch: Option<Stretch>,
}

impl View {
    /// Creates the view that puts the point `p` on the pixel `p · scale + offset`. Radii, the
    /// widths of strokes and the lengths of dashes are multiplied by `scale`, which must not be
    /// negative.
    pub const fn new(scale: f64, offset: [f64; 2]) -> Self {
        Self { scale, offset, fixed_width: None, min_radius: 0.0, stretch: None }
    }

    /// Creates a view with a scale for each axis, as a plot has. A negative one mirrors. Strokes
    /// and dashes keep their lengths in pixels.
    ///
    /// ```
    /// use ellipse_raster::{Shape, View};
    ///
    /// let shape = View::with_scales([4.0, -2.0], [0.0, 9.0]).project(Shape::circle(1.0, 1.0, 3.0), [0.0; 2]);
    /// assert_eq!([shape.x, shape.y, shape.rx, shape.ry], [4.0, 7.0, 12.0, 6.0]);
    /// ```
    pub const fn with_scales([across, down]: [f64; 2], [left, top]: [f64; 2]) -> Self {
        Self::with_matrix([across, 0.0, 0.0, down, left, top])
    }

    /// Creates a view as [`with_scales`](Self::with_scales) does, from any matrix that
    /// [`Shape::transformed`] takes.
    pub const fn with_matrix([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self {
            stretch: Some(Stretch { matrix: [a, b, c, d], moves_only: false }),
            ..Self::new(1.0, [e, f])
        }
    }

    /// Makes the view move only the centres, so that all else is in pixels, as for the markers of a
    /// plot.
    #[must_use]
    pub fn with_fixed_radii(self) -> Self {
        let stretch = Stretch { moves_only: true, ..self.linear_part() };
        Self { scale: 1.0, stretch: Some(stretch), ..self }
    }

    #[inline(always)]
    fn linear_part(&self) -> Stretch {
        self.stretch
            .unwrap_or(Stretch { matrix: [self.scale, 0.0, 0.0, self.scale], moves_only: false })
    }

    #[inline(always)]
    pub(crate) fn is_uniform(&self) -> bool {
        self.stretch.is_none()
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
    pub fn project(&self, shape: Shape, residual: [f32; 2]) -> Shape {
        if self.is_uniform() {
            return self.project_uniformly(shape, residual);
        }
        let centre = [
            f64::from(shape.x) + f64::from(residual[0]),
            f64::from(shape.y) + f64::from(residual[1]),
        ];
        self.finish(self.place(shape, centre, [shape.rx.into(), shape.ry.into()]))
    }

    /// Returns where a point lands, in double precision.
    #[inline]
    pub fn place_point(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.linear_part().of(point);
        [x + self.offset[0], y + self.offset[1]]
    }

    /// Returns a shape with a centre and radii that are given in double precision, in pixels. It
    /// changes nothing else but the angle and the sector.
    pub fn place(&self, shape: Shape, centre: [f64; 2], radii: [f64; 2]) -> Shape {
        self.linear_part().place(shape, (centre, self.offset), radii)
    }

    /// Does what [`place`](Self::place) does for many whole ellipses, several times as fast. Both
    /// arguments hold x, y, rx, ry and the angle, and as many rows are placed as the shortest has.
    /// The angle may come out half a turn away, and the start of a dash is not followed.
    #[inline(always)]
    pub fn place_columns(&self, columns: [&[f64]; 5], placed: [&mut [f32]; 5]) {
        self.linear_part().place_columns(self.offset, columns, placed);
    }

    /// Projects some shapes in place. Those that have no finish go through
    /// [`place_columns`](Self::place_columns).
    #[inline(always)]
    pub(crate) fn project_all(
        &self,
        shapes: &mut [Shape],
        residuals: &[[f32; 2]],
        has_finishes: bool,
    ) {
        const RUN: usize = 64;
        let (mut columns, mut placed) = ([[0.0; RUN]; 5], [[0.0; RUN]; 5]);
        for (first, shapes) in (0..).step_by(RUN).zip(shapes.chunks_mut(RUN)) {
            let residual = |row: usize| residuals.get(first + row).copied().unwrap_or_default();
            for (row, shape) in shapes.iter().enumerate() {
                let numbers = [shape.x, shape.y, shape.rx, shape.ry, shape.angle];
                (0..5).for_each(|at| columns[at][row] = numbers[at].into());
                (0..2).for_each(|axis| columns[axis][row] += f64::from(residual(row)[axis]));
            }
            self.place_columns(
                columns.each_ref().map(|all| &all[..]),
                placed.each_mut().map(|all| &mut all[..]),
            );
            for (row, shape) in shapes.iter_mut().enumerate() {
                let [x, y, rx, ry, angle] = [0, 1, 2, 3, 4].map(|at| placed[at][row]);
                *shape = match shape.is_whole() && !has_finishes {
                    true => self.finish(Shape { x, y, rx, ry, angle, ..*shape }),
                    false => self.project(*shape, residual(row)),
                };
            }
        }
    }

    /// Enlarges or hides a shape that has been placed.
    #[inline(always)]
    fn finish(&self, shape: Shape) -> Shape {
        Self::new(1.0, [0.0; 2]).with_min_radius(self.min_radius).project_uniformly(shape, [0.0; 2])
    }

    #[inline(always)]
    pub(crate) fn project_uniformly(&self, mut shape: Shape, residual: [f32; 2]) -> Shape {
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
