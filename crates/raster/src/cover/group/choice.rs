//! Which layers are covered in groups, and by which strategy.
//!
//! Two smooth strategies may differ by a level or two. So for a smooth layer the choice depends on
//! that layer alone, and never on its neighbours, its band or its tile. That keeps the bytes equal.
//! Crisp strategies all give the same pixels.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::{area, dot, polygon, speck};
use crate::cover::Strategy;
use crate::geometry::{Directions, GROUP, Group, MAX_GROUP_ANGLE, Oval, Ovals};

/// The sum of radii up to which the area in every pixel of the box, or a polygon, is faster than
/// covering the edges row by row. Each limit is about where the two tie with AVX2.
const ROUND_PAYS: f32 = 30.0;
/// The limit for pies and arcs. It is higher because their corners are slow to cover row by row.
const SLICE_PAYS: f32 = 44.0;
/// A polygon is also faster for a *needle*: a shape whose minor radius is at most the first of
/// these, or whose radii have at most the second as their product. Its sharp tips are slow to cover
/// row by row.
const NEEDLE_RADIUS: f32 = 2.5;
const NEEDLE_PRODUCT: f32 = 120.0;
/// The difference of radii from which most of the box is empty, so that a polygon beats an area
/// formula.
const SLENDER: f32 = 14.0;
/// The mean radius of a group up to which testing each pixel of a crisp ellipse is faster than
/// tracing its rows. The group goes one way as a whole, since changing between the two costs more
/// than either saves.
const SPECKS_PAY: f32 = 2.0;
/// A crisp ellipse with a smaller radius than this could only be traced in double precision.
const SLIVER: f32 = 0.5;

/// While the radii differ by at most this, the circle around an ellipse is box enough.
const NEARLY_ROUND: f32 = 3.0;

/// One layer of each shape in a group.
#[derive(Clone, Copy)]
pub(crate) struct GroupLayers<'a, S: Simd> {
    pub(super) shapes: &'a Group<S>,
    /// How far each layer reaches beyond the curve.
    pub(crate) half_width: f32x16<S>,
    /// The lanes that hold a stroke without its fill.
    pub(super) is_stroke: mask32x16<S>,
}

/// The strategy for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Choice<S: Simd> {
    /// The lanes that a grouped strategy takes.
    pub(crate) is_grouped: mask32x16<S>,
    /// The lanes that [`Strategy::Rotated`] takes, and that are small enough to be binned by the
    /// circle around them.
    pub(crate) is_rotated: mask32x16<S>,
    /// For both kinds of lane, the [`Strategy`] as a number.
    pub(crate) strategies: i32x16<S>,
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
    pub(super) fn reach(&self) -> f32x16<S> {
        self.shapes.major_radius() + self.half_width
    }

    /// Returns the lanes whose stroke leaves a hole in the middle.
    #[inline(always)]
    pub(super) fn is_hollow(&self) -> mask32x16<S> {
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
        let least = is_polygon.to_vector().cast_unsigned() & polygon::LEAST_DENSITY_REACH.to_bits();
        [
            reach[0].max(f32x16::from_bits(least)) + margin,
            reach[1].max(f32x16::from_bits(least)) + margin,
        ]
    }

    #[inline(always)]
    fn has_area_formula(&self) -> mask32x16<S> {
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

    /// Chooses the fastest grouped strategy for each lane, if any is faster than the others.
    #[inline(always)]
    pub(crate) fn choose(&self, smooth: bool) -> Choice<S> {
        let simd = self.half_width.simd;
        let mut choice = Choice {
            is_grouped: mask32x16::splat(simd, false),
            is_rotated: mask32x16::splat(simd, false),
            strategies: i32x16::splat(simd, Strategy::Rotated as i32),
        };
        let minor = self.shapes.minor_radius();
        if !smooth {
            let radii = self.shapes.major_radius().min(speck::MAX_RADIUS).reduce_sum();
            let pays =
                mask32x16::splat(simd, radii <= SPECKS_PAY * GROUP as f32) | minor.simd_lt(SLIVER);
            choice.is_grouped = self.accepted_by(Strategy::Speck, smooth) & pays;
            choice.strategies = choice
                .is_grouped
                .select(i32x16::splat(simd, Strategy::Speck as i32), choice.strategies);
            let is_ordinary =
                minor.simd_ge(SLIVER) & self.shapes.major_radius().simd_le(Oval::ROUND_ENOUGH);
            choice.is_rotated = is_ordinary
                & self.shapes.is_rotated()
                & self.half_width.simd_le(0.5)
                & !choice.is_grouped;
            return choice;
        }
        let Group { rx, ry, .. } = *self.shapes;
        let (radii, is_small) = (rx + ry, (rx + ry).simd_le(ROUND_PAYS));
        // Each strategy overrules those before it. Most scenes of circles need only the last two.
        if !(rx.simd_eq(ry) & is_small & self.has_area_formula()).all_true() {
            let is_needle = minor.simd_le(NEEDLE_RADIUS) | (rx * ry).simd_le(NEEDLE_PRODUCT);
            self.prefer(&mut choice, Strategy::Slice, radii.simd_le(SLICE_PAYS) | is_needle);
            self.prefer(&mut choice, Strategy::Polygon, is_small | is_needle);
            self.prefer(&mut choice, Strategy::Dot, is_small & (rx - ry).abs().simd_le(SLENDER));
        }
        self.prefer(&mut choice, Strategy::Ring, is_small);
        self.prefer(&mut choice, Strategy::Disc, is_small);
        choice
    }

    /// Chooses a smooth strategy for the lanes that it accepts and in which it `pays`.
    #[inline(always)]
    fn prefer(&self, choice: &mut Choice<S>, strategy: Strategy, pays: mask32x16<S>) {
        let lanes = self.accepted_by(strategy, true) & pays;
        choice.is_grouped |= lanes;
        choice.strategies =
            lanes.select(i32x16::splat(self.half_width.simd, strategy as i32), choice.strategies);
    }
}
