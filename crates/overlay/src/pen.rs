//! Rectangles, text and smooth shapes on a frame of premultiplied pixels.

use ellipse_raster::{Canvas, Color, Options, PixelFormat, Renderer, Shape, source_over};
use ellipse_scene::Size;

use crate::Font;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    /// The left column.
    pub x: i32,
    /// The top row.
    pub y: i32,
    /// The number of columns.
    pub width: i32,
    /// The number of rows.
    pub height: i32,
}

impl Area {
    /// Creates a rectangle from its top left corner and its size.
    pub const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self { x, y, width, height }
    }

    /// Returns whether a point is in the rectangle.
    pub fn contains(self, [x, y]: [f64; 2]) -> bool {
        (self.x..self.x + self.width).contains(&(x.floor() as i32))
            && (self.y..self.y + self.height).contains(&(y.floor() as i32))
    }

    fn within(self, other: Self) -> Self {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let (right, bottom) = (
            (self.x + self.width).min(other.x + other.width),
            (self.y + self.height).min(other.y + other.height),
        );
        if right <= x || bottom <= y {
            Self::new(0, 0, 0, 0)
        } else {
            Self::new(x, y, right - x, bottom - y)
        }
    }
}

/// Draws on a frame of four bytes a pixel.
pub struct Pen<'a> {
    pixels: &'a mut [u8],
    format: PixelFormat,
    renderer: &'a mut Renderer,
    /// The font, by whose characters and lines layouts measure.
    pub font: &'a mut Font,
    zoom: i32,
    clip: Area,
    /// The whole frame.
    pub frame: Area,
}

impl std::fmt::Debug for Pen<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pen").field("frame", &self.frame).finish_non_exhaustive()
    }
}

impl<'a> Pen<'a> {
    /// Creates a pen, and [scales](Font::scale_to) the font to `density`.
    pub fn new(
        (pixels, format): (&'a mut [u8], PixelFormat),
        size: Size,
        density: f64,
        renderer: &'a mut Renderer,
        font: &'a mut Font,
    ) -> Self {
        font.scale_to(density);
        let (zoom, frame) = (
            (density.round() as i32).clamp(1, 8),
            Area::new(0, 0, size.width as i32, size.height as i32),
        );
        Self { pixels, format, renderer, font, zoom, clip: frame, frame }
    }

    /// Returns the width of a character in pixels.
    pub fn em(&self) -> i32 {
        self.font.em()
    }

    /// Returns the height of a line in pixels.
    pub fn line(&self) -> i32 {
        self.font.line()
    }

    /// Returns the width of a hairline in pixels.
    pub fn unit(&self) -> i32 {
        self.zoom
    }

    /// Keeps all that is drawn from now on within an area.
    pub fn clip_to(&mut self, area: Area) {
        self.clip = area.within(self.frame);
    }

    /// Blends a colour over an area.
    pub fn fill(&mut self, area: Area, color: Color) {
        let area = area.within(self.clip);
        let ink = self.format.encode(color.premultiplied());
        for y in area.y..area.y + area.height {
            let start = 4 * (y as usize * self.frame.width as usize + area.x as usize);
            for pixel in self.pixels[start..][..4 * area.width as usize].as_chunks_mut::<4>().0 {
                *pixel = source_over(ink, *pixel);
            }
        }
    }

    /// Draws the edge of an area, on its inside.
    pub fn outline(&mut self, Area { x, y, width, height }: Area, thickness: i32, color: Color) {
        self.fill(Area::new(x, y, width, thickness), color);
        self.fill(Area::new(x, y + height - thickness, width, thickness), color);
        self.fill(Area::new(x, y, thickness, height), color);
        self.fill(Area::new(x + width - thickness, y, thickness, height), color);
    }

    /// Draws a backing that keeps text readable on any scene.
    pub fn panel(&mut self, area: Area) {
        self.fill(area, crate::PANEL);
        self.outline(area, self.zoom, Color::rgb(58, 63, 82));
    }

    /// Writes one line from its top left corner, and returns where it ends.
    pub fn text(&mut self, x: i32, y: i32, text: &str, color: Color) -> i32 {
        let mut end = x;
        let em = self.em();
        self.font.for_each_glyph(text, |glyph| {
            let [left, top] = [end + glyph.corner[0], y + glyph.corner[1]];
            let rows = glyph.coverage.len() / glyph.width.max(1);
            let area = Area::new(left, top, glyph.width as i32, rows as i32).within(self.clip);
            for row in area.y..area.y + area.height {
                let start = 4 * (row as usize * self.frame.width as usize + area.x as usize);
                let pixels = self.pixels[start..][..4 * area.width as usize].as_chunks_mut::<4>().0;
                let shares = &glyph.coverage
                    [(row - top) as usize * glyph.width + (area.x - left) as usize..];
                for (pixel, &share) in
                    pixels.iter_mut().zip(shares).filter(|(_, share)| **share > 0)
                {
                    *pixel = source_over(
                        self.format.encode(color.with_alpha(share).premultiplied()),
                        *pixel,
                    );
                }
            }
            end += glyph.columns * em;
        });
        end
    }

    /// Writes one line on a panel of its own, which starts at a corner, and returns the panel.
    pub fn label(&mut self, x: i32, y: i32, text: &str) -> Area {
        let text = self.font.cut(text, (self.frame.width - x) / self.em() - 1);
        let area = Area::new(x, y, (self.font.columns(&text) + 1) * self.em(), self.line());
        self.panel(area);
        self.text(x + self.em() / 2, y, &text, crate::TEXT);
        area
    }

    /// Draws smooth shapes, whose coordinates are the frame's.
    ///
    /// # Errors
    ///
    /// Fails if a shape is not valid.
    pub fn shapes(&mut self, shapes: &mut [Shape]) -> Result<(), ellipse_raster::Error> {
        let Area { x, y, width, height } = self.clip;
        for shape in shapes.iter_mut() {
            (shape.x, shape.y) = (shape.x - x as f32, shape.y - y as f32);
        }
        let stride = 4 * self.frame.width as usize;
        let canvas = Canvas::with_format(
            &mut self.pixels[y as usize * stride + 4 * x as usize..],
            width as u32,
            height as u32,
            stride,
            self.format,
        )?;
        self.renderer.draw(shapes, canvas, Options::new().with_smooth(true))
    }
}
