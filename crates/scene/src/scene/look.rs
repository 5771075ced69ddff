use ellipse_raster::{Color, Shape};

/// Shows a scene's shapes with their own paint, or all in one way and in flat colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Look {
    /// As the scene has them.
    #[default]
    Own,
    /// As outlines.
    Outline,
    /// As fills.
    Fill,
}

impl Look {
    #[inline]
    pub(super) fn apply(self, shape: Shape) -> Shape {
        let (none, color) =
            (Color::TRANSPARENT, if shape.fill.a > 0 { shape.fill } else { shape.stroke });
        match self {
            Self::Own => shape,
            Self::Outline => shape.with_fill(none).with_stroke(color, 1.0),
            Self::Fill => shape.with_fill(color).with_stroke(none, 1.0),
        }
    }
}
