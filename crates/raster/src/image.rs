//! Drawing into the `image` crate's buffers.

use image::RgbaImage;

use crate::{Canvas, Color, Error, Options, Renderer, Shape};

impl Renderer {
    /// Draws `shapes` in order into an image with straight alpha.
    ///
    /// An opaque image is drawn on in place. One with transparency goes through a premultiplied
    /// copy, and pixels that no shape changes keep their exact values.
    ///
    /// ```
    /// use ellipse_raster::{Color, Options, Renderer, Shape};
    ///
    /// let mut image = image::RgbaImage::new(20, 20);
    /// let shapes = [Shape::circle(10.0, 10.0, 5.0).with_fill(Color::rgba(255, 0, 0, 128))];
    /// Renderer::new().draw_image(&shapes, &mut image, Options::new())?;
    /// assert_eq!(image[(10, 10)].0, [255, 0, 0, 128]);
    /// # Ok::<(), ellipse_raster::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`draw`](Self::draw), and if the image is past the limits of a
    /// [`Canvas`].
    pub fn draw_image(
        &mut self,
        shapes: &[Shape],
        image: &mut RgbaImage,
        options: Options,
    ) -> Result<(), Error> {
        let (width, height) = image.dimensions();
        Canvas::byte_len(width, height)?;
        let is_opaque = match options.background {
            Some(background) => background.a == 255,
            None => image.pixels().fold(255, |alpha, pixel| alpha & pixel[3]) == 255,
        };
        if is_opaque && options.blend.keeps_opaque() {
            return self.draw(shapes, Canvas::new(image, width, height)?, options);
        }
        let premultiply = |pixel: &image::Rgba<u8>| Color::from(pixel.0).premultiplied();
        let mut copy: Vec<_> = image.pixels().map(premultiply).collect();
        self.draw(shapes, Canvas::new(copy.as_flattened_mut(), width, height)?, options)?;
        for (pixel, drawn) in image.pixels_mut().zip(copy) {
            if options.background.is_some() || drawn != premultiply(pixel) {
                pixel.0 = Color::from_premultiplied(drawn).into();
            }
        }
        Ok(())
    }
}
