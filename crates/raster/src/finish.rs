use crate::{Color, Dash, Gradient};

/// The gradients and the dash pattern of a shape. Other libraries call this a paint or a brush.
/// Clones are cheap, because they share gradients and dashes.
///
/// A finish is kept beside its [`Shape`](crate::Shape) in a [`Batch`](crate::Batch), so that shapes
/// with flat colours stay small.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[doc(alias = "Paint", alias = "Brush", alias = "Style")]
pub struct Finish {
    /// The gradient of the fill, or `None` for a flat colour.
    pub fill: Option<Shading>,
    /// The gradient of the stroke. It replaces the stroke's colour, and is faded by that colour's
    /// alpha.
    pub stroke: Option<Gradient>,
    /// The dash pattern of the stroke, or `None` for a solid one.
    pub dash: Option<Dash>,
}

/// The gradient of a fill. Colours are mixed in sRGB, with premultiplied alpha.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "Shader", alias = "FillGradient")]
pub enum Shading {
    /// Fades from the shape's fill colour at the centre to this colour on the curve, as for a glow.
    Rim(Color, Falloff),
    /// Replaces the fill's colour with a gradient, which is faded by that colour's alpha.
    Gradient(Gradient),
}

/// How a [rim](Shading::Rim) fades. Each formula gives the share of the centre's colour that is
/// left at the elliptical radius `t`, which is 0 at the centre and 1 on the curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "Glow", alias = "Easing")]
pub enum Falloff {
    /// Fades evenly, as `1 - t`.
    #[default]
    Linear,
    /// Fades as a bell that has the curve at three sigma, and is lowered to reach zero there:
    /// `(e^(-4.5 t²) - e^-4.5) / (1 - e^-4.5)`.
    Gaussian,
}

impl Finish {
    /// Creates a finish that changes nothing, so the shape has flat colours and a solid stroke.
    pub const fn new() -> Self {
        Self { fill: None, stroke: None, dash: None }
    }

    /// Shades the fill from its own colour at the centre to `rim` on the curve.
    #[must_use]
    pub fn with_rim(self, rim: Color, falloff: Falloff) -> Self {
        Self { fill: Some(Shading::Rim(rim, falloff)), ..self }
    }

    /// Fills the shape with a gradient. The shape still needs a fill colour, whose alpha fades the
    /// gradient.
    #[must_use]
    pub fn with_fill(self, gradient: Gradient) -> Self {
        Self { fill: Some(Shading::Gradient(gradient)), ..self }
    }

    /// Strokes the shape with a gradient. The shape still needs a stroke colour, whose alpha fades
    /// the gradient.
    #[must_use]
    pub fn with_stroke(self, gradient: Gradient) -> Self {
        Self { stroke: Some(gradient), ..self }
    }

    /// Dashes the stroke.
    #[must_use]
    pub fn with_dash(self, dash: Dash) -> Self {
        Self { dash: Some(dash), ..self }
    }

    /// Returns whether the finish has no gradient and no dashes.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.fill.is_none() && self.stroke.is_none() && self.dash.is_none()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_finish_stays_small() {
        assert!(size_of::<super::Finish>() <= 32);
    }
}
