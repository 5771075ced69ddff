//! What the crate's own tests need of its insides. It is no part of the public API.
//!
//! Unit tests could reach all this, but then the whole renderer would be compiled a second time.

pub use crate::cover::probe::{Overdraw, Probe, Shortcut};
pub use crate::cover::strategy::Strategy;

use std::ops::Range;

use crate::cover::Candidate;
use crate::geometry::Layer;
use crate::{Options, Renderer, Shape};

/// Every strategy.
pub const STRATEGIES: &[Strategy] = &Strategy::ALL;

/// Returns whether a strategy draws the stroke of a shape rightly, or its fill if it has no stroke.
pub fn accepts(strategy: Strategy, shape: &Shape, options: Options) -> bool {
    let (simd, layer) =
        (crate::simd::baseline(), if shape.stroke.a > 0 { Layer::Stroke } else { Layer::Fill });
    strategy.accepts(simd, Candidate::new(simd, shape, options, Default::default()), layer)
}

/// How a frame was shared out.
#[derive(Debug)]
pub struct Sharing {
    /// The number of threads that were woken.
    pub threads: usize,
    /// The rows of each band.
    pub bands: Vec<Range<i32>>,
    /// The number of times that a layer was set up in a band.
    pub set_ups: usize,
}

impl Renderer {
    /// Creates a renderer that notes which paths it takes, and draws in short passes.
    #[doc(hidden)]
    pub fn probed() -> Self {
        let mut renderer = Self::new();
        renderer.engine.probe.is_on = true;
        renderer
    }

    #[doc(hidden)]
    pub fn probe(&mut self) -> &mut Probe {
        &mut self.engine.probe
    }

    /// Describes the last pass of the last frame.
    #[doc(hidden)]
    pub fn sharing(&self) -> Sharing {
        let (plans, mut picked) = (self.engine.plan.bands(), Vec::new());
        let all = self
            .engine
            .bins
            .chunks()
            .iter()
            .flat_map(|chunk| plans.iter().map(move |p| (chunk, p)));
        Sharing {
            threads: self.engine.plan.threads(),
            bands: plans
                .iter()
                .map(|plan| plan.band.top..plan.band.top + plan.band.height)
                .collect(),
            set_ups: all.map(|(chunk, plan)| chunk.entries(plan.number, &mut picked).len()).sum(),
        }
    }
}
