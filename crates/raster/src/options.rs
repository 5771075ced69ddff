use crate::{Color, Rule, SimdLevel};

/// The blend mode: how a shape's colour combines with the pixel under it. In the formulas, `src` is
/// a channel of the colour, `a` is its alpha, and `dst` is the same channel of the pixel.
///
/// The modes from [`Multiply`](Self::Multiply) to [`Exclusion`](Self::Exclusion) are the separable
/// modes of [W3C Compositing and Blending](https://www.w3.org/TR/compositing-1/#blendingseparable),
/// to within 1 of 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "BlendMode", alias = "CompositeOperation")]
pub enum Blend {
    /// Paints the colour over the pixel: `round((src·a + dst·(255 - a)) / 255)`.
    #[default]
    Over,
    /// Adds the colour to the pixel, as light adds up: `min(255, dst + round(src·a / 255))`.
    Add,
    /// Multiplies the pixel by the colour, which darkens it. White changes nothing.
    Multiply,
    /// Lightens the pixel, by multiplying its negative by the colour's negative. Black changes
    /// nothing.
    Screen,
    /// Raises contrast: it multiplies where the pixel is dark, and screens where the pixel is
    /// light.
    Overlay,
    /// Keeps the darker of the pixel and the colour, in each channel.
    Darken,
    /// Keeps the lighter of the pixel and the colour, in each channel.
    Lighten,
    /// Brightens the pixel, the more the lighter the colour is. Black changes nothing. See [the
    /// standard](https://www.w3.org/TR/compositing-1/#blendingcolordodge).
    ColorDodge,
    /// Darkens the pixel, the more the darker the colour is. White changes nothing. See [the
    /// standard](https://www.w3.org/TR/compositing-1/#blendingcolorburn).
    ColorBurn,
    /// Acts like a harsh spotlight: it multiplies where the colour is dark, and screens where the
    /// colour is light.
    HardLight,
    /// Acts like a diffuse spotlight: it gently darkens where the colour is dark, and lightens
    /// where the colour is light.
    SoftLight,
    /// Subtracts the darker of the pixel and the colour from the lighter. White inverts the pixel.
    Difference,
    /// Inverts the pixel as [`Difference`](Self::Difference) does, but with less contrast.
    Exclusion,
    /// Replaces the pixel with the colour, alpha included.
    Replace,
    /// Makes the pixel more transparent by the colour's alpha, which leaves `dst·(255 - a) / 255`.
    Erase,
    /// Gives a pixel the mean of the colours on it, weighted by alpha times coverage, with the
    /// opacity that [`Over`](Self::Over) would reach. The order of the shapes makes no difference.
    /// The mean is of one draw call, and goes over what the canvas held before.
    #[doc(alias = "mean", alias = "order-independent")]
    Average,
}

impl Blend {
    /// Every blend mode.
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
        Self::Average,
    ];

    /// Returns the mode's name in lower case. A separable mode has the same name in CSS.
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
            Self::Average => "average",
        }
    }

    /// Returns whether an opaque pixel always stays opaque under this mode.
    pub const fn keeps_opaque(self) -> bool {
        !matches!(self, Self::Replace | Self::Erase)
    }
}

/// The settings of one draw call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The colour to clear the canvas to, which is faster here than in a pass of its own. With
    /// `None`, shapes go over what the canvas holds. Any colour clears labels and density to 0.
    pub background: Option<Color>,
    /// Whether edges are anti-aliased by area coverage.
    pub smooth: bool,
    /// How each shape's colour combines with the pixels under it.
    pub blend: Blend,
    /// The rule for the pixels of a crisp, unrotated ellipse with a whole centre and whole radii.
    pub rule: Rule,
    /// The SIMD instructions to draw with, or `None` for the best that the processor has.
    pub simd: Option<SimdLevel>,
    /// Whether to draw on the calling thread only, without rayon.
    pub single_thread: bool,
}

impl Options {
    /// Creates the default options: crisp shapes by the exact rule, painted over what the canvas
    /// holds.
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
    #[doc(alias = "antialias", alias = "anti_alias")]
    pub const fn with_smooth(self, smooth: bool) -> Self {
        Self { smooth, ..self }
    }

    /// Sets the blend mode.
    #[must_use]
    pub const fn with_blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Chooses between the exact and the textbook rule for crisp, unrotated ellipses.
    #[must_use]
    pub const fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Forces a SIMD level, for tests and comparisons.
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

    /// Returns whether every pixel of a colour canvas is sure to be opaque after a draw with these
    /// options.
    pub const fn leaves_opaque(self) -> bool {
        matches!(self.background, Some(Color { a: 255, .. })) && self.blend.keeps_opaque()
    }
}
