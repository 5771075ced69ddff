//! From runs, masks and coverage to pixels. Only this folder knows how colours blend, how a pixel
//! is stored, and whether a paint hides what is under it.
//!
//! A new paint or target is a file that implements [`Sink`], and an arm in [`Paint`].

mod flat;
mod ink;
mod segments;
mod sink;

use flat::Flat;
use ink::{Add, Opaque, Over};
pub(crate) use segments::Record;
use segments::{Segments, Stretch};
pub(crate) use sink::{Addressing, Masks, Runs, Sink};

use crate::color::Packed;
use crate::simd::Lanes;
use crate::{Blend, Options};

/// The memory of one band, from its first pixel to its last.
pub(crate) struct Target<'a> {
    pub(crate) bytes: &'a mut [u8],
    /// The bytes from one row to the next.
    pub(crate) stride: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// How the colours of one draw call reach the canvas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    blend: Blend,
}

impl Paint {
    pub(crate) fn new(options: Options) -> Self {
        Self { blend: options.blend }
    }

    /// Whether a pixel that `color` covers fully ends up the same whatever it held.
    #[inline(always)]
    pub(crate) fn hides(self, color: Packed) -> bool {
        self.blend == Blend::Over && color.alpha() == 255
    }

    /// Lends `work` the sink that paints on `target`. Given a `record`, the sink blends by
    /// [segments](segments), and `work` must clear it first.
    pub(crate) fn with_sink<L: Lanes>(
        self,
        lanes: L,
        target: Target<'_>,
        record: Option<&mut Record>,
        work: impl FnOnce(&mut dyn Sink),
    ) {
        let (mut over, mut add);
        let size = [target.width, target.height];
        let pixels: &mut dyn Stretch = match self.blend {
            Blend::Over => {
                over = Flat::<L, Over>::new(lanes, self, target);
                &mut over
            }
            Blend::Add => {
                add = Flat::<L, Add>::new(lanes, self, target);
                &mut add
            }
        };
        let Some(record) = record else { return work(pixels) };
        let mut segments = Segments::new(lanes, pixels, record, size);
        work(&mut segments);
        segments.finish();
    }
}
