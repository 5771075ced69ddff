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
//! A [`Table`] holds your own columns. The default features `xlsx`, `parquet` and `fits` read Excel
//! workbooks, Parquet files, and FITS pictures and tables. The feature `record` saves animations.

#![forbid(unsafe_code)]

mod backdrop;
mod builtin;
mod camera;
mod color;
mod data;
pub mod export;
mod feed;
#[cfg(feature = "fits")]
mod fits;
mod mapping;
mod parallel;
mod read;
#[cfg(feature = "record")]
pub mod record;
mod report;
mod scene;
mod settings;
mod table;
mod text;

pub use backdrop::Backdrop;
pub use builtin::{Builtin, Radii, Style};
pub use camera::{Camera, Framing, Size};
pub use color::{ColorScale, Coloring, Colormap, Legend, Limit, Norm, Tick, parse_color};
pub use data::Preview;
pub use feed::Feed;
pub use report::{Advice, Error, Notice, Printable, Problem, Setting, Spelling, Survey};
pub use scene::{Look, Moment, Picked, Scene, Timeline};
pub use settings::{Columns, Settings, Units};
pub use table::{Cell, Column, Filter, Table};
pub use text::Decimal;
