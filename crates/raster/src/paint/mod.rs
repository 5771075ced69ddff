//! From runs, masks and coverage to pixels. Only this folder knows how colours blend, how a pixel
//! is stored, and whether a paint hides what is under it.
//!
//! A sink is a stack of up to three: [`segments`] over [`general`] over [`flat`] or [`grey`].

mod blend;
mod coat;
mod course;
mod dashes;
mod fine;
mod flat;
mod format;
mod general;
mod grey;
mod ink;
mod segments;
mod shading;
mod sink;
mod stage;
mod steps;
mod stops;

pub(crate) use coat::Coats;
use flat::Flat;
pub(crate) use format::Paint;
use general::General;
use grey::Grey;
use ink::{Add, Count, Erase, Label, Opaque, Over};
use segments::Segments;
use sink::Surface;
pub(crate) use sink::{Addressing, Block, BlockLayer, Blocks, Masks, Runs, Sink, Target};
pub(crate) use stops::Stops;

use crate::geometry::Band;
use crate::simd::Lanes;
use crate::{Blend, PixelFormat};

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    record: segments::Record,
    stage: stage::Stage,
}

impl Coats<'_> {
    /// Lends `work` the sink that paints on a band. If that `is_segmented`, `work` must clear it first.
    ///
    /// Returns whether the segments overflowed, so that part of the band was painted plainly.
    pub(crate) fn with_sink<L: Lanes>(
        self,
        lanes: L,
        (band, target): (Band, Target<'_>),
        scratch: &mut Scratch,
        is_segmented: bool,
        work: &mut dyn FnMut(&mut dyn Sink),
    ) -> bool {
        let (mut over, mut add, mut erase, mut grey, mut labels, mut density, mut general);
        let paint = self.paint.of_surface();
        let mut surface: &mut dyn Surface = match (paint.format, paint.blend) {
            (PixelFormat::Grey, _) => {
                grey = Grey { paint, target };
                &mut grey
            }
            (PixelFormat::Labels, _) => {
                labels = Flat::<L, Label>::new(lanes, paint, target);
                &mut labels
            }
            (PixelFormat::Density, _) => {
                density = Flat::<L, Count>::new(lanes, paint, target);
                &mut density
            }
            (_, Blend::Add) => {
                add = Flat::<L, Add>::new(lanes, paint, target);
                &mut add
            }
            (_, Blend::Erase) => {
                erase = Flat::<L, Erase>::new(lanes, paint, target);
                &mut erase
            }
            _ => {
                over = Flat::<L, Over>::new(lanes, paint, target);
                &mut over
            }
        };
        if self.are_general() {
            general = General::new(lanes.finder(), self, band, surface, &mut scratch.stage);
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
