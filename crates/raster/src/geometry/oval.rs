use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::Upright;
use crate::Shape;
use crate::geometry::{Band, RowSet};

/// A position or direction, in pixels from an ellipse's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Point {
    pub(crate) const CENTRE: Self = Self { x: 0.0, y: 0.0 };

    /// The unit vector at an angle. Multiples of 45° come out exact, as pixels lie on their rays.
    #[inline(always)]
    pub(crate) fn at_angle(degrees: f64) -> Self {
        let degrees = if degrees.abs() <= 720.0 { degrees } else { degrees % 360.0 };
        let quarters = (degrees / 90.0 + 0.5).floor();
        let rest = degrees - 90.0 * quarters;
        let (sin, cos) = if rest == 0.0 {
            (0.0, 1.0)
        } else if rest == -45.0 {
            (-FRAC_1_SQRT_2, FRAC_1_SQRT_2)
        } else {
            rest.to_radians().sin_cos()
        };
        let (x, y) =
            [(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)][(quarters as i32 & 3) as usize];
        Self { x, y }
    }

    /// Positive if `other` is less than half a turn clockwise from `self`.
    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }
}

/// An ellipse in double precision, which keeps the visible part of a huge one accurate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oval {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) rx: f64,
    pub(crate) ry: f64,
    /// The direction of its own x axis.
    pub(crate) axis: Point,
    /// Half the sides of the box around it.
    pub(crate) half_width: f64,
    pub(crate) half_height: f64,
    /// `(rx² - ry²) sin cos`. The lowest point is `skew / half_height` right of the centre, and the
    /// rightmost is `skew / half_width` below it.
    pub(crate) skew: f64,
}

impl Oval {
    /// A pixel that a curve lights or touches has its centre within this of it, along each axis.
    pub(crate) const PIXEL_REACH: f64 = 0.55;

    /// Added to the radii. It sends ties outward, and leaves no division by a zero radius.
    const SWELL: f64 = 1e-7;

    #[inline(always)]
    pub(crate) fn new(shape: &Shape) -> Self {
        let axis = Point::at_angle(shape.angle.into());
        Self::turned([shape.x.into(), shape.y.into(), shape.rx.into(), shape.ry.into()], axis)
    }

    #[inline(always)]
    pub(crate) fn of_box(Upright { left, top, size }: Upright) -> Self {
        let (rx, ry) = (f64::from(size.width - 1) / 2.0, f64::from(size.height - 1) / 2.0);
        Self::turned([f64::from(left) + rx, f64::from(top) + ry, rx, ry], Point { x: 1.0, y: 0.0 })
    }

    #[inline(always)]
    fn turned([x, y, rx, ry]: [f64; 4], axis: Point) -> Self {
        let (rx, ry) = (rx + Self::SWELL, ry + Self::SWELL);
        let length = |a: f64, b: f64| (a * a + b * b).sqrt();
        let (half_width, half_height) =
            (length(rx * axis.x, ry * axis.y), length(rx * axis.y, ry * axis.x));
        Self {
            x,
            y,
            rx,
            ry,
            axis,
            half_width,
            half_height,
            skew: (rx * rx - ry * ry) * axis.x * axis.y,
        }
    }

    /// The longer radius, the shorter one, and the direction of the longer.
    #[inline(always)]
    pub(crate) fn principal(&self) -> (f64, f64, Point) {
        if self.rx >= self.ry {
            (self.rx, self.ry, self.axis)
        } else {
            (self.ry, self.rx, Point { x: -self.axis.y, y: self.axis.x })
        }
    }

    /// The right end of the chord `dy` below the centre. The left end is `-chord_end(-dy)`.
    #[inline(always)]
    fn chord_end(&self, dy: f64) -> f64 {
        let height = self.half_height;
        let dy = dy.min(height).max(-height);
        (self.skew * dy + self.rx * self.ry * ((height - dy) * (height + dy)).sqrt())
            / (height * height)
    }

    /// The band's rows within `reach` of the ellipse.
    #[inline(always)]
    pub(crate) fn rows(&self, band: &Band, reach: f64) -> RowSet {
        let reach = self.half_height + reach;
        band.rows_between((self.y - reach).ceil() as i32, (self.y + reach).floor() as i32 + 1)
    }

    /// The band's rows, and the columns on or off the canvas, that come within `reach` of it there.
    #[inline(always)]
    pub(crate) fn footprint(&self, band: &Band, reach: f64) -> (RowSet, Range<i32>) {
        let top = f64::from(band.top) - reach - self.y;
        let bottom = f64::from(band.top + band.height - 1) + reach - self.y;
        let widest = self.skew / self.half_width;
        let left = self.x - self.chord_end(widest.min(-top).max(-bottom)) - reach;
        let right = self.x + self.chord_end(widest.max(top).min(bottom)) + reach;
        (self.rows(band, reach), left.ceil() as i32..right.floor() as i32 + 1)
    }

    /// Whether the whole band is inside the ellipse, and further than `depth` from the curve.
    #[inline(always)]
    pub(crate) fn swallows(&self, band: &Band, depth: f64) -> bool {
        let scale = 1.0 - depth / self.rx.min(self.ry);
        let holds = |x: i32, y: i32| {
            let offset = Point { x: f64::from(x) - self.x, y: f64::from(y) - self.y };
            let (u, v) = (self.axis.dot(offset) / self.rx, self.axis.cross(offset) / self.ry);
            u * u + v * v < scale * scale
        };
        let (right, bottom) = (band.width - 1, band.top + band.height - 1);
        2.0 * self.half_width > f64::from(right)
            && scale > 0.0
            && holds(0, band.top)
            && holds(right, band.top)
            && holds(0, bottom)
            && holds(right, bottom)
    }
}
