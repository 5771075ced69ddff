//! From shapes to compact entries: validated, clipped, and assigned to bands.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, i32x4};

use super::Unpacked;
use super::entry::MAX_BOX_SIDE;
use super::slots::Slots;
use super::small::SmallEntries;
use crate::cover::{Candidate, Grouped, Probe, Shortcut, StampId, Strategy, choice};
use crate::geometry::{GROUP, Group, Layer, Oval, Sector, Shift, Upright};
use crate::paint::Paints;
use crate::simd::{Lanes, set_bits};
use crate::{Color, Options, Rule, Shape, ShapeError};

/// A strategy may draw a tiny layer with a radius of up to `LEAST_REACH`, and may light pixels
/// whose centres are within `PIXEL_REACH` of the layer's box.
const LEAST_REACH: f32 = 0.25;
const PIXEL_REACH: f32 = 0.58;

pub(super) struct Classifier<'a> {
    pub(super) paints: Paints<'a>,
    pub(super) options: Options,
    pub(super) shift: Shift,
    pub(super) probe: &'a Probe,
}

impl Classifier<'_> {
    /// Validates the shapes, and fills a slot for each of their layers that shows on the canvas.
    /// It fails with the index of an invalid one.
    pub(super) fn classify<L: Lanes>(
        &self,
        lanes: L,
        slots: &mut Slots<'_>,
    ) -> Result<(), (usize, ShapeError)> {
        lanes.vectorize(
            #[inline(always)]
            || {
                for (first, shapes) in
                    (0..).step_by(GROUP).zip(self.paints.batch.shapes.chunks(GROUP))
                {
                    let members = Group::members(lanes, shapes);
                    let group = Group::load(lanes, &members);
                    if !group.valid_lanes().all_true() {
                        for (index, shape) in (first..).zip(shapes) {
                            shape.validate().map_err(|cause| (index, cause))?;
                        }
                    }
                    let near = group.near_canvas(self.shift, slots.canvas).to_bitmask()
                        & ((1 << shapes.len()) - 1);
                    if near == 0 {
                        self.probe.took(Shortcut::OffCanvasGroup);
                    } else {
                        self.push_group(lanes, (&group, &members), first, near, slots);
                    }
                }
                Ok(())
            },
        )
    }

    /// Adds the shapes of a group that have a bit in `pending`. The group starts at the index
    /// `first`.
    #[inline(always)]
    fn push_group<L: Lanes>(
        &self,
        lanes: L,
        (group, shapes): (&Group<L::Math>, &[&Shape; GROUP]),
        first: usize,
        mut pending: u64,
        slots: &mut Slots<'_>,
    ) {
        let Paints { batch, compositor, .. } = self.paints;
        let mut unusual = if self.probe.forced_strategy().is_some() { pending } else { 0 };
        if !batch.finishes.is_empty() {
            // A smooth layer's entry does not hold its paint. On a colour canvas its finish only
            // matters here if it is a rim, which can make a transparent fill show.
            let only_rims_matter = self.options.smooth && !compositor.merges_fill_and_stroke();
            for (lane, _) in shapes
                .iter()
                .enumerate()
                .filter(|(_, shape)| !only_rims_matter || shape.fill.a == 0)
            {
                let finish = batch.finish(first + lane);
                unusual |= u64::from(
                    finish.is_some_and(|finish| !only_rims_matter || finish.fill.is_some()),
                ) << lane;
            }
        }
        let mut small = None;
        if pending & !unusual != 0 {
            let colors = Group::colors(lanes.math(), shapes);
            if unusual == 0
                && choice::may_be_pairs(group, &self.paints, slots.canvas[0])
                && self.push_specks(lanes, (group, colors), first, pending, slots)
            {
                return;
            }
            small = SmallEntries::new(self, group, colors, first as u32, slots.canvas);
        }

        // Shapes that are not small are added one by one. To keep the order, the small shapes
        // before each of them are added first.
        let taken = small.as_ref().map_or(0, |small| small.lanes & !unusual);
        let is_usual = batch.finishes.is_empty() && !compositor.merges_fill_and_stroke();
        for lane in set_bits(pending & !taken) {
            let before = pending & taken & ((1 << lane) - 1);
            if let Some(small) = &small
                && before != 0
            {
                small.push(lanes, before, slots);
            }
            pending &= !before;
            let (shape, index) = (shapes[lane % GROUP], (first + lane) as u32);
            // A smooth layer must get the strategy that it would get in any other group. If the
            // shape has two layers, one of them may be small.
            let has_both = shape.fill.a > 0 && shape.stroke.a > 0;
            let may_be_grouped = self.options.smooth && (has_both || unusual >> lane & 1 == 1);
            if is_usual {
                self.push_flat(lanes.math(), shape, index, may_be_grouped, slots);
            } else {
                self.push_any(lanes, shape, index, may_be_grouped, slots);
            }
        }
        if let Some(small) = &small
            && pending & taken != 0
        {
            self.probe.took(Shortcut::VectorBinning);
            small.push(lanes, pending & taken, slots);
        }
    }

    #[inline(always)]
    fn push_flat<S: Simd>(
        &self,
        simd: S,
        shape: &Shape,
        index: u32,
        may_be_grouped: bool,
        slots: &mut Slots<'_>,
    ) {
        let candidate =
            Candidate { may_be_grouped, ..Candidate::new(simd, shape, self.options, self.shift) };
        // With a constant layer, each of these calls is compiled for its own case.
        if shape.fill.a > 0 {
            self.push_layer(simd, candidate, (Layer::Fill, shape.fill), index, slots);
        }
        if shape.stroke.a > 0 {
            self.push_layer(simd, candidate, (Layer::Stroke, shape.stroke), index, slots);
        }
    }

    #[inline(never)]
    fn push_any<L: Lanes>(
        &self,
        lanes: L,
        shape: &Shape,
        index: u32,
        may_be_grouped: bool,
        slots: &mut Slots<'_>,
    ) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let candidate = Candidate::new(lanes.math(), shape, self.options, self.shift);
                for (layer, paint) in self.paints.layers(index as usize).into_iter().flatten() {
                    let candidate =
                        Candidate { is_flat: paint.is_flat(), may_be_grouped, ..candidate };
                    self.push_layer(lanes.math(), candidate, (layer, paint.color), index, slots);
                }
            },
        );
    }

    #[inline(always)]
    fn push_layer<S: Simd>(
        &self,
        simd: S,
        candidate: Candidate<'_>,
        (layer, color): (Layer, Color),
        index: u32,
        slots: &mut Slots<'_>,
    ) {
        let Candidate { shape, smooth, upright, shift, is_flat, .. } = candidate;
        // The smooth strategies would take a stroke of no width for a fill.
        if smooth && !layer.has_area(shape) {
            return;
        }
        let color = self.paints.word(color, index);
        let strategy = choice::for_layer(simd, candidate, layer, self.probe);
        let general = Unpacked::Shape { index, layer, strategy };
        let (entry, sides) = match (strategy, upright) {
            (Strategy::Stamp, Some(upright)) => {
                let (id, stamp) =
                    StampId::of(shape, layer, upright, shift).expect("a layer that has a stamp");
                (Unpacked::Stamp { id, left: stamp.left, top: stamp.top, color }, stamp.sides())
            }
            (Strategy::Walk, Some(upright @ Upright { size, .. })) => {
                // Culling assumes that a box entry is a whole ellipse under the exact rule.
                let is_all = shape.is_whole() && size.rule == Rule::Exact;
                let fits = is_flat && size.width.max(size.height) <= MAX_BOX_SIDE;
                (
                    if is_all && fits { Unpacked::Box { upright, layer, color } } else { general },
                    upright.sides(),
                )
            }
            _ if strategy.is_grouped() => {
                let sides = loose_box(simd, shape, layer, shift);
                (Unpacked::Grouped(Grouped::new(index, layer, strategy, sides)), sides)
            }
            _ => {
                slots.has_veils |= smooth && choice::veils(shape);
                (general, loose_box(simd, shape, layer, shift))
            }
        };
        slots.push(entry, sides);
    }
}

/// Returns the left, top, right and bottom of a box of pixels that holds a rotated, thick or smooth
/// layer.
#[inline(always)]
fn loose_box<S: Simd>(simd: S, shape: &Shape, layer: Layer, shift: Shift) -> [i32; 4] {
    let (radius, half_width) = (shape.major_radius(), f64::from(layer.half_width(shape)));
    if radius > Oval::ROUND_ENOUGH {
        // A snapped outline strays from the curve, and its pixels are cut by the true rays.
        let (oval, sector) = (Oval::new(shape, shift), Sector::of(shape));
        let offset = half_width + if sector.is_some() { 2.0 } else { 0.0 };
        let [columns, rows] = oval.bounds_of(sector.as_ref(), offset, PIXEL_REACH.into());
        return [columns.start, rows.start, columns.end - 1, rows.end - 1];
    }
    // For a shape on the canvas, the rounding of single precision is well within the spare in
    // `PIXEL_REACH`.
    let reach = (radius + layer.half_width(shape)).max(LEAST_REACH) + PIXEL_REACH;
    let [x, y] = [shape.x - shift.0[0] as f32, shape.y - shift.0[1] as f32];
    let far = f32x4::load_array(simd, [-x, -y, x, y]) + reach;
    let [left, top, right, bottom] = *far.floor().to_int::<i32x4<S>>();
    [-left, -top, right, bottom]
}
