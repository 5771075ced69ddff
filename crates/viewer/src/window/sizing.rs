//! How large the window opens.

use ellipse_scene::Size;
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;

/// The share of the screen that a window takes if it would not fit.
const SHRUNK: f64 = 0.9;
/// The size that is assumed for a screen that does not tell its own.
const USUAL_SCREEN: Size = Size::new(1920, 1080);

/// Returns the window size on the main screen for a scene whose natural size is `size`.
pub(super) fn fitting(events: &ActiveEventLoop, size: Size, is_picture: bool) -> PhysicalSize<u32> {
    let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
    let screen = monitor.map(|monitor| {
        (Size::new(monitor.size().width, monitor.size().height), monitor.scale_factor())
    });
    let (screen, density) =
        screen.filter(|(size, _)| size.width.min(size.height) > 0).unwrap_or((USUAL_SCREEN, 1.0));
    // An animation gets room in proportion to the density, and a picture a pixel for each of its own.
    let Size { width, height } = scaled(size, if is_picture { 1.0 } else { density }, screen);
    PhysicalSize::new(width, height)
}

fn scaled(Size { width, height }: Size, wanted: f64, screen: Size) -> Size {
    let room = (f64::from(screen.width) / f64::from(width))
        .min(f64::from(screen.height) / f64::from(height));
    let scale = if wanted < room { wanted } else { SHRUNK * room };
    let [width, height] =
        [width, height].map(|side| (f64::from(side) * scale).round().max(1.0) as u32);
    Size::new(width, height)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_grows_with_the_density_but_never_to_the_whole_screen() {
        let size = Size::new(1280, 720);
        assert_eq!(scaled(size, 2.0, Size::new(3840, 2160)), Size::new(2560, 1440));
        assert_eq!(scaled(size, 2.0, Size::new(2560, 1440)), Size::new(2304, 1296));
        assert_eq!(scaled(size, 1.0, Size::new(1000, 2000)), Size::new(900, 506));
    }
}
