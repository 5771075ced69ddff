//! The canvas and the camera that suit a file. A `page` is the size of its backdrop or its SVG
//! page.

use ellipse_raster::Canvas;

use crate::camera::Bounds;
use crate::data::Dataset;
use crate::{Camera, Framing, Size};

/// The share of the canvas's shorter side left free on each side of a table that is shown whole.
const MARGIN: f64 = 0.03;

pub(super) fn natural_size(page: Option<[f64; 2]>, is_backdrop: bool) -> Size {
    let is_usable = |size: &Size| {
        size.width.min(size.height) > 0
            && size.width.max(size.height) >= 8
            && Canvas::byte_len(size.width, size.height).is_ok()
    };
    let size = page.map(|[width, height]| Size::new(width.round() as u32, height.round() as u32));
    size.filter(|size| is_backdrop || is_usable(size)).unwrap_or(Size::DEFAULT)
}

/// Returns the camera for a file whose shapes are taken to be within `shapes`.
pub(super) fn camera(
    dataset: &Dataset,
    shapes: Option<Bounds>,
    page: Option<[f64; 2]>,
    framing: Framing,
    size: Size,
) -> Camera {
    let (bounds, margin) = match (framing, page.map(Bounds::of_page), shapes) {
        (Framing::Pixels, ..) | (_, None, None) => return Camera::default(),
        (Framing::Whole, Some(page), Some(shapes)) if dataset.page.is_none() => {
            (page.union(shapes), 0.0)
        }
        (_, Some(page), _) => (page, 0.0),
        (_, None, Some(shapes)) => (shapes, MARGIN),
    };
    Camera::fitting(bounds, size, margin)
}
