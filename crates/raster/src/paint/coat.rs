//! What each layer of a batch is painted with.

use super::Paint;
use crate::geometry::Layer;
use crate::{Batch, Blend, Color, Dash, Falloff, Gradient, Options, PixelFormat, Shading};

/// The paint of one layer.
#[derive(Clone, Copy)]
pub(crate) struct Coat<'a> {
    pub(crate) color: Color,
    pub(super) shade: Option<Shade<'a>>,
    pub(super) dash: Option<&'a Dash>,
}

#[derive(Clone, Copy)]
pub(super) enum Shade<'a> {
    Rim(Color, Falloff),
    Gradient(&'a Gradient),
}

impl Coat<'_> {
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        self.shade.is_none() && self.dash.is_none()
    }

    #[inline(always)]
    fn shows(&self) -> bool {
        self.color.a > 0 || matches!(self.shade, Some(Shade::Rim(rim, _)) if rim.a > 0)
    }
}

/// The paints of one draw call.
#[derive(Clone, Copy)]
pub(crate) struct Coats<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) paint: Paint,
    pub(super) smooth: bool,
}

impl<'a> Coats<'a> {
    pub(crate) fn new(batch: Batch<'a>, format: PixelFormat, options: Options) -> Self {
        Self { batch, paint: Paint::new(format, options.blend), smooth: options.smooth }
    }

    /// Whether any may need the general sink.
    pub(crate) fn are_general(&self) -> bool {
        self.paint.is_rare() || !self.batch.finishes.is_empty()
    }

    /// Whether all pixels of a run get the same colour, and have four bytes.
    pub(crate) fn suit_segments(&self) -> bool {
        self.batch.finishes.is_empty() && self.paint.format != PixelFormat::Grey
    }

    /// For a layer that shows.
    #[inline(always)]
    pub(crate) fn of(&self, index: usize, layer: Layer) -> Coat<'a> {
        let coat = self.as_given(index, layer);
        if self.paint.format.is_color() { coat } else { Coat { shade: None, ..coat } }
    }

    #[inline(always)]
    fn as_given(&self, index: usize, layer: Layer) -> Coat<'a> {
        let mut coat =
            Coat { color: layer.color(&self.batch.shapes[index]), shade: None, dash: None };
        let Some(finish) = self.batch.finish(index) else { return coat };
        if layer == Layer::Fill {
            coat.shade = finish.fill.as_ref().map(|shading| match shading {
                &Shading::Rim(rim, falloff) => Shade::Rim(rim, falloff),
                Shading::Gradient(gradient) => Shade::Gradient(gradient),
            });
            return coat;
        }
        (coat.shade, coat.dash) =
            (finish.stroke.as_ref().map(Shade::Gradient), finish.dash.as_ref());
        // Where less coverage is the same as less alpha, too fine a dash is just a fainter stroke.
        let fades = self.paint.format.is_color() && self.paint.blend != Blend::Replace;
        if let Some(duty) =
            coat.dash.and_then(|dash| dash.blurred(self.batch.dash_scale, self.smooth))
            && (fades || duty == 1.0)
        {
            (coat.color.a, coat.dash) = ((f64::from(coat.color.a) * duty + 0.5) as u8, None);
        }
        coat
    }

    /// The layers of a shape that show, in order.
    #[inline(always)]
    pub(crate) fn layers(&self, index: usize) -> [Option<(Layer, Coat<'a>)>; 2] {
        let shown =
            |layer| self.as_given(index, layer).shows().then(|| (layer, self.of(index, layer)));
        match [shown(Layer::Fill), shown(Layer::Stroke)] {
            [fill @ Some(_), Some((_, stroke))]
                if self.paint.takes_shapes_once() && stroke.is_flat() =>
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

    /// Whether the inside of a shape ends up the same whatever it held, if it has a fill.
    #[inline(always)]
    pub(crate) fn fill_hides(&self, index: usize) -> bool {
        let coat = self.as_given(index, Layer::Fill);
        let least_alpha = match coat.shade {
            None => 255,
            Some(Shade::Rim(rim, _)) => rim.a,
            Some(Shade::Gradient(gradient)) => gradient.prepared().least_alpha,
        };
        coat.shows()
            && self.paint.hides(coat.color.with_alpha(coat.color.a.min(least_alpha)).into())
    }
}
