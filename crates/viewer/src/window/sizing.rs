//! How large the window opens.

use ellipse_scene::{Builtin, Scene, Settings, Size};
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;

use crate::state::Panels;

/// The share of the screen that a window takes if it would not fit.
const SHRUNK: f64 = 0.9;
/// The size that is assumed for a screen that does not tell its own.
const USUAL_SCREEN: Size = Size::new(1920, 1080);
/// A small picture is enlarged a whole number of times, to at most this size. A pixel here is a
/// 96th of an inch.
const ENLARGED: [f64; 2] = [1024.0, 800.0];
/// The least height that leaves room for the whole overlay, in the same unit.
const LEAST_HEIGHT: f64 = 480.0;

/// Returns the window size on the main screen for a scene. `panels` gives the room that the overlay
/// takes in a window of some size and density.
pub(super) fn fitting(
    events: &ActiveEventLoop,
    scene: &Scene,
    panels: impl FnOnce(Size, f64) -> Panels,
) -> PhysicalSize<u32> {
    let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
    let screen = monitor.map(|monitor| {
        (Size::new(monitor.size().width, monitor.size().height), monitor.scale_factor())
    });
    let (screen, density) =
        screen.filter(|(size, _)| size.width.min(size.height) > 0).unwrap_or((USUAL_SCREEN, 1.0));
    let (size, is_picture) = (scene.natural_size(), scene.settings().backdrop.is_some());
    // A page has a size of its own, so the window grows by the panels. Any other scene fits what
    // they leave.
    let has_page = is_picture
        || size != Scene::builtin(Builtin::default(), Settings::default()).natural_size();
    let panels = if has_page { panels(screen, density) } else { Panels::default() };
    let Size { width, height } = scaled(size, (density, is_picture), panels, screen);
    PhysicalSize::new(width, height)
}

fn scaled(size: Size, (density, is_picture): (f64, bool), panels: Panels, screen: Size) -> Size {
    let sides = [size.width, size.height].map(f64::from);
    let times = |[width, height]: [f64; 2]| (width / sides[0]).min(height / sides[1]);
    // A picture keeps whole pixels, and anything else gets room in proportion to the density.
    let wanted = match is_picture {
        true => (density * times(ENLARGED)).floor().max(1.0),
        false => density * times(ENLARGED).floor().max(1.0),
    };
    let screen = [screen.width, screen.height].map(f64::from);
    let margins = [panels.hud[0] + panels.legend, panels.timeline].map(f64::from);
    let margins = if margins[0] < screen[0] / 2.0 { margins } else { [0.0; 2] };
    let room = |share: f64| times([0, 1].map(|axis| share * screen[axis] - margins[axis]));
    let scale = if wanted < room(1.0) { wanted } else { room(SHRUNK) };
    let [width, height] = [0, 1].map(|axis| (sides[axis] * scale).round().max(1.0) + margins[axis]);
    let least_height =
        if margins[0] > 0.0 { (density * LEAST_HEIGHT).min(SHRUNK * screen[1]) } else { 0.0 };
    Size::new(width as u32, height.max(least_height) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_grows_with_the_density_but_never_to_the_whole_screen() {
        let window = |density, screen| {
            scaled(Size::new(1280, 720), (density, false), Panels::default(), screen)
        };
        assert_eq!(window(2.0, Size::new(3840, 2160)), Size::new(2560, 1440));
        assert_eq!(window(2.0, Size::new(2560, 1440)), Size::new(2304, 1296));
        assert_eq!(window(1.0, Size::new(1000, 2000)), Size::new(900, 506));
    }

    #[test]
    fn a_small_picture_is_enlarged_and_the_panels_get_room_beside_it() {
        let panels = Panels { hud: [400, 200], legend: 100, timeline: 40 };
        let window =
            |width, height| scaled(Size::new(width, height), (1.0, true), panels, USUAL_SCREEN);
        assert_eq!(window(320, 256), Size::new(3 * 320 + 500, 3 * 256 + 40));
        assert_eq!(window(1000, 20), Size::new(1500, 480));
        assert_eq!(window(4000, 4000), Size::new(932 + 500, 972));
    }
}
