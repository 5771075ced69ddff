//! A live window for very many ellipses, with pan and zoom, frame times and a step-by-step view of
//! the midpoint algorithm. `?` in the window lists the keys.
//!
//! ```no_run
//! use ellipse_viewer::{Color, Shape};
//!
//! ellipse_viewer::animate(|moment, shapes| {
//!     let x = 400.0 + 200.0 * moment.time.sin() as f32;
//!     shapes.push(Shape::new(x, 300.0, 80.0, 50.0).with_fill(Color::WHITE));
//! })?;
//! # Ok::<(), ellipse_viewer::Error>(())
//! ```
//!
//! [`animate_with`] adds the pointer and the keys. [`Viewer`] shows any [`Scene`] or [`Feed`], and
//! has the settings. [`Embedded`] is the same viewer without a window, for a notebook or another
//! toolkit to present.

#![forbid(unsafe_code)]

mod controls;
mod embedded;
mod errand;
mod error;
mod files;
mod hooks;
mod input;
mod inspector;
mod loading;
mod overlay;
mod state;
mod studio;
mod viewer;
mod window;

pub use controls::Controls;
pub use ellipse_raster::{Color, Shape};
pub use ellipse_scene::{Feed, Framing, Moment, Scene, Settings, Size};
pub use embedded::{Activity, Embedded};
pub use error::Error;
pub use input::{Input, Key};
pub use viewer::{Presenter, Viewer, animate, animate_with};
