use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Error;

/// A switch with which another thread ends a draw call early. Its clones are the same switch.
///
/// ```
/// use ellipse_raster::{Canvas, Error, Options, Renderer, Stop};
///
/// let (mut renderer, stop) = (Renderer::new(), Stop::new());
/// renderer.stop_on(stop.clone());
/// stop.request();
/// let drawn = renderer.draw(&[], Canvas::new(&mut [0; 4], 1, 1)?, Options::new());
/// assert_eq!(drawn, Err(Error::Stopped));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[doc(alias = "cancel", alias = "abort", alias = "interrupt")]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Creates a switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the draw calls that have this switch fail with [`Error::Stopped`], from now on.
    pub fn request(&self) {
        self.0.store(true, Relaxed);
    }

    /// Returns whether a stop has been requested.
    #[inline]
    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed)
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_requested() { Err(Error::Stopped) } else { Ok(()) }
    }
}
