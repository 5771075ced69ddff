//! From shapes to compact entries: validated, clipped, and assigned to bands.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Plan;
use crate::curve::Oval;
use crate::layer::Layer;
use crate::shape::{HIGHEST, LOWEST};
use crate::simd::Lanes;
use crate::upright::{STAMP_SIDE, Size, StampId, Tables, Upright, snap};
use crate::{Color, Error, MAX_LENGTH, Options, Rule, Shape};

/// One layer of one shape, as a band finds it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Entry {
    /// All that a small upright shape needs, so that painting never goes back to the slice.
    Stamp { id: StampId, left: i16, top: i16, color: Color },
    /// Any other. Its rows cost far more than fetching it again.
    Shape { index: u32, layer: Layer },
}

impl Entry {
    pub(crate) const BLANK: Self = Self::Shape { index: 0, layer: Layer::Fill };
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) entry: Entry,
    /// The first and the last that it reaches.
    pub(super) bands: [u16; 2],
}

/// Shapes in this range of [`Shape::numbers`] are valid, unrotated, whole, thin and fit a stamp.
const PLAIN_LOWEST: [f32; 8] = [-MAX_LENGTH, -MAX_LENGTH, 0.0, 0.0, 0.0, 0.0, 0.0, 360.0];
const PLAIN_HIGHEST: [f32; 8] =
    [MAX_LENGTH, MAX_LENGTH, PLAIN_RADIUS, PLAIN_RADIUS, 0.0, 1.0, 0.0, f32::MAX];
const PLAIN_RADIUS: f32 = (STAMP_SIDE / 2 - 1) as f32;

/// Up to this radius, the circle around a rotated ellipse is a good enough bound to save the sine.
const ROUND_ENOUGH: f32 = 12.0;

pub(super) struct Classifier<'a> {
    pub(super) options: Options,
    pub(super) plan: &'a Plan,
    pub(super) tables: &'a Tables,
}

impl Classifier<'_> {
    /// Returns an item, in `buffer`, for each visible layer.
    pub(super) fn classify<'a, L: Lanes>(
        &self,
        lanes: L,
        shapes: &[Shape],
        first_index: usize,
        buffer: &'a mut Vec<Item>,
        missing_tables: &mut Vec<Size>,
    ) -> Result<&'a [Item], Error> {
        if buffer.len() < 2 * shapes.len() {
            buffer.resize(2 * shapes.len(), Item { entry: Entry::BLANK, bands: [0; 2] });
        }
        let count = lanes.vectorize(
            #[inline(always)]
            || {
                let simd = lanes.math();
                let (width, band_of_row) = (self.plan.width(), self.plan.band_of_row());
                let mut items = Items { slots: buffer, count: 0, width, band_of_row };
                let may_be_plain = !self.options.smooth && self.options.rule == Rule::Exact;
                for (index, shape) in (first_index..).zip(shapes) {
                    if may_be_plain && within(simd, shape, PLAIN_LOWEST, PLAIN_HIGHEST) {
                        items.push_plain(simd, shape);
                        continue;
                    }
                    if !within(simd, shape, LOWEST, HIGHEST) {
                        shape.validate().map_err(|cause| Error::InvalidShape { index, cause })?;
                    }
                    self.push_any(simd, shape, index as u32, &mut items, missing_tables);
                }
                Ok(items.count)
            },
        )?;
        Ok(&buffer[..count])
    }

    #[inline(always)]
    fn push_any<S: Simd>(
        &self,
        simd: S,
        shape: &Shape,
        index: u32,
        items: &mut Items<'_>,
        missing_tables: &mut Vec<Size>,
    ) {
        let upright =
            if self.options.smooth { None } else { Upright::of(simd, shape, self.options.rule) };
        for layer in Layer::IN_ORDER {
            let color = layer.color(shape);
            if color.a == 0 {
                continue;
            }
            let entry = Entry::Shape { index, layer };
            let Some(Upright { left, top, size }) = upright.filter(|_| !layer.is_thick(shape))
            else {
                items.push(entry, loose_box(shape, layer));
                continue;
            };
            let sides = [left, top, left + size.width - 1, top + size.height - 1];
            if let Some(id) = StampId::new(size, layer).filter(|_| shape.is_whole()) {
                items.push(Entry::Stamp { id, left: left as i16, top: top as i16, color }, sides);
            } else if items.push(entry, sides) && self.tables.wants(size) {
                missing_tables.push(size);
            }
        }
    }
}

#[inline(always)]
fn within<S: Simd>(simd: S, shape: &Shape, lowest: [f32; 8], highest: [f32; 8]) -> bool {
    let numbers = f32x8::load_array(simd, shape.numbers());
    (numbers.simd_ge(lowest) & numbers.simd_le(highest)).all_true()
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

struct Items<'a> {
    slots: &'a mut [Item],
    count: usize,
    width: i32,
    band_of_row: &'a [u16],
}

impl Items<'_> {
    #[inline(always)]
    fn push_plain<S: Simd>(&mut self, simd: S, shape: &Shape) {
        let sides @ [left, top, right, bottom] = snap(simd, [shape.x, shape.y, shape.rx, shape.ry]);
        let size = Size { width: right - left + 1, height: bottom - top + 1, rule: Rule::Exact };
        for layer in Layer::IN_ORDER {
            let color = layer.color(shape);
            if color.a != 0
                && let Some(id) = StampId::new(size, layer)
            {
                self.push(Entry::Stamp { id, left: left as i16, top: top as i16, color }, sides);
            }
        }
    }

    /// Keeps `entry` if the box with these sides shows on the canvas.
    #[inline(always)]
    fn push(&mut self, entry: Entry, [left, top, right, bottom]: [i32; 4]) -> bool {
        let (top, bottom) = (top.max(0), bottom.min(self.band_of_row.len() as i32 - 1));
        let shows = top <= bottom && right >= 0 && left < self.width;
        if shows {
            let bands = [self.band_of_row[top as usize], self.band_of_row[bottom as usize]];
            self.slots[self.count] = Item { entry, bands };
            self.count += 1;
        }
        shows
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn entries_stay_small() {
        assert_eq!((size_of::<super::Entry>(), size_of::<super::Item>()), (12, 16));
    }
}
