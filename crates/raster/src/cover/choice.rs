//! The one place that chooses how a layer is covered. The first row that fits a layer takes it.
//!
//! | Crisp layer                                 | Way                     | Chosen in         |
//! |---------------------------------------------|-------------------------|-------------------|
//! | One of sixteen that all fit in 2 × 2 pixels | Pairs of pixels         | [`may_be_pairs`]  |
//! | Upright and small, or on one or two pixels  | `Stamp`                 | [`stamps`]        |
//! | Thin, rotated, and of a few pixels          | `Speck`                 | [`for_group`]     |
//! | Thin and rotated                            | `Rotated`, or `Precise` | The last two      |
//! | Thin and upright                            | `Walk`                  | [`for_layer`]     |
//! | Thick                                       | `Thick`, `GiantThick`   | [`for_layer`]     |
//!
//! | Smooth layer                                | Way                     | Chosen in         |
//! |---------------------------------------------|-------------------------|-------------------|
//! | One of sixteen that all fit in 2 × 2 pixels | Pairs of pixels         | [`may_be_pairs`]  |
//! | A small circle                              | `Disc`, or `Ring`       | [`for_group`]     |
//! | Small, without a hole, and not slender      | `Dot`                   | [`for_group`]     |
//! | Small, or a needle                          | `Polygon`, or `Slice`   | [`for_group`]     |
//! | Any other                                   | `Edges`, `GiantEdges`   | [`for_layer`]     |
//!
//! Two smooth strategies may differ by a level or two. So for a smooth layer the choice depends on
//! that layer alone, and never on its neighbours, its band or its tile. That keeps the bytes equal.
//! Pairs have the pixels of `Disc` and `Dot`, and crisp strategies all give the same pixels.
//!
//! Where order makes no difference, the pile takes its shapes before they come here.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, mask32x16};

use super::group::MAX_SPECK_RADIUS;
use super::strategy::in_every_lane;
use super::{Candidate, GroupLayers, Probe, Shortcut, Squares, StampId, Strategy};
use crate::geometry::{GROUP, Group, Layer, Oval, Shift};
use crate::paint::Paints;
use crate::{Options, Rule, Shape};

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

/// The stamps of a group.
pub(crate) struct Stamps<S: Simd> {
    /// The lanes that have one.
    pub(crate) lanes: mask32x16<S>,
    pub(crate) ids: i32x16<S>,
    /// The left, top, right and bottom pixel of each.
    pub(crate) sides: [i32x16<S>; 4],
}

/// Returns whether to try a group as pairs. A pair needs two columns, and its entry has no room for
/// the index that would lead to a gradient or dashes.
#[inline(always)]
pub(crate) fn may_be_pairs<S: Simd>(
    group: &Group<S>,
    paints: &Paints<'_>,
    canvas_width: i32,
) -> bool {
    group.major_radius().simd_le(Squares::<S>::MAX_REACH).all_true()
        && !paints.need_pipeline()
        && !paints.compositor.sums_colors()
        && canvas_width >= 2
}

/// Finds stamps for the `wanted` lanes, unless none can have one.
#[inline(always)]
pub(crate) fn stamps<S: Simd>(
    layers: &GroupLayers<'_, S>,
    wanted: mask32x16<S>,
    (options, shift): (&Options, Shift),
    probe: &Probe,
) -> Option<Stamps<S>> {
    if options.smooth {
        return None;
    }
    let (&GroupLayers { shapes, half_width, is_stroke }, mut found) = (layers, None);
    if options.rule == Rule::Exact {
        let may_suit = StampId::may_suit(shapes, half_width);
        if may_suit.any_true() {
            let (fits, ids, sides) = StampId::of_group(shapes, (half_width, is_stroke), shift);
            found = Some(Stamps { lanes: may_suit & fits, ids, sides });
            if ((may_suit & fits) | !wanted).all_true() {
                return found;
            }
        }
    }
    let Some((is_run, runs)) = layers.speck_runs(shift) else { return found };
    probe.took(Shortcut::SpeckRun);
    let ids = StampId::of_boxes(runs, is_stroke.to_vector() & 1);
    let Some(mut all) = found else { return Some(Stamps { lanes: is_run, ids, sides: runs }) };
    for (side, run) in all.sides.iter_mut().zip(runs) {
        *side = is_run.select(run, *side);
    }
    Some(Stamps { lanes: all.lanes | is_run, ids: is_run.select(ids, all.ids), ..all })
}

/// Chooses the fastest grouped strategy for each lane, if any is faster than the others.
#[inline(always)]
pub(crate) fn for_group<S: Simd>(layers: &GroupLayers<'_, S>, smooth: bool) -> Choice<S> {
    let (shapes, simd) = (layers.shapes, layers.half_width.simd);
    let (major, minor, never) =
        (shapes.major_radius(), shapes.minor_radius(), mask32x16::splat(simd, false));
    let strategies = i32x16::splat(simd, Strategy::Rotated as i32);
    let mut choice = Choice { is_grouped: never, is_rotated: never, strategies };
    if !smooth {
        let are_tiny = major.min(MAX_SPECK_RADIUS).reduce_sum() <= SPECKS_PAY * GROUP as f32;
        choice.prefer(
            layers,
            Strategy::Speck,
            mask32x16::splat(simd, are_tiny) | minor.simd_lt(SLIVER),
        );
        let is_ordinary = minor.simd_ge(SLIVER) & major.simd_le(Oval::ROUND_ENOUGH);
        choice.is_rotated =
            is_ordinary & shapes.is_rotated() & layers.half_width.simd_le(0.5) & !choice.is_grouped;
        return choice;
    }
    let Group { rx, ry, .. } = *shapes;
    let (radii, is_small) = (rx + ry, (rx + ry).simd_le(ROUND_PAYS));
    // Each strategy overrules those before it. Most scenes of circles need only the last two.
    if !(rx.simd_eq(ry) & is_small & layers.has_area_formula()).all_true() {
        let is_needle = minor.simd_le(NEEDLE_RADIUS) | (rx * ry).simd_le(NEEDLE_PRODUCT);
        choice.prefer(layers, Strategy::Slice, radii.simd_le(SLICE_PAYS) | is_needle);
        choice.prefer(layers, Strategy::Polygon, is_small | is_needle);
        choice.prefer(layers, Strategy::Dot, is_small & (rx - ry).abs().simd_le(SLENDER));
    }
    choice.prefer(layers, Strategy::Ring, is_small);
    choice.prefer(layers, Strategy::Disc, is_small);
    choice
}

impl<S: Simd> Choice<S> {
    /// Chooses a grouped strategy for the lanes that it accepts and in which it `pays`.
    #[inline(always)]
    fn prefer(&mut self, layers: &GroupLayers<'_, S>, strategy: Strategy, pays: mask32x16<S>) {
        let lanes = layers.accepted_by(strategy, strategy != Strategy::Speck) & pays;
        self.is_grouped |= lanes;
        self.strategies =
            lanes.select(i32x16::splat(self.strategies.simd, strategy as i32), self.strategies);
    }
}

/// Returns whether a smooth fill counts towards the [floors](super::Floors). It is translucent, and
/// too large for any group. So `Edges` covers it, which is where floors are painted.
#[inline(always)]
pub(crate) fn veils(shape: &Shape) -> bool {
    /// A flatter ellipse covers hardly any cell, and a larger one needs double precision.
    const RADII: [f32; 2] = [8.0, 65_536.0];
    /// With half this sum, following the light makes a shallow pile of medium fills a fifth slower.
    const LEAST_SUM: f32 = 96.0;
    const { assert!(LEAST_SUM > SLICE_PAYS && RADII[0] > NEEDLE_RADIUS) };
    const { assert!(RADII[0] * (LEAST_SUM - RADII[0]) > NEEDLE_PRODUCT) };
    (shape.rx + shape.ry > LEAST_SUM)
        && (1..255).contains(&shape.fill.a)
        && shape.rx.min(shape.ry) >= RADII[0]
        && shape.major_radius() <= RADII[1]
}

/// Chooses for a layer that is binned by itself.
#[inline(always)]
pub(crate) fn for_layer<S: Simd>(
    simd: S,
    candidate: Candidate<'_>,
    layer: Layer,
    probe: &Probe,
) -> Strategy {
    use Strategy::{Edges, GiantEdges, GiantThick, Precise, Rotated, Stamp, Thick, Walk};
    if let Some(forced) =
        probe.forced_strategy().filter(|each| each.accepts(simd, candidate, layer))
    {
        return forced;
    }
    let Candidate { shape, smooth, upright, .. } = candidate;
    if candidate.may_be_grouped {
        let group = Group::splat(simd, shape);
        let choice = for_group(&in_every_lane(&group, layer), smooth);
        if choice.is_grouped.any_true() {
            return Strategy::ALL[choice.strategies[0] as usize];
        }
    }
    // The order is spelt out, because a loop over `ALL` compiles to a jump for each strategy.
    match (smooth, layer.is_thick(shape)) {
        (true, _) if Edges.accepts(simd, candidate, layer) => Edges,
        (true, _) => GiantEdges,
        _ if Stamp.accepts(simd, candidate, layer) => Stamp,
        (_, true) if Thick.accepts(simd, candidate, layer) => Thick,
        (_, true) => GiantThick,
        _ if upright.is_some() => Walk,
        _ if Rotated.accepts(simd, candidate, layer) => Rotated,
        _ => Precise,
    }
}
