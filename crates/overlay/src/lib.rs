//! Text, panels and legends, which the window draws over a frame and the command into a picture.
//!
//! This crate is a part of those two, and may change in any release.

#![forbid(unsafe_code)]

mod fallback;
mod font;
mod legend;
mod pen;

use ellipse_raster::Color;
pub use font::Font;
pub use legend::LegendPanel;
pub use pen::{Area, Pen};

/// The colour of ordinary text.
pub const TEXT: Color = Color::rgb(236, 239, 246);
/// The colour of text that matters less.
pub const DIM: Color = Color::rgb(150, 158, 178);
/// The colour of titles and labels.
pub const AMBER: Color = Color::rgb(255, 196, 80);
/// The colour behind text.
pub const PANEL: Color = Color::rgba(14, 16, 24, 236);

/// Formats `1234567` as `1,234,567`.
pub fn thousands(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", thousands(number / 1000), number % 1000)
    }
}

/// Formats a number of things, such as `1 ellipse` or `2,000 ellipses`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}
