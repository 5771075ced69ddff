//! From shapes to compact entries: validated, clipped, and assigned to bands.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, i32x4};

use super::entry::MAX_BOX_SIDE;
use super::slots::Slots;
use super::{Unpacked, plain};
use crate::cover::{Candidate, Probe, Shortcut, StampId, Strategy};
use crate::geometry::{Layer, Oval, Sector, Shift, Upright};
use crate::paint::Coats;
use crate::shape::{HIGHEST, LOWEST};
use crate::simd::Lanes;
use crate::{Color, Error, Options, Rule, Shape};

/// Shapes taken one by one before the fast way is tried again.
const SLOW_RUN: usize = 8;

/// Up to this radius, the circle around a rotated ellipse is a good enough bound to save the sine.
const ROUND_ENOUGH: f32 = 12.0;

pub(super) struct Classifier<'a> {
    pub(super) coats: Coats<'a>,
    pub(super) options: Options,
    pub(super) shift: Shift,
    pub(super) probe: &'a Probe,
}

impl Classifier<'_> {
    /// Fills a slot for each visible layer.
    pub(super) fn classify<L: Lanes>(
        &self,
        lanes: L,
        shapes: &[Shape],
        first_index: usize,
        slots: &mut Slots<'_>,
    ) -> Result<(), Error> {
        let may_be_plain = !self.options.smooth
            && self.options.rule == Rule::Exact
            && self.probe.forced_strategy().is_none();
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, mut next) = (lanes.math(), 0);
                let Coats { batch, paint, .. } = self.coats;
                let is_usual = batch.finishes.is_empty() && !paint.takes_shapes_once();
                // No shape from the next up to this one has a finish.
                let mut flat_until = if batch.finishes.is_empty() { shapes.len() } else { 0 };
                while next < shapes.len() {
                    if may_be_plain {
                        flat_until = (flat_until.max(next)..shapes.len())
                            .find(|at| batch.finish(first_index + at).is_some())
                            .unwrap_or(shapes.len());
                        let flat = (first_index + next, &shapes[next..flat_until]);
                        let taken = plain::take(lanes, flat, paint, self.shift, slots);
                        if taken > 0 {
                            self.probe.took(Shortcut::VectorBinning);
                        }
                        next += taken;
                    }
                    for (index, shape) in
                        (first_index + next..).zip(shapes[next..].iter().take(SLOW_RUN))
                    {
                        lanes.prefetch(
                            std::ptr::from_ref(shape).wrapping_add(plain::PREFETCHED_SHAPES),
                        );
                        let numbers = f32x8::load_array(simd, shape.numbers());
                        if !(numbers.simd_ge(LOWEST) & numbers.simd_le(HIGHEST)).all_true() {
                            shape
                                .validate()
                                .map_err(|cause| Error::InvalidShape { index, cause })?;
                        }
                        if is_usual {
                            self.push_flat(simd, shape, index as u32, slots);
                        } else {
                            self.push_any(lanes, shape, index as u32, slots);
                        }
                    }
                    next += SLOW_RUN;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn push_flat<S: Simd>(&self, simd: S, shape: &Shape, index: u32, slots: &mut Slots<'_>) {
        let candidate = Candidate::new(simd, shape, self.options, self.shift);
        // Each is compiled for its own layer.
        if shape.fill.a > 0 {
            self.push_layer(simd, candidate, (Layer::Fill, shape.fill), index, slots);
        }
        if shape.stroke.a > 0 {
            self.push_layer(simd, candidate, (Layer::Stroke, shape.stroke), index, slots);
        }
    }

    #[inline(never)]
    fn push_any<L: Lanes>(&self, lanes: L, shape: &Shape, index: u32, slots: &mut Slots<'_>) {
        lanes.vectorize(
            #[inline(always)]
            || {
                let candidate = Candidate::new(lanes.math(), shape, self.options, self.shift);
                for (layer, coat) in self.coats.layers(index as usize).into_iter().flatten() {
                    let candidate = Candidate { is_flat: coat.is_flat(), ..candidate };
                    self.push_layer(lanes.math(), candidate, (layer, coat.color), index, slots);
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
        let Candidate { shape, upright, shift, is_flat, .. } = candidate;
        let color = self.coats.paint.word(color.into(), index);
        let strategy = Strategy::choose(candidate, layer, self.probe);
        let general = Unpacked::Shape { index, layer, strategy };
        let (entry, sides) = match (strategy, upright) {
            (Strategy::Stamp, Some(upright)) => {
                let (id, stamp) =
                    StampId::of(shape, layer, upright, shift).expect("a layer that has a stamp");
                (Unpacked::Stamp { id, left: stamp.left, top: stamp.top, color }, stamp.sides())
            }
            (Strategy::Walk, Some(upright @ Upright { size, .. })) => {
                // Culling takes a box for all of an exact ellipse.
                let is_all = shape.is_whole() && size.rule == Rule::Exact;
                let fits = is_flat && size.width.max(size.height) <= MAX_BOX_SIDE;
                (
                    if is_all && fits { Unpacked::Box { upright, layer, color } } else { general },
                    upright.sides(),
                )
            }
            _ => (general, loose_box(simd, shape, layer, shift)),
        };
        slots.push(entry, sides);
    }
}

/// A box of pixels that holds a rotated, thick or smooth layer.
#[inline(always)]
fn loose_box<S: Simd>(simd: S, shape: &Shape, layer: Layer, shift: Shift) -> [i32; 4] {
    let (radius, half_width) = (shape.major_radius(), f64::from(layer.half_width(shape)));
    if radius > ROUND_ENOUGH {
        // A snapped outline strays from the curve, and its pixels are cut by the true rays.
        let (oval, sector) = (Oval::new(shape, shift), Sector::of(shape));
        let offset = half_width + if sector.is_some() { 2.0 } else { 0.0 };
        let [columns, rows] = oval.bounds_of(sector.as_ref(), offset, Oval::PIXEL_REACH);
        return [columns.start, rows.start, columns.end - 1, rows.end - 1];
    }
    // On a canvas, single precision is well within what `PIXEL_REACH` has to spare.
    let reach = radius + layer.half_width(shape) + Oval::PIXEL_REACH as f32;
    let [x, y] = [shape.x - shift.0[0] as f32, shape.y - shift.0[1] as f32];
    let far = f32x4::load_array(simd, [-x, -y, x, y]) + reach;
    let [left, top, right, bottom] = *far.floor().to_int::<i32x4<S>>();
    [-left, -top, right, bottom]
}
