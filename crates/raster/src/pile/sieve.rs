//! Going through shapes sixteen at a time, to hand over those that a taker has a way for.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, mask32x16, u32x16};

use super::{Counts, Specks};
use crate::geometry::{GROUP, Group, Shift};
use crate::simd::{Lanes, PerRow, WithLanes, dispatch, set_bits};
use crate::source::Source;
use crate::{Error, Options, PixelFormat, Shape, SimdLevel, View};

/// How many shapes ahead the residuals are prefetched.
const PREFETCHED_SHAPES: usize = 64;

/// What all threads of one draw call share.
pub(crate) struct Sieve<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) options: Options,
    pub(crate) format: PixelFormat,
    pub(crate) shift: Shift,
    pub(crate) size: [i32; 2],
}

pub(crate) enum Taker<'a> {
    Specks(&'a mut Specks),
    Counts(&'a mut Counts),
}

/// The shapes that may show and were not taken, in pixels, with their indices in the source.
#[derive(Default)]
pub(crate) struct Left {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) indices: Vec<u32>,
}

/// Sixteen shapes in pixels.
pub(super) struct Offer<'a, S: Simd> {
    pub(super) group: &'a Group<S>,
    /// The fill colours and the stroke colours.
    pub(super) colors: [u32x16<S>; 2],
    /// The index of the first shape.
    pub(super) first: usize,
    /// The lanes that may be taken. They are valid, flat and near the canvas.
    pub(super) lanes: mask32x16<S>,
}

impl Sieve<'_> {
    /// Sifts shapes that have not been through the view. They start at the index `first`.
    pub(crate) fn sift(
        &self,
        level: SimdLevel,
        (shapes, first): (&[Shape], usize),
        mut taker: Taker<'_>,
        left: &mut Left,
    ) -> Result<(), Error> {
        let has_room = left.shapes.try_reserve(shapes.len()).is_ok()
            && left.indices.try_reserve(shapes.len()).is_ok()
            && if let Taker::Specks(specks) = &mut taker {
                specks.reserve(shapes.len())
            } else {
                true
            };
        if !has_room {
            return Err(Error::OutOfMemory(self.source.count));
        }
        dispatch(level, Task { sieve: self, shapes, first, taker, left })
            .unwrap_or(Err(Error::UnsupportedSimd(level)))
    }

    /// Checks a shape that was not taken, and keeps it for the pass.
    #[inline(never)]
    fn leave(&self, shape: &Shape, index: usize, left: &mut Left) -> Result<(), Error> {
        let mut shape = self.source.project(*shape, index);
        shape.validate().map_err(|cause| Error::InvalidShape { index, cause })?;
        // The fill and the stroke become one layer, which would have the colour of the stroke.
        if self.format == PixelFormat::ColorDensity && shape.fill.a > 0 && shape.stroke.a > 0 {
            shape.stroke = shape.fill;
        }
        left.shapes.push(shape);
        left.indices.push(index as u32);
        Ok(())
    }

    /// Returns a bit for each of sixteen shapes that has a gradient or dashes.
    #[inline(never)]
    fn finished(&self, first: usize) -> u64 {
        let has_finish = |lane: usize| self.source.batch.finish(first + lane).is_some();
        (0..GROUP).fold(0, |bits, lane| bits | u64::from(has_finish(lane)) << lane)
    }
}

struct Task<'a, 's, 't> {
    sieve: &'a Sieve<'s>,
    shapes: &'a [Shape],
    first: usize,
    taker: Taker<'t>,
    left: &'a mut Left,
}

impl WithLanes for Task<'_, '_, '_> {
    type Output = Result<(), Error>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        self.sift(lanes.finder())
    }
}

impl Task<'_, '_, '_> {
    #[inline(never)]
    fn sift<L: Lanes>(self, lanes: L) -> Result<(), Error> {
        let Self { sieve, shapes, first, mut taker, left } = self;
        let (batch, shift, size) = (&sieve.source.batch, sieve.shift, sieve.size);
        lanes.vectorize(
            #[inline(always)]
            move || {
                let ((whole, rest), mut last) =
                    (shapes.as_chunks::<GROUP>(), [Shape::circle(0.0, 0.0, 0.0); GROUP]);
                last[..rest.len()].copy_from_slice(rest);
                for (number, first) in (first..first + shapes.len()).step_by(GROUP).enumerate() {
                    let (shapes, all) = whole
                        .get(number)
                        .map_or((&last, (1 << rest.len()) - 1), |all| (all, 0xffff));
                    let members = Group::members(lanes, shapes);
                    let (mut group, colors) =
                        (Group::load(lanes, &members), Group::colors(lanes.math(), &members));
                    if let Some(view) = sieve.source.uniform_view() {
                        let residuals = batch.residuals.get(first..).unwrap_or_default();
                        lanes.prefetch(residuals.as_ptr().wrapping_add(PREFETCHED_SHAPES));
                        lanes.prefetch(
                            residuals.as_ptr().wrapping_add(PREFETCHED_SHAPES + GROUP / 2),
                        );
                        project(&mut group, view, residuals, colors[1]);
                    }
                    let valid = group.valid_lanes().to_bitmask();
                    let near = group.near_canvas(shift, size).to_bitmask();
                    let finished =
                        if batch.finishes.is_empty() { 0 } else { sieve.finished(first) };
                    let (offered, mut taken) = (all & valid & near & !finished, 0);
                    if offered != 0 {
                        let offer = Offer {
                            group: &group,
                            colors,
                            first,
                            lanes: mask32x16::from_bitmask(lanes.math(), offered),
                        };
                        taken = match &mut taker {
                            Taker::Specks(specks) => specks.take(lanes, sieve, &offer),
                            Taker::Counts(counts) => counts.take(lanes, sieve, &offer),
                        };
                    }
                    for lane in set_bits(all & (near | !valid) & !taken) {
                        sieve.leave(&shapes[lane], first + lane, left)?;
                    }
                }
                Ok(())
            },
        )
    }
}

/// Does what [`View::project`] does, except that it hides no shape. One that is far off is then not
/// valid, and is projected again by itself.
#[inline(always)]
fn project<S: Simd>(group: &mut Group<S>, view: &View, residuals: &[[f32; 2]], strokes: u32x16<S>) {
    let simd = strokes.simd;
    let residuals = residuals.first_chunk().copied().unwrap_or_else(|| padded(residuals));
    let (low, high) = residuals.as_flattened().split_at(GROUP);
    let (across, down) = f32x16::from_slice(simd, low).deinterleave(f32x16::from_slice(simd, high));
    for (centres, residuals, offset) in
        [(&mut group.x, across, view.offset[0]), (&mut group.y, down, view.offset[1])]
    {
        let ([a, b], [c, d]) = (doubles(*centres), doubles(residuals));
        *centres = ((a + c) * view.scale + offset)
            .to_single()
            .combine(((b + d) * view.scale + offset).to_single());
    }
    for radii in [&mut group.rx, &mut group.ry] {
        let scaled = times(*radii, view.scale);
        let is_small = scaled.simd_ge(0.0) & scaled.simd_lt(view.min_radius);
        *radii = is_small.select(f32x16::splat(simd, view.min_radius), scaled);
    }
    let scales = (strokes >> 24).simd_ne(0)
        & group.stroke_width.simd_ne(view.fixed_width.unwrap_or(f32::NAN));
    if scales.any_true() {
        group.stroke_width =
            scales.select(times(group.stroke_width, view.scale), group.stroke_width);
    }
}

#[inline(never)]
fn padded(residuals: &[[f32; 2]]) -> [[f32; 2]; GROUP] {
    let mut all = [[0.0; 2]; GROUP];
    all[..residuals.len()].copy_from_slice(residuals);
    all
}

#[inline(always)]
fn doubles<S: Simd>(numbers: f32x16<S>) -> [f64x8<S>; 2] {
    numbers.widen().into()
}

#[inline(always)]
fn times<S: Simd>(numbers: f32x16<S>, factor: f64) -> f32x16<S> {
    let [low, high] = doubles(numbers);
    (low * factor).to_single().combine((high * factor).to_single())
}
