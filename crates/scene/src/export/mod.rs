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
mod pixels;
#[cfg(feature = "codecs")]
mod png;
mod svg;
mod svg_finishes;

use std::fmt;

pub use csv::{write_batch_csv, write_csv};
use ellipse_raster::Blend;
pub use pixels::{flatten, unpremultiply};
#[cfg(feature = "codecs")]
pub use png::write_png;
pub use svg::{write_batch_svg, write_svg};

/// What a file's format had no way to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// So many shapes have a flat colour in place of a gradient with stops.
    Gradients(usize),
    /// So many dash patterns start elsewhere.
    DashOffsets(usize),
    /// So many pies and arcs are paths, which other programs draw but which do not read back.
    Sectors(usize),
    /// Shapes are painted over each other, and not in this mode.
    Blend(Blend),
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Gradients(count) => write!(
                f,
                "a table has no gradients with stops; shapes that are flat instead: {count}"
            ),
            Self::DashOffsets(count) => {
                write!(f, "dash patterns that were too long to keep their offset: {count}")
            }
            Self::Sectors(count) => write!(
                f,
                "pies and arcs are saved as paths, which only other programs read: {count}"
            ),
            Self::Blend(mode) => {
                write!(f, "SVG has no blend mode {}; the shapes are painted over", mode.name())
            }
        }
    }
}
