//! From shapes to compact entries: validated, clipped, and assigned to bands.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::items::Slots;
use super::{Mark, plain};
use crate::cover::{Candidate, Probe, Shortcut, StampId, Strategy, Tables};
use crate::geometry::Layer;
use crate::geometry::Oval;
use crate::geometry::{Size, Upright};
use crate::shape::{HIGHEST, LOWEST};
use crate::simd::Lanes;
use crate::{Error, Options, Rule, Shape};

/// Shapes taken one by one before the fast way is tried again.
const SLOW_RUN: usize = 8;

/// Up to this radius, the circle around a rotated ellipse is a good enough bound to save the sine.
const ROUND_ENOUGH: f32 = 12.0;

pub(super) struct Classifier<'a> {
    pub(super) options: Options,
    pub(super) probe: &'a Probe,
    pub(super) tables: &'a Tables,
}

impl Classifier<'_> {
    /// Fills a slot for each visible layer.
    pub(super) fn classify<L: Lanes>(
        &self,
        lanes: L,
        shapes: &[Shape],
        first_index: usize,
        slots: &mut Slots<'_>,
        missing_tables: &mut Vec<Size>,
    ) -> Result<(), Error> {
        let may_be_plain = !self.options.smooth
            && self.options.rule == Rule::Exact
            && self.probe.forced_strategy().is_none();
        lanes.vectorize(
            #[inline(always)]
            || {
                let (simd, mut next) = (lanes.math(), 0);
                while next < shapes.len() {
                    if may_be_plain {
                        let taken = plain::take(lanes, &shapes[next..], slots);
                        if taken > 0 {
                            self.probe.took(Shortcut::VectorBinning);
                        }
                        next += taken;
                    }
                    for (index, shape) in
                        (first_index + next..).zip(shapes[next..].iter().take(SLOW_RUN))
                    {
                        let numbers = f32x8::load_array(simd, shape.numbers());
                        if !(numbers.simd_ge(LOWEST) & numbers.simd_le(HIGHEST)).all_true() {
                            shape
                                .validate()
                                .map_err(|cause| Error::InvalidShape { index, cause })?;
                        }
                        self.push_any(simd, shape, index as u32, slots, missing_tables);
                    }
                    next += SLOW_RUN;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn push_any<S: Simd>(
        &self,
        simd: S,
        shape: &Shape,
        index: u32,
        slots: &mut Slots<'_>,
        missing_tables: &mut Vec<Size>,
    ) {
        let candidate @ Candidate { upright, .. } = Candidate::new(simd, shape, self.options);
        for layer in Layer::IN_ORDER {
            let color = layer.color(shape);
            if color.alpha() == 0 {
                continue;
            }
            let strategy = Strategy::choose(candidate, layer, self.probe);
            let general = Mark::Shape { index, layer, strategy };
            let Some(Upright { left, top, size }) = upright.filter(|_| !layer.is_thick(shape))
            else {
                slots.push(general, loose_box(shape, layer));
                continue;
            };
            let sides = [left, top, left + size.width - 1, top + size.height - 1];
            if let Some(id) = StampId::new(size, layer).filter(|_| strategy == Strategy::Stamp) {
                slots.push(Mark::Stamp { id, left, top, color }, sides);
                continue;
            }
            let table = self.tables.find(size);
            // Culling takes a table for the whole of an exact ellipse.
            let direct = table.filter(|_| shape.is_whole() && size.rule == Rule::Exact);
            let mark = direct.map_or(general, |id| Mark::Table { id, layer, left, top, color });
            if slots.push(mark, sides) && table.is_none() && self.tables.takes(size) {
                missing_tables.push(size);
            }
        }
    }
}

/// A box of pixels that holds a rotated, thick or smooth layer.
#[inline(always)]
fn loose_box(shape: &Shape, layer: Layer) -> [i32; 4] {
    let radius = shape.rx.max(shape.ry);
    let (half_width, half_height) = if radius <= ROUND_ENOUGH {
        (radius.into(), radius.into())
    } else {
        let oval = Oval::new(shape);
        (oval.half_width, oval.half_height)
    };
    let margin = f64::from(layer.half_width(shape)) + Oval::PIXEL_REACH;
    let (x, y) = (f64::from(shape.x), f64::from(shape.y));
    [
        (x - half_width - margin).ceil() as i32,
        (y - half_height - margin).ceil() as i32,
        (x + half_width + margin).floor() as i32,
        (y + half_height + margin).floor() as i32,
    ]
}
