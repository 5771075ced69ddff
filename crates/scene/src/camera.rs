//! From a scene's coordinates to pixels.

use std::fmt;

use ellipse_raster::{Color, MAX_LENGTH, Shape};

/// The size of a canvas in pixels. It displays as `WxH`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
}

impl Size {
    /// The canvas for a scene that has no size of its own.
    pub(crate) const DEFAULT: Self = Self::new(1280, 720);

    /// Creates a size of `width` by `height` pixels.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// How a scene is placed on a canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Framing {
    /// One unit of the scene is one pixel, and nothing is moved.
    Pixels,
    /// The scene's backdrop or SVG page fills the canvas. A table without a backdrop is shown
    /// whole.
    #[default]
    Page,
    /// Every ellipse of a table is in view, and so is its backdrop. An SVG shows its page.
    Whole,
}

/// A zoom and a shift that take a scene's coordinates to the pixels of a canvas. The default
/// changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Viewport", alias = "Transform")]
pub struct Camera {
    scale: f64,
    offset: [f64; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self { scale: 1.0, offset: [0.0; 2] }
    }
}

impl Camera {
    /// Returns the number of pixels in one unit of the scene.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Returns where a point of the scene lands on the canvas.
    #[inline]
    pub fn to_canvas(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x * self.scale + self.offset[0], y * self.scale + self.offset[1]]
    }

    /// Returns the point of the scene that is under a point of the canvas.
    #[inline]
    pub fn to_scene(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [(x - self.offset[0]) / self.scale, (y - self.offset[1]) / self.scale]
    }

    /// Moves the picture by a number of pixels.
    #[must_use]
    pub fn panned(self, [dx, dy]: [f64; 2]) -> Self {
        Self { offset: [self.offset[0] + dx, self.offset[1] + dy], ..self }
    }

    /// Magnifies the picture by a positive `factor`, keeping what is at `pivot` on the canvas there.
    #[must_use]
    pub fn zoomed(self, factor: f64, pivot: [f64; 2]) -> Self {
        let offset = [0, 1].map(|i| pivot[i] + (self.offset[i] - pivot[i]) * factor);
        Self { scale: self.scale * factor, offset }
    }

    /// Returns the camera that centres `bounds` on the canvas, and leaves `margin` of the canvas's
    /// shorter side free around it.
    pub(crate) fn fitting(bounds: Bounds, size: Size, margin: f64) -> Self {
        let canvas = [size.width, size.height].map(|side| f64::from(side.max(1)));
        let border = 2.0 * margin * canvas[0].min(canvas[1]);
        let [across, down] = [0, 1].map(|i| (canvas[i] - border) / (bounds.max[i] - bounds.min[i]));
        let scale = Some(across.min(down)).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        let offset =
            [0, 1].map(|i| (canvas[i] - 1.0) / 2.0 - scale * bounds.min[i].midpoint(bounds.max[i]));
        Self { scale, offset }
    }

    /// Takes a shape to the canvas. Its centre is given apart, in double precision.
    #[inline]
    pub(crate) fn project(&self, mut shape: Shape, centre: [f64; 2], strokes: Strokes) -> Shape {
        let scaled = |length: f32| (f64::from(length) * self.scale) as f32;
        [shape.x, shape.y] = self.to_canvas(centre).map(|at| at as f32);
        (shape.rx, shape.ry) = (scaled(shape.rx), scaled(shape.ry));
        if strokes.scale(&shape) {
            shape.stroke_width = scaled(shape.stroke_width);
        }
        // Zooming in sends most of a scene past the renderer's limits, far off the canvas.
        let distance = shape.x.abs().max(shape.y.abs());
        let reach = shape.rx.max(shape.ry) + shape.stroke_width;
        if distance > MAX_LENGTH && distance - reach > MAX_LENGTH / 4.0 {
            (shape.x, shape.y) = (-MAX_LENGTH, -MAX_LENGTH);
            (shape.fill, shape.stroke) = (Color::TRANSPARENT, Color::TRANSPARENT);
        }
        shape
    }
}

/// What zooming does to strokes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strokes {
    /// A stroke of the default width, 1, stays one pixel wide, because a file's units may be
    /// nothing like pixels.
    #[default]
    KeepHairlines,
    ScaleAll,
}

impl Strokes {
    #[inline]
    pub(crate) fn scale(self, shape: &Shape) -> bool {
        shape.stroke.a > 0 && (self == Self::ScaleAll || shape.stroke_width != 1.0)
    }
}

/// A rectangle of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) min: [f64; 2],
    pub(crate) max: [f64; 2],
}

impl Bounds {
    /// Returns the area of a picture's pixels, whose centres are at whole coordinates.
    pub(crate) fn of_page([width, height]: [f64; 2]) -> Self {
        Self { min: [-0.5; 2], max: [width - 0.5, height - 0.5] }
    }

    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        (0..2).all(|i| self.min[i] <= other.min[i] && other.max[i] <= self.max[i])
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|i| self.min[i].min(other.min[i])),
            max: [0, 1].map(|i| self.max[i].max(other.max[i])),
        }
    }
}
