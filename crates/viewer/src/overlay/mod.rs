//! What is drawn over a scene. It goes into the frame itself, so it works with every presenter.

mod font;
mod hud;
mod legend;
mod notes;
mod pen;
mod timeline;

use ellipse_raster::Color;
pub(crate) use font::Font;
pub(crate) use hud::hud;
pub(crate) use legend::legend;
pub(crate) use notes::{help, hover, message};
pub(crate) use pen::{Area, Pen};
pub(crate) use timeline::timeline;

pub(crate) const TEXT: Color = Color::rgb(236, 239, 246);
pub(crate) const DIM: Color = Color::rgb(150, 158, 178);
pub(crate) const AMBER: Color = Color::rgb(255, 196, 80);
pub(crate) const BLUE: Color = Color::rgb(96, 165, 255);
pub(crate) const GREEN: Color = Color::rgb(90, 220, 150);
pub(crate) const PINK: Color = Color::rgb(255, 105, 150);
const PANEL: Color = Color::rgba(14, 16, 24, 236);

/// Formats `1234567` as `1,234,567`.
pub(crate) fn thousands(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", thousands(number / 1000), number % 1000)
    }
}
