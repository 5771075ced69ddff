//! Rectangles, text and smooth shapes on an opaque frame.

use ellipse_raster::{Canvas, Color, Options, PixelFormat, Renderer, Shape, source_over};
use ellipse_scene::Size;

use super::Font;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) x: i32,
    pub(crate) y: i32,
    pub(crate) width: i32,
    pub(crate) height: i32,
}

impl Area {
    pub(crate) const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self { x, y, width, height }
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

pub(crate) struct Pen<'a> {
    pixels: &'a mut [u8],
    format: PixelFormat,
    renderer: &'a mut Renderer,
    font: &'a mut Font,
    zoom: i32,
    clip: Area,
    pub(crate) frame: Area,
    /// The width of a character and the height of a line, by which layouts measure.
    pub(crate) em: i32,
    pub(crate) line: i32,
}

impl<'a> Pen<'a> {
    pub(crate) fn new(
        (pixels, format): (&'a mut [u8], PixelFormat),
        size: Size,
        scale_factor: f64,
        renderer: &'a mut Renderer,
        font: &'a mut Font,
    ) -> Self {
        font.scale_to(scale_factor);
        let (em, line, zoom) = (font.em, font.line, (scale_factor.round() as i32).clamp(1, 8));
        let frame = Area::new(0, 0, size.width as i32, size.height as i32);
        Self { pixels, format, renderer, font, zoom, clip: frame, frame, em, line }
    }

    /// Returns the width of a hairline in pixels.
    pub(crate) fn unit(&self) -> i32 {
        self.zoom
    }

    pub(crate) fn clip_to(&mut self, area: Area) {
        self.clip = area.within(self.frame);
    }

    pub(crate) fn fill(&mut self, area: Area, color: Color) {
        let area = area.within(self.clip);
        let ink = self.format.encode(color.premultiplied());
        for y in area.y..area.y + area.height {
            let start = 4 * (y as usize * self.frame.width as usize + area.x as usize);
            for pixel in self.pixels[start..][..4 * area.width as usize].as_chunks_mut::<4>().0 {
                *pixel = source_over(ink, *pixel);
            }
        }
    }

    pub(crate) fn outline(
        &mut self,
        Area { x, y, width, height }: Area,
        thickness: i32,
        color: Color,
    ) {
        self.fill(Area::new(x, y, width, thickness), color);
        self.fill(Area::new(x, y + height - thickness, width, thickness), color);
        self.fill(Area::new(x, y, thickness, height), color);
        self.fill(Area::new(x + width - thickness, y, thickness, height), color);
    }

    /// Draws a backing that keeps text readable on any scene.
    pub(crate) fn panel(&mut self, area: Area) {
        self.fill(area, super::PANEL);
        self.outline(area, self.zoom, Color::rgb(58, 63, 82));
    }

    /// Writes one line from its top left corner, and returns where it ends.
    pub(crate) fn text(&mut self, x: i32, y: i32, text: &str, color: Color) -> i32 {
        let mut end = x;
        for character in text.chars() {
            let glyph = self.font.glyph(if character.is_control() { ' ' } else { character });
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
            end += self.em;
        }
        end
    }

    /// Draws smooth shapes, whose coordinates are the frame's.
    pub(crate) fn shapes(&mut self, shapes: &mut [Shape]) -> Result<(), ellipse_raster::Error> {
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
