use ellipse_raster::{Color, Shape};

/// Whether a scene's shapes keep their own paint, or are all restyled in one way with flat colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Look {
    /// Each shape keeps its own paint.
    #[default]
    Own,
    /// Each shape is a one-pixel outline.
    Outline,
    /// Each shape is filled, and has no stroke.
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
