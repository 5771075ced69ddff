//! Painting: from runs, masks and coverage to pixels. Only this folder knows how colours blend, how
//! a pixel is stored, and whether a paint is opaque.
//!
//! A band is painted by a stack of up to four blitters. Each passes on what it does not do itself:
//!
//! ```text
//! segments ─▶ faint ─▶ general ─▶ flat (the surface)
//! ```
//!
//! Where colours are summed without order, the blitter `summing` takes the place of them all.

mod blend;
mod blender;
mod blitter;
mod brush;
mod compositor;
mod convert;
mod dashes;
mod faint;
mod finisher;
mod fixed;
mod flat;
mod general;
mod paints;
mod pipeline;
mod positions;
mod remainders;
mod segments;
mod shader;
mod staging;
mod stops;
mod summing;
pub(crate) mod sums;

use blender::{Add, Count, Erase, Label, Opaque, Over};
use blitter::Surface;
pub(crate) use blitter::{
    Addressing, Blitter, Block, BlockLayer, Blocks, Ink, Masks, Pair, Runs, Target,
};
pub(crate) use compositor::Compositor;
pub(crate) use convert::{Converter, load as load_row, store_rows};
use faint::Faint;
use finisher::Finisher;
use flat::Flat;
use general::General;
pub(crate) use paints::{FaintLayers, Paints, WEAK_ALPHA};
pub(crate) use remainders::{RemainderStore, Remainders};
use segments::Segments;
pub(crate) use stops::Stops;
use summing::{Adder, Summing};
pub(crate) use sums::Sums;

use crate::geometry::Band;
use crate::simd::Lanes;
use crate::{Blend, PixelFormat};

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    record: segments::Record,
    staging: staging::Staging,
    finishing: staging::Staging,
}

/// Where the layers of a band go.
pub(crate) enum Destination<'a, 'r> {
    Pixels(Target<'a>, &'a mut Remainders<'r>),
    Sums(&'a mut Sums),
}

impl Paints<'_> {
    /// Builds the blitter for a band, and lends it to `work`. If the band `is_segmented`, `work`
    /// must clear it first.
    ///
    /// Returns whether the segments overflowed, so that part of the band was painted plainly.
    pub(crate) fn with_blitter<L: Lanes>(
        self,
        lanes: L,
        (band, destination): (Band, Destination<'_, '_>),
        scratch: &mut Scratch,
        is_segmented: bool,
        work: &mut dyn FnMut(&mut dyn Blitter),
    ) -> bool {
        // These blitters work on one quad at a time, which fills a narrow vector.
        let narrow = lanes.finder().narrow();
        let (target, remainders) = match destination {
            Destination::Pixels(target, remainders) => (target, remainders),
            Destination::Sums(sums) => {
                let finisher =
                    Finisher::new(narrow, self, (band, 4 * sums.stride), &mut scratch.finishing);
                let is_density = !self.compositor.format.is_color();
                let adder = Adder { lanes: narrow, sums, is_density };
                work(&mut Summing { adder, finisher, has_finish: false });
                return false;
            }
        };
        let (mut over, mut add, mut erase, mut labels, mut density, mut general, mut faint);
        let stride = target.stride;
        let compositor = self.compositor.of_surface();
        let mut surface: &mut dyn Surface = match (compositor.format, compositor.blend) {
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
        if self.smooth && compositor.keeps_remainders() {
            let finisher = Finisher::new(narrow, self, (band, stride), &mut scratch.finishing);
            faint = Faint::new(narrow, self, (surface, remainders), finisher);
            surface = &mut faint;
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
