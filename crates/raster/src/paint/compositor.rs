//! How a colour reaches a canvas, for each pixel format and blend mode.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use crate::color::Packed;
use crate::{Blend, PixelFormat};

/// The weights of red, green and blue in grey, out of 256, from BT.709.
pub(super) const LUMA: [u32; 3] = [54, 183, 19];

/// The pixel format and the blend mode of one draw call.
///
/// Blitters get each colour as a *word* that is encoded for the format. A word holds the channels
/// in the format's order, or grey in all three channels, or a label, or a weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compositor {
    pub(super) blend: Blend,
    pub(crate) format: PixelFormat,
    /// The least alpha that is opaque, or 256 if no alpha is.
    opaque_alpha: u16,
    /// The label of the shape at index 0.
    first_label: u32,
}

impl Compositor {
    pub(crate) fn new(format: PixelFormat, blend: Blend) -> Self {
        let format = format.painted();
        let opaque_alpha = match (format, blend) {
            (PixelFormat::Density | PixelFormat::ColorDensity, _) => 256,
            (PixelFormat::Labels, _) | (_, Blend::Replace) => 0,
            (_, Blend::Over | Blend::Erase) => 255,
            _ => 256,
        };
        Self { blend, format, opaque_alpha, first_label: 1 }
    }

    /// Returns the compositor for shapes that follow `count` others.
    pub(super) fn after(self, count: u32) -> Self {
        Self { first_label: self.first_label + count, ..self }
    }

    /// Returns whether a word is opaque: a pixel that it covers fully ends up the same whatever it
    /// held.
    #[inline(always)]
    pub(crate) fn is_opaque(self, word: Packed) -> bool {
        u16::from(word.alpha()) >= self.opaque_alpha
    }

    /// Returns whether a shape's fill and stroke count as one layer, as they do for labels and
    /// density.
    #[inline(always)]
    pub(crate) fn merges_fill_and_stroke(self) -> bool {
        !self.format.is_color()
    }

    /// Returns whether the blend mode needs the pipeline even for flat colours.
    pub(super) fn needs_pipeline(self) -> bool {
        let is_common =
            matches!(self.blend, Blend::Over | Blend::Add | Blend::Erase | Blend::Average);
        self.format.is_color() && !is_common
    }

    /// Returns whether colours are summed without order, and only then put on the canvas.
    pub(crate) fn sums_colors(self) -> bool {
        self.format == PixelFormat::ColorDensity
            || (self.format.is_color() && self.blend == Blend::Average)
    }

    /// Returns whether faint layers carry remainders, if they are smooth.
    pub(crate) fn keeps_remainders(self) -> bool {
        self.format.is_color() && matches!(self.blend, Blend::Over | Blend::Add)
    }

    /// Returns the compositor for the surface. Under a mode that needs the pipeline, the surface
    /// only gets finished pixels to store.
    pub(super) fn of_surface(self) -> Self {
        Self { opaque_alpha: if self.needs_pipeline() { 0 } else { self.opaque_alpha }, ..self }
    }

    /// Returns the pixel that is stored when an opaque word is painted.
    #[inline(always)]
    pub(super) fn opaque_pixel(self, word: Packed) -> Packed {
        Packed(if self.blend == Blend::Erase { 0 } else { u32::from_le_bytes(word.over([0; 4])) })
    }

    /// Encodes a colour of the shape at `index` as a word.
    #[inline(always)]
    pub(crate) fn encode(self, Packed(color): Packed, index: u32) -> Packed {
        if self.format == PixelFormat::Rgba {
            return Packed(color);
        }
        let simd = crate::simd::baseline();
        Packed(self.encode_all(u32x4::splat(simd, color), u32x4::splat(simd, index))[0])
    }

    /// Encodes a vector of colours as words. `indices` are those of their shapes.
    #[inline(always)]
    pub(crate) fn encode_all<S: Simd, V: SimdInt<S, Element = u32>>(
        self,
        colors: V,
        indices: V,
    ) -> V {
        let [red, green, blue] = [colors & 0xff, colors >> 8 & 0xff, colors >> 16 & 0xff];
        match self.format {
            PixelFormat::Rgba
            | PixelFormat::Rgb
            | PixelFormat::StraightRgba
            | PixelFormat::ColorDensity => colors,
            PixelFormat::Density => V::splat(colors.token(), 1f32.to_bits()),
            PixelFormat::Bgra => colors & 0xff00_ff00 | red << 16 | blue,
            PixelFormat::Grey => {
                let grey = (red * LUMA[0] + green * LUMA[1] + blue * LUMA[2] + 128) >> 8;
                colors & 0xff00_0000 | grey << 16 | grey << 8 | grey
            }
            PixelFormat::Labels => indices + self.first_label,
        }
    }
}
