//! Pies and arcs: the wedge between two rays from the centre.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i32x8};

use super::{Point, Shift, Spans};
use crate::Shape;
use crate::simd::PerRow;

/// A sector as a convex wedge. A sector of more than half a turn is stored as the wedge that it
/// leaves out.
#[derive(Clone, Copy)]
pub(crate) struct Sector {
    /// The wedge goes clockwise from the first to the second, through half a turn at most.
    pub(crate) rays: [Point; 2],
    /// The angles of the rays in degrees from the ellipse's own x axis, in `0..360`.
    degrees: [f64; 2],
    /// Whether the wedge is what the sector leaves out.
    pub(crate) is_gap: bool,
}

impl Sector {
    /// Returns the shape's sector, or `None` for a whole ellipse.
    #[inline(always)]
    pub(crate) fn of(shape: &Shape) -> Option<Self> {
        if shape.is_whole() { None } else { Some(Self::new(shape)) }
    }

    #[inline(always)]
    fn new(shape: &Shape) -> Self {
        let (angle, start, end) =
            (within_turn(shape.angle), within_turn(shape.start), within_turn(shape.end));
        let is_gap = end - start + f64::from(u8::from(end < start)) * 360.0 > 180.0;
        let degrees = [[start, end][usize::from(is_gap)], [end, start][usize::from(is_gap)]];
        Self {
            rays: [Point::at_angle(angle + degrees[0]), Point::at_angle(angle + degrees[1])],
            degrees,
            is_gap,
        }
    }

    /// Returns whether a direction lies in the sector. Exactly on a ray, the answer may be either.
    #[inline(always)]
    pub(crate) fn holds(&self, direction: Point) -> bool {
        let [first, second] = self.rays;
        ((first.cross(direction) > 0.0) & (second.cross(direction) < 0.0)) != self.is_gap
    }

    /// Returns whether both rays are the same, so that nothing is drawn.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.degrees[0] == self.degrees[1]
    }
}

#[inline(always)]
fn within_turn(degrees: f32) -> f64 {
    let degrees = f64::from(degrees);
    // Avoid the remainder where possible, because it takes longer than all the pixels of a small
    // pie.
    if (0.0..720.0).contains(&degrees) {
        degrees - f64::from(u8::from(degrees >= 360.0)) * 360.0
    } else {
        degrees.rem_euclid(360.0) % 360.0
    }
}

/// The pixels whose centres are in a sector's wedge.
///
/// Each ray splits the pixels in the same way whether a sector starts or ends there, so
/// neighbouring slices tile.
pub(crate) struct Wedge {
    centre: Point,
    halves: [HalfTurn; 2],
    pub(crate) is_gap: bool,
}

/// The pixels from a ray, clockwise, to just before its opposite.
struct HalfTurn {
    /// The number of columns that the ray's line moves for each row.
    slope: f64,
    lies_left: bool,
    /// Whether a pixel that is exactly on the line belongs to it: above the centre, at the centre,
    /// and below it.
    holds_tie: [bool; 3],
}

impl HalfTurn {
    #[inline(always)]
    fn new(ray: Point, degrees: f64) -> Self {
        /// With this slope, the half turn of a horizontal ray has all rows on one side and none on
        /// the other.
        const LEVEL: f64 = -1e300;
        // The centre counts as lying on the ellipse's own x axis.
        let holds_centre = (degrees == 0.0) | (degrees > 180.0);
        Self {
            slope: if ray.y == 0.0 { LEVEL } else { ray.x / ray.y },
            lies_left: (ray.y > 0.0) | ((ray.y == 0.0) & (ray.x < 0.0)),
            holds_tie: [ray.y < 0.0, holds_centre, ray.y > 0.0],
        }
    }

    /// Returns the first column right of the line, in the rows that are `dy` below the centre.
    #[inline(always)]
    fn cut<S: Simd>(&self, x: f64, dy: f64x8<S>) -> i32x8<S> {
        /// This column is off every canvas, but still converts to an integer.
        const LIMIT: f64 = 1e6;
        /// Moves the line off a pixel that is exactly on it: one step of `floor_to_int`'s grid.
        const NUDGE: f64 = 1.0 / (1 << 27) as f64;
        let [above, on, below] =
            self.holds_tie.map(|holds| f64::from(u8::from(holds == self.lies_left)) * NUDGE);
        let nudge = dy.simd_lt(0.0).select(
            f64x8::splat(dy.simd, above),
            dy.simd_gt(0.0).select(f64x8::splat(dy.simd, below), f64x8::splat(dy.simd, on)),
        );
        ((dy * self.slope + x).max(-LIMIT).min(LIMIT) + nudge).ceil_to_int()
    }
}

impl Wedge {
    #[inline(always)]
    pub(crate) fn of(shape: &Shape, shift: Shift) -> Option<Self> {
        let Sector { rays, degrees, is_gap } = Sector::of(shape)?;
        let halves = [HalfTurn::new(rays[0], degrees[0]), HalfTurn::new(rays[1], degrees[1])];
        Some(Self { centre: Point::centre(shape, shift), halves, is_gap })
    }

    /// Returns the wedge's pixels in the canvas rows `y`.
    #[inline(always)]
    pub(crate) fn spans<S: Simd>(&self, y: i32x8<S>) -> Spans<S> {
        let ([first, second], dy) = (&self.halves, f64x8::from_ints(y) - self.centre.y);
        Spans::beside(first.cut(self.centre.x, dy), first.lies_left)
            .intersection(Spans::beside(second.cut(self.centre.x, dy), !second.lies_left))
    }
}
