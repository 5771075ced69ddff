//! What each layer of a batch is painted with.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16, u32x16};

use super::Compositor;
use crate::color::Packed;
use crate::geometry::Layer;
use crate::simd::float;
use crate::{Batch, Blend, Color, Dash, Falloff, Gradient, Options, PixelFormat, Shading, Shape};

/// The paint of one layer: its colour, and its gradient and dashes if it has any.
#[derive(Clone, Copy)]
pub(crate) struct Paint<'a> {
    pub(crate) color: Color,
    pub(super) shader: Option<Shader<'a>>,
    pub(super) dash: Option<&'a Dash>,
}

#[derive(Clone, Copy)]
pub(super) enum Shader<'a> {
    Rim(Color, Falloff),
    Gradient(&'a Gradient),
}

impl Paint<'_> {
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        self.shader.is_none() && self.dash.is_none()
    }

    /// Returns the greatest alpha that the paint has anywhere, from 0 to 1.
    #[inline(always)]
    pub(super) fn peak_alpha(&self) -> f32 {
        let [own, rim, stops] = match self.shader {
            None => [self.color.a, 0, 255],
            Some(Shader::Rim(rim, _)) => [self.color.a, rim.a, 255],
            Some(Shader::Gradient(gradient)) => {
                [self.color.a, 0, gradient.prepared().greatest_alpha]
            }
        };
        f32::from(own.max(rim).max(1)) / 255.0 * (f32::from(stops.max(1)) / 255.0)
    }

    #[inline(always)]
    fn shows(&self) -> bool {
        self.color.a > 0 || matches!(self.shader, Some(Shader::Rim(rim, _)) if rim.a > 0)
    }
}

/// A blend in 8 bits stalls `0.5 / alpha` levels from its goal, which below this alpha is over 3.
pub(crate) const WEAK_ALPHA: f32 = 1.0 / 6.0;
/// An alpha that leaves no mark, but still tells a faint layer from any other.
const LEAST_ALPHA: f32 = 1e-12;

/// Which layers are faint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FaintLayers {
    None,
    /// Those that blending in 8 bits would get wrong.
    Weak,
    All,
}

/// The paints of one draw call.
#[derive(Clone, Copy)]
pub(crate) struct Paints<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) compositor: Compositor,
    pub(super) smooth: bool,
    /// The labels or the bits of the weights, if the batch has those that the canvas takes.
    given_words: &'a [u32],
}

impl<'a> Paints<'a> {
    /// Takes a batch whose labels count on from `first`, because it follows that many other shapes.
    pub(crate) fn new(
        batch: Batch<'a>,
        first: usize,
        format: PixelFormat,
        options: Options,
    ) -> Self {
        let compositor = Compositor::new(format, options.blend).after(first as u32);
        let given_words = match format {
            PixelFormat::Labels => batch.labels,
            PixelFormat::Density => bytemuck::cast_slice(batch.weights),
            _ => &[],
        };
        Self { batch, compositor, smooth: options.smooth, given_words }
    }

    /// Returns the paints of `shapes`, which stand for this batch's from the index `first` on.
    pub(crate) fn part<'b>(&self, first: usize, shapes: &'b [Shape]) -> Paints<'b>
    where
        'a: 'b,
    {
        let given_words = &self.given_words[first.min(self.given_words.len().saturating_sub(1))..];
        let (batch, compositor) =
            (self.batch.pass(first, shapes), self.compositor.after(first as u32));
        Paints { batch, compositor, smooth: self.smooth, given_words }
    }

    /// Returns the word that a colour of the shape at `index` is painted as.
    #[inline(always)]
    pub(crate) fn word(&self, color: Color, index: u32) -> Packed {
        match self.given_words {
            [] => self.compositor.encode(color.into(), index),
            words => Packed(words[(index as usize).min(words.len() - 1)]),
        }
    }

    /// Returns the words of sixteen colours. `indices` are those of their shapes.
    #[inline(always)]
    pub(crate) fn words<S: Simd>(&self, colors: u32x16<S>, indices: u32x16<S>) -> u32x16<S> {
        match self.given_words {
            [] => self.compositor.encode_all(colors, indices),
            words => u32x16::load_array(
                colors.simd,
                indices.map(|index| words[(index as usize).min(words.len() - 1)]),
            ),
        }
    }

    /// Returns whether any layer may need the pipeline.
    pub(crate) fn need_pipeline(&self) -> bool {
        self.compositor.needs_pipeline() || !self.batch.finishes.is_empty()
    }

    /// Returns which layers get the alpha of their [`Ink`](super::Ink) as a float.
    #[inline(always)]
    pub(crate) fn faint_layers(&self) -> FaintLayers {
        match self.compositor {
            _ if !self.smooth => FaintLayers::None,
            all if all.sums_colors() => FaintLayers::All,
            all if !all.keeps_remainders() => FaintLayers::None,
            // What `add` loses to rounding never fades, so even strong layers would add it up.
            all if all.blend == Blend::Add => FaintLayers::All,
            _ => FaintLayers::Weak,
        }
    }

    /// Returns the greatest alpha of a layer, with all the digits that the batch has for it.
    #[inline(always)]
    pub(crate) fn alpha(&self, index: usize, layer: Layer) -> f32 {
        let (own, peak) =
            (layer.color(&self.batch.shapes[index]).a, self.of(index, layer).peak_alpha());
        let exact = self.batch.exact_alpha(index, layer != Layer::Fill).filter(|_| own > 0);
        // Without a finish the quotient is exactly 1.
        exact
            .map_or(peak, |exact| exact * (peak / (f32::from(own) / 255.0)))
            .clamp(LEAST_ALPHA, 1.0)
    }

    /// Returns the [alphas](Self::alpha) of sixteen layers that have these colours.
    #[inline(always)]
    pub(crate) fn alphas<S: Simd>(
        &self,
        colors: u32x16<S>,
        indices: u32x16<S>,
        is_fill: mask32x16<S>,
    ) -> f32x16<S> {
        if self.batch.finishes.is_empty() && self.batch.alphas.len() <= 1 {
            let Some(&[fill, stroke]) = self.batch.alphas.first() else {
                return float((colors >> 24).cast_signed()) / 255.0;
            };
            let exact = is_fill
                .select(f32x16::splat(colors.simd, fill), f32x16::splat(colors.simd, stroke));
            return exact.max(LEAST_ALPHA);
        }
        f32x16::load_array(colors.simd, self.alphas_one_by_one(*indices, is_fill.to_bitmask()))
    }

    #[inline(never)]
    fn alphas_one_by_one(&self, indices: [u32; 16], fills: u64) -> [f32; 16] {
        std::array::from_fn(|lane| {
            let index = (indices[lane] as usize).min(self.batch.shapes.len() - 1);
            self.alpha(index, if fills >> lane & 1 == 1 { Layer::Fill } else { Layer::Stroke })
        })
    }

    /// Returns whether segments can be used. They need one colour throughout each run.
    pub(crate) fn allow_segments(&self) -> bool {
        self.batch.finishes.is_empty() && !self.compositor.sums_colors()
    }

    /// Returns the paint of a layer that shows. Labels and density ignore gradients.
    #[inline(always)]
    pub(crate) fn of(&self, index: usize, layer: Layer) -> Paint<'a> {
        let paint = self.as_given(index, layer);
        if self.compositor.format.is_color() { paint } else { Paint { shader: None, ..paint } }
    }

    #[inline(always)]
    fn as_given(&self, index: usize, layer: Layer) -> Paint<'a> {
        let mut paint =
            Paint { color: layer.color(&self.batch.shapes[index]), shader: None, dash: None };
        let Some(finish) = self.batch.finish(index) else { return paint };
        if layer == Layer::Fill {
            paint.shader = finish.fill.as_ref().map(|shading| match shading {
                &Shading::Rim(rim, falloff) => Shader::Rim(rim, falloff),
                Shading::Gradient(gradient) => Shader::Gradient(gradient),
            });
            return paint;
        }
        (paint.shader, paint.dash) =
            (finish.stroke.as_ref().map(Shader::Gradient), finish.dash.as_ref());
        // Dashes that are too fine to see make a fainter stroke, wherever less coverage is the same
        // as less alpha.
        let fades = self.compositor.format.is_color() && self.compositor.blend != Blend::Replace;
        if let Some(duty) =
            paint.dash.and_then(|dash| dash.blurred(self.batch.dash_scale, self.smooth))
            && (fades || duty == 1.0)
        {
            let alpha = f64::from(paint.color.a) * duty;
            // A faint stroke keeps its dashes, which then scale its coverage without rounding.
            if duty == 1.0
                || f32::from(paint.color.a) >= 255.0 * WEAK_ALPHA && alpha >= 0.5
                || self.faint_layers() == FaintLayers::None
            {
                (paint.color.a, paint.dash) = ((alpha + 0.5) as u8, None);
            }
        }
        paint
    }

    /// Returns the layers of a shape that show, in the order in which they are painted.
    #[inline(always)]
    pub(crate) fn layers(&self, index: usize) -> [Option<(Layer, Paint<'a>)>; 2] {
        let shown =
            |layer| self.as_given(index, layer).shows().then(|| (layer, self.of(index, layer)));
        match [shown(Layer::Fill), shown(Layer::Stroke)] {
            [fill @ Some(_), Some((_, stroke))]
                if self.compositor.merges_fill_and_stroke() && stroke.is_flat() =>
            {
                let shape = &self.batch.shapes[index];
                let reaches_out = if self.smooth {
                    Layer::Stroke.has_area(shape)
                } else {
                    Layer::Stroke.is_thick(shape)
                };
                [if reaches_out { Some((Layer::Body, stroke)) } else { fill }, None]
            }
            both => both,
        }
    }

    /// Returns whether a shape has a fill that hides everything under it.
    #[inline(always)]
    pub(crate) fn fill_is_opaque(&self, index: usize) -> bool {
        let paint = self.as_given(index, Layer::Fill);
        let least_alpha = match paint.shader {
            None => 255,
            Some(Shader::Rim(rim, _)) => rim.a,
            Some(Shader::Gradient(gradient)) => gradient.prepared().least_alpha,
        };
        paint.shows()
            && self
                .compositor
                .is_opaque(paint.color.with_alpha(paint.color.a.min(least_alpha)).into())
    }
}
