//! The one place that chooses how a layer is covered.

use fearless_simd::Simd;

use super::{Probe, StampId, area};
use crate::geometry::{Layer, Measures, Shift, Upright};
use crate::{Options, Shape};

/// The largest radius, stroke included, at which single precision is within 0.002 px.
const SINGLE_PRECISION: f32 = 4096.0;
/// The sum of radii up to which the area of every pixel in the box is faster than finding the edge.
const AREA_PAYS: f32 = 30.0;
/// An arc takes the areas of two pies, and has little edge.
const AREA_PAYS_FOR_ARCS: f32 = 12.0;

/// A way to find a layer's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Crisp, upright, small and unsliced: cached bits.
    Stamp,
    /// Crisp, thin and upright: the midpoint test on eight rows at once.
    Walk,
    /// Crisp, thin, rotated and of ordinary size: eight shapes at a time.
    Turned,
    /// The same at any size, in double precision.
    Precise,
    /// A crisp stroke that is wider than a pixel.
    Thick,
    /// The same in double precision.
    GiantThick,
    /// A small smooth fill that is unsliced: the exact area in each pixel, eight shapes at a time.
    Dot,
    /// The same for a pie, a sliver, or a stroke that is nearly round.
    Area,
    /// Anything smooth: the distance to the curve, along its edges.
    Edges,
    /// The same in double precision.
    GiantEdges,
}

/// What the choice depends on.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) smooth: bool,
    /// The snapped box of a crisp shape that is not rotated.
    pub(crate) upright: Option<Upright>,
    pub(crate) shift: Shift,
    /// Whether painting needs no more than a colour, which is all that a stamp's entry has.
    pub(crate) is_flat: bool,
}

impl<'a> Candidate<'a> {
    #[inline(always)]
    pub(crate) fn new<S: Simd>(
        simd: S,
        shape: &'a Shape,
        Options { smooth, rule, .. }: Options,
        shift: Shift,
    ) -> Self {
        let upright = if smooth { None } else { Upright::of(simd, shape, rule, shift) };
        Self { shape, smooth, upright, shift, is_flat: true }
    }
}

impl Strategy {
    pub(crate) const ALL: [Self; 10] = [
        Self::Stamp,
        Self::Walk,
        Self::Turned,
        Self::Precise,
        Self::Thick,
        Self::GiantThick,
        Self::Dot,
        Self::Area,
        Self::Edges,
        Self::GiantEdges,
    ];

    #[inline(always)]
    pub(crate) fn choose(candidate: Candidate<'_>, layer: Layer, probe: &Probe) -> Self {
        if let Some(forced) = probe.forced_strategy().filter(|each| each.accepts(candidate, layer))
        {
            return forced;
        }
        // Spelt out, because a loop over `ALL` compiles to a jump for each strategy.
        let Candidate { shape, smooth, upright, .. } = candidate;
        let is_arc = layer == Layer::Stroke && !shape.is_whole();
        let area_pays = shape.rx + shape.ry <= if is_arc { AREA_PAYS_FOR_ARCS } else { AREA_PAYS };
        match (smooth, layer.is_thick(shape)) {
            (true, _) if area_pays && Self::Dot.accepts(candidate, layer) => Self::Dot,
            (true, _) if area_pays && Self::Area.accepts(candidate, layer) => Self::Area,
            (true, _) if Self::Edges.accepts(candidate, layer) => Self::Edges,
            (true, _) => Self::GiantEdges,
            _ if Self::Stamp.accepts(candidate, layer) => Self::Stamp,
            (_, true) if Self::Thick.accepts(candidate, layer) => Self::Thick,
            (_, true) => Self::GiantThick,
            _ if upright.is_some() => Self::Walk,
            _ if Self::Turned.accepts(candidate, layer) => Self::Turned,
            _ => Self::Precise,
        }
    }

    /// Whether it takes its shapes from [`Measures`].
    #[inline(always)]
    pub(crate) fn is_batched(self) -> bool {
        matches!(self, Self::Turned | Self::Dot)
    }

    /// Whether it draws the layer rightly.
    #[inline(always)]
    pub(crate) fn accepts(
        self,
        Candidate { shape, smooth, upright, shift, is_flat }: Candidate<'_>,
        layer: Layer,
    ) -> bool {
        let (is_thin, is_thick) =
            (!smooth && !layer.is_thick(shape), !smooth && layer.is_thick(shape));
        let is_ordinary = || shape.major_radius() + layer.half_width(shape) <= SINGLE_PRECISION;
        match self {
            Self::Stamp => {
                is_flat
                    && upright
                        .is_some_and(|upright| StampId::of(shape, layer, upright, shift).is_some())
            }
            Self::Walk => is_thin && upright.is_some(),
            Self::Turned => is_thin && upright.is_none() && Measures::suit(shape),
            Self::Precise => is_thin && upright.is_none(),
            Self::Thick => is_thick && is_ordinary(),
            Self::GiantThick => is_thick,
            Self::Dot => {
                smooth
                    && layer == Layer::Fill
                    && shape.is_whole()
                    && Measures::suit(shape)
                    && area::accepts(shape, layer)
            }
            Self::Area => smooth && area::accepts(shape, layer),
            Self::Edges => smooth && is_ordinary(),
            Self::GiantEdges => smooth,
        }
    }
}
