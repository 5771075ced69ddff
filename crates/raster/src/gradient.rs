use std::sync::Arc;

use crate::paint::Stops;
use crate::{Color, FinishError};

/// Colours along a line or outward from a point, mixed with premultiplied alpha.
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

/// Where a [`Gradient`] is at 0, and where at 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Course {
    /// Along a line.
    Linear {
        /// The point at 0.
        from: [f64; 2],
        /// The point at 1.
        to: [f64; 2],
    },
    /// From a point out to a circle around it.
    Radial {
        /// The point at 0.
        centre: [f64; 2],
        /// Of the circle at 1.
        radius: f64,
    },
    /// From one circle out to another that encloses it.
    Focal {
        /// The centre of the circle at 0.
        focus: [f64; 2],
        /// Its radius, which may be zero.
        focus_radius: f64,
        /// The centre of the circle at 1.
        centre: [f64; 2],
        /// Its radius.
        radius: f64,
    },
}

/// What a [`Gradient`] does below 0 and above 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spread {
    /// It keeps the colours of its ends.
    #[default]
    Pad,
    /// It starts again.
    Repeat,
    /// It goes back and forth.
    Reflect,
}

/// A course has numbers up to this, and a length of at least its inverse.
const LARGEST: f64 = 1e12;

impl Gradient {
    /// Each stop is a place from 0 to 1, and the colour there. Two at one place make a sharp step.
    ///
    /// # Errors
    ///
    /// If there is no stop, their places do not rise from 0 to 1, or the course has no length.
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

    /// The same stops on another course, which is cheaper than a new gradient.
    ///
    /// # Errors
    ///
    /// If the course has no length, a number past 10¹², or a focus that is not within its circle.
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

    /// Sets what lies beyond the ends.
    #[must_use]
    pub fn with_spread(mut self, spread: Spread) -> Self {
        Arc::make_mut(&mut self.0).spread = spread;
        self
    }

    /// Takes the course's point (x, y) to (a x + c y + e, b x + d y + f) of the shape's own.
    ///
    /// # Errors
    ///
    /// If the map has no inverse, or it or the inverse has a number past 10¹².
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

    /// Where it runs.
    pub fn course(&self) -> Course {
        self.0.course
    }

    /// Its places and colours.
    pub fn stops(&self) -> &[(f32, Color)] {
        &self.0.stops.given
    }

    /// What lies beyond its ends.
    pub fn spread(&self) -> Spread {
        self.0.spread
    }

    /// The map from its course to the shape's own coordinates.
    pub fn transform(&self) -> [f64; 6] {
        self.0.transform
    }

    pub(crate) fn prepared(&self) -> &Stops {
        &self.0.stops
    }
}
