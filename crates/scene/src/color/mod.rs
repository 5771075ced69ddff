//! Colours: parsing, mixing, colour maps and legends.

mod colormap;
mod legend;
mod mix;
mod parse;
mod scale;

pub use colormap::Colormap;
pub use legend::{Legend, Tick};
pub(crate) use mix::{blend_into, mean_color, mixed, steps_between};
pub use parse::parse_color;
pub(crate) use parse::{NOT_A_COLOR, color_from, keep_faint};
pub use scale::{ColorScale, Coloring, Limit, Norm};
