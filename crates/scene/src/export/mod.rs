//! Saving a frame's shapes or pixels.
//!
//! ```
//! use ellipse_raster::{Color, Shape};
//!
//! let mut text = Vec::new();
//! ellipse_scene::export::write_csv(&mut text, &[Shape::circle(1.0, 2.0, 3.0).with_fill(Color::WHITE)])?;
//! assert!(text.ends_with(b"\n1,2,3,3,0,#ffffff,,1,0,360\n"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod csv;
mod loss;
mod pixels;
mod png;
mod svg;
mod svg_finishes;

pub use csv::{write_batch_csv, write_csv};
pub use loss::Loss;
pub use pixels::{flatten, unpremultiply};
pub use png::write_png;
pub use svg::{write_batch_svg, write_svg};
