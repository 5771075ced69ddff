//! Which layers have a stamp, and the number that names it.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use crate::geometry::{Group, Layer, Shift, Size, Upright};
use crate::simd::float;
use crate::{Rule, Shape};

/// The longest side of a box that has a stamp, which is five masks to a row. Wider rows are faster
/// as runs.
pub(crate) const STAMP_SIDE: i32 = 40;

/// A thick stroke's half width is rounded up to this many steps in a pixel, which is within the
/// 0.1 px that its rule allows.
const STEPS_PER_PIXEL: i32 = 16;
/// The range of half widths that have a stamp, in steps. It goes from just over half a pixel to two
/// pixels.
const THINNEST: i32 = STEPS_PER_PIXEL / 2 + 1;
const THICKEST: i32 = 2 * STEPS_PER_PIXEL;

/// What a stamp shows. Each style has a *plane* of stamps, with one for every size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Thin(Layer, Rule),
    /// A stroke of this half width. Its ellipse is inside the box by the whole pixels of that half
    /// width.
    Thick(f32),
}

const THIN_PLANES: i32 = 4;
const PLANES: i32 = THIN_PLANES + THICKEST - THINNEST + 1;
const SIDE_BITS: u32 = 6;
const INDEX_SHIFT: u32 = 2 * SIDE_BITS;

/// | Bits     | Hold                                                                   |
/// |----------|------------------------------------------------------------------------|
/// | 0 to 5   | The width of its box                                                   |
/// | 6 to 11  | The height                                                             |
/// | 12 and up | Its index: `(plane · STAMP_SIDE + height - 1) · STAMP_SIDE + width - 1` |
///
/// An id is therefore linear in its width, height and plane, so binning can compute many in one
/// vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StampId(pub(crate) u32);

impl StampId {
    pub(super) const COUNT: usize = (PLANES * STAMP_SIDE * STAMP_SIDE) as usize;
    pub(crate) const BITS: u32 = INDEX_SHIFT + Self::COUNT.next_power_of_two().ilog2();

    /// The id of a single filled pixel, and what is added to it for each further column, row and
    /// plane. The first two planes are the fills and the outlines of the exact rule.
    const FIRST: i32 = 1 + (1 << SIDE_BITS);
    const PER_COLUMN: i32 = 1 + (1 << INDEX_SHIFT);
    const PER_ROW: i32 = (1 << SIDE_BITS) + (STAMP_SIDE << INDEX_SHIFT);
    const PER_PLANE: i32 = (STAMP_SIDE * STAMP_SIDE) << INDEX_SHIFT;

    /// Returns the stamp of a crisp layer, if it has one, and the box that the stamp takes up.
    #[inline(always)]
    pub(crate) fn of(
        shape: &Shape,
        layer: Layer,
        upright: Upright,
        shift: Shift,
    ) -> Option<(Self, Upright)> {
        let Upright { left, top, size } = upright;
        let (mut plane, mut margin) =
            (2 * i32::from(size.rule == Rule::Textbook) + layer as i32, 0);
        if layer.is_thick(shape) {
            let steps = layer.half_width(shape) * STEPS_PER_PIXEL as f32;
            // A thick stroke follows the true curve, so it only has a stamp if snapping has not
            // moved the box.
            if steps > THICKEST as f32
                || layer == Layer::Body
                || upright.has_moved_from(shape, shift)
            {
                return None;
            }
            let steps = steps as i32 + i32::from((steps as i32 as f32) < steps);
            (plane, margin) = (THIN_PLANES + steps - THINNEST, steps / STEPS_PER_PIXEL);
        }
        let (width, height) = (size.width + 2 * margin, size.height + 2 * margin);
        if width.max(height) > STAMP_SIDE || !shape.is_whole() {
            return None;
        }
        let id = Self::FIRST
            + (width - 1) * Self::PER_COLUMN
            + (height - 1) * Self::PER_ROW
            + plane * Self::PER_PLANE;
        Some((
            Self(id as u32),
            Upright {
                left: left - margin,
                top: top - margin,
                size: Size { width, height, ..size },
            },
        ))
    }

    /// Returns the lanes that [`of_group`](Self::of_group) may find a stamp for. It is a quick
    /// test, which leaves out quarter turns and the largest stamps.
    #[inline(always)]
    pub(crate) fn may_suit<S: Simd>(group: &Group<S>, half_width: f32x16<S>) -> mask32x16<S> {
        let is_thin = half_width.simd_le(0.5);
        let reach = is_thin.select(group.major_radius(), group.major_radius() + half_width);
        group.angle.simd_eq(0.0)
            & group.is_whole()
            & reach.simd_le((STAMP_SIDE / 2 - 1) as f32)
            & half_width.simd_le(THICKEST as f32 / STEPS_PER_PIXEL as f32)
    }

    /// Does the work of [`of`](Self::of) under the exact rule, for the lanes that
    /// [may suit](Self::may_suit). Returns the lanes that have a stamp, the ids, and the left, top,
    /// right and bottom pixel of each stamp.
    #[inline(always)]
    pub(crate) fn of_group<S: Simd>(
        group: &Group<S>,
        (half_width, is_stroke): (f32x16<S>, mask32x16<S>),
        Shift([shift_x, shift_y]): Shift,
    ) -> (mask32x16<S>, i32x16<S>, [i32x16<S>; 4]) {
        let [mut left, mut top, mut right, mut bottom] = group.snapped();
        let (mut planes, mut has_stamp) = (is_stroke.to_vector() & 1, half_width.simd_le(0.5));
        if !has_stamp.all_true() {
            let (is_thick, mut has_stayed) = (!has_stamp, is_stroke);
            for (first, last, centre, radius) in
                [(left, right, group.x, group.rx), (top, bottom, group.y, group.ry)]
            {
                let snapped = float(last - first) * 0.5;
                has_stayed &= snapped.simd_eq(radius) & (float(first) + snapped).simd_eq(centre);
            }
            let steps: i32x16<S> = (half_width * STEPS_PER_PIXEL as f32).ceil().to_int();
            let margin = steps >> STEPS_PER_PIXEL.ilog2() & is_thick.to_vector();
            [left, top, right, bottom] =
                [left - margin, top - margin, right + margin, bottom + margin];
            planes = is_thick.select(steps + (THIN_PLANES - THINNEST), planes);
            has_stamp |= has_stayed;
        }
        let sides = [left - shift_x, top - shift_y, right - shift_x, bottom - shift_y];
        (has_stamp, Self::of_boxes(sides, planes), sides)
    }

    /// Returns the ids of the stamps that fill boxes. The plane is 0 for a fill and 1 for an
    /// outline.
    #[inline(always)]
    pub(crate) fn of_boxes<S: Simd>(
        [left, top, right, bottom]: [i32x16<S>; 4],
        planes: i32x16<S>,
    ) -> i32x16<S> {
        (right - left) * Self::PER_COLUMN
            + (bottom - top) * Self::PER_ROW
            + planes * Self::PER_PLANE
            + Self::FIRST
    }

    #[inline(always)]
    pub(super) fn width(self) -> u32 {
        self.0 % (1 << SIDE_BITS)
    }

    pub(super) fn height(self) -> u32 {
        (self.0 >> SIDE_BITS) % (1 << SIDE_BITS)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize >> INDEX_SHIFT
    }

    /// Returns whether the stamp is an outline under the exact rule.
    #[inline(always)]
    pub(super) fn is_exact_outline(self) -> bool {
        (Self::PER_PLANE..2 * Self::PER_PLANE).contains(&(self.0 as i32))
    }

    pub(super) fn style(self) -> Style {
        match self.0 as i32 / Self::PER_PLANE {
            plane @ ..THIN_PLANES => Style::Thin(
                Layer::ALL[plane as usize % 2],
                [Rule::Exact, Rule::Textbook][plane as usize / 2],
            ),
            plane => Style::Thick((plane - THIN_PLANES + THINNEST) as f32 / STEPS_PER_PIXEL as f32),
        }
    }
}
