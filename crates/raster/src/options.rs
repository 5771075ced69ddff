use crate::{Color, Rule, SimdLevel};

/// How a shape's colour combines with the pixel under it, per 8-bit channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// Paint: `round((src·a + dst·(255 - a)) / 255)`.
    #[default]
    Over,
    /// Light: `min(255, dst + round(src·a / 255))`.
    Add,
}

/// The settings of one draw call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The colour to clear the canvas to, which is faster here than in a pass of its own.
    /// With `None`, shapes go over what the canvas holds.
    pub background: Option<Color>,
    /// Whether edges are anti-aliased by area coverage.
    pub smooth: bool,
    /// How colours combine.
    pub blend: Blend,
    /// Which pixels a crisp, unrotated ellipse with whole centre and radii lights.
    pub rule: Rule,
    /// The instructions to use. With `None`, the best that the processor has.
    pub simd: Option<SimdLevel>,
}

impl Options {
    /// Crisp shapes by the exact rule, painted over what the canvas holds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Clears the canvas to `color` first.
    #[must_use]
    pub const fn with_background(self, color: Color) -> Self {
        Self { background: Some(color), ..self }
    }

    /// Turns anti-aliasing on or off.
    #[must_use]
    pub const fn with_smooth(self, smooth: bool) -> Self {
        Self { smooth, ..self }
    }

    /// Sets how colours combine.
    #[must_use]
    pub const fn with_blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Sets the pixel rule.
    #[must_use]
    pub const fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Forces a SIMD level, to test or compare.
    #[must_use]
    pub const fn with_simd(self, level: SimdLevel) -> Self {
        Self { simd: Some(level), ..self }
    }
}
