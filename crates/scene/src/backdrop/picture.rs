//! One page, as it is shown.

use std::sync::Arc;

use super::samples::{Contrast, Samples};
use crate::Problem;

#[derive(Clone)]
pub(super) struct Picture {
    pub(super) samples: Arc<Samples>,
    /// The one channel of the samples that shows, counted from 0.
    pub(super) channel: Option<usize>,
    pub(super) contrast: Contrast,
    /// The pixels, as premultiplied RGBA.
    pub(super) bytes: Arc<Vec<u8>>,
}

impl Picture {
    /// Converts samples to pixels. Without a `contrast`, it chooses one that suits them.
    pub(super) fn new(
        samples: Arc<Samples>,
        channel: Option<usize>,
        contrast: Option<Contrast>,
    ) -> Result<Self, Problem> {
        let contrast = contrast.unwrap_or_else(|| samples.contrast(channel));
        Ok(Self {
            bytes: Arc::new(samples.to_pixels(channel, contrast)?),
            samples,
            channel,
            contrast,
        })
    }
}
