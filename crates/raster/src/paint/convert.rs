//! Painting in the formats that blitters do not know. A band is converted to premultiplied RGBA in
//! a buffer that stays in the cache, is painted there, and is converted back.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u32x16};

use super::remainders::Remainder;
use super::{Compositor, Remainders, Target};
use crate::simd::Lanes;
use crate::{Options, PixelFormat};

const ALPHA: u32 = 0xff00_0000;

/// A thread's buffer for one band.
#[derive(Default)]
pub(crate) struct Converter(Vec<[u8; 4]>);

impl Converter {
    /// Lends `paint` a band with four bytes for each colour, premultiplied. If the band may get
    /// remainders, its rows have no gaps between them.
    pub(crate) fn with_band<L: Lanes>(
        &mut self,
        lanes: L,
        (target, format): (Target<'_>, PixelFormat),
        (options, remainders): (Options, &mut Remainders<'_>),
        paint: &mut dyn FnMut(Target<'_>, &mut Remainders<'_>),
    ) {
        let Target { stride, width, height, .. } = target;
        let (row_len, is_cleared) = (width * format.size(), options.background.is_some());
        // Opaque pixels are the same premultiplied or not.
        let stays_opaque = || match options.background {
            Some(_) => options.leaves_opaque(),
            None => {
                options.blend.keeps_opaque()
                    && target.bytes.chunks(stride).all(|row| is_opaque(lanes, &row[..row_len]))
            }
        };
        let is_ready = match format {
            PixelFormat::Grey | PixelFormat::Rgb => false,
            PixelFormat::StraightRgba => stays_opaque(),
            _ => true,
        };
        let needs_packing =
            options.smooth && Compositor::new(format, options.blend).keeps_remainders();
        if is_ready && (stride == row_len || !needs_packing) {
            return paint(target, remainders);
        }
        self.0.resize(self.0.len().max(width * height), [0; 4]);
        let pixels = &mut self.0[..width * height];
        for (row, pixels) in
            target.bytes.chunks(stride).zip(pixels.chunks_mut(width)).filter(|_| !is_cleared)
        {
            load(lanes, format, &row[..row_len], pixels);
        }
        paint(
            Target { bytes: pixels.as_flattened_mut(), stride: 4 * width, width, height },
            remainders,
        );
        store_rows(lanes, (format, is_cleared), (pixels, remainders), target);
    }
}

/// Converts painted rows without gaps back to the rows of a target.
pub(crate) fn store_rows<L: Lanes>(
    lanes: L,
    (format, is_cleared): (PixelFormat, bool),
    (pixels, remainders): (&[[u8; 4]], &mut Remainders<'_>),
    Target { bytes, stride, width, .. }: Target<'_>,
) {
    let remainders = remainders.if_in_use().filter(|_| format == PixelFormat::StraightRgba);
    for (number, (row, pixels)) in bytes.chunks_mut(stride).zip(pixels.chunks(width)).enumerate() {
        let row = &mut row[..width * format.size()];
        store(lanes, format, is_cleared, pixels, row);
        if let Some(remainders) = &remainders {
            refine(row.as_chunks_mut().0, pixels, &remainders[number * width..]);
        }
    }
}

/// Finds the straight colours of translucent pixels again, with the digits of their remainders. A
/// premultiplied pixel with a small alpha has few levels left for its colour.
fn refine(straight: &mut [[u8; 4]], pixels: &[[u8; 4]], remainders: &[Remainder]) {
    for ((straight, pixel), remainder) in straight.iter_mut().zip(pixels).zip(remainders) {
        if (1..255).contains(&pixel[3]) && *remainder != [0; 4] {
            let value = |at: usize| f32::from(pixel[at]) * 65536.0 + f32::from(remainder[at]);
            let gain = 255.0 / value(3);
            (0..3).for_each(|at| straight[at] = (value(at) * gain + 0.5) as u8);
        }
    }
}

fn is_opaque<L: Lanes>(lanes: L, row: &[u8]) -> bool {
    let all = lanes.vectorize(
        #[inline(always)]
        || row.as_chunks().0.iter().fold(ALPHA, |all, &pixel| all & u32::from_le_bytes(pixel)),
    );
    all == ALPHA
}

pub(crate) fn load<L: Lanes>(lanes: L, format: PixelFormat, row: &[u8], pixels: &mut [[u8; 4]]) {
    lanes.vectorize(
        #[inline(always)]
        || match format {
            PixelFormat::Grey => {
                pixels
                    .iter_mut()
                    .zip(row)
                    .for_each(|(pixel, &grey)| *pixel = [grey, grey, grey, 255]);
            }
            PixelFormat::Rgb => {
                for (pixel, &[red, green, blue]) in pixels.iter_mut().zip(row.as_chunks().0) {
                    *pixel = [red, green, blue, 255];
                }
            }
            PixelFormat::StraightRgba => {
                for (pixels, straight) in pixels.chunks_mut(16).zip(row.as_chunks().0.chunks(16)) {
                    write(premultiplied(read(lanes.math(), straight)), pixels);
                }
            }
            _ => pixels.as_flattened_mut().copy_from_slice(row),
        },
    );
}

/// Converts painted pixels back. Unless the band was cleared, a straight pixel that has not changed
/// is left alone, because premultiplying it has lost digits.
fn store<L: Lanes>(
    lanes: L,
    format: PixelFormat,
    is_cleared: bool,
    pixels: &[[u8; 4]],
    row: &mut [u8],
) {
    lanes.vectorize(
        #[inline(always)]
        || {
            match format {
                PixelFormat::Grey => {
                    return row
                        .iter_mut()
                        .zip(pixels)
                        .for_each(|(grey, &pixel)| *grey = u32::from_le_bytes(pixel) as u8);
                }
                PixelFormat::Rgb => {
                    let rgbs = row.as_chunks_mut().0.iter_mut();
                    return rgbs
                        .zip(pixels)
                        .for_each(|(rgb, &[red, green, blue, _])| *rgb = [red, green, blue]);
                }
                PixelFormat::StraightRgba => {}
                _ => return row.copy_from_slice(pixels.as_flattened()),
            }
            for (pixels, stored) in pixels.chunks(16).zip(row.as_chunks_mut().0.chunks_mut(16)) {
                let painted = read(lanes.math(), pixels);
                let mut new = straight(painted);
                if !is_cleared {
                    let old = read(lanes.math(), stored);
                    new = premultiplied(old).simd_eq(painted).select(old, new);
                }
                write(new, stored);
            }
        },
    );
}

/// Reads up to sixteen pixels.
#[inline(always)]
fn read<S: Simd>(simd: S, pixels: &[[u8; 4]]) -> u32x16<S> {
    let words = match pixels.first_chunk::<16>() {
        Some(all) => all.map(u32::from_le_bytes),
        None => {
            std::array::from_fn(|at| pixels.get(at).map_or(0, |&pixel| u32::from_le_bytes(pixel)))
        }
    };
    u32x16::load_array(simd, words)
}

#[inline(always)]
fn write<S: Simd>(words: u32x16<S>, pixels: &mut [[u8; 4]]) {
    match pixels.first_chunk_mut::<16>() {
        Some(all) => *all = words.map(u32::to_le_bytes),
        None => pixels.iter_mut().zip(*words).for_each(|(pixel, word)| *pixel = word.to_le_bytes()),
    }
}

/// Does what [`Color::premultiplied`](crate::Color::premultiplied) does.
#[inline(always)]
fn premultiplied<S: Simd>(pixels: u32x16<S>) -> u32x16<S> {
    let (alpha, mut result) = (pixels >> 24, pixels & ALPHA);
    for shift in [0, 8, 16] {
        // This divides by 255, and rounds.
        let product = (pixels >> shift & 0xff) * alpha + 128;
        result |= (product + (product >> 8)) >> 8 << shift;
    }
    result
}

/// Does what [`Color::from_premultiplied`](crate::Color::from_premultiplied) does.
#[inline(always)]
fn straight<S: Simd>(pixels: u32x16<S>) -> u32x16<S> {
    let (alpha, mut result) = (pixels >> 24, pixels & ALPHA);
    let needs_division = alpha.simd_ne(0) & alpha.simd_ne(255);
    if !needs_division.any_true() {
        return pixels;
    }
    // A quotient of such small whole numbers is never rounded up to the next one.
    let divisor: f32x16<S> = alpha.max(1).cast_signed().to_float();
    for shift in [0, 8, 16] {
        let dividend: f32x16<S> =
            ((pixels >> shift & 0xff) * 255 + (alpha >> 1)).cast_signed().to_float();
        result |= (dividend / divisor).min(255.0).to_int::<i32x16<S>>().cast_unsigned() << shift;
    }
    needs_division.select(result, pixels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    #[test]
    fn vectors_convert_every_level_as_a_colour_does() {
        for pixel in (0..=255)
            .flat_map(|alpha| (0..=255).map(move |level| [level, 255 - level, level / 2, alpha]))
        {
            let words = read(crate::simd::baseline(), &[pixel]);
            assert_eq!(premultiplied(words)[0].to_le_bytes(), Color::from(pixel).premultiplied());
            assert_eq!(
                Color::from(straight(words)[0].to_le_bytes()),
                Color::from_premultiplied(pixel)
            );
        }
    }
}
