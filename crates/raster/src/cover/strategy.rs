//! The ways to cover a layer, and what each draws rightly. [`choice`](super::choice) picks the
//! fastest.

use fearless_simd::mask32x16;
use fearless_simd::prelude::*;

use super::{GroupLayers, StampId};
use crate::geometry::{Group, Layer, Measures, Shift, Upright};
use crate::{Options, Shape};

/// Up to this radius, stroke included, single precision is within 0.002 px.
const SINGLE_PRECISION: f32 = 4096.0;

/// A way to find a layer's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "__probe"), allow(unreachable_pub, reason = "the feature exports it"))]
pub enum Strategy {
    /// A small, crisp, upright layer without a sector: cached bits.
    Stamp,
    /// A crisp, upright fill or outline: the midpoint test on eight rows at once.
    Walk,
    /// A crisp, rotated fill or outline of ordinary size: the rule in closed form, set up for eight
    /// shapes at a time.
    Rotated,
    /// A crisp, rotated fill or outline of any size: the rule in closed form, in double precision.
    Precise,
    /// A crisp stroke that is wider than a pixel: the chords of its two edges.
    Thick,
    /// A thick stroke that is too large for single precision.
    GiantThick,
    /// Any smooth layer: runs inside, and coverage from the distance to the curve along its edges.
    Edges,
    /// A smooth layer that is too large for single precision.
    GiantEdges,
    /// A crisp, thin, rotated ellipse of a few pixels: the rule itself, tested on each pixel.
    /// This strategy and those after it cover sixteen layers at a time.
    Speck,
    /// A small smooth circle without a hole: its exact area in each pixel.
    Disc,
    /// The stroke of a small smooth circle: one disc less another.
    Ring,
    /// A small smooth ellipse without a hole: its exact area in each pixel.
    Dot,
    /// Any other small or thin smooth layer that is whole: the area of a fine polygon.
    Polygon,
    /// A small smooth pie or arc: the area of a fine polygon that is cut at two rays.
    Slice,
}

/// All that the choice of a strategy depends on.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) smooth: bool,
    /// The snapped box of a crisp shape that is not rotated.
    pub(crate) upright: Option<Upright>,
    pub(crate) shift: Shift,
    /// Whether painting needs no more than a colour, which is all that a stamp's entry has.
    pub(crate) is_flat: bool,
    /// Whether to ask the grouped strategies. Binning has asked them already for most shapes.
    pub(crate) may_be_grouped: bool,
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
        Self { shape, smooth, upright, shift, is_flat: true, may_be_grouped: smooth }
    }
}

impl Strategy {
    pub(crate) const ALL: [Self; 14] = [
        Self::Stamp,
        Self::Walk,
        Self::Rotated,
        Self::Precise,
        Self::Thick,
        Self::GiantThick,
        Self::Edges,
        Self::GiantEdges,
        Self::Speck,
        Self::Disc,
        Self::Ring,
        Self::Dot,
        Self::Polygon,
        Self::Slice,
    ];

    /// The strategies that cover sixteen layers at a time.
    pub(crate) const GROUPED: [Self; 6] =
        [Self::Speck, Self::Disc, Self::Ring, Self::Dot, Self::Polygon, Self::Slice];

    #[inline(always)]
    pub(crate) fn is_grouped(self) -> bool {
        self as usize >= Self::GROUPED[0] as usize
    }

    /// Returns whether the strategy draws a layer correctly.
    #[inline(always)]
    pub(crate) fn accepts<S: Simd>(
        self,
        simd: S,
        Candidate { shape, smooth, upright, shift, is_flat, .. }: Candidate<'_>,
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
            Self::Rotated => is_thin && upright.is_none() && Measures::suit(shape),
            Self::Precise => is_thin && upright.is_none(),
            Self::Thick => is_thick && is_ordinary(),
            Self::GiantThick => is_thick,
            Self::Edges => smooth && is_ordinary(),
            Self::GiantEdges => smooth,
            // A crisp dash is cut from runs and masks, and a speck has neither.
            Self::Speck if !is_flat => false,
            Self::Speck | Self::Disc | Self::Ring | Self::Dot | Self::Polygon | Self::Slice => {
                in_every_lane(&Group::splat(simd, shape), layer)
                    .accepted_by(self, smooth)
                    .any_true()
            }
        }
    }
}

/// Returns the same layer of every shape in a group.
#[inline(always)]
pub(super) fn in_every_lane<S: Simd>(group: &Group<S>, layer: Layer) -> GroupLayers<'_, S> {
    let simd = group.x.simd;
    let (has_width, is_stroke) = (layer != Layer::Fill, layer == Layer::Stroke);
    GroupLayers::new(group, mask32x16::splat(simd, has_width), mask32x16::splat(simd, is_stroke))
}
