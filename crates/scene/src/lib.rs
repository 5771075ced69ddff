//! What to draw: built-in animations, your own, and files of ellipses as other tools write them.
//!
//! A [`Scene`] turns a time, a canvas size and a [`Camera`] into shapes, and draws them.
//!
//! ```
//! use ellipse_raster::{Canvas, Renderer};
//! use ellipse_scene::{Framing, Scene, Settings, Size};
//!
//! let table = "X;Y;Major;Minor;Angle\n40,5;30,5;50;20;30\n";
//! let mut scene = Scene::read("Results.csv", table.as_bytes(), Settings::default())?;
//! assert_eq!(scene.notices()[0].to_string(), "recognised as ImageJ results");
//!
//! let size = Size::new(80, 60);
//! scene.update(0.0, size, scene.camera(Framing::Pixels, size));
//! assert_eq!((scene.shapes()[0].x, scene.shapes()[0].rx), (40.0, 25.0));
//!
//! let mut pixels = vec![0; 80 * 60 * 4];
//! scene.draw(&mut Renderer::new(), Canvas::new(&mut pixels, 80, 60)?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `codecs` reads and writes PNG, JPEG and TIFF pictures.

#![forbid(unsafe_code)]

mod backdrop;
mod builtin;
mod camera;
mod color;
mod colormap;
mod density;
mod draw;
mod error;
pub mod export;
mod feed;
mod frames;
mod legend;
mod load;
mod message;
mod notice;
mod pick;
mod regions;
mod scene;
mod settings;
mod snapshot;
mod still;
mod svg;
mod table;
mod text;
mod timeline;
mod units;

pub use backdrop::Backdrop;
pub use builtin::{Builtin, Radii, Style};
pub use camera::{Camera, Framing, Size};
pub use color::parse_color;
pub use colormap::Colormap;
pub use error::{Error, Problem};
pub use feed::Feed;
pub use legend::Legend;
pub use message::Printable;
pub use notice::Notice;
pub use pick::Picked;
pub use scene::{Moment, Scene};
pub use settings::{Decimal, Settings};
pub use snapshot::Look;
pub use table::Columns;
pub use timeline::Timeline;
pub use units::Units;
