//! Painting: from runs, masks and coverage to pixels. Only this folder knows how colours blend, how
//! a pixel is stored, and whether a paint is opaque.
//!
//! A band is painted by a stack of up to three blitters. Each passes on what it does not do itself:
//!
//! ```text
//! segments ─▶ general ─▶ flat or grey (the surface)
//! ```

mod blend;
mod blender;
mod blitter;
mod compositor;
mod convert;
mod dashes;
mod fixed;
mod flat;
mod general;
mod grey;
mod paints;
mod pipeline;
mod positions;
mod segments;
mod shader;
mod staging;
mod stops;

use blender::{Add, Count, Erase, Label, Opaque, Over};
use blitter::Surface;
pub(crate) use blitter::{
    Addressing, Blitter, Block, BlockLayer, Blocks, Masks, Pair, Runs, Target,
};
pub(crate) use compositor::Compositor;
pub(crate) use convert::Converter;
use flat::Flat;
use general::General;
use grey::Grey;
pub(crate) use paints::Paints;
use segments::Segments;
pub(crate) use stops::Stops;

use crate::geometry::Band;
use crate::simd::Lanes;
use crate::{Blend, PixelFormat};

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    record: segments::Record,
    staging: staging::Staging,
}

impl Paints<'_> {
    /// Builds the blitter for a band, and lends it to `work`. If the band `is_segmented`, `work`
    /// must clear it first.
    ///
    /// Returns whether the segments overflowed, so that part of the band was painted plainly.
    pub(crate) fn with_blitter<L: Lanes>(
        self,
        lanes: L,
        (band, target): (Band, Target<'_>),
        scratch: &mut Scratch,
        is_segmented: bool,
        work: &mut dyn FnMut(&mut dyn Blitter),
    ) -> bool {
        let (mut over, mut add, mut erase, mut grey, mut labels, mut density, mut general);
        let compositor = self.compositor.of_surface();
        let mut surface: &mut dyn Surface = match (compositor.format, compositor.blend) {
            (PixelFormat::Grey, _) => {
                grey = Grey { compositor, target };
                &mut grey
            }
            (PixelFormat::Labels, _) => {
                labels = Flat::<L, Label>::new(lanes, compositor, target);
                &mut labels
            }
            (PixelFormat::Density, _) => {
                density = Flat::<L, Count>::new(lanes, compositor, target);
                &mut density
            }
            (_, Blend::Add) => {
                add = Flat::<L, Add>::new(lanes, compositor, target);
                &mut add
            }
            (_, Blend::Erase) => {
                erase = Flat::<L, Erase>::new(lanes, compositor, target);
                &mut erase
            }
            _ => {
                over = Flat::<L, Over>::new(lanes, compositor, target);
                &mut over
            }
        };
        if self.need_pipeline() {
            general = General::new(lanes.finder(), self, band, surface, &mut scratch.staging);
            surface = &mut general;
        }
        if !is_segmented {
            work(surface);
            return false;
        }
        let mut segments = Segments::new(lanes.finder(), surface, &mut scratch.record);
        work(&mut segments);
        segments.finish();
        segments.has_overflowed
    }
}
