use std::fmt;

use ellipse_raster::Blend;

/// Something about the shapes that the format of an exported file cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// This many shapes were saved with a flat colour in place of their gradient.
    Gradients(usize),
    /// This many dash patterns were saved without their offset.
    DashOffsets(usize),
    /// This many pies and arcs were saved as paths. Other programs draw those, but Ellipses does
    /// not read them back.
    Sectors(usize),
    /// The format lacks this blend mode, so the shapes are simply painted over each other.
    Blend(Blend),
    /// The frames follow each other faster than viewers of the format show them.
    FrameRate,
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
            Self::FrameRate => {
                write!(f, "browsers slow down a GIF of more than 50 frames a second")
            }
            Self::Blend(mode) => {
                write!(f, "SVG has no blend mode {}; the shapes are painted over", mode.name())
            }
        }
    }
}
