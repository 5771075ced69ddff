//! One layer of each of sixteen shapes, and which of the grouped strategies draw it rightly.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::{area, dot, polygon, speck};
use crate::cover::{Choice, Strategy};
use crate::geometry::{Directions, Group, MAX_GROUP_ANGLE, Ovals};

/// While the radii differ by at most this, the circle around an ellipse is box enough.
const NEARLY_ROUND: f32 = 3.0;

/// One layer of each shape in a group.
#[derive(Clone, Copy)]
pub(crate) struct GroupLayers<'a, S: Simd> {
    pub(crate) shapes: &'a Group<S>,
    /// How far each layer reaches beyond the curve.
    pub(crate) half_width: f32x16<S>,
    /// The lanes that hold a stroke without its fill.
    pub(crate) is_stroke: mask32x16<S>,
}

impl<'a, S: Simd> GroupLayers<'a, S> {
    /// The layers reach half the stroke's width beyond the curve where they `have_width`.
    #[inline(always)]
    pub(crate) fn new(
        shapes: &'a Group<S>,
        have_width: mask32x16<S>,
        is_stroke: mask32x16<S>,
    ) -> Self {
        let zero = f32x16::splat(shapes.x.simd, 0.0);
        Self { shapes, half_width: have_width.select(shapes.stroke_width * 0.5, zero), is_stroke }
    }

    /// Returns the distance from the centre to the farthest point of the layer.
    #[inline(always)]
    pub(crate) fn reach(&self) -> f32x16<S> {
        self.shapes.major_radius() + self.half_width
    }

    /// Returns the lanes whose stroke leaves a hole in the middle.
    #[inline(always)]
    pub(crate) fn is_hollow(&self) -> mask32x16<S> {
        self.is_stroke & self.shapes.minor_radius().simd_gt(self.half_width)
    }

    /// Returns the lanes in which a smooth layer covers anything.
    #[inline(always)]
    pub(crate) fn has_area(&self) -> mask32x16<S> {
        self.half_width.simd_gt(0.0) | (!self.is_stroke & self.shapes.minor_radius().simd_gt(0.0))
    }

    /// Returns how far from the centre, along each axis, a pixel that the layer touches can be.
    #[inline(always)]
    pub(crate) fn pixel_reach(&self, choice: &Choice<S>, smooth: bool) -> [f32x16<S>; 2] {
        let major = self.shapes.major_radius();
        if !smooth {
            return [major + speck::PIXEL_REACH; 2];
        }
        let is_polygon = choice.strategies.simd_ge(Strategy::Polygon as i32);
        let mut reach = [self.reach(); 2];
        // The circle around a long ellipse would reach many bands that the ellipse does not.
        if (choice.is_grouped & (major - self.shapes.minor_radius()).simd_gt(NEARLY_ROUND))
            .any_true()
        {
            let Group { rx, ry, angle, .. } = *self.shapes;
            let Ovals { squares, .. } = Ovals::new([rx, ry], Directions::at_degrees(angle));
            for (reach, square) in reach.iter_mut().zip(squares) {
                let is_circle = rx.simd_eq(ry);
                *reach =
                    is_circle.select(*reach, square.sqrt() + self.half_width + dot::MAX_WIDENING);
            }
        }
        let margin = is_polygon.select(
            f32x16::splat(major.simd, polygon::PIXEL_REACH),
            f32x16::splat(major.simd, area::LOOSE_PIXEL_REACH),
        );
        let least = is_polygon.to_vector().cast_unsigned() & polygon::LEAST_BOOSTED_REACH.to_bits();
        [
            reach[0].max(f32x16::from_bits(least)) + margin,
            reach[1].max(f32x16::from_bits(least)) + margin,
        ]
    }

    #[inline(always)]
    pub(crate) fn has_area_formula(&self) -> mask32x16<S> {
        self.shapes.is_whole() & self.reach().simd_le(area::MAX_REACH)
    }

    /// Returns the lanes that a grouped strategy draws rightly.
    #[inline(always)]
    pub(crate) fn accepted_by(&self, strategy: Strategy, smooth: bool) -> mask32x16<S> {
        let Group { rx, ry, angle, start, end, .. } = *self.shapes;
        let (is_whole, is_hollow) = (self.shapes.is_whole(), self.is_hollow());
        let has_area_formula = self.has_area_formula();
        let can_turn = angle.abs().simd_le(MAX_GROUP_ANGLE);
        let fits_polygon = can_turn & self.reach().simd_le(polygon::MAX_REACH);
        match (strategy, smooth) {
            (Strategy::Speck, false) => {
                let is_small = self.shapes.major_radius().simd_le(speck::MAX_RADIUS);
                is_whole & self.shapes.is_rotated() & is_small & self.half_width.simd_le(0.5)
            }
            (Strategy::Disc, true) => has_area_formula & rx.simd_eq(ry) & !is_hollow,
            (Strategy::Ring, true) => has_area_formula & rx.simd_eq(ry) & is_hollow,
            (Strategy::Dot, true) => {
                has_area_formula & can_turn & !is_hollow & dot::is_nearly_an_ellipse(self)
            }
            (Strategy::Polygon, true) => fits_polygon & is_whole,
            (Strategy::Slice, true) => {
                let has_rays = start.abs().max(end.abs()).simd_le(MAX_GROUP_ANGLE);
                fits_polygon & !is_whole & has_rays & (end - start).simd_gt(-360.0)
            }
            _ => mask32x16::splat(rx.simd, false),
        }
    }
}
