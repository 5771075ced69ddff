use std::ops::Range;

use super::{Band, Point, RowSet, Sector, Shift, Upright};
use crate::Shape;
use crate::simd::floor;

/// An ellipse in double precision, which keeps the visible part of a huge one accurate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Oval {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) rx: f64,
    pub(crate) ry: f64,
    /// The direction of the ellipse's own x axis.
    pub(crate) axis: Point,
    /// Half the width and half the height of the bounding box.
    pub(crate) half_width: f64,
    pub(crate) half_height: f64,
    /// The skew is `(rx² - ry²) sin cos`. The lowest point is `skew / half_height` right of the
    /// centre, and the rightmost point is `skew / half_width` below it.
    pub(crate) skew: f64,
}

impl Oval {
    /// A pixel that a curve lights or touches has its centre within this of it, along each axis.
    pub(crate) const PIXEL_REACH: f64 = 0.55;

    /// Up to this radius, the circle around a rotated ellipse is a good enough bound to save the
    /// sine.
    pub(crate) const ROUND_ENOUGH: f32 = 12.0;

    /// This is added to both radii. It sends ties outward, and avoids any division by a zero
    /// radius.
    pub(crate) const SWELL: f64 = 1e-7;

    #[inline(always)]
    pub(crate) fn new(shape: &Shape, shift: Shift) -> Self {
        let (Point { x, y }, axis) =
            (Point::centre(shape, shift), Point::at_angle(shape.angle.into()));
        Self::along([x, y, shape.rx.into(), shape.ry.into()], axis)
    }

    #[inline(always)]
    pub(crate) fn of_box(Upright { left, top, size }: Upright) -> Self {
        let (rx, ry) = (f64::from(size.width - 1) / 2.0, f64::from(size.height - 1) / 2.0);
        Self::along([f64::from(left) + rx, f64::from(top) + ry, rx, ry], Point { x: 1.0, y: 0.0 })
    }

    #[inline(always)]
    fn along([x, y, rx, ry]: [f64; 4], axis: Point) -> Self {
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

    /// Returns the ellipse with both radii longer by `offset`. [`offset_slack`] says how near that
    /// is to the true offset curve.
    #[inline(always)]
    pub(crate) fn grown(&self, offset: f64) -> Self {
        Self::along([self.x, self.y, self.rx + offset, self.ry + offset], self.axis)
    }

    /// Returns whether both radii of the shape were zero.
    #[inline(always)]
    pub(crate) fn is_point(&self) -> bool {
        self.rx.max(self.ry) == Self::SWELL
    }

    /// Returns the columns and the rows whose centres are within `reach` of the bounding box.
    #[inline(always)]
    pub(crate) fn bounds(&self, reach: f64) -> [Range<i32>; 2] {
        let around = |centre: f64, half: f64| -floor(half - centre)..floor(centre + half) + 1;
        [around(self.x, self.half_width + reach), around(self.y, self.half_height + reach)]
    }

    /// Returns where a ray from the centre meets the curve.
    #[inline(always)]
    pub(crate) fn meets(&self, ray: Point) -> Point {
        let (u, v) = (self.axis.dot(ray) * self.ry, self.axis.cross(ray) * self.rx);
        let length = self.rx * self.ry / (u * u + v * v).sqrt();
        Point { x: ray.x * length, y: ray.y * length }
    }

    /// Returns the columns and the rows within `margin` of a sector of the ellipse, after the
    /// ellipse is grown by `offset`.
    #[inline(always)]
    pub(crate) fn bounds_of(
        &self,
        sector: Option<&Sector>,
        offset: f64,
        margin: f64,
    ) -> [Range<i32>; 2] {
        let Some(sector) = sector else { return self.bounds(offset + margin) };
        // A similar ellipse at this scale holds the offset curve. The box of a pie is set by its
        // centre, its two corners, and those extreme points of the ellipse that lie in the sector.
        let scale = 1.0 + offset / self.rx.min(self.ry);
        let corners = sector.rays.map(|ray| self.meets(ray));
        let around = |centre: f64, half: f64, extreme: Point, [a, b]: [f64; 2]| {
            let reach = |sign: f64| {
                let has_extreme = sector.holds(Point { x: sign * extreme.x, y: sign * extreme.y });
                let corner = scale * (sign * a).max(sign * b).max(0.0);
                (corner + f64::from(u8::from(has_extreme)) * (half + offset)).min(half + offset)
                    + margin
            };
            -floor(reach(-1.0) - centre)..floor(centre + reach(1.0)) + 1
        };
        let (width, height) = (self.half_width, self.half_height);
        [
            around(self.x, width, Point { x: width * width, y: self.skew }, corners.map(|at| at.x)),
            around(
                self.y,
                height,
                Point { x: self.skew, y: height * height },
                corners.map(|at| at.y),
            ),
        ]
    }

    /// Returns the right end of the chord that is `dy` below the centre. The left end is
    /// `-chord_end(-dy)`.
    #[inline(always)]
    fn chord_end(&self, dy: f64) -> f64 {
        let height = self.half_height;
        let dy = dy.min(height).max(-height);
        (self.skew * dy + self.rx * self.ry * ((height - dy) * (height + dy)).sqrt())
            / (height * height)
    }

    /// Returns the band's rows that are within `reach` of the ellipse.
    #[inline(always)]
    fn rows(&self, band: &Band, reach: f64) -> RowSet {
        let [_, rows] = self.bounds(reach);
        band.rows_between(rows.start, rows.end)
    }

    /// Returns the rows and the columns that are within `reach` of the ellipse's part in a band.
    /// The columns may be off the canvas.
    #[inline(always)]
    pub(crate) fn footprint(&self, band: &Band, reach: f64) -> (RowSet, Range<i32>) {
        let top = f64::from(band.top) - reach - self.y;
        let bottom = f64::from(band.top + band.height - 1) + reach - self.y;
        let widest = self.skew / self.half_width;
        let left = self.x - self.chord_end(widest.min(-top).max(-bottom)) - reach;
        let right = self.x + self.chord_end(widest.max(top).min(bottom)) + reach;
        (self.rows(band, reach), -floor(-left)..floor(right) + 1)
    }

    /// Returns whether the whole band is inside the ellipse, and further than `depth` from the
    /// curve.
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

/// An ellipse by its principal axes, relative to a pixel near it. Small coordinates keep single
/// precision accurate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Local {
    /// The pixel that positions count from. It is the centre's pixel, or the nearest one in the
    /// canvas's zone.
    pub(crate) origin: [i32; 2],
    pub(crate) centre: Point,
    pub(crate) major: f64,
    pub(crate) minor: f64,
    /// The direction of the major axis.
    pub(crate) axis: Point,
}

impl Local {
    #[inline(always)]
    pub(crate) fn new(oval: &Oval, shift: Shift) -> Self {
        let origin = [shift.within_zone(0, floor(oval.x)), shift.within_zone(1, floor(oval.y))];
        Self {
            origin,
            centre: Point { x: oval.x - f64::from(origin[0]), y: oval.y - f64::from(origin[1]) },
            major: oval.rx.max(oval.ry),
            minor: oval.rx.min(oval.ry),
            axis: [oval.axis, oval.axis.perpendicular()][usize::from(oval.rx < oval.ry)],
        }
    }

    /// Returns the [`offset_slack`] of this ellipse.
    #[inline(always)]
    pub(crate) fn slack(&self, offset: f64) -> f64 {
        offset_slack(self.major as f32, self.minor as f32, offset as f32).into()
    }
}

/// Returns the most by which the curve at a signed `offset` from an ellipse with radii `a >= b`
/// strays from the [grown](Oval::grown) ellipse. An outer offset curve lies outside the grown
/// ellipse, and an inner one inside.
///
/// Along a normal, let the ellipse reach h, which is between b and a. The curve reaches h + o, and
/// the square of that exceeds the grown ellipse's by 2o (h - b)(a - h) / (a + b). Divided by h + o,
/// this is at most 2o g, with g = (√(a + o) - √(b + o))² / (a + b). So the two reaches differ by at
/// most |o| g inside. Outside it is at most o, and at most 2o g / (1 + √(1 - z)) <= o g (1 + z),
/// with z = 2o g / (b + o).
#[inline(always)]
fn offset_slack(a: f32, b: f32, offset: f32) -> f32 {
    // (√A + √B)² is at least A + 3B, which saves the roots.
    let divisor = (a + b) * ((a + offset) + 3.0 * (b + offset)) + f32::MIN_POSITIVE;
    let inside = offset.abs() * (a - b) * (a - b) / divisor;
    if offset < 0.0 { inside } else { (inside * (1.0 + 2.0 * inside / (b + offset))).min(offset) }
}
