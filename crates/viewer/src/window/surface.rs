//! Getting a frame's bytes onto the screen: through the GPU, or without one.

use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use ellipse_raster::PixelFormat;
use ellipse_scene::Size;
use pixels::{Pixels, SurfaceTexture, wgpu};
use winit::window::Window;

use crate::Error;

/// A function that fills a frame's bytes.
pub(super) type Compose<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<(), Error>;

pub(super) trait Surface {
    /// Returns the name of the presenter, for the overlay.
    fn name(&self) -> &str;
    fn format(&self) -> PixelFormat;
    /// Composes a frame and shows it. The size must not be zero. Returns `false` if the window was
    /// not ready for the frame.
    fn show(&mut self, size: Size, compose: Compose<'_>) -> Result<bool, Error>;

    fn set_vsync(&mut self, _vsync: bool) {}

    fn waits_for_screen(&self) -> bool {
        false
    }
}

/// This is pixels 0.16 on purpose. 0.17 retries an outdated surface without end, so it hangs if the
/// window changes size during a frame: <https://github.com/parasyte/pixels/pull/462>.
pub(super) struct Gpu {
    pixels: Pixels<'static>,
    size: Size,
    name: String,
    is_hardware: bool,
    /// The first error that wgpu reported through its callback, where by default it would panic.
    failure: Arc<OnceLock<String>>,
}

fn gpu_error(cause: impl ToString) -> Error {
    Error::Gpu(cause.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
}

impl Gpu {
    pub(super) fn new(window: Arc<Window>, size: Size) -> Result<Self, Error> {
        // pixels panics on a zero size, and wgpu on an error that comes before the handler is set.
        let size = Size::new(size.width.max(1), size.height.max(1));
        let build = || {
            Pixels::new(
                size.width,
                size.height,
                SurfaceTexture::new(size.width, size.height, window),
            )
        };
        let pixels = match catch_unwind(AssertUnwindSafe(build))
            .map_err(|_| gpu_error("its driver failed"))?
        {
            Err(pixels::Error::AdapterNotFound) => return Err(gpu_error("no adapter was found")),
            built => built.map_err(gpu_error)?,
        };
        let failure = Arc::new(OnceLock::new());
        let slot = Arc::clone(&failure);
        pixels.device().on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            drop(slot.set(error.to_string()))
        }));
        let info = pixels.adapter().get_info();
        let name = format!("{:?}: {}", info.backend, info.name);
        Ok(Self {
            pixels,
            size,
            name,
            is_hardware: info.device_type != wgpu::DeviceType::Cpu,
            failure,
        })
    }
}

impl Surface for Gpu {
    fn name(&self) -> &str {
        &self.name
    }

    fn format(&self) -> PixelFormat {
        PixelFormat::Rgba
    }

    fn show(&mut self, size: Size, compose: Compose<'_>) -> Result<bool, Error> {
        use wgpu::SurfaceError::{Lost, Outdated, Timeout};
        if self.size != size {
            self.pixels.resize_surface(size.width, size.height).map_err(gpu_error)?;
            self.pixels.resize_buffer(size.width, size.height).map_err(gpu_error)?;
            self.size = size;
        }
        compose(self.pixels.frame_mut())?;
        if let Some(failure) = self.failure.get() {
            return Err(gpu_error(failure));
        }
        match catch_unwind(AssertUnwindSafe(|| self.pixels.render()))
            .map_err(|_| gpu_error("its driver failed"))?
        {
            Ok(()) => Ok(true),
            Err(pixels::Error::Surface(Lost | Outdated | Timeout)) => Ok(false),
            Err(error) => Err(gpu_error(error)),
        }
    }

    fn set_vsync(&mut self, vsync: bool) {
        self.pixels.enable_vsync(vsync);
    }

    fn waits_for_screen(&self) -> bool {
        self.is_hardware
    }
}

pub(super) struct Software {
    surface: softbuffer::Surface<Arc<Window>, Arc<Window>>,
}

impl Software {
    pub(super) fn new(window: Arc<Window>) -> Result<Self, Error> {
        let context = softbuffer::Context::new(Arc::clone(&window)).map_err(Error::window)?;
        Ok(Self { surface: softbuffer::Surface::new(&context, window).map_err(Error::window)? })
    }
}

impl Surface for Software {
    fn name(&self) -> &str {
        "software: softbuffer"
    }

    fn format(&self) -> PixelFormat {
        PixelFormat::Bgra
    }

    fn show(&mut self, size: Size, compose: Compose<'_>) -> Result<bool, Error> {
        ellipse_raster::Canvas::byte_len(size.width, size.height)?;
        let [width, height] =
            [size.width, size.height].map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        self.surface.resize(width, height).map_err(Error::window)?;
        let mut buffer = self.surface.buffer_mut().map_err(Error::window)?;
        compose(bytemuck::cast_slice_mut(&mut buffer))?;
        if cfg!(target_endian = "big") {
            buffer.iter_mut().for_each(|word| *word = word.swap_bytes());
        }
        buffer.present().map_err(Error::window)?;
        Ok(true)
    }
}
