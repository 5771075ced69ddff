//! What is drawn over a scene. It goes into the frame itself, so it works with every presenter.

mod help;
mod hover;
mod hud;
mod message;
mod outline;
mod panels;
mod prompt;
mod table;
mod timeline;

pub(crate) use ellipse_overlay::{AMBER, Area, DIM, Font, PANEL, Pen, TEXT, counted, thousands};
use ellipse_raster::Color;
pub(crate) use help::help;
pub(crate) use hover::{Hover, Target};
pub(crate) use hud::hud;
pub(crate) use message::message;
pub(crate) use outline::outline;
pub(crate) use panels::{legend, measure};
pub(crate) use prompt::prompt;
pub(crate) use timeline::timeline;

pub(crate) const BLUE: Color = Color::rgb(96, 165, 255);
pub(crate) const GREEN: Color = Color::rgb(90, 220, 150);
pub(crate) const PINK: Color = Color::rgb(255, 105, 150);
