//! The built-in animations. Each shape is a pure function of its index, the seed and the moment, so
//! a scene has no state: any count and any time cost the same to reach.

mod bounce;
mod flow;
mod galaxy;
mod maths;
mod ripples;
mod stage;
mod style;
mod swarm;

use ellipse_raster::{Blend, Options, Shape};

use stage::Stage;
pub use style::Style;
pub use swarm::Radii;

use crate::Size;

/// A built-in animation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Builtin {
    /// Opaque ellipses that bounce off the sides, drawn crisp by the midpoint algorithm.
    #[default]
    Bounce,
    /// A spiral galaxy of stars on rotated orbits, with an additive glow.
    Galaxy,
    /// Rain on a pond, as outlines whose radii change in every frame.
    Ripples,
    /// A million particles in a current.
    Flow,
    /// Moving ellipses of any [`Style`] and [`Radii`], whose size does not depend on their count.
    Swarm,
}

impl Builtin {
    /// Every built-in animation, in the order in which the viewer shows them.
    pub const ALL: &[Self] = &[Self::Bounce, Self::Galaxy, Self::Ripples, Self::Flow, Self::Swarm];

    /// Returns the animation's name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bounce => "bounce",
            Self::Galaxy => "galaxy",
            Self::Ripples => "ripples",
            Self::Flow => "flow",
            Self::Swarm => "swarm",
        }
    }

    /// Returns one line that says what the animation shows.
    pub const fn description(self) -> &'static str {
        match self {
            Self::Bounce => "10,000 bouncing ellipses on the crisp midpoint path",
            Self::Galaxy => "a density wave of rotated orbits, smooth, with additive glow",
            Self::Ripples => "rain on a pond: outlines whose radii change in every frame",
            Self::Flow => "a million particles in a current",
            Self::Swarm => {
                "any style and size, which do not change with the count: for stress tests"
            }
        }
    }

    pub(crate) const fn default_count(self) -> usize {
        match self {
            Self::Bounce | Self::Swarm => 10_000,
            Self::Galaxy => 40_000,
            Self::Ripples => 3_000,
            Self::Flow => 1_000_000,
        }
    }

    pub(crate) fn options(self, variant: Variant) -> Options {
        match self {
            Self::Bounce => Options::new(),
            Self::Swarm => Options::new().with_smooth(variant.style.is_smooth()),
            _ => Options::new().with_blend(Blend::Add).with_smooth(self == Self::Galaxy),
        }
    }

    pub(crate) fn generator(
        self,
        time: f64,
        size: Size,
        count: usize,
        variant: Variant,
    ) -> Generator {
        let Variant { seed, style, radii } = variant;
        let stage = Stage {
            width: size.width as f32,
            height: size.height as f32,
            count: count.max(1) as u32,
            clock: maths::Clock::at(time),
            seed: maths::mix(maths::mix(seed as u32) ^ (seed >> 32) as u32 ^ 0x5bd1_e995),
        };
        Generator { builtin: self, stage, style, radii }
    }
}

/// The user's choices for a built-in animation.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub(crate) seed: u64,
    pub(crate) style: Style,
    pub(crate) radii: Radii,
}

/// Computes the shapes of one frame, in any order and on any thread.
#[derive(Clone, Copy)]
pub(crate) struct Generator {
    builtin: Builtin,
    stage: Stage,
    style: Style,
    radii: Radii,
}

impl Generator {
    /// Computes the shapes from index `first` on.
    pub(crate) fn fill(&self, first: usize, shapes: &mut [Shape]) {
        let (stage, first) = (&self.stage, first as u32);
        // This only lets the compiler use the processor's vectors. The results are the same at
        // every level.
        fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => match self.builtin {
            Builtin::Bounce => bounce::fill(stage, first, shapes),
            Builtin::Galaxy => galaxy::fill(stage, first, shapes),
            Builtin::Ripples => ripples::fill(stage, first, shapes),
            Builtin::Flow => flow::fill(stage, first, shapes),
            Builtin::Swarm => swarm::fill(stage, self.style, self.radii, first, shapes),
        });
    }
}
