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
        let [left, top, right, bottom] = snap(simd, [x, y, rx, ry]);
        Some(Self {
            left,
            top,
            size: Size { width: right - left + 1, height: bottom - top + 1, rule },
        })
    }
}

/// The left, top, right and bottom side of a box, each at the nearest pixel with ties outward.
#[inline(always)]
pub(crate) fn snap<S: Simd>(simd: S, [x, y, rx, ry]: [f32; 4]) -> [i32; 4] {
    // In double precision, where the sums do not round. Mirroring the first two sides makes
    // outward the same direction for all four.
    let centre = f64x4::load_array(simd, [x.into(), y.into(), x.into(), y.into()]);
    let radius = f64x4::load_array(simd, [rx.into(), ry.into(), rx.into(), ry.into()]);
    let outward = f64x4::load_array(simd, [-1.0, -1.0, 1.0, 1.0]);
    let (low, high) = ((centre * outward + radius + 0.5).floor() * outward).split();
    let sides: f32x4<S> = low.narrow(high);
    *sides.to_int::<i32x4<S>>()
}
