use std::sync::Arc;

use crate::FinishError;

/// The most lengths that a [`Dash`] pattern may have.
pub const MAX_DASH_LENGTHS: usize = 64;

/// A dash pattern for a stroke: the lengths of dashes and gaps in turn, in pixels along the curve,
/// as in SVG.
///
/// The pattern runs clockwise from the shape's [`start`](crate::Shape::start) ray, and the ends of
/// each dash are square to the curve. A pattern that repeats within a pixel, or within a quarter of
/// a pixel if smooth, is too fine to see. It is drawn as a solid stroke that is fainter by the
/// share of its gaps.
///
/// ```
/// let dash = ellipse_raster::Dash::new(&[6.0, 2.0, 1.0])?.with_offset(3.0)?;
/// assert_eq!(dash.lengths(), [6.0, 2.0, 1.0, 6.0, 2.0, 1.0]);
/// # Ok::<(), ellipse_raster::FinishError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "StrokeDash", alias = "dasharray")]
pub struct Dash(Arc<Pattern>);

#[derive(Clone, Debug, PartialEq)]
struct Pattern {
    lengths: Vec<f32>,
    offset: f32,
    period: f64,
    /// The share of the period that dashes take.
    duty: f64,
}

impl Dash {
    /// Creates a pattern from the lengths of dashes and gaps. An odd number of lengths is repeated
    /// once, to make it even.
    ///
    /// # Errors
    ///
    /// Fails if a length is negative or not finite, if none is above zero, or if there are more
    /// than [`MAX_DASH_LENGTHS`] after that repetition.
    pub fn new(lengths: &[f32]) -> Result<Self, FinishError> {
        if let Some(&bad) = lengths.iter().find(|length| !(0.0..=f32::MAX).contains(*length)) {
            return Err(FinishError::DashLength(bad));
        }
        let lengths = lengths.repeat(1 + lengths.len() % 2);
        if lengths.len() > MAX_DASH_LENGTHS {
            return Err(FinishError::TooManyDashLengths(lengths.len()));
        }
        let sum = |step| lengths.iter().step_by(step).copied().map(f64::from).sum::<f64>();
        let (period, on) = (sum(1), sum(2));
        if period == 0.0 {
            return Err(FinishError::EmptyDash);
        }
        Ok(Self(Arc::new(Pattern { lengths, offset: 0.0, period, duty: on / period })))
    }

    /// Makes the stroke start `offset` pixels into the pattern.
    ///
    /// # Errors
    ///
    /// Fails if `offset` is not finite.
    pub fn with_offset(mut self, offset: f32) -> Result<Self, FinishError> {
        if !offset.is_finite() {
            return Err(FinishError::DashOffset(offset));
        }
        Arc::make_mut(&mut self.0).offset = offset;
        Ok(self)
    }

    /// Returns the lengths of the dashes and gaps, of which there is always an even number.
    pub fn lengths(&self) -> &[f32] {
        &self.0.lengths
    }

    /// Returns how far into the pattern the stroke starts, in pixels.
    pub fn offset(&self) -> f32 {
        self.0.offset
    }

    pub(crate) fn period(&self) -> f64 {
        self.0.period
    }

    /// Returns the share of the stroke that dashes take, if single dashes cannot be seen at this
    /// scale.
    pub(crate) fn blurred(&self, scale: f64, smooth: bool) -> Option<f64> {
        let (&Pattern { period, duty, .. }, finest) = (&*self.0, if smooth { 0.25 } else { 1.0 });
        (period * scale < finest || duty == 0.0 || duty == 1.0).then_some(duty)
    }
}
