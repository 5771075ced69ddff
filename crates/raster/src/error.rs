use std::fmt;

use crate::{
    MAX_CANVAS_PIXELS, MAX_CANVAS_SIDE, MAX_DASH_LENGTHS, MAX_LENGTH, MAX_SHAPES, SimdLevel,
};

/// The reason why a canvas could not be made or drawn on. No pixel has changed after any of these,
/// except [`Stopped`](Self::Stopped).
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shape is not valid. This is the first such shape in the slice.
    #[error("shape {index}: {cause}")]
    InvalidShape {
        /// The shape's index in the slice.
        index: usize,
        /// What is wrong with the shape.
        cause: ShapeError,
    },
    /// The slice has this many shapes, which is more than [`MAX_SHAPES`].
    #[error("{0} shapes are more than the limit of {MAX_SHAPES}")]
    TooManyShapes(usize),
    /// There is not enough memory to sort this many shapes into bands.
    #[error("out of memory for {0} shapes")]
    OutOfMemory(usize),
    /// The canvas is past [`MAX_CANVAS_SIDE`] or [`MAX_CANVAS_PIXELS`].
    #[error(
        "a canvas of {width}x{height} is past the limit of {MAX_CANVAS_SIDE} pixels a side \
         and {MAX_CANVAS_PIXELS} in all"
    )]
    CanvasTooLarge {
        /// The width that was asked for, in pixels.
        width: u32,
        /// The height that was asked for, in pixels.
        height: u32,
    },
    /// The stride is shorter than a row, so rows would overlap.
    #[error("a stride of {stride} bytes is shorter than a row of {row} bytes")]
    StrideTooShort {
        /// The bytes from one row to the next.
        stride: usize,
        /// The bytes in a row.
        row: usize,
    },
    /// The buffer ends before the last pixel.
    #[error("the buffer has {len} bytes, but the canvas needs {needed}")]
    BufferTooShort {
        /// The number of bytes in the buffer.
        len: usize,
        /// The number of bytes up to the end of the last row.
        needed: usize,
    },
    /// This processor lacks the instructions of the level that was asked for.
    #[error("this processor does not support the SIMD level {0}")]
    UnsupportedSimd(SimdLevel),
    /// A canvas's offset is past [`MAX_LENGTH`].
    #[error("an offset of {0:?} is past the limit of {MAX_LENGTH}")]
    OffsetTooLarge([i32; 2]),
    /// A batch's dash scale is not a positive number.
    #[error("the dash scale is {0}, but must be finite and more than 0")]
    DashScale(f64),
    /// A batch's weight is NaN or infinite.
    #[error("weight {index} is {weight}, which is not a finite number")]
    Weight {
        /// The weight's index in the slice.
        index: usize,
        /// The weight that was given.
        weight: f32,
    },
    /// Gaussians were to be drawn on a canvas of this format, and need one of density.
    #[error("Gaussians need a canvas of density, and not of {0:?}")]
    NotDensity(crate::PixelFormat),
    /// One of a batch's exact alphas is not from 0 to 1.
    #[error("alpha {index} is {alpha}, but must be from 0 to 1")]
    Alpha {
        /// The index in the slice.
        index: usize,
        /// The alpha that was given.
        alpha: f32,
    },
    /// A [stop](crate::Stop) was requested. The canvas may be partly drawn.
    #[error("drawing was stopped")]
    Stopped,
}

/// Why a gradient or a dash pattern cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FinishError {
    /// A gradient has no stop.
    #[error("a gradient needs at least one stop")]
    NoStops,
    /// A stop is not between the one before it and 1.
    #[error("stop {index} is at {place}, but stops must rise from 0 to 1")]
    StopOutOfOrder {
        /// The stop's index in the slice.
        index: usize,
        /// The stop's position on the gradient.
        place: f32,
    },
    /// A gradient's course has no length, or a number that is too large or not finite.
    #[error("a gradient's length or radius must be from 1e-12 to 1e12, and its points within 1e12")]
    BadCourse,
    /// A gradient's first circle is not within its second.
    #[error("a gradient's focus must lie within its circle, with a radius of 0 or more")]
    FocusOutside,
    /// A gradient's transform has no inverse, or a number that is too large or not finite.
    #[error("a gradient's transform must have an inverse, and both must stay within 1e12")]
    BadTransform,
    /// A dash's length is negative or not finite.
    #[error("a dash length is {0}, but must be finite and not negative")]
    DashLength(f32),
    /// A dash's offset is not finite.
    #[error("a dash offset is {0}, which is not a finite number")]
    DashOffset(f32),
    /// No length of a dash pattern is above zero.
    #[error("a dash pattern needs a length above 0")]
    EmptyDash,
    /// A dash pattern has this many lengths, which is more than [`MAX_DASH_LENGTHS`].
    #[error("a dash pattern of {0} lengths is past the limit of {MAX_DASH_LENGTHS}")]
    TooManyDashLengths(usize),
}

/// Why a shape is not valid.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A value is NaN or infinite.
    #[error("{0} is {1}, which is not a finite number")]
    NotFinite(Field, f32),
    /// A radius or the stroke width is below zero.
    #[error("{0} is {1}, but must not be negative")]
    Negative(Field, f32),
    /// A length or coordinate is past [`MAX_LENGTH`].
    #[error("{0} is {1}, which is past the limit of {MAX_LENGTH}")]
    TooLarge(Field, f32),
    /// The sum of distances is less than the distance between the foci, so no ellipse has it.
    #[error("the sum of distances, {sum}, is less than the {gap} between the foci")]
    FociTooFarApart {
        /// The sum that was given.
        sum: f32,
        /// The distance between the foci.
        gap: f32,
    },
    /// The matrix is not symmetric and positive semidefinite.
    #[error("{0:?} is not a covariance matrix: it must be symmetric, with no negative eigenvalue")]
    NotCovariance([[f32; 2]; 2]),
}

/// One of a [`Shape`](crate::Shape)'s numbers. It displays as the field's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// The centre's column, [`Shape::x`](crate::Shape::x).
    X,
    /// The centre's row, [`Shape::y`](crate::Shape::y).
    Y,
    /// The first radius, [`Shape::rx`](crate::Shape::rx).
    Rx,
    /// The second radius, [`Shape::ry`](crate::Shape::ry).
    Ry,
    /// The rotation, [`Shape::angle`](crate::Shape::angle).
    Angle,
    /// The width of the stroke, [`Shape::stroke_width`](crate::Shape::stroke_width).
    StrokeWidth,
    /// The start of the sector, [`Shape::start`](crate::Shape::start).
    Start,
    /// The end of the sector, [`Shape::end`](crate::Shape::end).
    End,
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Rx => "rx",
            Self::Ry => "ry",
            Self::Angle => "angle",
            Self::StrokeWidth => "stroke_width",
            Self::Start => "start",
            Self::End => "end",
        })
    }
}
