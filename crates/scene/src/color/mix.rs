//! Mixing colours, for the gradients of SVG and for what a scene paints itself.

use ellipse_raster::{Color, PixelFormat, source_over};

/// Returns a colour's channels from 0 to 255, with its alpha multiplied in.
fn weighted(color: Color) -> [f64; 4] {
    [color.r, color.g, color.b, 255].map(|level| f64::from(level) * f64::from(color.a) / 255.0)
}

/// Returns the colour that is `share` of the way between two others. It mixes with premultiplied
/// alpha, as the renderer does.
pub(crate) fn mixed(from: Color, to: Color, share: f64) -> Color {
    let (from, to) = (weighted(from), weighted(to));
    let [r, g, b, a] = std::array::from_fn(|i| from[i] + share * (to[i] - from[i]));
    let [r, g, b] = [r, g, b].map(|level| (255.0 * level / a).round() as u8);
    Color::rgba(r, g, b, a.round() as u8)
}

/// Returns the mean of a gradient's stops, for where one colour must stand for the gradient.
pub(crate) fn mean_color(stops: &[(f32, Color)]) -> Color {
    (1..).zip(stops).fold(Color::TRANSPARENT, |mean, (count, stop)| {
        mixed(mean, stop.1, f64::from(count).recip())
    })
}

/// Returns how many steps to put between two stops. SVG mixes straight colours and the renderer
/// premultiplied ones, which differ where both colour and alpha change. This many steps keep the
/// two within about a level.
pub(crate) fn steps_between(from: Color, to: Color) -> u32 {
    let change = [(from.r, to.r), (from.g, to.g), (from.b, to.b)]
        .map(|(a, b)| a.abs_diff(b))
        .into_iter()
        .max();
    let product = f64::from(change.unwrap_or(0)) * f64::from(from.a.abs_diff(to.a));
    (product / (4.0 * 255.0)).sqrt().ceil().max(1.0) as u32
}

/// Puts a premultiplied RGBA pixel over the bytes of a canvas's pixel.
#[inline]
pub(crate) fn blend_into(stored: &mut [u8], format: PixelFormat, pixel: [u8; 4]) {
    let under = std::array::from_fn(|at| stored[at % stored.len()]);
    let blended = match format {
        PixelFormat::StraightRgba => {
            format.encode(source_over(pixel, Color::from(under).premultiplied()))
        }
        _ => source_over(format.encode(pixel), under),
    };
    stored.copy_from_slice(&blended[..stored.len()]);
}
