//! The 256 colours of a GIF frame.

use std::collections::HashMap;

use color_quant::NeuQuant;

const COLORS: usize = 256;
/// Those kept for what NeuQuant misses, such as a few outlines over a grey picture.
const RARE_COLORS: usize = 32;
/// NeuQuant learns from one pixel in this many, as the `gif` crate advises.
const SAMPLING: i32 = 10;

fn distance_squared(a: [u8; 4], b: [u8; 4]) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}

/// One colour of the frame.
struct Tally {
    color: [u8; 4],
    pixels: u32,
    /// Its place in the palette.
    index: u8,
    error: u32,
}

/// The palette as RGB, and each opaque pixel's place in it.
pub(super) fn quantise(pixels: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut tallies, mut known, mut of_pixels) = (Vec::new(), HashMap::new(), Vec::new());
    for run in pixels.as_chunks::<4>().0.chunk_by(PartialEq::eq) {
        let tally = *known.entry(run[0]).or_insert_with(|| {
            tallies.push(Tally { color: run[0], pixels: 0, index: tallies.len() as u8, error: 0 });
            tallies.len() as u32 - 1
        });
        tallies[tally as usize].pixels += run.len() as u32;
        of_pixels.push((tally, run.len() as u32));
    }
    let palette = if tallies.len() <= COLORS {
        tallies.iter().map(|tally| tally.color).collect()
    } else {
        approximate(pixels, &mut tallies)
    };
    let indices = of_pixels
        .into_iter()
        .flat_map(|(tally, len)| std::iter::repeat_n(tallies[tally as usize].index, len as usize));
    (palette.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect(), indices.collect())
}

fn approximate(pixels: &[u8], tallies: &mut [Tally]) -> Vec<[u8; 4]> {
    let learnt = NeuQuant::new(SAMPLING, COLORS - RARE_COLORS, pixels);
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
