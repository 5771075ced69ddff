use crate::{Color, Dash, Gradient};

/// What a shape has beyond flat colours and a solid stroke. Clones share gradients and dashes.
///
/// It stands beside its [`Shape`](crate::Shape) in a [`Batch`](crate::Batch), so that flat shapes
/// stay small.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Finish {
    /// How the fill's colour varies.
    pub fill: Option<Shading>,
    /// Takes the place of the stroke's colour, whose alpha scales it.
    pub stroke: Option<Gradient>,
    /// The pattern of the stroke.
    pub dash: Option<Dash>,
}

/// How a fill's colour varies. Colours mix with premultiplied alpha, in sRGB.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shading {
    /// From the shape's fill at the centre to this colour on the curve.
    Rim(Color, Falloff),
    /// Takes the place of the fill's colour, whose alpha scales it.
    Gradient(Gradient),
}

/// How much of the centre's colour is left at the elliptical radius `t`, which is 1 on the curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Falloff {
    /// `1 - t`
    #[default]
    Linear,
    /// A bell with the curve at three sigma, lowered to end there: `(e^(-4.5 t²) - e^-4.5) / (1 - e^-4.5)`.
    Gaussian,
}

impl Finish {
    /// Flat colours and a solid stroke.
    pub const fn new() -> Self {
        Self { fill: None, stroke: None, dash: None }
    }

    /// Shades the fill from its own colour at the centre to `rim` on the curve.
    #[must_use]
    pub fn with_rim(self, rim: Color, falloff: Falloff) -> Self {
        Self { fill: Some(Shading::Rim(rim, falloff)), ..self }
    }

    /// Fills with a gradient. The shape needs a fill, of which only the alpha counts.
    #[must_use]
    pub fn with_fill(self, gradient: Gradient) -> Self {
        Self { fill: Some(Shading::Gradient(gradient)), ..self }
    }

    /// Strokes with a gradient. The shape needs a stroke, of whose colour only the alpha counts.
    #[must_use]
    pub fn with_stroke(self, gradient: Gradient) -> Self {
        Self { stroke: Some(gradient), ..self }
    }

    /// Dashes the stroke.
    #[must_use]
    pub fn with_dash(self, dash: Dash) -> Self {
        Self { dash: Some(dash), ..self }
    }

    /// Whether it changes nothing.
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
