use crate::{Color, Rule, SimdLevel};

/// How a shape's colour combines with the pixel under it, per 8-bit channel.
///
/// From [`Multiply`](Self::Multiply) to [`Exclusion`](Self::Exclusion), these are the separable
/// modes of W3C Compositing and Blending, to within 1 of 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// Paint: `round((src·a + dst·(255 - a)) / 255)`.
    #[default]
    Over,
    /// Light: `min(255, dst + round(src·a / 255))`.
    Add,
    /// The product, which darkens.
    Multiply,
    /// The product of the complements, which lightens.
    Screen,
    /// Multiplies where the pixel is dark, and screens where it is light.
    Overlay,
    /// The darker of the two.
    Darken,
    /// The lighter of the two.
    Lighten,
    /// The pixel over the colour's complement.
    ColorDodge,
    /// The same for their complements.
    ColorBurn,
    /// Multiplies where the colour is dark, and screens where it is light.
    HardLight,
    /// A gentler [`HardLight`](Self::HardLight).
    SoftLight,
    /// The lighter less the darker.
    Difference,
    /// A softer [`Difference`](Self::Difference).
    Exclusion,
    /// Writes the colour, alpha included.
    Replace,
    /// Takes the colour's alpha away, which leaves `dst·(255 - a) / 255`.
    Erase,
}

impl Blend {
    /// All modes.
    pub const ALL: &[Self] = &[
        Self::Over,
        Self::Add,
        Self::Multiply,
        Self::Screen,
        Self::Overlay,
        Self::Darken,
        Self::Lighten,
        Self::ColorDodge,
        Self::ColorBurn,
        Self::HardLight,
        Self::SoftLight,
        Self::Difference,
        Self::Exclusion,
        Self::Replace,
        Self::Erase,
    ];

    /// Its name in lower case, which for a separable mode is CSS's.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Over => "over",
            Self::Add => "add",
            Self::Multiply => "multiply",
            Self::Screen => "screen",
            Self::Overlay => "overlay",
            Self::Darken => "darken",
            Self::Lighten => "lighten",
            Self::ColorDodge => "color-dodge",
            Self::ColorBurn => "color-burn",
            Self::HardLight => "hard-light",
            Self::SoftLight => "soft-light",
            Self::Difference => "difference",
            Self::Exclusion => "exclusion",
            Self::Replace => "replace",
            Self::Erase => "erase",
        }
    }

    /// Whether an opaque pixel stays opaque.
    pub const fn keeps_opaque(self) -> bool {
        !matches!(self, Self::Replace | Self::Erase)
    }
}

/// The settings of one draw call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The colour to clear the canvas to, which is faster here than in a pass of its own.
    /// With `None`, shapes go over what the canvas holds. Any colour clears labels and density to 0.
    pub background: Option<Color>,
    /// Whether edges are anti-aliased by area coverage.
    pub smooth: bool,
    /// How colours combine.
    pub blend: Blend,
    /// Which pixels a crisp, unrotated ellipse with whole centre and radii lights.
    pub rule: Rule,
    /// The instructions to use. With `None`, the best that the processor has.
    pub simd: Option<SimdLevel>,
    /// Whether to draw on the calling thread only, without rayon.
    pub single_thread: bool,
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

    /// Draws on the calling thread only. Ask for it when each rayon job draws a picture of its own:
    /// otherwise rayon may start another of those jobs on the thread while it waits in the call.
    ///
    /// ```
    /// use std::cell::RefCell;
    /// use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
    /// use rayon::prelude::*;
    ///
    /// thread_local!(static RENDERER: RefCell<Renderer> = RefCell::default());
    /// let options = Options::new().with_single_thread(true);
    /// let mut pictures = vec![vec![0; 64 * 64 * 4]; 100];
    /// pictures.par_iter_mut().enumerate().try_for_each(|(number, pixels)| {
    ///     let shapes = [Shape::circle(32.0, 32.0, number as f32).with_fill(Color::WHITE)];
    ///     let canvas = Canvas::new(pixels, 64, 64)?;
    ///     RENDERER.with_borrow_mut(|renderer| renderer.draw(&shapes, canvas, options))
    /// })?;
    /// assert!(pictures[99].iter().all(|&byte| byte == 255));
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    #[must_use]
    pub const fn with_single_thread(self, single_thread: bool) -> Self {
        Self { single_thread, ..self }
    }
}
