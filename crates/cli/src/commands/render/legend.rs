//! The legend and the frame's name, drawn into a picture.

use ellipse_overlay::{Font, LegendPanel, Pen};
use ellipse_raster::{PixelFormat, Renderer};
use ellipse_scene::{Scene, Size};

/// A picture that is larger than this gets larger text in proportion.
const USUAL_SIZE: [f64; 2] = [1280.0, 720.0];
/// The legend's text shrinks until a picture is this many characters wide.
const LEAST_COLUMNS: i32 = 60;

#[derive(Default)]
pub(super) struct Annotator {
    font: Font,
    renderer: Renderer,
}

impl Annotator {
    /// Draws over the premultiplied RGBA pixels that the scene has just drawn.
    pub(super) fn annotate(&mut self, scene: &Scene, pixels: &mut [u8], size: Size) {
        let density =
            (f64::from(size.width) / USUAL_SIZE[0]).min(f64::from(size.height) / USUAL_SIZE[1]);
        let mut pen = Pen::new(
            (pixels, PixelFormat::Rgba),
            size,
            density,
            &mut self.renderer,
            &mut self.font,
        );
        pen.font.shrink_to(pen.frame.width / LEAST_COLUMNS);
        let (em, mut floor) = (pen.em(), pen.frame.height - pen.em());
        if let Some((column, value)) = scene.settings().play.as_ref().zip(scene.frame_value()) {
            floor -= pen.line();
            pen.label(em, floor, &format!("{column} = {value}"));
        }
        if let Some(legend) = scene.legend() {
            LegendPanel::new(&legend, pen.font, floor - em).draw(&mut pen, em);
        }
    }
}
