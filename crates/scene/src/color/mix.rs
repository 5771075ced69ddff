//! Mixing colours, for gradients that are read from SVG or written to it.

use ellipse_raster::Color;

/// A colour's channels with its alpha multiplied in, from 0 to 255.
fn weighted(color: Color) -> [f64; 4] {
    [color.r, color.g, color.b, 255].map(|level| f64::from(level) * f64::from(color.a) / 255.0)
}

/// So much of the way between two colours, with premultiplied alpha as the renderer mixes them.
pub(crate) fn mixed(from: Color, to: Color, share: f64) -> Color {
    let (from, to) = (weighted(from), weighted(to));
    let [r, g, b, a] = std::array::from_fn(|i| from[i] + share * (to[i] - from[i]));
    let [r, g, b] = [r, g, b].map(|level| (255.0 * level / a).round() as u8);
    Color::rgba(r, g, b, a.round() as u8)
}

/// One colour to stand for a gradient's stops.
pub(crate) fn mean_color(stops: &[(f32, Color)]) -> Color {
    (1..).zip(stops).fold(Color::TRANSPARENT, |mean, (count, stop)| {
        mixed(mean, stop.1, f64::from(count).recip())
    })
}

/// SVG mixes straight colours, and the renderer premultiplied ones. Where both colour and alpha
/// change, this many steps bring either within a level or so of the other.
pub(crate) fn steps_between(from: Color, to: Color) -> u32 {
    let change = [(from.r, to.r), (from.g, to.g), (from.b, to.b)]
        .map(|(a, b)| a.abs_diff(b))
        .into_iter()
        .max();
    let product = f64::from(change.unwrap_or(0)) * f64::from(from.a.abs_diff(to.a));
    (product / (4.0 * 255.0)).sqrt().ceil().max(1.0) as u32
}
