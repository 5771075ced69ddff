//! Keeping a scene clear of the overlay.

use ellipse_scene::{Camera, Size};

/// A scene is only kept clear of the panels if that leaves it this share of the window's width and
/// height.
const LEAST_SHARE: f64 = 0.3;

/// The room that the lasting parts of the overlay take, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Panels {
    /// The width and the height of the top left corner.
    pub(crate) hud: [u32; 2],
    /// The width of the right side.
    pub(crate) legend: u32,
    /// The height of the bottom.
    pub(crate) timeline: u32,
}

impl Panels {
    /// Returns the camera that puts a scene beside or below the panels, wherever it is larger.
    /// `fit` frames the scene on a canvas of some size.
    pub(super) fn fit_clear(self, window: Size, fit: impl Fn(Size) -> Camera) -> Camera {
        let from_corner = |[left, top]: [u32; 2]| {
            let width = window.width.saturating_sub(left + self.legend);
            let height = window.height.saturating_sub(top + self.timeline);
            let is_enough = |free: u32, all: u32| f64::from(free) >= LEAST_SHARE * f64::from(all);
            (is_enough(width, window.width) && is_enough(height, window.height))
                .then(|| fit(Size::new(width, height)).panned([left.into(), top.into()]))
        };
        let cameras = [[0, self.hud[1]], [self.hud[0], 0]].into_iter().filter_map(from_corner);
        cameras.max_by(|a, b| a.scale().total_cmp(&b.scale())).unwrap_or_else(|| fit(window))
    }
}
