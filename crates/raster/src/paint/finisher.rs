//! Dashes and gradients for the blitters that do their own blending, in more than 8 bits.

use fearless_simd::prelude::*;

use super::pipeline::Pipeline;
use super::staging::{CAPACITY, Staging};
use super::{Paints, Target};
use crate::geometry::{Band, Layer};
use crate::simd::Lanes;

/// Takes the addresses of quads, their coverage followed by zeros, and their colours if those vary.
type Blend<'a> = &'a mut dyn FnMut(&[u32], &[[i16; 4]], Option<Shaded<'_>>);

/// The colours of some quads. They are scaled so that the layer's [alpha](Paints::alpha) is 255,
/// which keeps all their digits however faint it is.
#[derive(Clone, Copy)]
pub(super) struct Shaded<'a>(&'a Staging);

impl Shaded<'_> {
    /// Returns the premultiplied channels, from 0 to 255, of as many pixels as `V` has lanes. The
    /// first is the pixel at `number * V::LEN`.
    #[inline(always)]
    pub(super) fn colors<S: Simd, V: SimdBase<S, Element = f32>>(
        self,
        simd: S,
        number: usize,
    ) -> [V; 4] {
        let mut colors = [V::splat(simd, 0.0); 4];
        for (color, plane) in colors.iter_mut().zip(&self.0.colors) {
            *color = V::from_slice(simd, &plane[V::LEN * number % CAPACITY..][..V::LEN]);
        }
        colors
    }
}

pub(super) struct Finisher<'a, L> {
    pipeline: Pipeline<'a, L>,
    staging: &'a mut Staging,
    stride: usize,
    /// The layer that the pipeline has yet to be set up for. Most layers never come here.
    pending: Option<(u32, Layer)>,
}

impl<'a, L: Lanes> Finisher<'a, L> {
    /// Returns a finisher for addresses of four bytes a pixel, if the batch has any finish.
    pub(super) fn new(
        lanes: L,
        paints: Paints<'a>,
        (band, stride): (Band, usize),
        staging: &'a mut Staging,
    ) -> Option<Self> {
        (!paints.batch.finishes.is_empty()).then(|| Self {
            pipeline: Pipeline::new(lanes, paints, band, stride),
            staging,
            stride,
            pending: None,
        })
    }

    pub(super) fn set_paint(&mut self, layer: Option<(u32, Layer)>) {
        self.pending = layer;
    }

    /// Cuts quads by the layer's dashes, shades them by its gradient, and passes them to `blend`.
    pub(super) fn apply(&mut self, addresses: &[u32], coverage: &[[i16; 4]], blend: Blend<'_>) {
        let Self { pipeline, staging, stride, pending } = self;
        if let Some((index, layer)) = pending.take() {
            let peak = pipeline.paints.of(index as usize, layer).peak_alpha();
            pipeline.set_up(index as usize, layer, peak.recip());
        }
        let nowhere = Target { bytes: &mut [], stride: *stride, width: 0, height: 0 };
        let (lanes, access) = (pipeline.lanes, &pipeline.access(nowhere));
        for (addresses, coverage) in
            addresses.chunks(CAPACITY / 4).zip(coverage.chunks(CAPACITY / 4))
        {
            let mut kept = [[0; 4]; CAPACITY / 4];
            kept[..addresses.len()].copy_from_slice(&coverage[..addresses.len()]);
            if pipeline.is_dashed {
                pipeline.dashes.cut_quads(lanes, (access, staging), addresses, &mut kept);
            }
            if pipeline.is_shaded {
                staging.place_quads(access, addresses);
                pipeline.shade(staging);
            }
            blend(addresses, &kept, pipeline.is_shaded.then_some(Shaded(staging)));
            staging.len = 0;
        }
    }
}
