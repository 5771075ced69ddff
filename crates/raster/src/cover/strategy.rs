//! The one place that chooses how a layer is covered.

use super::{Probe, STAMP_SIDE, smooth};
use crate::geometry::{Layer, Upright};
use crate::{Options, Shape};
use fearless_simd::Simd;

/// A way to find a layer's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Stamp,
    Walk,
    Turned,
    Thick,
    Area,
    Chains,
    Polygon,
}

/// What the choice depends on.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) smooth: bool,
    /// The snapped box of a crisp shape that is not turned.
    pub(crate) upright: Option<Upright>,
}

impl<'a> Candidate<'a> {
    #[inline(always)]
    pub(crate) fn new<S: Simd>(
        simd: S,
        shape: &'a Shape,
        Options { smooth, rule, .. }: Options,
    ) -> Self {
        Self { shape, smooth, upright: if smooth { None } else { Upright::of(simd, shape, rule) } }
    }
}

impl Strategy {
    /// In order of preference.
    pub(crate) const ALL: [Self; 7] = [
        Self::Stamp,
        Self::Walk,
        Self::Turned,
        Self::Thick,
        Self::Area,
        Self::Chains,
        Self::Polygon,
    ];

    #[inline(always)]
    pub(crate) fn choose(candidate: Candidate<'_>, layer: Layer, probe: &Probe) -> Self {
        let mut preferred = probe.forced_strategy().into_iter().chain(Self::ALL);
        preferred.find(|strategy| strategy.accepts(candidate, layer)).unwrap_or(Self::Polygon)
    }

    /// Whether it draws the layer rightly.
    #[inline(always)]
    pub(crate) fn accepts(
        self,
        Candidate { shape, smooth, upright }: Candidate<'_>,
        layer: Layer,
    ) -> bool {
        let is_thin = !smooth && !layer.is_thick(shape);
        match self {
            Self::Stamp => {
                let fits = |Upright { size, .. }| size.width.max(size.height) <= STAMP_SIDE;
                is_thin && shape.is_whole() && upright.is_some_and(fits)
            }
            Self::Walk => is_thin && upright.is_some(),
            Self::Turned => is_thin && upright.is_none(),
            Self::Thick => !smooth && !is_thin,
            Self::Area => smooth && layer == Layer::Fill && smooth::fill::takes(shape),
            Self::Chains => smooth && shape.is_whole(),
            Self::Polygon => smooth,
        }
    }
}
