//! Flat colours over a byte for each pixel, whose offset is its place.

use super::{Addressing, Masks, Paint, Runs, Sink, Surface, Target};
use crate::color::Packed;
use crate::simd::{baseline, covered_alpha, set_bits};

pub(super) struct Grey<'a> {
    pub(super) paint: Paint,
    pub(super) target: Target<'a>,
}

#[inline(always)]
fn over(word: Packed, under: u8) -> u8 {
    let alpha = u16::from(word.alpha());
    ((u16::from(word.0 as u8) * alpha + u16::from(under) * (255 - alpha) + 127) / 255) as u8
}

impl Grey<'_> {
    /// A word that hides has its pixel in the lowest byte.
    #[inline(always)]
    fn opaque_if_hiding(&self, word: Packed) -> Packed {
        if self.paint.hides(word) { word.with_alpha(255) } else { word }
    }
}

impl Sink for Grey<'_> {
    fn addressing(&self) -> Addressing {
        Addressing { row_step: self.target.stride as u32, column_shift: 0 }
    }

    fn clear(&mut self, [grey, ..]: [u8; 4]) {
        let Target { ref mut bytes, stride, width, .. } = self.target;
        bytes.chunks_mut(stride).for_each(|row| row[..width].fill(grey));
    }

    fn runs(&mut self, word: Packed, runs: &Runs) {
        let hides = self.paint.hides(word);
        for (place, len) in runs.among(runs.longer_than(baseline(), [0])[0]) {
            let run = &mut self.target.bytes[place as usize..][..len];
            if hides {
                run.fill(word.0 as u8);
            } else {
                run.iter_mut().for_each(|pixel| *pixel = over(word, *pixel));
            }
        }
    }

    fn quads(&mut self, word: Packed, places: &[u32], coverage: &[[i16; 4]]) {
        for (&place, shares) in places.iter().zip(coverage) {
            self.short_quad(word, place, shares);
        }
    }

    #[inline(always)]
    fn short_quad(&mut self, word: Packed, place: u32, coverage: &[i16]) {
        let pixels = &mut self.target.bytes[place as usize..][..coverage.len()];
        for (pixel, &share) in pixels.iter_mut().zip(coverage) {
            *pixel = over(word.with_alpha(covered_alpha(word.alpha(), share)), *pixel);
        }
    }

    fn masks(&mut self, masks: Masks<'_>) {
        for ((&place, &bits), &layer) in masks.places.iter().zip(masks.bits).zip(masks.layers) {
            let word = self.opaque_if_hiding(masks.colors[usize::from(layer)]);
            for column in set_bits((bits >> Masks::FIRST_BIT).into()) {
                let pixel = &mut self.target.bytes[place as usize + column];
                *pixel = over(word, *pixel);
            }
        }
    }

    fn pixels(&mut self, places: &[u32], words: &[u32]) {
        for (&place, &word) in places.iter().zip(words) {
            self.target.bytes[place as usize] = word as u8;
        }
    }
}

impl Surface for Grey<'_> {
    fn target(&mut self) -> Target<'_> {
        Target { bytes: self.target.bytes, ..self.target }
    }
}
