//! What the definition allows for a whole batch: a least and a greatest value for each channel.

use super::definition::{Ideal, Verdict, blended};
use super::picture::{Picture, SMOOTH_TOLERANCE, changed};
use ellipse_raster::{Blend, Color, Shape};

/// The least and the greatest share of each pixel that one layer may cover.
pub(super) struct Shares(Vec<[f64; 2]>);

impl Shares {
    /// Returns the shares of the shape's fill and of its stroke. A layer without paint has none.
    pub(super) fn of(shape: Shape, size: [u32; 2], smooth: bool) -> [Self; 2] {
        let fill = changed(shape, |it| it.stroke = Color::TRANSPARENT);
        [(fill, shape.fill), (shape, shape.stroke)].map(|(layer, color)| {
            let (ideal, [width, height]) = (Ideal::new(layer), size.map(|side| side as i32));
            let rows = if color.a == 0 { 0 } else { height };
            let pixels = (0..rows).flat_map(|y| (0..width).map(move |x| (x, y)));
            Self(pixels.map(|(x, y)| share(&ideal, x, y, smooth)).collect())
        })
    }
}

fn share(ideal: &Ideal, x: i32, y: i32, smooth: bool) -> [f64; 2] {
    if smooth {
        let coverage = ideal.coverage(x, y);
        let slack = if ideal.is_near_an_edge(x, y) { SMOOTH_TOLERANCE / 255.0 } else { 0.0 };
        return [(coverage - slack).max(0.0), (coverage + slack).min(1.0)];
    }
    match ideal.crisp(x, y) {
        Verdict::Dark => [0.0, 0.0],
        Verdict::Either => [0.0, 1.0],
        Verdict::Lit => [1.0, 1.0],
    }
}

pub(super) struct Expected(Vec<[[u8; 4]; 2]>);

impl Expected {
    /// Computes what is allowed for the shapes, drawn in order on black.
    pub(super) fn new(
        shapes: &[Shape],
        shares: &[[Shares; 2]],
        size: [u32; 2],
        blend: Blend,
    ) -> Self {
        let mut pixels = vec![[[0, 0, 0, 255]; 2]; (size[0] * size[1]) as usize];
        for (shape, layers) in shapes.iter().zip(shares) {
            for (color, Shares(shares)) in [shape.fill, shape.stroke].into_iter().zip(layers) {
                let touched = pixels.iter_mut().zip(shares).filter(|(_, share)| share[1] > 0.0);
                for (range, &[least, most]) in touched {
                    // Blending is monotone in the alpha and in the pixel, so extremes give
                    // extremes.
                    let a = f64::from(color.a);
                    let alphas = [(least * a).floor(), (most * a).ceil()];
                    let [low, high] = range.map(|under| {
                        alphas.map(|alpha| blended(under, color.with_alpha(alpha as u8), blend))
                    });
                    range[0] = std::array::from_fn(|i| low[0][i].min(low[1][i]));
                    range[1] = std::array::from_fn(|i| high[0][i].max(high[1][i]));
                }
            }
        }
        Self(pixels)
    }

    /// Describes the first pixel that is not allowed. Faint smooth layers are rounded less often
    /// than the definition rounds them, for which there is some `slack`: half a level for each.
    pub(super) fn fault_in(&self, picture: &Picture, slack: u8) -> Option<String> {
        let mut all = picture.levels().zip(&picture.pixels).zip(&self.0);
        all.find_map(|(((x, y, _), pixel), [low, high])| {
            let is_wrong = (0..4).any(|i| {
                !(low[i].saturating_sub(slack)..=high[i].saturating_add(slack)).contains(&pixel[i])
            });
            is_wrong.then(|| format!("({x}, {y}) is {pixel:?}, not from {low:?} to {high:?}"))
        })
    }
}
