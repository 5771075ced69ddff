//! What the numbers of a table mean, where no known tool says so.

use crate::data::Geometry;

/// What the numbers of a table mean. The default is radii in pixels, and degrees clockwise.
///
/// A table that is recognised as another tool's takes only `pixel_size` and `y_up`.
///
/// ```
/// let mut settings = ellipse_scene::Settings::default();
/// settings.units.diameters = true;
/// settings.units.pixel_size = Some(0.25);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Units {
    /// Whether sizes are diameters instead of radii.
    pub diameters: bool,
    /// Whether angles are radians instead of degrees.
    pub radians: bool,
    /// Whether angles go anticlockwise on the screen.
    pub anticlockwise: bool,
    /// The x and y of the first pixel's centre, in pixels: 0, 0.5 or 1 for most tools.
    pub origin: Option<[f64; 2]>,
    /// The height of the picture in pixels, if y goes up from its bottom row. Angles go from x
    /// towards y, and so are then anticlockwise on the screen.
    pub y_up: Option<u32>,
    /// The side of a pixel in the table's units. It overrides a picture's calibration.
    pub pixel_size: Option<f64>,
}

impl Units {
    /// Returns only the units that describe the picture, and not the tool that measured it.
    pub(crate) fn of_picture(self) -> Self {
        Self { y_up: self.y_up, pixel_size: self.pixel_size, ..Self::default() }
    }

    /// Returns whether angles must be negated to go clockwise on the screen.
    #[inline]
    fn is_mirrored(&self) -> bool {
        self.anticlockwise || self.y_up.is_some()
    }

    #[inline]
    fn degrees(&self, angle: f64) -> f64 {
        if self.radians { angle.to_degrees() } else { angle }
    }

    #[inline(always)]
    pub(crate) fn to_pixels(self, Geometry { x, y, rx, ry, angle }: Geometry) -> Geometry {
        let (scale, [left, top]) =
            (self.pixel_size.map_or(1.0, f64::recip), self.origin.unwrap_or_default());
        let (size, angle) = (if self.diameters { scale / 2.0 } else { scale }, self.degrees(angle));
        let (x, y) = (x * scale - left, y * scale - top);
        let y = self.y_up.map_or(y, |height| f64::from(height) - 1.0 - y);
        Geometry {
            x,
            y,
            rx: rx * size,
            ry: ry * size,
            angle: if self.is_mirrored() { -angle } else { angle },
        }
    }

    /// Returns the factors and the shift that take x and y to pixels, if they are first multiplied
    /// by `factors`.
    pub(crate) fn axes(self, factors: [f64; 2]) -> [[f64; 2]; 2] {
        let Geometry { x, y, .. } =
            self.to_pixels(Geometry { x: 0.0, y: 0.0, rx: 0.0, ry: 0.0, angle: 0.0 });
        let scale = self.pixel_size.map_or(1.0, f64::recip);
        [
            [factors[0] * scale, factors[1] * if self.y_up.is_some() { -scale } else { scale }],
            [x, y],
        ]
    }

    /// Returns the start and the end of a sector, in degrees clockwise.
    #[inline]
    pub(crate) fn sector(&self, start: Option<f64>, end: Option<f64>) -> [f32; 2] {
        let (start, end) =
            (start.map_or(0.0, |at| self.degrees(at)), end.map_or(360.0, |at| self.degrees(at)));
        let ends =
            if self.is_mirrored() { [-end, -start] } else { [start, end] }.map(|at| at as f32);
        // Rounding must not turn a whole ellipse into a sliver. A turn in radians is often 6.283.
        let slack = if self.radians { 0.02 } else { 1e-9 };
        let is_turn = (end - start - 360.0).abs() < slack;
        if is_turn && ends[1] - ends[0] < 360.0 { [0.0, 360.0] } else { ends }
    }
}
