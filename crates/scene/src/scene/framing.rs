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

fn axes(dataset: Option<&Dataset>) -> [[f64; 2]; 2] {
    dataset.and_then(|dataset| dataset.axes).unwrap_or([[1.0; 2], [0.0; 2]])
}

/// Returns the camera for a region in the file's own units.
pub(super) fn of_region(region: [f64; 4], dataset: Option<&Dataset>, size: Size) -> Camera {
    let [factors, shift] = axes(dataset);
    let corner =
        |first: usize| [0, 1].map(|axis| region[first + axis] * factors[axis] + shift[axis]);
    let [one, other] = [corner(0), corner(2)].map(|at| Bounds { min: at, max: at });
    Camera::fitting(one.union(other), size, 0.0)
}

pub(super) fn region(camera: Camera, dataset: Option<&Dataset>, size: Size) -> [f64; 4] {
    let ([factors, shift], page) =
        (axes(dataset), Bounds::of_page([size.width.into(), size.height.into()]));
    let [[left, right], [top, bottom]] = [0, 1].map(|axis| {
        let decimals = (3.0 + (camera.scale() * factors[axis]).abs().log10())
            .ceil()
            .clamp(0.0, 300.0) as usize;
        let [a, b] = [page.min, page.max]
            .map(|corner| (camera.to_scene(corner)[axis] - shift[axis]) / factors[axis]);
        [a.min(b), a.max(b)].map(|edge| format!("{edge:.decimals$}").parse().unwrap_or(edge) + 0.0)
    });
    [left, top, right, bottom]
}
