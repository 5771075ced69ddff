use std::fmt;

use ellipse_raster::Blend;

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
