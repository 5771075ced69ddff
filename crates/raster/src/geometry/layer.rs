use crate::{Color, Shape};

/// The fill or the stroke of a shape. Each is binned and painted on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    Fill,
    Stroke,
    /// The fill and the stroke as one region, for labels and density. It is the stroke without its
    /// hole.
    Body,
}

impl Layer {
    pub(crate) const ALL: [Self; 3] = [Self::Fill, Self::Stroke, Self::Body];

    #[inline(always)]
    pub(crate) fn color(self, shape: &Shape) -> Color {
        match self {
            Self::Fill => shape.fill,
            Self::Stroke | Self::Body => shape.stroke,
        }
    }

    /// Returns how far the layer reaches beyond the curve.
    #[inline(always)]
    pub(crate) fn half_width(self, shape: &Shape) -> f32 {
        match self {
            Self::Fill => 0.0,
            Self::Stroke | Self::Body => shape.stroke_width / 2.0,
        }
    }

    /// Returns whether the layer covers anything when it is smooth.
    #[inline(always)]
    pub(crate) fn has_area(self, shape: &Shape) -> bool {
        match self {
            Self::Fill => shape.rx > 0.0 && shape.ry > 0.0,
            Self::Stroke | Self::Body => self.half_width(shape) > 0.0,
        }
    }

    /// Returns whether the layer, when it is crisp, has more pixels than the curve's own outline or
    /// fill.
    #[inline(always)]
    pub(crate) fn is_thick(self, shape: &Shape) -> bool {
        self.half_width(shape) > 0.5
    }
}
