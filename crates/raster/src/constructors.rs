//! Ways to describe an ellipse other than by centre, radii and angle.

use crate::{Shape, ShapeError};

impl Shape {
    /// Creates the unrotated ellipse that touches each side of the box between two opposite
    /// corners.
    ///
    /// ```
    /// use ellipse_raster::Shape;
    ///
    /// // It fills columns 1 to 6 and rows 1 to 4.
    /// assert_eq!(Shape::from_box([1.0, 1.0], [6.0, 4.0]), Shape::new(3.5, 2.5, 2.5, 1.5));
    /// ```
    pub fn from_box([x0, y0]: [f32; 2], [x1, y1]: [f32; 2]) -> Self {
        Self::new(x0.midpoint(x1), y0.midpoint(y1), (x1 - x0).abs() / 2.0, (y1 - y0).abs() / 2.0)
    }

    /// Creates the ellipse of all points whose distances from two foci add up to `sum`.
    ///
    /// ```
    /// use ellipse_raster::Shape;
    ///
    /// let shape = Shape::from_foci([0.0, -4.0], [0.0, 4.0], 10.0)?;
    /// assert_eq!(shape, Shape::new(0.0, 0.0, 5.0, 3.0).with_angle(90.0));
    /// # Ok::<(), ellipse_raster::ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the foci are further apart than `sum`, or the result is not
    /// [valid](Self::validate).
    pub fn from_foci([x0, y0]: [f32; 2], [x1, y1]: [f32; 2], sum: f32) -> Result<Self, ShapeError> {
        let (dx, dy) = (f64::from(x1) - f64::from(x0), f64::from(y1) - f64::from(y0));
        let gap = dx.hypot(dy);
        if sum < gap as f32 {
            return Err(ShapeError::FociTooFarApart { sum, gap: gap as f32 });
        }
        let minor = (f64::from(sum).powi(2) - gap * gap).max(0.0).sqrt() / 2.0;
        let shape = Self::new(x0.midpoint(x1), y0.midpoint(y1), sum / 2.0, minor as f32)
            .with_angle(dy.atan2(dx).to_degrees() as f32);
        shape.validate().map(|()| shape)
    }

    /// Creates the confidence ellipse of a 2D normal distribution, at `deviations` standard
    /// deviations from its mean. With 2.448 deviations it encloses 95% of the distribution.
    ///
    /// ```
    /// use ellipse_raster::Shape;
    ///
    /// let shape = Shape::from_covariance([7.0, 8.0], [[5.0, 4.0], [4.0, 5.0]], 2.0)?;
    /// assert_eq!(shape, Shape::new(7.0, 8.0, 6.0, 2.0).with_angle(45.0));
    /// # Ok::<(), ellipse_raster::ShapeError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the matrix is not a covariance, or the result is not [valid](Self::validate).
    pub fn from_covariance(
        [x, y]: [f32; 2],
        covariance: [[f32; 2]; 2],
        deviations: f32,
    ) -> Result<Self, ShapeError> {
        let [[xx, xy], [yx, yy]] = covariance.map(|row| row.map(f64::from));
        let (mean, spread) = (xx.midpoint(yy), ((xx - yy) / 2.0).hypot(xy));
        // Rounding may leave a measured matrix slightly asymmetric, or give a flat one a slightly
        // negative eigenvalue.
        let slack = 1e-5 * mean;
        if !(mean.is_finite() && (xy - yx).abs() <= slack && mean - spread >= -slack) {
            return Err(ShapeError::NotCovariance(covariance));
        }
        let radius = |variance: f64| variance.max(0.0).sqrt() as f32 * deviations;
        let shape = Self::new(x, y, radius(mean + spread), radius(mean - spread))
            .with_angle(((2.0 * xy).atan2(xx - yy).to_degrees() / 2.0) as f32);
        shape.validate().map(|()| shape)
    }
}
