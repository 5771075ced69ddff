//! The choice of instructions at run time.

use std::fmt;
use std::sync::LazyLock;

use fearless_simd::Level;

use super::Lanes;
use super::portable::Portable;
use super::scalar::Scalar;

/// A set of processor instructions to draw with. It displays as its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Blends one pixel at a time. It is the reference that the other levels are tested against.
    Scalar,
    /// Uses the 128-bit vectors that every processor of the target has, such as SSE2 or NEON.
    Portable,
    /// Uses AVX2, on x86-64.
    Avx2,
    /// Uses AVX-512, on x86-64 from Ice Lake and Zen 4 on.
    Avx512,
}

impl SimdLevel {
    /// Returns the fastest level that this processor supports.
    pub fn detect() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }

    /// Returns the levels that this processor supports, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        struct Probe;
        impl WithLanes for Probe {
            type Output = ();
            fn run<L: Lanes>(self, _: L) {}
        }
        [Self::Scalar, Self::Portable, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|&level| dispatch(level, Probe).is_some())
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

/// The vectors that every processor of the target has.
#[cfg(target_arch = "x86_64")]
pub(crate) type Baseline = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
pub(crate) type Baseline = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) type Baseline = fearless_simd::Fallback;

pub(crate) fn baseline() -> Baseline {
    #[cfg(target_arch = "x86_64")]
    return Level::baseline().as_sse2().expect("SSE2 is part of x86-64");
    #[cfg(target_arch = "aarch64")]
    return Level::baseline().as_neon().expect("NEON is part of AArch64");
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    return Baseline::new();
}

/// A closure that is generic over the level.
pub(crate) trait WithLanes {
    type Output;
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs `work` at `level`, if the processor has it.
pub(crate) fn dispatch<W: WithLanes>(level: SimdLevel, work: W) -> Option<W::Output> {
    static PROCESSOR: LazyLock<Level> = LazyLock::new(Level::new);
    #[cfg_attr(target_arch = "aarch64", expect(unused_variables, reason = "it has one level"))]
    let processor = *PROCESSOR;
    Some(match level {
        SimdLevel::Scalar => work.run(Scalar(baseline())),
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        SimdLevel::Portable => work.run(Portable(baseline())),
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        SimdLevel::Portable => {
            fearless_simd::dispatch!(processor, simd => work.run(Portable(simd)))
        }
        #[cfg(target_arch = "x86_64")]
        SimdLevel::Avx2 => work.run(super::avx2::Avx2(processor.as_avx2()?)),
        #[cfg(target_arch = "x86_64")]
        SimdLevel::Avx512 => work.run(super::avx512::Avx512 {
            wide: processor.as_avx512()?,
            narrow: super::avx2::Avx2(processor.as_avx2()?),
        }),
        #[cfg(not(target_arch = "x86_64"))]
        SimdLevel::Avx2 | SimdLevel::Avx512 => return None,
    })
}

/// Returns the level that every processor has, for work that is too little to choose one for.
pub(crate) fn portable() -> impl Lanes {
    Portable(baseline())
}
