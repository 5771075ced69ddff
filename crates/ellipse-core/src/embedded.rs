//! Drawing on embedded-graphics targets.

use embedded_graphics_core::prelude::{DrawTarget, Drawable, PixelColor, Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use crate::{Ellipse, Span};

/// An ellipse with colours, which is [`Drawable`]. Only visible rows are walked, and each pixel is
/// drawn once.
///
/// ```
/// use ellipse_core::{Ellipse, Point};
/// use embedded_graphics::{mock_display::MockDisplay, pixelcolor::BinaryColor, Drawable};
///
/// let mut display = MockDisplay::new();
/// let ellipse = Ellipse::new(Point::new(2, 1), 2, 1)?;
/// ellipse.filled(BinaryColor::Off).outlined(BinaryColor::On).draw(&mut display)?;
/// display.assert_pattern(&[
///     " ### ",
///     "#...#",
///     " ### ",
/// ]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Styled<C> {
    ellipse: Ellipse,
    inside: Option<C>,
    outline: C,
}

impl Ellipse {
    /// Returns the ellipse filled with `color`, ready to draw.
    pub fn filled<C: PixelColor>(self, color: C) -> Styled<C> {
        Styled { ellipse: self, inside: Some(color), outline: color }
    }

    /// Returns the ellipse's outline in `color`, ready to draw.
    pub fn outlined<C: PixelColor>(self, color: C) -> Styled<C> {
        Styled { ellipse: self, inside: None, outline: color }
    }
}

impl<C: PixelColor> Styled<C> {
    /// Gives the outline a colour of its own.
    #[must_use]
    pub fn outlined(self, color: C) -> Self {
        Self { outline: color, ..self }
    }
}

impl<C: PixelColor> Drawable for Styled<C> {
    type Color = C;
    type Output = ();

    fn draw<D: DrawTarget<Color = C>>(&self, target: &mut D) -> Result<(), D::Error> {
        let area = target.bounding_box();
        let Some(corner) = area.bottom_right() else { return Ok(()) };
        let mut paint = |span: Span, color: C| {
            let (left, right) = (span.left.max(area.top_left.x), span.right.min(corner.x));
            if left > right {
                return Ok(());
            }
            let size = Size::new(right.abs_diff(left) + 1, 1);
            target.fill_solid(&Rectangle::new(Point::new(left, span.y), size), color)
        };
        let rows = self.ellipse.rows().starting_at(area.top_left.y);
        for row in rows.take_while(|row| row.fill.y <= corner.y) {
            let Some(hole) = row.hole else {
                paint(row.fill, self.outline)?;
                continue;
            };
            paint(Span { right: hole.left - 1, ..row.fill }, self.outline)?;
            if let Some(color) = self.inside {
                paint(hole, color)?;
            }
            paint(Span { left: hole.right + 1, ..row.fill }, self.outline)?;
        }
        Ok(())
    }
}
