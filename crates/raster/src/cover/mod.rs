//! Coverage: from one layer in one band to the runs, masks and coverage that a blitter paints. Each
//! [`Strategy`] has a file or a folder.

mod batch;
pub(crate) mod choice;
mod crisp;
mod edges;
mod faintness;
mod floors;
mod group;
mod output;
mod pairs;
mod precise;
pub(crate) mod probe;
mod rotated;
mod stamp;
pub(crate) mod strategy;
mod thick;
mod walk;

pub(crate) use batch::{Batched, cover_batches};
pub(crate) use choice::Choice;
use crisp::Traced;
use fearless_simd::{f32x8, f64x8};
pub(crate) use floors::{BandFloors, CELL, CELLS_AT_ONCE, Floors};
pub(crate) use group::{Boost, GroupLayers, Grouped, Squares, Window, arc_integral, dot};
pub(crate) use output::{Batches, Output};
pub(crate) use pairs::{PlacedPair, cover_pairs};
use precise::Precise;
pub(crate) use probe::{Overdraw, Probe, Shortcut};
pub(crate) use stamp::{PlacedStamp, STAMP_SIDE, Stamp, StampId, cover_stamps};
pub(crate) use strategy::{Candidate, Strategy};
use thick::Thick;
use walk::Walk;
pub(crate) use walk::{Boxed, cover_boxes};

use crate::geometry::{Layer, Oval, RowSet, Sector, Upright, Wedge};
use crate::simd::{Lanes, PerRow, Real};
use crate::{Rule, Shape};

/// The part of a band outside of which a layer is known to be hidden.
#[derive(Clone, Copy)]
pub(crate) struct Visible {
    pub(crate) rows: RowSet,
    pub(crate) left: u16,
    pub(crate) right: u16,
}

impl Visible {
    pub(crate) const ALL: Self = Self { rows: RowSet::ALL, left: 0, right: u16::MAX };

    #[inline(always)]
    fn intersection(self, other: Self) -> Self {
        let (left, right) = (self.left.max(other.left), self.right.min(other.right));
        Self { rows: self.rows & other.rows, left, right }
    }
}

/// One layer to cover.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) index: u32,
    pub(crate) shape: &'a Shape,
    pub(crate) oval: &'a Oval,
    pub(crate) layer: Layer,
    pub(crate) strategy: Strategy,
    pub(crate) rule: Rule,
    pub(crate) visible: Visible,
}

/// A thread's working memory for the strategies.
#[derive(Default)]
pub(crate) struct Scratch {
    traced: Traced,
    edges: edges::Scratch,
}

pub(crate) fn cover_layer<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    task: Task<'_>,
    scratch: &mut Scratch,
) {
    let Task { index, shape, oval, layer, strategy, rule, visible } = task;
    let (simd, is_stroke, shift) = (lanes.math(), layer == Layer::Stroke, out.band.shift);
    out.probe.ran(strategy);
    // Skip a band that is wholly inside the hole, which is far cheaper than finding each row empty.
    if is_stroke && oval.swallows(&out.band, f64::from(layer.half_width(shape)) + 2.0) {
        return;
    }
    out.begin_shape(index, shape, layer, visible);
    match strategy {
        // Batched and grouped strategies have their own loops. Only a speck that is in doubt comes
        // here.
        Strategy::Stamp | Strategy::Walk => lanes.vectorize(
            #[inline(always)]
            || {
                if let Some(upright) = Upright::of(simd, shape, rule, shift) {
                    walk(lanes, out, upright, is_stroke, Wedge::of(shape, shift).as_ref(), scratch);
                }
            },
        ),
        Strategy::Speck | Strategy::Rotated | Strategy::Precise => lanes.vectorize(
            #[inline(always)]
            || {
                let extent = scratch.traced.trace(
                    simd,
                    out,
                    &Precise::new(simd, oval, is_stroke),
                    is_stroke,
                );
                scratch.traced.output(lanes, out, &extent, Wedge::of(shape, shift).as_ref());
            },
        ),
        Strategy::Thick => thick::<L, f32x8<_>>(lanes, out, task, &mut scratch.traced),
        Strategy::GiantThick => {
            thick::<_, f64x8<_>>(lanes.narrow(), out, task, &mut scratch.traced)
        }
        Strategy::Disc | Strategy::Ring | Strategy::Dot | Strategy::Polygon | Strategy::Slice => {
            unreachable!("a window covers every smooth layer that is grouped")
        }
        Strategy::Edges => smooth::<L, f32x8<_>, L::Floats>(lanes, out, task, scratch),
        Strategy::GiantEdges => smooth::<_, f64x8<_>, f64x8<_>>(lanes.narrow(), out, task, scratch),
    }
}

#[inline(never)]
fn walk<L: Lanes>(
    lanes: L,
    out: &mut Output<'_>,
    upright: Upright,
    is_stroke: bool,
    wedge: Option<&Wedge>,
    scratch: &mut Scratch,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, traced) = (lanes.math(), &mut scratch.traced);
            // With a constant flag, each call is compiled for its own case.
            let extent = if is_stroke {
                traced.trace(simd, out, &Walk::new(simd, upright, true), true)
            } else {
                traced.trace(simd, out, &Walk::new(simd, upright, false), false)
            };
            traced.output(lanes, out, &extent, wedge);
        },
    );
}

#[inline(never)]
fn thick<L: Lanes, F: PerRow<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    task: Task<'_>,
    traced: &mut Traced,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (simd, Task { shape, oval, layer, rule, .. }) = (lanes.math(), task);
            let (shift, reach) =
                (out.band.shift, (layer.half_width(shape).into(), layer == Layer::Stroke));
            let moved = Upright::of(simd, shape, rule, shift)
                .filter(|upright| upright.has_moved_from(shape, shift));
            let thick = Thick::<F>::new(simd, oval, shift, reach, moved);
            let mut extent = traced.trace(simd, out, &thick, true);
            if let Some(outline) = thick.outline {
                traced.trace_second(simd, out, &Walk::new(simd, outline, true), &mut extent);
            }
            traced.output(lanes, out, &extent, Wedge::of(shape, shift).as_ref());
        },
    );
}

#[inline(never)]
fn smooth<L: Lanes, R: PerRow<L::Math>, F: Real<L::Math>>(
    lanes: L,
    out: &mut Output<'_>,
    task: Task<'_>,
    scratch: &mut Scratch,
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            let Task { index, shape, oval, layer, .. } = task;
            let mut floors = out.floors.filter(|all| all.are_near(oval, layer.half_width(shape)));
            if let Some(all) = floors {
                let figure = (index, oval, layer.half_width(shape));
                let (visible, is_floor) = all.visible(lanes.math(), &out.band, figure);
                out.visible = out.visible.intersection(visible);
                if out.visible.rows.is_empty() {
                    return out.probe.took(Shortcut::BehindFloors);
                }
                floors = floors.filter(|_| is_floor && layer == Layer::Fill);
            }
            let sector = Sector::of(shape);
            out.ink.alpha = faintness::faint_alpha(&out.paints, index, layer);
            if !sector.as_ref().is_some_and(Sector::is_empty) {
                let reach = (layer.half_width(shape).into(), layer == Layer::Stroke);
                edges::cover::<L, R, F>(
                    lanes,
                    out,
                    oval,
                    reach,
                    sector.as_ref(),
                    &mut scratch.edges,
                );
            }
            if let Some(floors) = floors {
                floors.paint(lanes.math(), out, index);
            }
        },
    );
}
