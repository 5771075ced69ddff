//! Sixteen shapes with one shape in each vector lane.
//!
//! A small shape takes longer to set up than to draw. In a group, one instruction does the same
//! step of the set-up for all sixteen.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16, i32x16, mask32x16, u32x16, u64x8};

use super::{Shift, snap};
use crate::color::Packed;
use crate::simd::{Lanes, PerRow, float};
use crate::{MAX_LENGTH, Shape};

/// The number of shapes in a group. It fills an AVX-512 vector. With narrower vectors it gives each
/// step several independent instructions, which hides their latency.
pub(crate) const GROUP: usize = 16;

/// The largest angle in degrees from which single precision takes quarter turns without rounding.
pub(crate) const MAX_GROUP_ANGLE: f32 = 1e6;

/// No strategy lights a pixel that is farther than this from the box around a layer. It also has
/// room for the rounding of the largest coordinates.
const FARTHEST_PIXEL: f32 = 4.0;

/// The numbers of sixteen shapes. Each field is the [`Shape`] field of the same name.
#[derive(Clone, Copy)]
pub(crate) struct Group<S: Simd> {
    pub(crate) x: f32x16<S>,
    pub(crate) y: f32x16<S>,
    pub(crate) rx: f32x16<S>,
    pub(crate) ry: f32x16<S>,
    pub(crate) angle: f32x16<S>,
    pub(crate) stroke_width: f32x16<S>,
    pub(crate) start: f32x16<S>,
    pub(crate) end: f32x16<S>,
}

impl<S: Simd> Group<S> {
    /// Returns the shapes of a group, with the last repeated if there are fewer than sixteen. It
    /// also asks for those that follow them in memory, because the processor does not prefetch
    /// across pages by itself.
    #[inline(always)]
    pub(crate) fn members<L: Lanes<Math = S>>(lanes: L, shapes: &[Shape]) -> [&Shape; GROUP] {
        const AHEAD: usize = 64;
        const CACHE_LINE: usize = 64;
        let ahead = shapes.as_ptr().wrapping_add(AHEAD).cast::<[u8; CACHE_LINE]>();
        for line in 0..GROUP * size_of::<Shape>() / CACHE_LINE {
            lanes.prefetch(ahead.wrapping_add(line));
        }
        match shapes.first_chunk::<GROUP>() {
            Some(all) => all.each_ref(),
            None => std::array::from_fn(|lane| &shapes[lane.min(shapes.len() - 1)]),
        }
    }

    #[inline(always)]
    pub(crate) fn load<L: Lanes<Math = S>>(lanes: L, shapes: &[&Shape; GROUP]) -> Self {
        let (simd, (low, high)) = (lanes.math(), shapes.split_at(GROUP / 2));
        let mut rows = [u32x16::splat(simd, 0); GROUP / 2];
        for ((row, low), high) in rows.iter_mut().zip(low).zip(high) {
            let low = f32x8::load_array(simd, low.numbers());
            *row = low.combine(f32x8::load_array(simd, high.numbers())).to_bits();
        }
        let mut numbers = [f32x16::splat(lanes.math(), 0.0); 8];
        for (number, bits) in numbers.iter_mut().zip(lanes.transpose(rows)) {
            *number = f32x16::from_bits(bits);
        }
        Self::from_numbers(numbers)
    }

    /// Puts one shape in every lane.
    #[inline(always)]
    pub(crate) fn splat(simd: S, shape: &Shape) -> Self {
        let mut numbers = [f32x16::splat(simd, 0.0); 8];
        for (lanes, number) in numbers.iter_mut().zip(shape.numbers()) {
            *lanes = f32x16::splat(simd, number);
        }
        Self::from_numbers(numbers)
    }

    #[inline(always)]
    fn from_numbers([x, y, rx, ry, angle, stroke_width, start, end]: [f32x16<S>; 8]) -> Self {
        Self { x, y, rx, ry, angle, stroke_width, start, end }
    }

    /// Returns lanes whose shape would pass [`Shape::validate`]. It only misses those that have a
    /// length of -0.
    #[inline(always)]
    pub(crate) fn valid_lanes(&self) -> mask32x16<S> {
        // As unsigned bits, floats sort by their size, and are followed by NaN and by all that are
        // negative.
        let Self { x, y, rx, ry, angle, stroke_width, start, end } = *self;
        let centre = x.abs().to_bits().max(y.abs().to_bits());
        let lengths = rx.to_bits().max(ry.to_bits()).max(stroke_width.to_bits());
        let angles = angle.abs().to_bits().max(start.abs().to_bits()).max(end.abs().to_bits());
        centre.max(lengths).simd_le(MAX_LENGTH.to_bits()) & angles.simd_le(f32::MAX.to_bits())
    }

    /// Returns the lanes whose shape may show on a canvas of this size.
    #[inline(always)]
    pub(crate) fn near_canvas(&self, Shift(shift): Shift, size: [i32; 2]) -> mask32x16<S> {
        let reach = self.major_radius() + self.stroke_width * 0.5 + FARTHEST_PIXEL;
        let mut is_near = mask32x16::splat(reach.simd, true);
        for (axis, centre) in [self.x, self.y].into_iter().enumerate() {
            let half_side = size[axis] as f32 / 2.0;
            is_near &= (centre - (shift[axis] as f32 + half_side)).abs().simd_le(reach + half_side);
        }
        is_near
    }

    /// Returns the fill colours and the stroke colours, as the words of [`Packed`].
    #[inline(always)]
    pub(crate) fn colors(simd: S, shapes: &[&Shape; GROUP]) -> [u32x16<S>; 2] {
        // The two colours of a shape are next to each other, so one load takes both.
        let mut pairs = [[0; GROUP / 2]; 2];
        for (pair, shape) in pairs.as_flattened_mut().iter_mut().zip(shapes) {
            *pair = bytemuck::cast([Packed::from(shape.fill).0, Packed::from(shape.stroke).0]);
        }
        let low: u32x16<S> = u64x8::load_array(simd, pairs[0]).bitcast();
        low.deinterleave(u64x8::load_array(simd, pairs[1]).bitcast::<u32x16<S>>()).into()
    }

    #[inline(always)]
    pub(crate) fn is_whole(&self) -> mask32x16<S> {
        (self.end - self.start).simd_ge(360.0)
    }

    #[inline(always)]
    pub(crate) fn major_radius(&self) -> f32x16<S> {
        self.rx.max(self.ry)
    }

    #[inline(always)]
    pub(crate) fn minor_radius(&self) -> f32x16<S> {
        self.rx.min(self.ry)
    }

    /// Returns the left, top, right and bottom pixel of each unrotated shape's [snapped](snap) box.
    #[inline(always)]
    pub(crate) fn snapped(&self) -> [i32x16<S>; 4] {
        let mut sides = [i32x16::splat(self.x.simd, 0); 4];
        for (axis, (centres, radii)) in
            [(self.x, self.rx), (self.y, self.ry)].into_iter().enumerate()
        {
            let (centres, radii) = (centres.widen(), radii.widen());
            let (low, high) = (snap(centres.0, radii.0), snap(centres.1, radii.1));
            for end in 0..2 {
                sides[2 * end + axis] =
                    low[end].to_single().combine(high[end].to_single()).to_int();
            }
        }
        sides
    }

    /// Returns the lanes that are rotated by other than quarter turns, up to [`MAX_GROUP_ANGLE`].
    #[inline(always)]
    pub(crate) fn is_rotated(&self) -> mask32x16<S> {
        self.angle.abs().simd_le(MAX_GROUP_ANGLE) & quarter_turns(self.angle).1.simd_ne(0.0)
    }

    #[inline(always)]
    pub(crate) fn centres(&self, Shift([left, top]): Shift) -> [Centres<S>; 2] {
        [Centres::new(self.x, left), Centres::new(self.y, top)]
    }
}

/// The centres of a group along one axis, each split into a pixel and a remainder.
///
/// The split is exact. Geometry counts from the shape's own pixel, so it rounds in the same way in
/// every band and every tile.
#[derive(Clone, Copy)]
pub(crate) struct Centres<S: Simd> {
    /// The column or row of the canvas that is nearest the centre.
    pub(crate) pixel: i32x16<S>,
    /// How far the centre is from that pixel's centre, in `-0.5..0.5`.
    pub(crate) fraction: f32x16<S>,
}

impl<S: Simd> Centres<S> {
    #[inline(always)]
    fn new(centre: f32x16<S>, shift: i32) -> Self {
        let below = floor_to_int(centre);
        // A true comparison is -1.
        let nearest = below - (centre - float(below)).simd_ge(0.5).to_vector();
        Self { pixel: nearest - shift, fraction: centre - float(nearest) }
    }

    /// Returns the first and the last pixel whose centre is within `reach` of the shape's centre.
    #[inline(always)]
    pub(crate) fn within(&self, reach: f32x16<S>) -> [i32x16<S>; 2] {
        // A reach is at least half a pixel, so both sums are positive and truncation rounds down.
        let before: i32x16<S> = (reach - self.fraction).to_int();
        [self.pixel - before, self.pixel + (reach + self.fraction).to_int::<i32x16<S>>()]
    }
}

/// A unit vector in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Directions<S: Simd> {
    pub(crate) x: f32x16<S>,
    pub(crate) y: f32x16<S>,
}

impl<S: Simd> Directions<S> {
    /// Returns the directions at angles of up to [`MAX_GROUP_ANGLE`].
    #[inline(always)]
    pub(crate) fn at_degrees(degrees: f32x16<S>) -> Self {
        let (quarters, rest) = quarter_turns(degrees);
        let near = Self::at_small_angle(rest * 1f32.to_radians());
        let Self { x, y } = near.perpendicular_where((quarters & 1).simd_eq(1));
        // Half a turn flips both sign bits.
        let sign = (quarters & 2).cast_unsigned() << 30;
        Self { x: f32x16::from_bits(x.to_bits() ^ sign), y: f32x16::from_bits(y.to_bits() ^ sign) }
    }

    /// Returns the directions at angles of up to about one radian, from Taylor's series.
    #[inline(always)]
    pub(crate) fn at_small_angle(radians: f32x16<S>) -> Self {
        let (square, one) = (radians * radians, f32x16::splat(radians.simd, 1.0));
        let (mut sin, mut cos) = (one, one);
        for n in [8.0f32, 6.0, 4.0, 2.0] {
            sin = one - sin * (square * (n * (n + 1.0)).recip());
            cos = one - cos * (square * (n * (n - 1.0)).recip());
        }
        Self { x: cos, y: sin * radians }
    }

    /// Turns each direction a quarter turn clockwise.
    #[inline(always)]
    pub(crate) fn perpendicular(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub(crate) fn perpendicular_where(self, turns: mask32x16<S>) -> Self {
        Self { x: turns.select(-self.y, self.x), y: turns.select(self.x, self.y) }
    }

    /// Returns the vector that has the coordinates `[along, across]` in this direction's frame.
    #[inline(always)]
    pub(crate) fn rotate(self, [along, across]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        [along * self.x - across * self.y, along * self.y + across * self.x]
    }
}

#[inline(always)]
fn floor_to_int<S: Simd>(values: f32x16<S>) -> i32x16<S> {
    // Truncation rounds a negative fraction up, and a true comparison is -1.
    let truncated: i32x16<S> = values.to_int();
    truncated + float(truncated).simd_gt(values).to_vector()
}

/// Splits angles into whole quarter turns and a rest of at most 45° either way.
#[inline(always)]
fn quarter_turns<S: Simd>(degrees: f32x16<S>) -> (i32x16<S>, f32x16<S>) {
    let quarters = floor_to_int(degrees * (1.0 / 90.0) + 0.5);
    (quarters, degrees - float(quarters) * 90.0)
}

/// Sixteen rotated ellipses, in the terms of [`Chords`](super::Chords).
#[derive(Clone, Copy)]
pub(crate) struct Ovals<S: Simd> {
    /// The squares of half the width and half the height of the bounding box.
    pub(crate) squares: [f32x16<S>; 2],
    /// The product `rx · ry`.
    pub(crate) radii: f32x16<S>,
    /// The [skew](super::Oval::skew) of each ellipse.
    pub(crate) skew: f32x16<S>,
}

impl<S: Simd> Ovals<S> {
    #[inline(always)]
    pub(crate) fn new([rx, ry]: [f32x16<S>; 2], Directions { x, y }: Directions<S>) -> Self {
        let [a, b, c, d] = [rx * x, ry * y, rx * y, ry * x];
        Self {
            squares: [a * a + b * b, c * c + d * d],
            radii: rx * ry,
            skew: (rx - ry) * (rx + ry) * y * x,
        }
    }
}
