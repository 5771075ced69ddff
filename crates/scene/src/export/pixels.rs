use ellipse_raster::Color;

/// Turns a canvas's premultiplied RGBA bytes into straight ones.
pub fn unpremultiply(pixels: &mut [u8]) {
    for pixel in pixels.as_chunks_mut().0 {
        *pixel = Color::from_premultiplied(*pixel).into();
    }
}

/// Makes a canvas's bytes opaque by putting white behind them, as a browser's page does.
pub fn flatten(pixels: &mut [u8]) {
    for pixel in pixels.as_chunks_mut().0 {
        *pixel = ellipse_raster::source_over(*pixel, [255; 4]);
    }
}
