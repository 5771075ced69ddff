//! The blitter for flat colours on a grey canvas. An address is the offset of a pixel's byte.

use super::{Addressing, Blitter, Compositor, Masks, Runs, Surface, Target};
use crate::color::Packed;
use crate::simd::{baseline, covered_alpha, set_bits};

pub(super) struct Grey<'a> {
    pub(super) compositor: Compositor,
    pub(super) target: Target<'a>,
}

#[inline(always)]
fn over(word: Packed, under: u8) -> u8 {
    let alpha = u16::from(word.alpha());
    ((u16::from(word.0 as u8) * alpha + u16::from(under) * (255 - alpha) + 127) / 255) as u8
}

impl Grey<'_> {
    /// Gives an opaque word the alpha 255, so that blending stores its lowest byte.
    #[inline(always)]
    fn with_opaque_alpha(&self, word: Packed) -> Packed {
        if self.compositor.is_opaque(word) { word.with_alpha(255) } else { word }
    }
}

impl Blitter for Grey<'_> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: self.target.stride as u32, column_shift: 0 }
    }

    fn clear(&mut self, [grey, ..]: [u8; 4]) {
        let Target { ref mut bytes, stride, width, .. } = self.target;
        bytes.chunks_mut(stride).for_each(|row| row[..width].fill(grey));
    }

    fn runs(&mut self, word: Packed, runs: &Runs) {
        let is_opaque = self.compositor.is_opaque(word);
        for (address, len) in runs.among(runs.longer_than(baseline(), [0])[0]) {
            let run = &mut self.target.bytes[address as usize..][..len];
            if is_opaque {
                run.fill(word.0 as u8);
            } else {
                run.iter_mut().for_each(|pixel| *pixel = over(word, *pixel));
            }
        }
    }

    fn quads(&mut self, word: Packed, addresses: &[u32], coverage: &[[i16; 4]]) {
        for (&address, shares) in addresses.iter().zip(coverage) {
            self.short_quad(word, address, shares);
        }
    }

    #[inline(always)]
    fn short_quad(&mut self, word: Packed, address: u32, coverage: &[i16]) {
        let pixels = &mut self.target.bytes[address as usize..][..coverage.len()];
        for (pixel, &share) in pixels.iter_mut().zip(coverage) {
            *pixel = over(word.with_alpha(covered_alpha(word.alpha(), share)), *pixel);
        }
    }

    fn masks(&mut self, masks: Masks<'_>) {
        for ((&address, &bits), &layer) in masks.addresses.iter().zip(masks.bits).zip(masks.layers)
        {
            let word = self.with_opaque_alpha(masks.colors[usize::from(layer)]);
            for column in set_bits((bits >> Masks::FIRST_BIT).into()) {
                let pixel = &mut self.target.bytes[address as usize + column];
                *pixel = over(word, *pixel);
            }
        }
    }

    fn pixels(&mut self, addresses: &[u32], words: &[u32]) {
        for (&address, &word) in addresses.iter().zip(words) {
            self.target.bytes[address as usize] = word as u8;
        }
    }
}

impl Surface for Grey<'_> {
    fn target(&mut self) -> Target<'_> {
        Target { bytes: self.target.bytes, ..self.target }
    }
}
