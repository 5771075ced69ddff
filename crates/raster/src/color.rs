use std::fmt;

/// An sRGB colour with straight (not premultiplied) alpha. It displays as `#rrggbb` or `#rrggbbaa`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Color {
    /// The red channel.
    pub r: u8,
    /// The green channel.
    pub g: u8,
    /// The blue channel.
    pub b: u8,
    /// The opacity, from 0 for transparent to 255 for opaque.
    pub a: u8,
}

impl Color {
    /// The colour that paints nothing.
    pub const TRANSPARENT: Self = Self::rgba(0, 0, 0, 0);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(255, 255, 255);

    /// Creates an opaque colour.
    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self::rgba(r, g, b, 255)
    }

    /// Creates a colour with the opacity `a`.
    pub const fn rgba(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self { r, g, b, a }
    }

    /// Returns this colour with the opacity `a`.
    #[must_use]
    pub const fn with_alpha(self, a: u8) -> Self {
        Self { a, ..self }
    }

    /// Returns the four bytes that stand for this colour in an RGBA [`Canvas`](crate::Canvas), with
    /// the alpha multiplied in.
    #[inline]
    pub fn premultiplied(self) -> [u8; 4] {
        Packed::from(self).over([0; 4])
    }

    /// Converts a premultiplied pixel of a canvas to a colour with straight alpha, as formats such
    /// as PNG need it.
    ///
    /// ```
    /// use ellipse_raster::Color;
    ///
    /// assert_eq!(Color::from_premultiplied([128, 0, 0, 128]), Color::rgba(255, 0, 0, 128));
    /// ```
    #[inline]
    pub fn from_premultiplied([r, g, b, a]: [u8; 4]) -> Self {
        if a == 0 || a == 255 {
            return Self { r, g, b, a };
        }
        let alpha = u32::from(a);
        let [r, g, b] =
            [r, g, b].map(|c| ((u32::from(c) * 255 + alpha / 2) / alpha).min(255) as u8);
        Self { r, g, b, a }
    }
}

/// A [`Color`] in one word. The compiler keeps this in a register, where it would take a struct of
/// four bytes apart and put it together again at every step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed(pub(crate) u32);

impl Packed {
    #[inline(always)]
    pub(crate) fn alpha(self) -> u8 {
        (self.0 >> 24) as u8
    }

    #[inline(always)]
    pub(crate) fn with_alpha(self, alpha: u8) -> Self {
        Self(self.0 & 0xff_ffff | u32::from(alpha) << 24)
    }

    /// Blends this colour over one pixel. This is the definition that the vector code must match.
    #[inline(always)]
    pub(crate) fn over(self, under: [u8; 4]) -> [u8; 4] {
        let weighted = self.source().map(|channel| u16::from(channel) * u16::from(self.alpha()));
        weighted_over(weighted, self.alpha(), under)
    }

    /// Returns the source of a blend, which is the colour with 255 in the alpha channel.
    #[inline(always)]
    pub(crate) fn source(self) -> [u8; 4] {
        (self.0 | 0xff00_0000).to_le_bytes()
    }
}

impl From<Color> for Packed {
    #[inline(always)]
    fn from(color: Color) -> Self {
        Self(u32::from_le_bytes(color.into()))
    }
}

/// Blends one premultiplied pixel over another, with the rounding of
/// [`Blend::Over`](crate::Blend::Over).
///
/// ```
/// use ellipse_raster::{Color, source_over};
///
/// let veil = Color::BLACK.with_alpha(51).premultiplied();
/// assert_eq!(source_over(veil, [255, 100, 0, 255]), [204, 80, 0, 255]);
/// ```
#[inline]
pub fn source_over(front: [u8; 4], back: [u8; 4]) -> [u8; 4] {
    // Most pixels of a backdrop or a recorded frame are opaque.
    if front[3] == 255 {
        return front;
    }
    weighted_over(front.map(|channel| 255 * u16::from(channel)), front[3], back)
}

/// Blends a source whose channels are already multiplied by its alpha.
#[inline(always)]
fn weighted_over(weighted: [u16; 4], alpha: u8, back: [u8; 4]) -> [u8; 4] {
    std::array::from_fn(|i| {
        // Only a pixel that is brighter than its alpha allows can pass the greatest sum.
        let sum = weighted[i].saturating_add(u16::from(back[i]) * u16::from(255 - alpha));
        ((sum.min(255 * 255) + 127) / 255) as u8
    })
}

impl From<[u8; 4]> for Color {
    #[inline]
    fn from([r, g, b, a]: [u8; 4]) -> Self {
        Self { r, g, b, a }
    }
}

impl From<Color> for [u8; 4] {
    #[inline]
    fn from(Color { r, g, b, a }: Color) -> Self {
        [r, g, b, a]
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.r, self.g, self.b)?;
        if self.a == 255 { Ok(()) } else { write!(f, "{:02x}", self.a) }
    }
}
