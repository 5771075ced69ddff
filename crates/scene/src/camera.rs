//! From a scene's coordinates to pixels.

use std::fmt;

use ellipse_raster::{Shape, View};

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

    /// Magnifies the picture by a positive `factor`, keeping what is at `pivot` on the canvas
    /// there.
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

    /// Returns the camera as the renderer takes it.
    #[inline]
    pub(crate) fn view(&self, strokes: Strokes) -> View {
        let view = View::new(self.scale, self.offset);
        if let Strokes::Keep(width) = strokes { view.with_fixed_stroke(width) } else { view }
    }

    /// Returns the part of the scene that is within `margin` pixels of a rectangle of the canvas.
    pub(crate) fn region(&self, corners: [[f64; 2]; 2], margin: f64) -> Bounds {
        let min = self.to_scene(corners[0].map(|at| at - margin));
        Bounds { min, max: self.to_scene(corners[1].map(|at| at + margin)) }
    }
}

/// What zooming does to strokes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Strokes {
    /// A stroke of this width stays that many pixels wide, because a file's units may be nothing
    /// like pixels. It is the width of the rows that have none.
    Keep(f32),
    ScaleAll,
}

impl Default for Strokes {
    fn default() -> Self {
        Self::Keep(1.0)
    }
}

impl Strokes {
    #[inline]
    pub(crate) fn scale(self, shape: &Shape) -> bool {
        shape.stroke.a > 0 && self != Self::Keep(shape.stroke_width)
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

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        (0..2).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|i| self.min[i].min(other.min[i])),
            max: [0, 1].map(|i| self.max[i].max(other.max[i])),
        }
    }
}

/// A closed outline in the scene, whose edges are sorted into bands so that a point tests only a
/// few.
pub(crate) struct Polygon {
    top: f64,
    bands_per_unit: f64,
    bands: Vec<Vec<[[f64; 2]; 2]>>,
}

impl Polygon {
    pub(crate) fn new(corners: &[[f64; 2]]) -> Self {
        let ends = |[top, bottom]: [f64; 2], &[_, y]: &[f64; 2]| [top.min(y), bottom.max(y)];
        let ([top, bottom], count) =
            (corners.iter().fold([f64::MAX, f64::MIN], ends), corners.len().min(256));
        let mut polygon = Self {
            top,
            bands_per_unit: count as f64 / (bottom - top),
            bands: vec![Vec::new(); count + 1],
        };
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [first, last] = [from[1].min(to[1]), from[1].max(to[1])].map(|y| polygon.band(y));
            (first..=last).for_each(|band| polygon.bands[band].push([from, to]));
        }
        polygon
    }

    fn band(&self, y: f64) -> usize {
        (((y - self.top) * self.bands_per_unit) as usize).min(self.bands.len() - 1)
    }

    /// Returns whether the outline winds around a point, so a lasso may overlap itself.
    pub(crate) fn contains(&self, [x, y]: [f64; 2]) -> bool {
        let winding = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| {
            let direction = i32::from(y1 > y) - i32::from(y0 > y);
            let side = (x1 - x0) * (y - y0) - (x - x0) * (y1 - y0);
            direction * i32::from(f64::from(direction) * side > 0.0)
        };
        self.bands[self.band(y)].iter().map(winding).sum::<i32>() != 0
    }
}
