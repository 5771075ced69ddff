//! The canvas, the time and the seed of one frame.

use super::maths;

/// The number of shapes that are moved together, in a loop of their own that the compiler
/// vectorises.
pub(super) const BLOCK: usize = 64;

/// What every shape of a frame has in common.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) width: f32,
    pub(super) height: f32,
    pub(super) count: u32,
    pub(super) clock: maths::Clock,
    pub(super) seed: u32,
}

impl Stage {
    /// Returns the side of the square that each shape has to itself, on average.
    pub(super) fn spacing(&self) -> f32 {
        (self.width * self.height / self.count as f32).sqrt()
    }

    #[inline(always)]
    pub(super) fn random(&self, index: u32) -> maths::Random {
        maths::Random::new(self.seed, index)
    }
}
