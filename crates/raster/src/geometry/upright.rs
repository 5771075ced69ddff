//! From a shape to its box of whole pixels.

use ellipse_core::{Ellipse, Point};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f64x4, i32x4};

use super::Shift;
use crate::{Rule, Shape};

/// Everything that decides an upright ellipse's pixels, apart from where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    pub(crate) width: i32,
    pub(crate) height: i32,
    pub(crate) rule: Rule,
}

impl Size {
    /// Returns the core's ellipse of this size, with its box at the origin.
    #[inline]
    pub(crate) fn ellipse(self) -> Ellipse {
        Ellipse::from_box(Point::new(0, 0), Point::new(self.width - 1, self.height - 1))
            .expect("the box of a valid shape is within the core's limits")
            .with_rule(self.rule)
    }

    /// Returns where the walk changes from region 1 to region 2, if the textbook rule applies.
    #[inline(always)]
    pub(crate) fn textbook_turn(self) -> Option<Point> {
        if self.rule == Rule::Exact { None } else { self.ellipse().textbook_turn() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Upright {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) size: Size,
}

impl Upright {
    #[inline(always)]
    pub(crate) fn pixel([left, top]: [i32; 2]) -> Self {
        Self { left, top, size: Size { width: 1, height: 1, rule: Rule::Exact } }
    }

    /// Returns the left, top, right and bottom pixel.
    #[inline(always)]
    pub(crate) fn sides(self) -> [i32; 4] {
        [self.left, self.top, self.left + self.size.width - 1, self.top + self.size.height - 1]
    }

    /// Returns whether snapping or the textbook rule has moved the pixels off the shape's true
    /// curve.
    #[inline(always)]
    pub(crate) fn has_moved_from(self, shape: &Shape, Shift([x, y]): Shift) -> bool {
        let Self { left, top, size: Size { width, height, rule } } = self;
        let [rx, ry] = [width, height].map(|side| (side - 1) as f32 / 2.0);
        let is_same = [(left + x) as f32 + rx, (top + y) as f32 + ry] == [shape.x, shape.y]
            && [rx.min(ry), rx.max(ry)] == [shape.rx.min(shape.ry), shape.rx.max(shape.ry)];
        rule != Rule::Exact || !is_same
    }

    /// Returns the snapped box of a valid shape, unless it is rotated by other than quarter turns.
    #[inline(always)]
    pub(crate) fn of<S: Simd>(simd: S, shape: &Shape, rule: Rule, shift: Shift) -> Option<Self> {
        let Shape { x, y, mut rx, mut ry, angle, .. } = *shape;
        if angle != 0.0 {
            // Use whole numbers, because a float's remainder takes longer than all the pixels of a
            // dot.
            let angle = if angle.abs() < i32::MAX as f32 { angle } else { angle % 180.0 };
            if (angle as i32 / 90 * 90) as f64 != f64::from(angle) {
                return None;
            }
            if angle as i32 % 180 != 0 {
                (rx, ry) = (ry, rx);
            }
        }
        let is_whole = |length: f32| length == length.floor();
        let rule = match rule {
            Rule::Textbook if [x, y, rx, ry].into_iter().all(is_whole) => Rule::Textbook,
            _ => Rule::Exact,
        };
        let [first, last] = snap(
            widen(f32x4::load_array(simd, [x, y, 0.0, 0.0])),
            widen(f32x4::load_array(simd, [rx, ry, 0.0, 0.0])),
        );
        let ([left, top, ..], [right, bottom, ..]) = (*to_columns(first), *to_columns(last));
        Some(Self {
            left: left - shift.0[0],
            top: top - shift.0[1],
            size: Size { width: right - left + 1, height: bottom - top + 1, rule },
        })
    }
}

/// Returns the pixels nearest `centre - radius` and `centre + radius`, with ties going outward.
#[inline(always)]
pub(crate) fn snap<S: Simd, F: SimdFloat<S, Element = f64>>(centre: F, radius: F) -> [F; 2] {
    // In double precision these sums of singles do not round.
    let reach = radius + 0.5;
    [(centre - reach).ceil(), (centre + reach).floor()]
}

#[inline(always)]
fn widen<S: Simd>(values: f32x4<S>) -> f64x4<S> {
    f64x4::load_array(values.simd, values.map(f64::from))
}

/// Converts whole numbers below 2²⁴, which single precision holds exactly.
#[inline(always)]
fn to_columns<S: Simd>(values: f64x4<S>) -> i32x4<S> {
    let (low, high) = values.split();
    let narrow: f32x4<S> = low.narrow(high);
    narrow.to_int()
}
