//! What a colour becomes on a kind of canvas, under a blend.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use crate::color::Packed;
use crate::{Blend, PixelFormat};

/// The shares of red, green and blue in grey, of 256: those of BT.709.
pub(super) const LUMA: [u32; 3] = [54, 183, 19];

/// How the colours of one draw call reach the canvas.
///
/// Sinks get each colour as a *word* that is ready for the format: with its channels in their order,
/// with its grey in all three, or with a label or a weight in its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compositor {
    pub(super) blend: Blend,
    pub(crate) format: PixelFormat,
    /// The least alpha that hides what is under it; 256 if none does.
    opaque_alpha: u16,
}

impl Compositor {
    pub(crate) fn new(format: PixelFormat, blend: Blend) -> Self {
        let opaque_alpha = match (format, blend) {
            (PixelFormat::Density, _) => 256,
            (PixelFormat::Labels, _) | (_, Blend::Replace) => 0,
            (_, Blend::Over | Blend::Erase) => 255,
            _ => 256,
        };
        Self { blend, format, opaque_alpha }
    }

    /// Whether a pixel that a word covers fully ends up the same whatever it held.
    #[inline(always)]
    pub(crate) fn is_opaque(self, word: Packed) -> bool {
        u16::from(word.alpha()) >= self.opaque_alpha
    }

    /// Whether a fill and its stroke count as one.
    #[inline(always)]
    pub(crate) fn merges_fill_and_stroke(self) -> bool {
        !self.format.is_color()
    }

    /// Whether even flat colours need the general sink.
    pub(super) fn needs_pipeline(self) -> bool {
        match self.format {
            PixelFormat::Rgba | PixelFormat::Bgra => {
                !matches!(self.blend, Blend::Over | Blend::Add | Blend::Erase)
            }
            PixelFormat::Grey => self.blend != Blend::Over,
            PixelFormat::Labels | PixelFormat::Density => false,
        }
    }

    /// For the sink at the bottom. Under a rare blend it only gets finished pixels to store.
    pub(super) fn of_surface(self) -> Self {
        Self { opaque_alpha: if self.needs_pipeline() { 0 } else { self.opaque_alpha }, ..self }
    }

    /// The pixel that a word which hides leaves.
    #[inline(always)]
    pub(super) fn opaque_pixel(self, word: Packed) -> Packed {
        Packed(if self.blend == Blend::Erase { 0 } else { u32::from_le_bytes(word.over([0; 4])) })
    }

    /// For a colour of the shape at an index.
    #[inline(always)]
    pub(crate) fn encode(self, Packed(color): Packed, index: u32) -> Packed {
        if self.format == PixelFormat::Rgba {
            return Packed(color);
        }
        let simd = crate::simd::baseline();
        Packed(self.encode_all(u32x4::splat(simd, color), u32x4::splat(simd, index))[0])
    }

    /// Returns the words for the colours of the shapes at some indices.
    #[inline(always)]
    pub(crate) fn encode_all<S: Simd, V: SimdInt<S, Element = u32>>(
        self,
        colors: V,
        indices: V,
    ) -> V {
        let [red, green, blue] = [colors & 0xff, colors >> 8 & 0xff, colors >> 16 & 0xff];
        match self.format {
            PixelFormat::Rgba => colors,
            PixelFormat::Density => V::splat(colors.token(), 1f32.to_bits()),
            PixelFormat::Bgra => colors & 0xff00_ff00 | red << 16 | blue,
            PixelFormat::Grey => {
                let grey = (red * LUMA[0] + green * LUMA[1] + blue * LUMA[2] + 128) >> 8;
                colors & 0xff00_0000 | grey << 16 | grey << 8 | grey
            }
            PixelFormat::Labels => indices + 1,
        }
    }
}
