use std::sync::Arc;

use crate::paint::Stops;
use crate::{Color, FinishError};

/// A linear or radial gradient, whose colours are mixed with premultiplied alpha.
///
/// Its coordinates are the shape's own, in which the curve is the unit circle. So it moves, turns
/// and stretches with the shape, and one gradient serves many.
///
/// ```
/// use ellipse_raster::{Color, Course, Gradient};
///
/// // A ball that is lit from the upper left.
/// let course = Course::Focal { focus: [-0.4, -0.4], focus_radius: 0.0, centre: [0.0; 2], radius: 1.0 };
/// let ball = Gradient::new(course, &[(0.0, Color::WHITE), (1.0, Color::rgb(0, 0, 90))])?;
/// assert_eq!(ball.stops().len(), 2);
/// # Ok::<(), ellipse_raster::FinishError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient(Arc<Parts>);

#[derive(Clone, Debug, PartialEq)]
struct Parts {
    course: Course,
    spread: Spread,
    transform: [f64; 6],
    stops: Arc<Stops>,
}

/// The geometry of a [`Gradient`]: where its position is 0, and where it is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GradientKind", alias = "LinearGradient", alias = "RadialGradient")]
pub enum Course {
    /// A linear gradient, whose colour changes along a line.
    Linear {
        /// The point at which the position is 0.
        from: [f64; 2],
        /// The point at which the position is 1.
        to: [f64; 2],
    },
    /// A radial gradient, from a point out to a circle around it.
    Radial {
        /// The point at which the position is 0.
        centre: [f64; 2],
        /// The radius of the circle on which the position is 1.
        radius: f64,
    },
    /// A radial gradient with a focus, from one circle out to another that encloses it.
    Focal {
        /// The centre of the inner circle, on which the position is 0.
        focus: [f64; 2],
        /// The radius of the inner circle, which may be zero.
        focus_radius: f64,
        /// The centre of the outer circle, on which the position is 1.
        centre: [f64; 2],
        /// The radius of the outer circle.
        radius: f64,
    },
}

/// How a [`Gradient`] continues at positions below 0 and above 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "SpreadMode", alias = "Extend", alias = "TileMode")]
pub enum Spread {
    /// The colours of the two ends continue.
    #[default]
    Pad,
    /// The gradient starts again.
    Repeat,
    /// The gradient runs back and forth.
    Reflect,
}

/// No number of a course may be larger than this, and no length smaller than its inverse.
const LARGEST: f64 = 1e12;

impl Gradient {
    /// Creates a gradient. Each stop is a position from 0 to 1 and the colour there. Two stops at
    /// one position make a sharp step.
    ///
    /// # Errors
    ///
    /// Fails if there is no stop, if the positions do not rise from 0 to 1, or if the course has no
    /// length.
    pub fn new(course: Course, stops: &[(f32, Color)]) -> Result<Self, FinishError> {
        let mut last = 0.0;
        for (index, &(position, _)) in stops.iter().enumerate() {
            if !(last..=1.0).contains(&position) {
                return Err(FinishError::StopOutOfOrder { index, place: position });
            }
            last = position;
        }
        let stops = Arc::new(Stops::new(stops).ok_or(FinishError::NoStops)?);
        let transform = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];
        Self(Arc::new(Parts { course, spread: Spread::Pad, transform, stops })).with_course(course)
    }

    /// Gives the gradient another course. That is cheaper than making a new gradient with the same
    /// stops.
    ///
    /// # Errors
    ///
    /// Fails if the course has no length, has a number past 10¹², or has a focus outside its
    /// circle.
    pub fn with_course(mut self, course: Course) -> Result<Self, FinishError> {
        let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let (start, length, slack) = match course {
            Course::Linear { from, to } => (from, apart(from, to), 1.0),
            Course::Radial { centre, radius } => (centre, radius, 1.0),
            Course::Focal { focus, focus_radius, centre, radius } => {
                let slack = (radius - focus_radius - apart(focus, centre)) / radius;
                (centre, radius, if focus_radius >= 0.0 { slack } else { 0.0 })
            }
        };
        let is_on_the_map = start.iter().all(|at| at.abs() <= LARGEST);
        if !(is_on_the_map && (LARGEST.recip()..=LARGEST).contains(&length)) {
            return Err(FinishError::BadCourse);
        }
        if !(1e-4..).contains(&slack) {
            return Err(FinishError::FocusOutside);
        }
        Arc::make_mut(&mut self.0).course = course;
        Ok(self)
    }

    /// Sets how the gradient continues beyond its ends.
    #[must_use]
    pub fn with_spread(mut self, spread: Spread) -> Self {
        Arc::make_mut(&mut self.0).spread = spread;
        self
    }

    /// Sets an affine transform, which takes the point (x, y) of the course to (a x + c y + e, b x
    /// + d y + f) in the shape's own coordinates.
    ///
    /// # Errors
    ///
    /// Fails if the transform has no inverse, or if it or its inverse has a number past 10¹².
    pub fn with_transform(
        mut self,
        transform @ [a, b, c, d, ..]: [f64; 6],
    ) -> Result<Self, FinishError> {
        let inverse = [a, b, c, d].map(|part| part / (a * d - b * c));
        if !transform.iter().chain(&inverse).all(|part| part.abs() <= LARGEST) {
            return Err(FinishError::BadTransform);
        }
        Arc::make_mut(&mut self.0).transform = transform;
        Ok(self)
    }

    /// Returns the geometry of the gradient.
    pub fn course(&self) -> Course {
        self.0.course
    }

    /// Returns the position and the colour of each stop.
    pub fn stops(&self) -> &[(f32, Color)] {
        &self.0.stops.given
    }

    /// Returns how the gradient continues beyond its ends.
    pub fn spread(&self) -> Spread {
        self.0.spread
    }

    /// Returns the affine transform from the course to the shape's own coordinates.
    pub fn transform(&self) -> [f64; 6] {
        self.0.transform
    }

    pub(crate) fn prepared(&self) -> &Stops {
        &self.0.stops
    }
}
