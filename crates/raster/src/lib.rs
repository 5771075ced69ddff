//! Draws very many ellipses into an RGBA8 buffer, exactly, on every core, with SIMD.
//!
//! ```
//! use ellipse_raster::{Canvas, Color, Options, Renderer, Shape};
//!
//! let shapes = [Shape::new(32.0, 24.0, 20.0, 12.0).with_fill(Color::rgb(255, 160, 0))];
//! let mut pixels = vec![0; 64 * 48 * 4];
//! let options = Options::new().with_background(Color::BLACK);
//! Renderer::new().draw(&shapes, Canvas::new(&mut pixels, 64, 48)?, options)?;
//!
//! assert_eq!(pixels[(24 * 64 + 32) * 4..][..4], [255, 160, 0, 255]);
//! # Ok::<(), ellipse_raster::Error>(())
//! ```
//!
//! Whole coordinates are pixel centres, x goes right and y down. Angles are degrees, clockwise on
//! screen. Later shapes cover earlier ones, and the bytes never depend on the number of threads.
//!
//! A [`Batch`] adds gradients and dashes, and a [`View`] to pan and zoom by. A [`Canvas`] may also
//! hold RGB, BGRA, grey, labels or density, and be one tile of a larger picture.
//! [`Renderer::draw_gaussians`] makes heat maps.
//!
//! The `image` feature adds `Renderer::draw_image`, which draws into an `image::RgbaImage`.

mod batch;
mod bin;
mod canvas;
mod color;
mod constructors;
mod cover;
mod dash;
mod error;
mod finish;
mod frame;
mod gaussians;
mod geometry;
mod gradient;
#[cfg(feature = "image")]
mod image;
mod light;
mod options;
mod paint;
mod passes;
mod pile;
mod plane;
#[cfg(feature = "__probe")]
#[doc(hidden)]
pub mod probe;
mod renderer;
mod shape;
mod simd;
mod source;
mod stop;
mod unordered;
mod view;
mod worker;

pub use batch::{Batch, MAX_SHAPES};
pub use canvas::{Canvas, MAX_CANVAS_PIXELS, MAX_CANVAS_SIDE, PixelFormat};
pub use color::{Color, source_over};
pub use dash::{Dash, MAX_DASH_LENGTHS};
pub use ellipse_core::Rule;
pub use error::{Error, Field, FinishError, ShapeError};
pub use finish::{Falloff, Finish, Shading};
pub use gaussians::Reduce;
pub use gradient::{Course, Gradient, Spread};
pub use options::{Blend, Options};
pub use renderer::Renderer;
pub use shape::{MAX_LENGTH, Shape};
pub use simd::SimdLevel;
pub use stop::Stop;
pub use view::View;
