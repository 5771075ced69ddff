//! From a shape to its box of whole pixels.

use ellipse_core::{Ellipse, Point, Rows};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f64x4, i32x4};

use crate::{Rule, Shape};

/// Everything that decides an upright ellipse's pixels, apart from where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    pub(crate) width: i32,
    pub(crate) height: i32,
    pub(crate) rule: Rule,
}

impl Size {
    /// The rows of this ellipse when its box starts at the origin.
    #[inline]
    pub(crate) fn rows(self) -> Rows {
        Ellipse::from_box(Point::new(0, 0), Point::new(self.width - 1, self.height - 1))
            .expect("the box of a valid shape is within the core's limits")
            .with_rule(self.rule)
            .rows()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Upright {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) size: Size,
}

impl Upright {
    /// The box of a valid shape, unless it is rotated by other than quarter turns.
    #[inline(always)]
    pub(crate) fn of<S: Simd>(simd: S, shape: &Shape, rule: Rule) -> Option<Self> {
        let Shape { x, y, mut rx, mut ry, angle, .. } = *shape;
        if angle != 0.0 {
            // Far cheaper than a remainder, and it settles nearly every rotated shape.
            if angle != angle.floor() || angle % 90.0 != 0.0 {
                return None;
            }
            if angle % 180.0 != 0.0 {
                (rx, ry) = (ry, rx);
            }
        }
        let is_whole = |length: f32| length == length.floor();
        let rule = match rule {
            Rule::Textbook if [x, y, rx, ry].into_iter().all(is_whole) => Rule::Textbook,
            _ => Rule::Exact,
        };
        let [first, last] = snap(
            f32x4::load_array(simd, [x, y, 0.0, 0.0]),
            f32x4::load_array(simd, [rx, ry, 0.0, 0.0]),
        );
        let ([left, top, ..], [right, bottom, ..]) = (*first, *last);
        Some(Self {
            left,
            top,
            size: Size { width: right - left + 1, height: bottom - top + 1, rule },
        })
    }
}

/// The sides at `centre - radius` and `centre + radius`, each at the nearest pixel with ties outward.
#[inline(always)]
pub(crate) fn snap<S: Simd>(centre: f32x4<S>, radius: f32x4<S>) -> [i32x4<S>; 2] {
    // In double precision, where the sums do not round.
    let (centre, reach) = (widen(centre), widen(radius) + 0.5);
    [to_columns((centre - reach).ceil()), to_columns((centre + reach).floor())]
}

#[inline(always)]
fn widen<S: Simd>(values: f32x4<S>) -> f64x4<S> {
    f64x4::load_array(values.simd, values.map(f64::from))
}

/// For whole numbers below 2²⁴, which single precision holds.
#[inline(always)]
pub(crate) fn to_columns<S: Simd>(values: f64x4<S>) -> i32x4<S> {
    let (low, high) = values.split();
    let narrow: f32x4<S> = low.narrow(high);
    narrow.to_int()
}
