//! The 256 colours of a GIF frame.

use color_quant::NeuQuant;
use rustc_hash::FxHashMap;

const COLORS: usize = 256;
/// The number of colours that are kept for what NeuQuant misses, such as a few outlines over a grey
/// picture.
const RARE_COLORS: usize = 32;
/// The number of pixels that NeuQuant learns from. Its time is in proportion to that, and the rare
/// colours make up for what a small sample misses.
const SAMPLE: usize = 20_000;

fn distance_squared(a: [u8; 4], b: [u8; 4]) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}

/// One colour of the frame.
struct Tally {
    color: [u8; 4],
    pixels: u32,
    /// The index of the nearest colour in the palette, and the squared distance to that.
    index: u8,
    error: u32,
}

/// Returns a palette as RGB, and each opaque pixel's index in it.
pub(super) fn quantise(pixels: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut tallies, mut known, mut runs) = (Vec::new(), FxHashMap::default(), Vec::new());
    for run in pixels.as_chunks::<4>().0.chunk_by(PartialEq::eq) {
        let tally = *known.entry(u32::from_ne_bytes(run[0])).or_insert_with(|| {
            tallies.push(Tally { color: run[0], pixels: 0, index: tallies.len() as u8, error: 0 });
            tallies.len() as u32 - 1
        });
        tallies[tally as usize].pixels += run.len() as u32;
        runs.push((tally, run.len() as u32));
    }
    let palette = if tallies.len() <= COLORS {
        tallies.iter().map(|tally| tally.color).collect()
    } else {
        approximate(pixels, &mut tallies)
    };
    let mut indices = Vec::with_capacity(pixels.len() / 4);
    for (tally, len) in runs {
        indices.resize(indices.len() + len as usize, tallies[tally as usize].index);
    }
    (palette.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect(), indices)
}

fn approximate(pixels: &[u8], tallies: &mut [Tally]) -> Vec<[u8; 4]> {
    // Steps of the golden ratio spread the sample evenly, and line up with no row or pattern.
    let pixels = pixels.as_chunks::<4>().0;
    let position =
        |step: u32| (u64::from(step.wrapping_mul(0x9e37_79b9)) * pixels.len() as u64) >> 32;
    let sample: Vec<_> = (0..SAMPLE as u32).map(|step| pixels[position(step) as usize]).collect();
    let learnt = NeuQuant::new(1, COLORS - RARE_COLORS, sample.as_flattened());
    let mut palette = learnt.color_map_rgba().as_chunks::<4>().0.to_vec();
    for tally in tallies.iter_mut() {
        tally.index = learnt.index_of(&tally.color) as u8;
        tally.error = distance_squared(tally.color, palette[usize::from(tally.index)]);
    }
    // The worst error comes first, and the number of pixels counts for little.
    while palette.len() < COLORS
        && let Some(worst) =
            tallies.iter().max_by_key(|tally| tally.error * (4 + tally.pixels.ilog2()))
    {
        let (color, index) = (worst.color, palette.len() as u8);
        palette.push(color);
        for tally in
            tallies.iter_mut().filter(|tally| distance_squared(tally.color, color) < tally.error)
        {
            (tally.index, tally.error) = (index, distance_squared(tally.color, color));
        }
    }
    palette
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_coloured_pixels_on_grey_keep_their_colours() {
        let mut pixels: Vec<_> =
            (0..100_000u32).map(|i| (i * 7) as u8).map(|grey| [grey, grey, grey, 255]).collect();
        (pixels[501], pixels[777]) = ([0, 0, 255, 255], [255, 64, 96, 255]);
        let (palette, indices) = quantise(pixels.as_flattened());
        for (pixel, index) in pixels.into_iter().zip(indices) {
            let [r, g, b] = palette.as_chunks().0[usize::from(index)];
            assert!(distance_squared(pixel, [r, g, b, 255]) <= 3 * 4 * 4, "{pixel:?}");
        }
    }
}
