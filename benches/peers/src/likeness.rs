//! Whether two libraries drew about the same picture, although their edge pixels differ.

use ellipse_benches::FULL_HD;

const BLOCK: usize = 8;

/// Returns the correlation of the pictures' colours in blocks, or the ratio of their brightness if
/// that is lower. It is 1 for the same picture, and near 0 for another scene of the same kind.
pub fn likeness(a: &[u8], b: &[u8]) -> f64 {
    let (a, b) = (blocks(a), blocks(b));
    let [mean_a, mean_b] = [&a, &b].map(|sums| sums.iter().sum::<f64>() / sums.len() as f64);
    let moment = |f: fn(f64, f64) -> f64| {
        a.iter().zip(&b).map(|(a, b)| f(a - mean_a, b - mean_b)).sum::<f64>()
    };
    let correlation = moment(|a, b| a * b) / (moment(|a, _| a * a) * moment(|_, b| b * b)).sqrt();
    correlation.min(mean_a.min(mean_b) / mean_a.max(mean_b))
}

fn blocks(pixels: &[u8]) -> Vec<f64> {
    let [width, height] = FULL_HD.map(|side| side as usize);
    let mut sums = vec![[0.0; 3]; (width / BLOCK) * (height / BLOCK)];
    for (i, pixel) in pixels.chunks(4).enumerate() {
        let block = &mut sums[i / width / BLOCK * (width / BLOCK) + i % width / BLOCK];
        block.iter_mut().zip(pixel).for_each(|(sum, &channel)| *sum += f64::from(channel));
    }
    sums.into_flattened()
}
