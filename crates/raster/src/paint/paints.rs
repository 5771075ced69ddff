//! What each layer of a batch is painted with.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::Compositor;
use crate::color::Packed;
use crate::geometry::Layer;
use crate::{Batch, Blend, Color, Dash, Falloff, Gradient, Options, PixelFormat, Shading};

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

    #[inline(always)]
    fn shows(&self) -> bool {
        self.color.a > 0 || matches!(self.shader, Some(Shader::Rim(rim, _)) if rim.a > 0)
    }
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

    /// Returns whether segments can be used. They need four-byte pixels, and one colour throughout
    /// each run.
    pub(crate) fn allow_segments(&self) -> bool {
        self.batch.finishes.is_empty() && self.compositor.format != PixelFormat::Grey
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
            (paint.color.a, paint.dash) = ((f64::from(paint.color.a) * duty + 0.5) as u8, None);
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
