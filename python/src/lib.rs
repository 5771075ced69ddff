//! The compiled part of the Python package. The Python layer checks the types and the shapes of the
//! arguments, and this module checks their values as it converts them.

mod advice;
mod animation;
mod columns;
mod draw;
mod embedded;
mod error;
mod lookout;
mod paint;
mod read;
mod recipe;
mod runtime;
mod scale;
mod table;
mod transpose;
mod window;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::animation::{Controls, animate, save};
    #[pymodule_export]
    use crate::draw::{boxes, draw};
    #[pymodule_export]
    use crate::embedded::Embedded;
    #[pymodule_export]
    use crate::paint::{Finishes, parse_color};
    #[pymodule_export]
    use crate::read::read;
    #[pymodule_export]
    use crate::runtime::{after_fork, before_fork};
    #[pymodule_export]
    use crate::scale::{category_colors, colormap, fit};
    #[pymodule_export]
    use crate::window::view;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_SHAPES: usize = ellipse_raster::MAX_SHAPES;
    #[pymodule_export]
    const MAX_LENGTH: f32 = ellipse_raster::MAX_LENGTH;
    #[pymodule_export]
    const MAX_CANVAS: (u32, u64) =
        (ellipse_raster::MAX_CANVAS_SIDE, ellipse_raster::MAX_CANVAS_PIXELS);
    #[pymodule_export]
    const MAX_SIDE: f32 = crate::recipe::MAX_SIDE;
}
