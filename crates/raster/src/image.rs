//! Drawing into the `image` crate's buffers.

use image::RgbaImage;

use crate::{Canvas, Error, Options, PixelFormat, Renderer, Shape};

impl Renderer {
    /// Draws `shapes` in order into an image with straight alpha.
    ///
    /// Pixels that no shape changes keep their exact values.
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
        let canvas = Canvas::with_format(
            image,
            width,
            height,
            (width as usize).saturating_mul(4),
            PixelFormat::StraightRgba,
        )?;
        self.draw(shapes, canvas, options)
    }
}
